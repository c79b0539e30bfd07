import pytest

from tests.kyusui.samples import HOUSE, copy_of


@pytest.fixture
def house(tmp_path):
    return copy_of(HOUSE, tmp_path / "house.dxf")


@pytest.fixture
def out(tmp_path):
    """Where the outputs of `house` go."""
    return tmp_path / "house-kyusui"


@pytest.fixture
def config(tmp_path, monkeypatch):
    """A configuration folder that the test may change."""
    monkeypatch.setenv("KYUSUI_CONFIG_DIR", str(tmp_path / "config"))
    return tmp_path / "config"

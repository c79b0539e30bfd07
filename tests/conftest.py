"""What every test shares: no test sees the user's own configuration or language."""

import json
from dataclasses import dataclass

import pytest

from kyusui.cli import main


@pytest.fixture(autouse=True, scope="session")
def _own_environment(tmp_path_factory):
    """For the session, so that fixtures of any scope and child processes have it too."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("KYUSUI_CONFIG_DIR", str(tmp_path_factory.mktemp("config")))
        patch.setenv("KYUSUI_LANG", "en")
        patch.setenv("KYUSUI_DEBUG", "1")  # an unexpected exception fails the test with its traceback
        yield


@dataclass
class Ran:
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def cli(capsys):
    """Run a command line in this process: `cli("calc", drawing, "-o", tmp_path).status`."""

    def run(*arguments):
        capsys.readouterr()
        status = main([str(argument) for argument in arguments])
        return Ran(status, *capsys.readouterr())

    return run

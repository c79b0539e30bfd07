"""The sample drawings, and altered copies of them."""

import json
import shutil
from pathlib import Path

import ezdxf

ROOT = Path(__file__).parents[2]
DRAWINGS = ROOT / "tests" / "data" / "drawings"
EXAMPLES = ROOT / "drawings"
EXPECTED = json.loads((DRAWINGS / "expected.json").read_text(encoding="utf-8"))
FORMAT_1 = ROOT / "tests" / "data" / "format1"
HOUSE = FORMAT_1 / "house.dxf"  # kashiwa-house.dxf with its standard written on it; needs 9.33 m


def copy_of(source: Path, target: Path) -> Path:
    target.parent.mkdir(parents=True, exist_ok=True)
    return Path(shutil.copyfile(source, target))


def edited(target: Path, edit, source: Path = HOUSE) -> Path:
    """A copy whose model space has been through `edit`."""
    document = ezdxf.readfile(source)
    edit(document.modelspace())
    document.saveas(target)
    return target


def result_in(folder: Path, name: str = "house") -> dict:
    return json.loads((folder / f"{name}.result.json").read_text(encoding="utf-8"))


def errors(result: dict) -> list[str]:
    return [finding["code"] for finding in result["findings"] if finding["severity"] == "error"]


def names_in(folder: Path) -> list[str]:
    return sorted(path.name for path in folder.iterdir())

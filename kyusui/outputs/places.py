"""Where the outputs of a drawing go."""

import os
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain, count
from pathlib import Path

FOLDER_SUFFIX = "-kyusui"
RESULT = "result.json"
ANNOTATED = "annotated.dxf"


@dataclass(frozen=True, slots=True)
class Destination:
    """The folder for one drawing's outputs. `protected` are the other inputs of the same call."""

    drawing: Path
    folder: Path
    protected: tuple[Path, ...] = ()

    def path(self, suffix: str) -> Path:
        """The output called NAME.`suffix`.

        >>> Destination(Path("a.dxf"), Path("out")).path("calc.pdf").name
        'a.calc.pdf'
        >>> Destination(Path("a.annotated.dxf"), Path("out")).path("annotated.dxf").name
        'a.annotated.annotated.dxf'
        """
        return self.folder / f"{self.drawing.stem}.{suffix}"


def default_folder(drawing: Path) -> Path:
    return drawing.parent / (drawing.stem + FOLDER_SUFFIX)


def original_name(drawing: Path) -> str:
    """The name of the drawing that an annotated one was made from; any other drawing's own."""
    return re.sub(r"(?<=.)(\.annotated)+$", "", drawing.stem, flags=re.IGNORECASE)


def file_identity(path: Path) -> tuple[int, int] | str | None:
    """What all the names of one file share; None if there is no such file."""
    try:
        status = path.stat()
    except (OSError, ValueError):
        return None
    # Some network drives number every file 0.
    return (status.st_dev, status.st_ino) if status.st_ino else os.path.realpath(path).casefold()


def same_file(a: Path, b: Path) -> bool:
    """Whether two paths reach one file: by a link, or by case where the file system ignores it."""
    return (identity := file_identity(a)) is not None and identity == file_identity(b)


def destinations(drawings: Sequence[Path], out: Path | None = None) -> list[Destination]:
    """One for each drawing. Those whose outputs would collide get a sub-folder each.

    >>> drawings = [Path("x/a.dxf"), Path("y/A.dxf"), Path("b.dxf")]
    >>> [d.folder.as_posix() for d in destinations(drawings, Path("o"))]
    ['o/x', 'o/y', 'o']
    """
    folders = [out or default_folder(drawing) for drawing in drawings]
    clashes = Counter(map(_key, folders, drawings))
    taken: set[tuple[str, str]] = set()
    protected, found = tuple(drawings), []
    for drawing, folder in zip(drawings, folders, strict=True):
        if clashes[_key(folder, drawing)] > 1:
            label = (drawing.resolve().parent.name if out else drawing.suffix[1:]) or "1"
            choices = chain([folder / label], (folder / f"{label}-{n}" for n in count(2)))
            folder = next(c for c in choices if _key(c, drawing) not in taken)
            taken.add(_key(folder, drawing))
        found.append(Destination(drawing, folder, protected))
    return found


def _key(folder: Path, drawing: Path) -> tuple[str, str]:
    """Case is ignored everywhere, because the outputs may be copied to Windows."""
    return os.path.realpath(folder).casefold(), drawing.stem.casefold()

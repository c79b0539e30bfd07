"""What the reader decided, what it could not decide, and what the user has told it."""

from dataclasses import dataclass
from typing import Literal

from calc.findings import Finding, Point
from calc.kinds import DEVICES, FIXTURES

Role = Literal[
    "table", "legend", "leader", "dimension", "label", "pipe", "glyph", "decoration", "box", "main",
    "other-trade", "removed", "other-figure",
]  # fmt: skip
MARK_KINDS = frozenset({"plug", "drain_tap", "riser", "reducer"})  # on a pipe, and neither device nor fixture
KINDS = DEVICES | FIXTURES | MARK_KINDS  # all that may stand on a pipe
Wanted = Literal["length_m", "rise_m", "size_mm", "flow_lpm", "dwellings", "joins", "is"]


@dataclass(frozen=True, slots=True)
class Decision:
    """The role given to some of the sheet's strokes and texts, which it holds as indices."""

    role: Role
    reason: str  # a short fixed phrase, such as "named by words"
    strokes: tuple[int, ...] = ()
    texts: tuple[int, ...] = ()
    kind: str = ""  # of a glyph or of another trade's line
    runners_up: tuple[str, ...] = ()  # the kinds that weaker evidence gave


@dataclass(frozen=True, slots=True)
class Question:
    """An error that an `Answer` at `at`, with the key `wants`, would settle."""

    finding: Finding
    wants: Wanted
    at: Point
    choices: tuple[str | float | Point, ...] = ()  # the likeliest first


@dataclass(frozen=True, slots=True)
class Answer:
    """What the user says of the thing at `at`. It outranks all that the sheet says."""

    at: Point
    is_: str | None = None  # "pipe", "not-pipe", "branch", or the kind of a device or fixture
    length_m: float | None = None
    rise_m: float | None = None
    size_mm: int | None = None
    material: str | None = None
    flow_lpm: float | None = None
    loss_m: float | None = None
    in_use: bool | None = None
    dwellings: int | None = None
    joins: Point | None = None

"""What sizing found."""

from dataclasses import dataclass

from calc.findings import Finding, Point
from calc.result import Result


@dataclass(frozen=True, slots=True)
class Change:
    """A new size for the pipe from `start` to `end`, or for one device on it."""

    start: str
    end: str
    from_mm: int
    to_mm: int
    length_m: float  # 0 for a device
    device: str = ""  # its kind; empty for the pipe, whose devices of the same size change with it
    at: Point | None = None


@dataclass(frozen=True)
class Sizing:
    """Where no sizes pass, `after` is `before`, there are no changes, and `findings` says why."""

    before: Result  # as drawn
    after: Result  # `after.network` has the new sizes
    passes: bool
    proven: bool  # whether no other sizes can do with less pipe
    changes: tuple[Change, ...]
    pipe_before_mm_m: float  # the sum of size × length
    pipe_after_mm_m: float
    findings: tuple[Finding, ...] = ()  # about the sizing; those of `after` are not repeated

"""A service as the isometric draws it: a tree of straight lines whose directions are fixed.

A *run* is one such line, and its *node* is the place where it ends. The layout gives it a length on paper.
"""

from dataclasses import dataclass, field
from typing import Literal

from calc.network import Device, DwellingMark, Fixture, Section

Form = Literal["pipe", "removed", "main", "header"]

UP_DEG, DOWN_DEG = 90.0, 270.0


@dataclass(eq=False)
class Run:
    """The root is a run with no feeder and no length: its node is the branch on the main."""

    feeder: "Run | None"
    heading_deg: float  # on paper
    form: Form = "pipe"
    section: Section | None = None
    length_m: float = 0.0  # to be written on it, unless it is 0
    devices: list[Device] = field(default_factory=list)
    curved: bool = False  # it carries on its feeder round a curve, with no elbow
    words: str = ""  # the label of a run that is not the service

    # At its node.
    fitting: Device | None = None  # the branch, a booster or a header
    outlet: Fixture | DwellingMark | None = None
    end_symbol: str = ""
    floor: int | None = None
    point: str = ""
    ends_road: bool = False
    onward: list["Run"] = field(default_factory=list)

    def __post_init__(self) -> None:
        if self.feeder:
            self.feeder.onward.append(self)

    @property
    def is_vertical(self) -> bool:
        return self.heading_deg in (UP_DEG, DOWN_DEG)

    def hang_from(self, feeder: "Run") -> None:
        assert self.feeder is not None
        self.feeder.onward.remove(self)
        self.feeder = feeder
        feeder.onward.append(self)

    def walk(self) -> list["Run"]:
        """This run and all beyond it, each after its feeder."""
        runs = [self]
        for run in runs:
            runs += run.onward
        return runs

"""What measuring works with: a pipe's make, a part of a run, and the earlier stages' results."""

from dataclasses import dataclass, field, replace

from dxfio.read.attach import Attached
from dxfio.read.paper import Paper
from dxfio.read.regions import Remarks
from dxfio.read.topology import Topology
from dxfio.reading import Leg
from symbols.label import Label


@dataclass(frozen=True, slots=True)
class Pipe:
    material: str = ""
    size_mm: int = 0  # 0: not stated yet
    existing: bool = False
    locked: bool = False

    def under(self, label: Label) -> "Pipe":
        return replace(self, material=label.material or self.material, size_mm=label.size_mm or self.size_mm)


@dataclass(eq=False)
class Part:
    feeder: "Part | None"
    leg: Leg
    pipe: Pipe
    node: int | None = None  # the graph's node at its end
    outlet: bool = False  # that node draws its water at this part's end
    level_m: float = 0.0  # of its end, above the main
    known: bool = True  # False: the sheet does not give its length, for which `leg` has 0
    onward: list["Part"] = field(default_factory=list)


@dataclass(frozen=True)
class Evidence:
    """What the earlier stages found, which all views share."""

    paper: Paper
    topology: Topology
    attached: Attached
    remarks: Remarks

"""A service as the drafter thinks of it, and the network that it truly is.

A *run* is a straight pipe between two bends or tees. Its *axis* is `x` (along the main), `y` (away from it)
or `z` (up), with `-` in front for the opposite way.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field

from calc.network import Device, DwellingMark, Fixture, Network, Section


@dataclass(frozen=True)
class Tap:
    kind: str
    name: str
    marked: bool = False
    flow_lpm: float | None = None
    loss_m: float | None = None


@dataclass(frozen=True)
class Homes:
    """Dwellings that are not drawn."""

    count: int
    word: str = "ファミリー"


@dataclass(eq=False)
class Run:
    axis: str
    length_m: float
    material: str
    size_mm: int
    devices: tuple[Device, ...] = ()
    joint: Device | None = None  # a device at the run's very end
    end: Tap | Homes | None = None
    role: str = "new"  # or existing; or removed or hot, which are drawn but are not the service
    storey: bool = False  # a riser to the next floor
    port_mm: float | None = None  # how far along a header it leaves
    paper_mm: float | None = None  # its length on an isometric, where the drafter has chosen one
    places: tuple[float, ...] = ()  # of its devices on a plan, in metres from its start, likewise
    parent: "Run | None" = None
    children: list["Run"] = field(default_factory=list)

    def then(self, axis: str, length_m: float, pipe: tuple[str, int] | None = None, **more) -> "Run":
        """Add a run at this one's end, of the same pipe unless another is given, and return it."""
        if self.role in ("removed", "hot"):
            more["role"] = self.role
        child = Run(axis, length_m, *(pipe or self.pipe), parent=self, **more)
        self.children.append(child)
        return child

    def walk(self) -> Iterator["Run"]:
        """This run and all beyond it, each after its parent."""
        waiting = [self]
        while waiting:
            run = waiting.pop()
            yield run
            waiting += reversed(run.children)

    @property
    def pipe(self) -> tuple[str, int]:
        return self.material, self.size_mm

    @property
    def vertical(self) -> bool:
        return self.axis.endswith("z")

    @property
    def rise_m(self) -> float:
        return {"z": self.length_m, "-z": -self.length_m}.get(self.axis, 0.0)

    @property
    def live(self) -> bool:
        return self.role in ("new", "existing")

    @property
    def has_header(self) -> bool:
        return self.joint is not None and self.joint.kind == "header"


def network_of(first: Run, branch: str = "saddle") -> Network:
    """One section for each live run."""
    names: dict[Run | None, str] = {None: "0"}
    sections, fixtures, marks = [], [], []
    for run in first.walk():
        if not run.live:
            continue
        name = names[run] = str(len(names))
        devices = (Device(branch),) * (run is first) + run.devices + ((run.joint,) if run.joint else ())
        sections.append(
            Section(
                names[run.parent], name, run.size_mm, run.length_m, run.rise_m, run.material, devices,
                existing=run.role == "existing",
            )
        )  # fmt: skip
        match run.end:
            case Tap(kind, words, marked, flow_lpm, loss_m):
                fixtures.append(Fixture(name, kind, words, flow_lpm, loss_m=loss_m, marked=marked))
            case Homes(count, "ワンルーム"):
                marks.append(DwellingMark(name, one_room=count))
            case Homes(count):
                marks.append(DwellingMark(name, family=count))
    return Network(tuple(sections), tuple(fixtures), tuple(marks))

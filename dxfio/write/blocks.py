"""Named blocks for a new drawing."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from calc.findings import Point
from dxfio.figure import Item, Pen


@dataclass(frozen=True, slots=True)
class Stamp:
    """A block, placed. Its items lie round the origin; the first stamp of a name defines the block."""

    name: str
    items: "Sequence[Item | Stamp]"
    at: Point
    angle_deg: float = 0.0
    scale: tuple[float, float] = (1.0, 1.0)
    layer: str = ""  # that of its first item, unless given

    @property
    def pen(self) -> Pen:
        return Pen(self.layer or "0") if self.layer or not self.items else self.items[0].pen


def definitions(items: Iterable[Item | Stamp]) -> dict[str, Sequence[Item | Stamp]]:
    """The items of every block that is placed, at any depth."""
    found: dict[str, Sequence[Item | Stamp]] = {}
    waiting = [items]
    while waiting:
        for item in waiting.pop():
            if isinstance(item, Stamp) and item.name not in found:
                found[item.name] = item.items
                waiting.append(item.items)
    return found

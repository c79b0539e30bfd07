"""A figure: plain geometry and text, built once and then drawn to DXF, PDF or SVG."""

from dataclasses import dataclass, field

from calc.findings import Point


@dataclass(frozen=True, slots=True)
class Pen:
    layer: str
    color: int = 7  # AutoCAD colour index; 7 is black on paper
    dashed: bool = False
    weight_mm: float = 0.25  # on paper; DXF ignores it


@dataclass(frozen=True, slots=True)
class Path:
    """Straight segments through the points. A filled path has three or four corners."""

    points: tuple[Point, ...]
    pen: Pen
    filled: bool = False


@dataclass(frozen=True, slots=True)
class Arc:
    """Anticlockwise from `start_deg` to `end_deg`; a full circle by default."""

    centre: Point
    radius: float
    pen: Pen
    start_deg: float = 0.0
    end_deg: float = 360.0


@dataclass(frozen=True, slots=True)
class Caption:
    """One line of text. `at` is the left end of its baseline."""

    text: str
    at: Point
    height: float
    pen: Pen
    angle_deg: float = 0.0
    width: float | None = None  # on paper it is narrowed to this if it is wider; DXF ignores it


Item = Path | Arc | Caption


@dataclass
class Figure:
    items: list[Item] = field(default_factory=list)
    scale: float = 1.0  # figure units in a millimetre of paper

"""The lines of a laid-out service: pipes that stop at their symbols, curves, hops, ticks and headers."""

import math
from collections.abc import Iterator, Mapping, Sequence

import shapely

from calc.findings import Point
from dxfio.figure import Arc, Item, Path, Pen
from dxfio.read import plane
from kyusui.figures import parts
from kyusui.figures.geometry import polar, turned_box
from kyusui.iso import marks
from kyusui.iso.layout import Laid
from kyusui.iso.model import Run
from symbols.shapes import drawn_shape

HOP_MM = 1.2  # the radius of the arch where a pipe passes another

_CURVE_MM = 3.5  # of each pipe that a curve takes up
_BRANCH_MM = 1.6
_TICK_PITCH_MM = 3.0

Layout = Mapping[Run, Laid]


def draw_lines(layout: Layout) -> list[Item]:
    hops = crossings(layout)
    items: list[Item] = []
    for run, laid in layout.items():
        if run.form == "header":
            items += _header(run, layout) if run.fitting else []
        elif run.feeder:
            items += _line(run, laid, hops.get(run, ()))
            items += (
                ticks(polar(laid.start, _TICK_PITCH_MM, run.heading_deg), laid.end)
                if run.form == "removed"
                else []
            )
            items += [_curve(run.feeder, run, laid.start)] if _curves(run) else []
            items += parts.disc(laid.end, 0.45, marks.SYMBOL) if _changes_in_line(run) else []
    return items


def crossings(layout: Layout) -> dict[Run, list[float]]:
    """For each run that hops over others, how far along it they are. The flatter of two runs hops."""
    runs = [run for run in layout if run.form == "pipe"]
    inner = [
        plane.cut((a, b), 0.5, math.dist(a, b) - 0.5)
        for a, b in ((layout[r].start, layout[r].end) for r in runs)
    ]
    lines = [shapely.LineString(points) for points in inner]
    found: dict[Run, list[float]] = {}
    for i, j in shapely.STRtree(lines).query(lines, predicate="crosses").T.tolist():
        if (plane.skew(runs[i].heading_deg, 0), i) < (plane.skew(runs[j].heading_deg, 0), j):
            at = (lines[i] & lines[j]).centroid
            found.setdefault(runs[i], []).append(math.dist(layout[runs[i]].start, (at.x, at.y)))
    return found


def ticks(a: Point, b: Point) -> list[Item]:
    """The diagonals that strike a pipe out."""
    count, slant_deg = int(math.dist(a, b) / _TICK_PITCH_MM), plane.heading(a, b) + 60
    centres = (plane.between(a, b, k / count) for k in range(1, count))
    return [Path((polar(c, -1.3, slant_deg), polar(c, 1.3, slant_deg)), marks.REMOVED) for c in centres]


def hop(centre: Point, radius: float, heading_deg: float, pen: Pen) -> Arc:
    start_deg = marks.upright(heading_deg)
    return Arc(
        centre, radius, Pen(pen.layer, pen.color, False, pen.weight_mm), start_deg % 360, start_deg + 180
    )


def _curves(run: Run) -> bool:
    return run.curved and run.feeder is not None and plane.turn(run.feeder.heading_deg, run.heading_deg) > 1


def _changes_in_line(run: Run) -> bool:
    """Whether one label's pipe ends and another's begins with nothing else to show where."""
    if len(run.onward) != 1 or run.fitting or run.outlet or run.ends_road or run.onward[0].curved:
        return False
    return run.form == run.onward[0].form == "pipe" and run.heading_deg == run.onward[0].heading_deg


def _taken_by_node(run: Run, line: Run) -> float:
    """How much of a line is taken up by what stands at this run's node."""
    if run.feeder is None:
        return _BRANCH_MM * (line.form != "main")
    if run.form == "header":
        sine = math.sin(math.radians(plane.skew(run.heading_deg, line.heading_deg)))
        return marks.HEADER_MM / sine if sine > 0.1 else 0.0
    if any(map(_curves, run.onward)):
        return _CURVE_MM
    kind = run.fitting.kind if run.fitting else "" if run.onward else run.end_symbol
    return drawn_shape(kind).reach if kind else 0.0


def _line(run: Run, laid: Laid, hops: Sequence[float]) -> Iterator[Item]:
    assert run.feeder is not None
    size, pen = math.dist(laid.start, laid.end), marks.pen_of(run)
    gaps = [
        (share * size, drawn_shape(d.kind).reach) for share, d in zip(laid.shares, run.devices, strict=True)
    ]
    for along, radius in _arches(hops):
        gaps.append((along, radius))
        yield hop(polar(laid.start, along, run.heading_deg), radius, run.heading_deg, pen)
    edges = [edge for along, half in sorted(gaps) if half for edge in (along - half, along + half)]
    edges = [_taken_by_node(run.feeder, run), *edges, size - _taken_by_node(run, run)]
    for ends in zip(edges[::2], edges[1::2], strict=True):
        yield Path(tuple(polar(laid.start, along, run.heading_deg) for along in ends), pen)


def _arches(hops: Sequence[float]) -> list[tuple[float, float]]:
    """The middle and radius of each arch. Crossings close together share one."""
    spans: list[list[float]] = []
    for along in sorted(hops):
        if spans and along - spans[-1][1] < 2.5 * HOP_MM:
            spans[-1][1] = along
        else:
            spans.append([along, along])
    return [((first + last) / 2, (last - first) / 2 + HOP_MM) for first, last in spans]


def _curve(feeder: Run, run: Run, corner: Point) -> Arc:
    turn_deg = (run.heading_deg - feeder.heading_deg + 180) % 360 - 180
    radius, inward_deg = _CURVE_MM / math.tan(math.radians(abs(turn_deg) / 2)), math.copysign(90, turn_deg)
    centre = polar(polar(corner, -_CURVE_MM, feeder.heading_deg), radius, feeder.heading_deg + inward_deg)
    start_deg = (feeder.heading_deg - inward_deg + min(turn_deg, 0)) % 360
    return Arc(centre, radius, marks.pen_of(run), start_deg, (start_deg + abs(turn_deg)) % 360)


def _header(first: Run, layout: Layout) -> list[Item]:
    """The whole bar, from the first of its runs."""
    last = first
    while onward := [run for run in last.onward if run.form == "header"]:
        last = onward[0]
    start, end = layout[first].start, layout[last].end
    box = turned_box(start, first.heading_deg, (0, -marks.HEADER_MM, math.dist(start, end), marks.HEADER_MM))
    letter = drawn_shape("header").letters[0]
    return [
        Path((*box, box[0]), marks.SYMBOL),
        parts.centred(letter.text, plane.between(start, end), letter.height, marks.SYMBOL),
    ]

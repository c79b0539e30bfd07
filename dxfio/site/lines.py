"""The boundary, the road's edges and other utilities' lines, each known by its layer or by a label."""

import math
import re
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence

import shapely

from calc.findings import Point
from dxfio.read import plane
from dxfio.read.paper import Index
from dxfio.site.grounds import Grounds
from dxfio.site.model import BuriedLine
from symbols.grammar import parse
from symbols.label import Utility

_BOUNDARY_LAYER = re.compile(r"境界(?![杭標石点])|敷地線|BOUNDARY|PROPERTY|KYOU?KAI", re.IGNORECASE)
_LOT_LAYER = re.compile(r"敷地|SHIKICHI", re.IGNORECASE)  # may hold more than the boundary
_ROAD_LAYER = re.compile(r"道路|側溝|ROAD|DOU?RO", re.IGNORECASE)
_JWCAD_PREFIX = re.compile(r"^_[0-9a-f]-[0-9a-f]_", re.IGNORECASE)
_NOT_A_LINE = re.compile(r"桝|枡|ます|マス|側溝|浄化槽|井戸$|メータ|ボンベ|器")
_BURIED: frozenset[Utility] = frozenset({"drain", "well", "gas", "electric", "telecom"})
_WIDEST_ROAD_M = 25.0


def _on_layers(grounds: Grounds, wanted: Callable[[str], object]) -> list[int]:
    layers = set(filter(wanted, {stroke.layer for stroke in grounds.strokes}))
    found = (i for i, s in enumerate(grounds.strokes if layers else ()) if s.layer in layers)
    return [i for i in found if grounds.is_line(i) and any(map(grounds.is_around, grounds.ends(i)))]


def _labelled_line(grounds: Grounds, text: int) -> int | None:
    """The line that the text's leader points at, or else the nearest that runs along it."""
    words, tip = grounds.texts[text], grounds.leader_tip(text)
    place = shapely.Point(tip or words.centre)
    lines = grounds.lines_near(place, 0.6 if tip else 1.8 * words.height / grounds.h)
    if not tip:
        lines = [i for i in lines if grounds.skew(i, words.angle_deg) < 8]
        # A line no longer than the text is its underline.
        lines = [i for i in lines if grounds.strokes[i].length > 1.5 * words.width]
    return min(lines, key=lambda i: grounds.index.gap(i, place), default=None)


def _groups(grounds: Grounds, strokes: Sequence[int]) -> list[list[int]]:
    """Sets of strokes that nearly touch."""
    index, groups = Index([grounds.index.shapes[i] for i in strokes]), plane.Groups()
    for side in (0, 1):
        for k, near in enumerate(index.near_each([grounds.ends(i)[side] for i in strokes], 2 * grounds.h)):
            for other in near:
                groups.join(k, other)
    return [[strokes[k] for k in group] for group in groups.sets(range(len(strokes)))]


def find_boundary(grounds: Grounds, stakes: Sequence[Point]) -> set[int]:
    """The strokes of the plan's boundary. They are added to its core."""
    for candidates in _boundaries(grounds, stakes):
        groups = _groups(grounds, sorted(set(candidates)))
        if own := {i for group in groups if grounds.claim(group) for i in group}:
            return own
    return set()


def _boundaries(grounds: Grounds, stakes: Sequence[Point]) -> Iterator[list[int]]:
    """What the boundary may be, the surest first."""
    yield _on_layers(grounds, _BOUNDARY_LAYER.search)
    yield _by_label(grounds, stakes) + _through_stakes(grounds, stakes)
    yield _on_layers(grounds, _LOT_LAYER.search)


def _by_label(grounds: Grounds, stakes: Sequence[Point]) -> list[int]:
    labels, legend = grounds.reading.labels, grounds.reading.taken.legend_texts
    texts = (i for i in grounds.texts_around if labels[i].boundary and not labels[i].kind and i not in legend)
    lines = (_labelled_line(grounds, text) for text in texts)
    return [i for line in lines if line is not None for i in grounds.connected(line, stakes)]


def _through_stakes(grounds: Grounds, stakes: Sequence[Point]) -> list[int]:
    """Lines that join two stakes, or run from one across the service. An offset's dimension ends on it."""
    found: list[int] = []
    places = [shapely.Point(stake) for stake in stakes]
    for line in {i for stake in stakes for i in grounds.lines_near(stake, 0.8)}:
        chain = grounds.connected(line, stakes)
        shape = shapely.MultiLineString([grounds.strokes[i].points for i in chain])
        joins = shapely.dwithin(places, shape, 0.8 * grounds.h).sum() > 1
        if joins or (
            shape.intersects(grounds.pipes) and not grounds.pipes.dwithin(shape.boundary, grounds.h)
        ):
            found += chain
    return found


def find_road_edges(grounds: Grounds, boundary: Collection[int], width_m: float | None) -> list[int]:
    """Lines along the main that are on a road's layer, or the road's stated width from the boundary."""
    main, branch = grounds.view.main.points, grounds.view.branch
    if len(main) < 2:
        return []
    angle = plane.foot(branch, main)[1]

    def across(stroke: int) -> float:
        return plane.local(plane.between(*grounds.ends(stroke)), branch, angle)[1] / grounds.units_per_m

    reach = (width_m or _WIDEST_ROAD_M / 2) * grounds.units_per_m / grounds.h
    lines = [i for i in grounds.lines_near(branch, reach + 1) if grounds.strokes[i].length > 10 * grounds.h]
    lines = [i for i in lines if grounds.skew(i, angle) < 3 and abs(across(i)) > 0.05]
    fronts = [across(i) for i in lines if i in boundary]

    def is_edge(line: int) -> bool:
        widths = (abs(front - across(line)) for front in fronts if front * across(line) < 0)
        if any(math.isclose(width, width_m or 0, abs_tol=0.1) for width in widths):
            return True
        on_layer = _ROAD_LAYER.search(grounds.strokes[line].layer) is not None
        return on_layer and grounds.holds(grounds.index.shapes[line])

    return [i for i in lines if i not in boundary and is_edge(i)]


def find_buried(grounds: Grounds, boundary: Collection[int]) -> tuple[BuriedLine, ...]:
    """Gas, drains, cables and well water. A label overrules a layer's name, and may give the cover."""
    labels = grounds.reading.labels
    service_layers = {grounds.strokes[i].layer for i in grounds.reading.taken.pipes}

    def utility_of(layer: str) -> Utility | None:
        if layer in service_layers or _NOT_A_LINE.search(layer):
            return None
        utility = parse(_JWCAD_PREFIX.sub("", layer).replace("_", " ")).utility
        return utility if utility in _BURIED else None

    found: dict[int, tuple[Utility | None, float | None]] = {}
    for i in _on_layers(grounds, utility_of):
        found[i] = utility_of(grounds.strokes[i].layer), None
    for text in grounds.own_texts(lambda label: label.utility in _BURIED and not label.kind):
        line = None if _NOT_A_LINE.search(grounds.texts[text].text) else _labelled_line(grounds, text)
        if line is not None and line not in boundary and not _is_main(grounds, line):
            found |= dict.fromkeys(grounds.connected(line), (labels[text].utility, labels[text].cover_m))
    alike = defaultdict(list)
    for stroke, what in found.items():
        alike[what].append(stroke)
    return tuple(
        BuriedLine(utility, points, cover_m)
        for (utility, cover_m), strokes in alike.items()
        for points in grounds.merged(strokes)
        if utility and plane.extent(points) > 3 * grounds.h and grounds.holds(shapely.LineString(points))
    )


def _is_main(grounds: Grounds, stroke: int) -> bool:
    main = grounds.view.main.points
    return bool(main) and all(plane.project(end, main)[1] < grounds.h / 10 for end in grounds.ends(stroke))

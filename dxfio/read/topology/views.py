"""Which kind of figure a traced service is in: by how it is drawn and labelled, and by the titles."""

import math
import statistics
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from calc.findings import Finding, Point, note, warning
from calc.kinds import FIXTURES
from dxfio.read import plane
from dxfio.read.glyphs import NodeNotes
from dxfio.read.paper import Paper, figure_of
from dxfio.read.roles import Graph
from dxfio.read.text.callouts import Callout, is_pipe_label, meaning
from dxfio.read.text.placement import Lines
from dxfio.read.tolerances import GOOD_FIT
from dxfio.read.topology.floors import title_distance
from dxfio.read.topology.runs import Run

Kind = Literal["plan", "isometric"]

_SURE = 2.0  # a lean that needs no title
_ONLY_TITLE = 3.0  # the weight of a title when all are of its kind
_NEAREST_TITLE = 1.5


@dataclass(frozen=True, slots=True)
class Look:
    points: list[Point]
    lean: float  # towards an isometric; negative towards a plan


def look_of(
    paper: Paper, graph: Graph, runs: Sequence[Run], notes: NodeNotes, callouts: Sequence[Callout]
) -> Look:
    """An isometric has a length on every run, three axes, upright taps and no scale.

    A plan has a building.
    """
    h = paper.h
    drawn = [r for r in runs if not r.link and r.size > 2 * h] or [r for r in runs if not r.link]
    lines, metres = Lines([r.points for r in drawn], h, upright=True), dict.fromkeys(drawn, 0.0)
    for callout in (c for c in callouts if is_pipe_label(c) and meaning(c).length_m):
        cost, k = min(((cost, k) for k, (cost, _) in lines.fits(callout).items()), default=(math.inf, 0))
        if cost < GOOD_FIT + 1:
            metres[drawn[k]] += meaning(callout).length_m or 0.0
    ratios = [r.size / m for r, m in metres.items() if m]
    share, usual = len(ratios) / max(1, len(drawn)), statistics.median(ratios or [1.0])
    to_scale = sum(abs(r / usual - 1) < 0.08 for r in ratios) / max(1, len(ratios))
    axes = [plane.heading(r.points[0], r.points[-1]) for r in drawn if len(r.points) == 2]
    oblique = min((sum(10 < plane.skew(a, b) < 80 for a in axes) for b in axes[:12]), default=0) / max(
        1, len(axes)
    )
    taps = [r for r in drawn if not r.onward and graph.nodes[r.end].kind in FIXTURES]
    upright = sum(r.is_vertical(h) and r.points[-1][1] > r.points[0][1] for r in taps) / max(1, len(taps))
    ours = {i for r in runs for _, (edge, _) in r.stops for i in edge.strokes}
    crossed = sum(len(set(paper.lines_near(figure_of(r.points), 0)) - ours) > 2 for r in taps) / max(
        1, len(taps)
    )
    rises = any(r.link or notes[r.end].rise_m for r in runs)
    lean = 3 * share - 1.5 + 2.0 * min(1.0, 6 * oblique) - 0.5
    if len(ratios) > 2:
        lean += -2.0 if to_scale > 0.8 else 2.0 if to_scale < 0.6 else 0.0
    lean += (3 * upright - 2.0) * (len(taps) > 2) - 2 * crossed - 3 * rises
    return Look([p for r in runs if not r.link for p in r.points], lean)


def decide(
    looks: Sequence[Look], callouts: Sequence[Callout]
) -> list[tuple[Kind, Callout | None, list[Finding]]]:
    """For each service: its kind, its title, and a finding where it has none."""
    titles = [c for c in callouts if c.label.view in ("plan", "isometric")]
    kinds = {title.label.view for title in titles}
    decided: list[tuple[Kind, Callout | None, list[Finding]]] = []
    for look in looks:
        near = sorted(titles, key=lambda t: title_distance(t.centre, look.points))
        lean = look.lean
        if near:
            sign = 1 if near[0].label.view == "isometric" else -1
            rival = any(
                other.lean * sign > max(0, lean * sign) + (_SURE if len(kinds) == 1 else 0)
                and lean * sign < 0.5
                for other in looks
            )
            lean += sign * (
                0 if rival else _ONLY_TITLE + 2 * (len(looks) == 1) if len(kinds) == 1 else _NEAREST_TITLE
            )
            other = next((t for t in near if t.label.view != near[0].label.view), None)
            if (
                other
                and not rival
                and title_distance(other.centre, look.points)
                > 2.5 * title_distance(near[0].centre, look.points)
            ):
                lean += sign * _NEAREST_TITLE
        kind: Kind = "isometric" if lean > 0 else "plan"
        title = next((t for t in near if t.label.view == kind), None)
        report = note if abs(look.lean) >= _SURE else warning
        decided.append((kind, title, [] if title else [report("view-guessed", look.points[0], view=kind)]))
    return decided

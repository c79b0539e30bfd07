"""A plan's scale: how many drawing units make a metre.

Units are real millimetres as a rule. The title's scale and the size of the text tell that from paper
millimetres or metres; lengths and dimensions written on the plan then confirm or correct it.
"""

import math
import statistics
from collections.abc import Sequence

from calc.findings import Finding, Point, error, warning
from dxfio.read import plane
from dxfio.read.attach import PipeLabels
from dxfio.read.paper import Paper, hull_of
from dxfio.read.text.callouts import Callout, is_pipe_label, meaning
from dxfio.read.topology.runs import Run

_TEXT_MM = 2.8  # the usual height of a label on paper
_SCALES = (10, 20, 25, 30, 40, 50, 60, 75, 80, 100, 120, 125, 150, 200, 250, 300, 400, 500, 600, 1000)


def plan_scale(
    paper: Paper, runs: Sequence[Run], labels: PipeLabels, callouts: Sequence[Callout], title: Callout | None
) -> tuple[float, list[Finding]]:
    at = runs[0].points[0]
    if paper.options.units_per_m:
        return paper.options.units_per_m, []
    stated = _stated_scale(callouts, title)
    expected, findings = _by_convention(paper, runs, stated, at)
    if paper.options.scale:
        return expected or 1000.0, findings
    ratios = [
        run.size / metres
        for run in runs
        if not run.link and (metres := sum(p.label.length_m or 0 for p in labels.on_run.get(run, ()))) >= 0.5
        if all(p.callout.label.number is None for p in labels.on_run[run])
    ]
    measured = _agreed(ratios, 2 if expected else 1) or _agreed(_dimensions(paper, runs, callouts), 2)
    if measured is None:
        return expected or 1000.0, findings if expected else [error("missing-scale", at)]
    if expected and abs(measured / expected - 1) < 0.06:
        return expected, [f for f in findings if f.code != "scale-assumed"]
    base: float = expected or 1000.0
    round_ones = {base * a / b for a in (stated or 100.0, 1.0, 1000.0) for b in (*_SCALES, 1)}
    nearest = min((abs(math.log(v / measured)), v) for v in round_ones)[1]
    measured = nearest if abs(measured / nearest - 1) < 0.03 else measured
    return measured, [warning("scale-corrected", at, ratio=base / measured)] if expected else []


def _stated_scale(callouts: Sequence[Callout], title: Callout | None) -> float | None:
    """The scale in the plan's title, else the one beside it, else the only one that is not another view's."""
    if title and title.label.scale:
        return title.label.scale
    loose = [c for c in callouts if c.label.scale and c.label.view in (None, "plan")]
    if title and loose:
        nearest = min(loose, key=lambda c: math.dist(c.centre, title.centre))
        if nearest.box.distance(title.box) < title.box.length / 2:
            return nearest.label.scale
    scales = {c.label.scale for c in loose if (c.label.scale or 0) <= 600}
    return scales.pop() if len(scales) == 1 else None


def _by_convention(
    paper: Paper, runs: Sequence[Run], stated: float | None, at: Point
) -> tuple[float | None, list[Finding]]:
    sheet, h, given = paper.sheet, paper.h, paper.options.scale
    if sheet.paper_scale:  # Jw_cad: paper millimetres times one number for the whole file
        layers = {sheet.strokes[i].layer for _, (edge, _) in runs[0].stops for i in edge.strokes}
        zone = next((z.scale for z in sheet.zones if z.layers & layers and z.scale > 1), None)
        true = given or zone or stated or sheet.paper_scale
        if true <= 1:
            return None, []
        corrected = not (given or zone) and true != sheet.paper_scale != 1
        ratio = true / sheet.paper_scale
        return 1000 / ratio, [warning("scale-corrected", at, ratio=ratio)] if corrected else []
    if stated is None and given is None:
        if 50 <= h <= 2000:
            return 1000.0, []
        if 0.05 <= h <= 1.5:
            return 1.0, [] if sheet.unit_mm == 1000 else [warning("scale-assumed", at, units_per_m=1)]
        return None, []
    scale = stated or given or 1.0

    def misfit(units_per_m: float) -> float:
        return abs(math.log(h / units_per_m * 1000 / scale / _TEXT_MM))

    candidates = [1000.0, 1000 / scale, 1.0, *([1000 / sheet.unit_mm] if sheet.unit_mm else [])]
    best = min(candidates, key=misfit)
    doubtful = misfit(best) > math.log(3) and not given
    return best * scale / (given or scale), [
        warning("scale-assumed", at, units_per_m=best)
    ] if doubtful else []


def _agreed(ratios: list[float], least: int) -> float | None:
    """The ratio that most of them share."""
    ratios = ratios[:200]
    groups = [[r for r in ratios if abs(r / centre - 1) < 0.05] for centre in ratios]
    best = max(groups, key=len, default=[])
    return statistics.median(best) if len(best) >= max(least, 0.66 * len(ratios)) else None


def _dimensions(paper: Paper, runs: Sequence[Run], callouts: Sequence[Callout]) -> list[float]:
    """Units in a metre by each dimension around the plan: an entity, or a figure in the middle of a line."""
    around = hull_of([p for run in runs if not run.link for p in run.points])
    ratios = []
    for callout in callouts:
        metres = meaning(callout).length_m if is_pipe_label(callout) else None
        if not metres or callout.label.size_mm or around.distance(callout.box) > 40 * paper.h:
            continue
        spans = [callout.span] if callout.span else []
        if not spans and callout.label.number:
            spans = [
                paper.ends(i)
                for i in paper.index.near(callout.box, paper.h)
                if plane.skew(paper.heading(i), callout.angle_deg) < 2
                and abs(plane.local(plane.between(*paper.ends(i)), callout.centre, callout.angle_deg)[0])
                < paper.h
            ]
        if spans:
            ratios.append(abs(plane.local(spans[0][1], spans[0][0], callout.angle_deg)[0]) / metres)
    return [r for r in ratios if r > 0]

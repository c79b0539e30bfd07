"""Which kind of view a traced service is: by its title, else by how it is drawn and labelled."""

import statistics
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from calc.findings import Finding, Point, note, warning
from dxfio.read import plane
from dxfio.read.callouts import Callout
from dxfio.read.floors import title_distance
from dxfio.read.graph import Graph
from dxfio.read.notes import NodeNotes
from dxfio.read.pipe_labels import PipeLabels
from dxfio.read.runs import Run

Kind = Literal["plan", "isometric"]


@dataclass(frozen=True, slots=True)
class Look:
    """What a service looks like by itself."""

    points: list[Point]
    kind: Kind
    sure: bool


def look_of(graph: Graph, runs: Sequence[Run], labels: PipeLabels, notes: NodeNotes, h: float) -> Look:
    """An isometric has a length on every run, three axes, and no scale; a plan has riser marks and notes."""
    drawn = [r for r in runs if not r.link and r.size > 0.7 * h]
    points = [p for r in runs if not r.link for p in r.points]
    lengths = {r: sum(p.label.length_m or 0 for p in labels.on_run.get(r, ())) for r in drawn}
    ratios = [r.size / metres for r, metres in lengths.items() if metres]
    share = len(ratios) / max(1, len(drawn))
    usual = statistics.median(ratios or [1.0])
    to_scale = len(ratios) > 2 and sum(abs(r / usual - 1) < 0.08 for r in ratios) > 0.8 * len(ratios)
    axes = [plane.heading(r.points[0], r.points[-1]) for r in drawn if len(r.points) == 2]
    oblique = sum(10 < plane.skew(a, axes[0]) < 80 for a in axes)
    risers = any(r.link or (graph.nodes[r.end].kind == "riser" and notes[r.end].rise_m) for r in runs)
    heights = any(notes[r.end].rise_m or notes[r.end].height_m for r in runs)
    if risers or (heights and not oblique):
        return Look(points, "plan", True)
    if share < 0.5:
        return Look(points, "plan", heights or (share < 0.2 and not oblique))
    if to_scale:
        return Look(points, "isometric" if oblique else "plan", False)
    return Look(points, "isometric", share > 0.8 and bool(oblique))


def decide(
    looks: Sequence[Look], callouts: Sequence[Callout]
) -> list[tuple[Kind, Callout | None, list[Finding]]]:
    """For each service: its kind, its title, and a finding where it has none."""
    titles = [c for c in callouts if c.label.view in ("plan", "isometric")]
    distance = {(k, t): title_distance(t.centre, look.points) for k, look in enumerate(looks) for t in titles}
    decided: list[tuple[Kind, Callout | None, list[Finding]]] = []
    for k, look in enumerate(looks):
        near = sorted(titles, key=lambda t: distance[k, t])
        agreeing = [t for t in near if t.label.view == look.kind]
        own = [t for t in near if distance[k, t] <= min(distance[j, t] for j in range(len(looks)))]
        # A title of the other kind speaks for a service that no title of its own kind could name.
        contrary = [t for t in own if t.label.view != look.kind]
        claimed = any(other.kind != look.kind for other in looks)
        title = next(iter(agreeing), None)
        nearer = contrary and (title is None or distance[k, contrary[0]] < distance[k, title])
        if nearer and not (look.sure and (title or claimed)):
            title = contrary[0]
        if title:
            decided.append(("plan" if title.label.view == "plan" else "isometric", title, []))
        else:
            report = note if look.sure else warning
            decided.append((look.kind, None, [report("view-guessed", look.points[0], view=look.kind)]))
    return decided

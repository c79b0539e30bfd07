"""A header that is drawn along the pipe, with its outlets as tees. Its body is no pipe, and has no length."""

from collections.abc import Sequence

from dxfio.read import plane
from dxfio.read.attach import PipeLabels
from dxfio.read.roles import Graph
from dxfio.read.tolerances import IN_LINE_DEG
from dxfio.read.topology import Run


def header_bodies(graph: Graph, runs: Sequence[Run], labels: PipeLabels, isometric: bool) -> dict[Run, int]:
    """The runs with no length that go straight on from a header to its tees, each with that header's node."""
    found: dict[Run, int] = {}
    for named in (run for run in runs if run not in found and graph.nodes[run.end].kind == "header"):
        is_point = len(graph.nodes[named.end].outline) == 1
        if not (isometric or is_point):
            continue
        line = [named]
        for run in line:
            ways = [
                *run.onward,
                *([run.feeder] if run.feeder and is_point and not labels.length_m(run) else []),
            ]
            line += [
                r for r in ways if r not in line and not labels.length_m(r) and _is_body(graph, r, named)
            ]
        found |= dict.fromkeys(
            line[0 if isometric and is_point and not labels.length_m(named) else 1 :], named.end
        )
    return found


def _is_body(graph: Graph, run: Run, named: Run) -> bool:
    in_line = plane.skew(plane.heading(*run.points[:2]), plane.heading(*named.points[-2:])) < IN_LINE_DEG
    return in_line and (
        len(run.onward) > 1
        or graph.nodes[run.end].kind == "header"
        or len(run.feeder.onward if run.feeder else ()) > 1
    )

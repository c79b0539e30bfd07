"""Which figure a finding lies in. One in a section, a detail or a plan with no branch lies in none."""

from collections.abc import Sequence

from calc.findings import Finding, Point
from dxfio.read.attach import Unfed
from dxfio.read.paper import Paper
from dxfio.read.topology import Figure, Topology
from dxfio.read.topology.floors import title_distance

_CLOSE = 10.0  # text heights from a figure's pipes, within which the titles do not count


def share_out(
    paper: Paper, topology: Topology, findings: Sequence[Finding], unfed: Sequence[Unfed]
) -> tuple[dict[Figure, list[Finding]], list[Finding]]:
    """Each figure's findings, and those of a plan that was not traced.

    A piece that is cut off keeps its own.
    """
    own: dict[Figure, list[Finding]] = {figure: list(figure.findings) for figure in topology.figures}
    elsewhere: list[Finding] = []
    isometrics = [f for f in topology.figures if f.kind == "isometric"]
    for finding, piece in (*((f, None) for f in findings), *((u.finding, u) for u in unfed)):
        at = finding.at
        if at is None:
            continue
        nearest = min(topology.figures, key=lambda f: f.pipes.nearest_gap(at))
        gap = nearest.pipes.nearest_gap(at)
        if piece is None and any(
            u.pipes.nearest_gap(at) < gap for u in unfed if u.finding.severity == "error"
        ):
            continue
        view = (
            _titled(topology, [at, *finding.also_at])
            if gap > (_CLOSE / 3 if piece and not piece.has_lengths else _CLOSE) * paper.h
            else nearest.kind
        )
        if (
            view is None
            and piece
            and not piece.has_lengths
            and any(f.kind == "plan" for f in topology.figures)
        ):
            view = "plan"
        if piece and piece.is_isometric and isometrics:
            own[min(isometrics, key=lambda f: f.pipes.nearest_gap(at))].append(finding)
        elif finding.code == "answer-unused":
            own[min(isometrics or [nearest], key=lambda f: f.pipes.nearest_gap(at))].append(finding)
        elif view == "other" or (piece is None and gap > 3 * _CLOSE * paper.h):
            continue
        elif view == "plan" and nearest.kind == "isometric":
            plans = [f for f in topology.figures if f.kind == "plan"]
            (own[min(plans, key=lambda f: f.pipes.nearest_gap(at))] if plans else elsewhere).append(finding)
        else:
            own[nearest].append(finding)
    return own, elsewhere


def _titled(topology: Topology, points: Sequence[Point]) -> str | None:
    titles = [c for c in topology.callouts if c.label.view in ("plan", "isometric", "other")]
    return min(titles, key=lambda c: title_distance(c.centre, points)).label.view if titles else None

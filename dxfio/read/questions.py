"""The errors that an answer can settle, as questions: one for each cause, at its place, with the
likely answers.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

from calc.findings import Finding, Point
from calc.kinds import METERS
from dxfio.read import plane
from dxfio.read.attach import Attached
from dxfio.read.decisions import Question, Wanted
from dxfio.read.text.callouts import meaning
from dxfio.read.tolerances import NEAR
from dxfio.read.topology import Topology

Choices = tuple[str | float | Point, ...]

_IN_LINE = ("stop_cock", "check_valve", "gate_valve", "meter", "strainer", "not-pipe")
_AT_END = ("tap", "water_heater", "air_valve", "plug", "not-pipe")
_FIXED: dict[str, tuple[Wanted, Choices]] = {
    "no-branch": ("is", ("branch",)),
    "no-meter": ("is", ("meter",)),
    "no-outlet": ("is", ("not-pipe",)),
    "branch-forks": ("is", ("not-pipe",)),
    "loop": ("is", ("not-pipe",)),
    "maybe-removed": ("is", ("pipe", "not-pipe")),
    "garbled-label": ("is", ("not-pipe",)),
    "unplaced-label": ("is", ("not-pipe",)),
    "conflicting-labels": ("is", ("not-pipe",)),
    "ambiguous-label": ("is", ("not-pipe",)),
    "dwellings-differ": ("is", ("not-pipe",)),
    "materials-differ": ("is", ("not-pipe",)),
    "missing-size": ("size_mm", (13, 20, 25, 30, 40, 50)),
    "height-differs": ("rise_m", ()),
    "height-unknown": ("rise_m", ()),
    "nearly-vertical": ("rise_m", (0.0,)),
}


def ask(
    findings: Sequence[Finding], topology: Topology, attached: Attached, twins: Mapping[int, int], h: float
) -> tuple[list[Finding], list[Question]]:
    """The findings less those that only follow from another, and the questions among them."""
    nodes = {node.at: n for n, node in enumerate(topology.graph.nodes) if node.edges or node.symbol}
    kept = _one_for_each_shape(_causes(findings, attached, h), nodes, twins)
    return kept, [
        q
        for f in kept
        if f.severity == "error" and f.at and (q := _question(f, f.at, topology, attached, nodes))
    ]


def _causes(findings: Sequence[Finding], attached: Attached, h: float) -> list[Finding]:
    """A break leaves an open end behind it, and pipe or labels beside it that seem to lack something."""
    breaks = [u for u in attached.unfed if u.finding in findings and u.finding.severity == "error"]
    ends = [p for u in breaks for p in (u.joins, u.finding.at) if p]

    def follows(finding: Finding) -> bool:
        at = finding.at
        if finding.code == "no-outlet" or at is None:
            return bool(breaks) and at is not None
        if finding.code in ("open-end", "stray-line", "missing-length", "unplaced-label"):
            return any(math.dist(at, p) < NEAR * h for p in ends) and finding.params.get("what") != "riser"
        return False

    return [f for f in findings if not follows(f)]


def _one_for_each_shape(
    findings: Sequence[Finding], nodes: Mapping[Point, int], twins: Mapping[int, int]
) -> list[Finding]:
    kept: list[Finding] = []
    first: dict[tuple[str, int], int] = {}
    for finding in findings:
        shape = (
            twins.get(nodes.get(finding.at, -1)) if finding.at and finding.code.endswith("-symbol") else None
        )
        if (
            shape is None
            or finding.at is None
            or first.setdefault((finding.code, shape), len(kept)) == len(kept)
        ):
            kept.append(finding)
        else:
            same = kept[first[finding.code, shape]]
            kept[first[finding.code, shape]] = replace(same, also_at=(*same.also_at, finding.at))
    return kept


def _question(
    finding: Finding, at: Point, topology: Topology, attached: Attached, nodes: Mapping[Point, int]
) -> Question | None:
    code, node = finding.code, topology.graph.nodes[nodes[at]] if at in nodes else None
    for run, callout, doubt in attached.labels.doubts:
        if doubt is finding:
            label = meaning(callout)
            wants: Wanted = "length_m" if label.length_m else "size_mm"
            return Question(finding, wants, plane.middle(run.points), (label.length_m or label.size_mm or 0,))
    if code == "missing-length":
        return Question(finding, "rise_m" if finding.params["what"] == "riser" else "length_m", at)
    if code == "disconnected":
        joins = next((u.joins for u in attached.unfed if u.finding is finding), None)
        return Question(finding, "joins", at, (joins,) if joins else ())
    if code == "unknown-symbol":
        return Question(finding, "is", at, _AT_END if node and len(node.edges) == 1 else _IN_LINE)
    if code == "ambiguous-symbol":
        return Question(finding, "is", at, (finding.params["kind"], finding.params["other"]))
    if code == "open-end":
        meters = sum(topology.graph.nodes[n].kind in METERS for f in topology.figures for n in f.tree.onward)
        return (
            Question(finding, "dwellings", at, (1,))
            if meters > len(topology.figures)
            else Question(finding, "is", at, _AT_END)
        )
    return Question(finding, _FIXED[code][0], at, _FIXED[code][1]) if code in _FIXED else None

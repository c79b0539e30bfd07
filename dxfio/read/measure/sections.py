"""Parts into the sections of a network, with named points, fixtures and dwelling marks."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

from calc.findings import Finding, Point, warning
from calc.kinds import FIXTURES
from calc.network import DwellingMark, Fixture, Network, Section
from dxfio.read import plane
from dxfio.read.measure.model import Evidence, Part
from dxfio.reading import SECTION_ENDERS, DraftSection, Leg

_GENERAL = ("tap", "mixer_tap")  # a symbol of these kinds says nothing of the use
_BETWEEN_SIZES = (10, 16)  # of plastic pipe, which no tap has
_WITH_FLUSH_VALVE = {
    "toilet_tank": "toilet_flush_valve",
    "urinal_tank": "urinal_flush_valve",
    "slop_sink_tank": "slop_sink_flush_valve",
}


@dataclass
class Built:
    network: Network
    points: dict[str, Point]
    legs: dict[str, tuple[Leg, ...]]
    draft: list[DraftSection]
    findings: list[Finding] = field(default_factory=list)


def build_network(
    evidence: Evidence, root: int, parts: Sequence[Part], names: Iterator[str], isometric: bool
) -> Built:
    """`names` yields the names that are not yet in use."""
    first = evidence.attached.names.get(root) or next(names)
    points, legs = {first: evidence.topology.graph.nodes[root].at}, {}
    sections: list[Section] = []
    fixtures, marks, one_room = [], [], []
    findings: list[Finding] = []
    draft = []
    end_of: dict[Part | None, str] = {None: first}
    single = {
        evidence.topology.graph.nodes[n].at
        for n, label in evidence.attached.notes.said.items()
        if label.one_room_unit
    }
    for chain in _chains(evidence, parts):
        last = chain[-1]
        drawn = evidence.attached.names.get(last.node) if last.node is not None else None
        start = end_of[chain[0].feeder]
        # A header's body, or a stub: its devices stand at its start.
        if start in legs and _has_no_length(chain):
            end = end_of[last] = start
            k = next(k for k in reversed(range(len(sections))) if sections[k].end == start)
            devices = (device for p in chain for _, device in p.leg.devices)
            sections[k] = replace(sections[k], devices=(*sections[k].devices, *devices))
        else:
            end = end_of[last] = drawn if drawn and drawn not in points else next(names)
            points[end], legs[end] = last.leg.points[-1], tuple(p.leg for p in chain)
            sections.append(_section(start, end, chain, isometric))
            draft.append(_draft(sections[-1], chain, isometric))
        if single & {points[end], *(d.at for d in sections[-1].devices)} or (
            last.node is not None and evidence.attached.notes[last.node].one_room_unit
        ):
            one_room.append(end)
        if last.outlet and last.node is not None:
            label, at = evidence.attached.notes[last.node], evidence.topology.graph.nodes[last.node].at
            if label.family or label.one_room:
                marks.append(DwellingMark(end, label.family, label.one_room, label.residents, at))
            else:
                fixtures.append(_fixture(evidence, last.node, end, findings))
    return Built(
        Network(tuple(sections), tuple(fixtures), tuple(marks), tuple(one_room)),
        points,
        legs,
        draft,
        findings,
    )


def _has_no_length(chain: Sequence[Part]) -> bool:
    return all(part.known and part.leg.length_m < 1e-6 for part in chain)


def _draft(section: Section, chain: Sequence[Part], isometric: bool) -> DraftSection:
    unknown = [part.leg.points for part in chain if not part.known]
    rises = any(
        len(p) == 1 or (isometric and plane.skew(plane.heading(p[0], p[-1]), 90) < 12) for p in unknown
    )
    length_m, rise_m = None if unknown else section.length_m, None if rises else section.rise_m
    return DraftSection(section.start, section.end, section.size_mm or None, length_m, rise_m)


def _chains(evidence: Evidence, parts: Sequence[Part]) -> list[list[Part]]:
    chains: dict[Part, list[Part]] = {}
    found = []
    for part in parts:
        feeder = part.feeder
        if feeder and not _ends_section(evidence, feeder):
            chains[part] = chains[feeder]
            chains[part].append(part)
        else:
            chains[part] = [part]
            found.append(chains[part])
    return found


def _ends_section(evidence: Evidence, part: Part) -> bool:
    if len(part.onward) != 1 or part.outlet or part.onward[0].pipe != part.pipe:
        return True
    if part.node is None or part.onward[0].node == part.node:
        return False
    return (
        part.node in evidence.attached.names
        or evidence.topology.graph.nodes[part.node].kind in SECTION_ENDERS
    )


def _corner(before: Leg, after: Leg, isometric: bool) -> float:
    """The angle that the water turns through between two legs."""
    if len(before.points) == 1 or len(after.points) == 1:
        return 0.0 if len(before.points) == len(after.points) else 90.0
    if not (plane.length(before.points) and plane.length(after.points)):
        return 0.0
    angle = plane.turn(plane.heading(*before.points[-2:]), plane.heading(*after.points[:2]))
    return 90.0 if isometric and angle > 10 else angle


def _section(start: str, end: str, chain: list[Part], isometric: bool) -> Section:
    feeder, pipe = chain[0].feeder, chain[0].pipe
    corners = [_corner(p.feeder.leg, p.leg, isometric) for p in chain if p.feeder]
    tee: Literal["run", "branch"] | None = None
    if feeder and len(feeder.onward) > 1:
        turned = corners.pop(0) > 20
        if not any(d.kind == "header" for _, d in feeder.leg.devices[-1:]):
            tee = "branch" if turned else "run"
    return Section(
        start,
        end,
        pipe.size_mm,
        round(sum(p.leg.length_m for p in chain), 6),
        round(sum(p.leg.rise_m for p in chain), 6) + 0.0,
        pipe.material,
        tuple(device for p in chain for _, device in p.leg.devices),
        bends_90=sum(angle >= 67.5 for angle in corners),
        bends_45=sum(20 < angle < 67.5 for angle in corners),
        tee=tee,
        existing=pipe.existing,
        locked=pipe.locked,
        at=plane.middle(max((p.leg.points for p in chain), key=plane.length)),
    )


def _fixture(evidence: Evidence, node: int, point: str, findings: list[Finding]) -> Fixture:
    """The name beside a fixture says more than its symbol does."""
    symbol, label, at = (
        evidence.topology.graph.nodes[node].symbol,
        evidence.attached.notes[node],
        evidence.topology.graph.nodes[node].at,
    )
    drawn = symbol.kind if symbol and symbol.kind in FIXTURES else "tap"
    kind = label.kind if label.kind in FIXTURES and (label.kind not in _GENERAL or drawn == "tap") else drawn
    if drawn == "flush_valve":
        kind = _WITH_FLUSH_VALVE.get(kind, kind)
    if kind in _GENERAL and not (label.kind or label.name) and label.flow_lpm is None:
        findings.append(warning("unnamed-fixture", at))
    name = label.name or (symbol.name if symbol else "")
    return Fixture(
        point,
        kind,
        name,
        label.flow_lpm,
        None if label.rising or label.size_mm in _BETWEEN_SIZES else label.size_mm,
        label.loss_m,
        label.marked,
        label.min_head_m,
        at,
    )

"""Account for everything: a figure, a name or a glyph at the pipes that found no place is a question."""

import re
from collections.abc import Collection, Sequence

from calc.findings import Finding, error, warning
from calc.kinds import DEVICES, FIXTURES
from dxfio.read import plane
from dxfio.read.glyphs.words import FIGURES, are_related, is_note
from dxfio.read.paper import Index, Paper, hull_of
from dxfio.read.text.callouts import DWELLING, Callout, is_millimetres, is_pipe_label, is_sure
from dxfio.read.text.placement import Lines
from dxfio.read.tolerances import GOOD_FIT, MISS, NAME_REACH, NEAR, TOUCH
from dxfio.read.topology import Figure, Topology
from symbols.label import stated
from symbols.words import tidy

_SIZE_THEN_LENGTH = re.compile(r"φ?\d\d ?(?:mm|A)? ?L ?= ?\d")  # before words that we do not know


def report_unused(
    paper: Paper, topology: Topology, used: Collection[Callout]
) -> tuple[list[Finding], set[int]]:
    """The findings, and the texts near the pipes that were not understood."""
    findings: list[Finding] = []
    puzzling: set[int] = set()
    for callout in (c for c in topology.callouts if c not in used and topology.figures):
        if not (callout.is_understood or any(map(str.isdigit, callout.words))):
            continue
        figure = min(topology.figures, key=lambda f: f.pipes.nearest_gap(callout.place))
        gap = figure.pipes.nearest_gap(callout.place) / paper.h
        if callout.answered:
            findings.append(warning("answer-unused", callout.centre))
        elif finding := _unplaced(paper, topology, figure, callout, gap):
            findings.append(finding)
            puzzling.update(callout.texts)
        elif gap < NEAR / 3 and not callout.span and any(map(str.isdigit, callout.words)):
            puzzling.update(callout.texts if callout.about_pipe or not callout.is_understood else ())
    for figure in topology.figures:
        findings += _beyond_twigs(paper, figure, [c for c in topology.callouts if c not in used])
        findings += _passed_over(paper, topology, figure) + _paired_ticks(paper, topology, figure)
    kinds = {
        "all",
        "vertical",
        "branch",
        *(topology.graph.nodes[n].kind for f in topology.figures for n in f.tree.onward),
    }
    findings += [
        warning("note-unused", c.centre, text=c.words)
        for c in topology.callouts
        if (c.label.scope or "all") not in kinds
    ]
    return findings, puzzling


def _unplaced(
    paper: Paper, topology: Topology, figure: Figure, callout: Callout, gap: float
) -> Finding | None:
    label, isometric = callout.label, figure.kind == "isometric"
    said = stated(label)
    if label.garbled and gap < NEAR / 2 and not label.utility:
        return error("garbled-label", callout.centre, text=callout.words)
    if not callout.is_understood:
        has_length = gap < NEAR and _SIZE_THEN_LENGTH.match(tidy(callout.words))
        return error("unplaced-label", callout.centre, text=callout.words) if has_length else None
    of_node = is_note(callout) and said & set(FIGURES) - ({"height_m", "rise_m"} if isometric else set())
    length = isometric and is_pipe_label(callout) and label.length_m and gap < NAME_REACH
    length = length or (isometric and is_millimetres(callout) and _lies_along(paper, figure, callout))
    if ((of_node or is_sure(callout)) and gap < NEAR) or length:
        weak = (label.rest and not is_sure(callout)) or (
            said <= {"height_m", "above_floor"} and not callout.tip
        )
        return (warning if weak else error)("unplaced-label", callout.centre, text=callout.words)
    if (
        is_note(callout)
        and gap < NAME_REACH
        and not label.rest
        and not _is_repeated(paper, topology, figure, callout)
    ) and (label.kind in DEVICES - FIXTURES or (label.kind in FIXTURES and isometric)):
        return error("unplaced-label", callout.centre, text=callout.words)
    has_height = said & {"level_m", "height_m", "rise_m"} and label.kind in FIXTURES and not label.rest
    if has_height and gap < 3 * NEAR and _is_near_unnamed_tap(paper, topology, figure, callout):
        return error("unplaced-label", callout.centre, text=callout.words)
    # Its fixture, and the pipe to it, may have been missed.
    if label.marked and not label.rest and gap < 3 * NEAR:
        return warning("unplaced-label", callout.centre, text=callout.words)
    return None


def _is_near_unnamed_tap(paper: Paper, topology: Topology, figure: Figure, callout: Callout) -> bool:
    nodes = topology.graph.nodes
    return any(
        nodes[n].kind in FIXTURES
        and not topology.notes[n].kind
        and nodes[n].gap(callout.centre) < 3 * NEAR * paper.h
        for n in figure.tree.onward
    )


def _lies_along(paper: Paper, figure: Figure, callout: Callout) -> bool:
    fits = Lines([run.points for run in figure.runs if not run.link], paper.h, upright=False).fits(callout)
    return any(cost < GOOD_FIT / 2 for cost, _ in fits.values())


def _is_repeated(paper: Paper, topology: Topology, figure: Figure, callout: Callout) -> bool:
    """Whether it names again a thing close by that has been read."""
    nodes, kind = topology.graph.nodes, callout.label.kind
    return any(
        are_related(kind, nodes[n].kind) or (kind in FIXTURES and nodes[n].kind in FIXTURES)
        for n in figure.tree.onward
        if nodes[n].symbol and callout.place.distance(hull_of(nodes[n].outline)) < NEAR * paper.h
    )


def _beyond_twigs(paper: Paper, figure: Figure, unused: Sequence[Callout]) -> list[Finding]:
    """Dwellings at the end of a line that was taken for no pipe, or a fixture past a gap in it."""
    twigs = Index.of_paths([e.points for e in figure.tree.twigs])

    def is_lost(callout: Callout) -> bool:
        said = stated(callout.label)
        if callout.label.kind in FIXTURES and said & set(FIGURES):
            return bool(twigs.near(callout.box, 2 * NEAR * paper.h))
        return bool(said & DWELLING and twigs.near(callout.box, 2 * paper.h))

    return [
        error("unplaced-label", c.centre, text=c.words) for c in unused if not c.label.rest and is_lost(c)
    ]


def _passed_over(paper: Paper, topology: Topology, figure: Figure) -> list[Finding]:
    """Glyphs that touch the pipe and are not in it."""
    traced = {n for f in topology.figures for n in f.tree.onward} | topology.left_out.excused
    findings = []
    for n, node in enumerate(topology.graph.nodes):
        if (
            node.symbol
            and n not in traced
            and not node.edges
            and figure.pipes.near(hull_of(node.outline), TOUCH * paper.h)
        ):
            if node.kind in DEVICES - FIXTURES:
                findings.append(error("disconnected", node.at, what=node.kind))
            elif node.kind == "unknown" and figure.pipes.near(node.at, MISS * paper.h / 2):
                findings.append(error("unknown-symbol", node.at))
    return findings


def _paired_ticks(paper: Paper, topology: Topology, figure: Figure) -> list[Finding]:
    """One tick marks a size or a joint. Two together are a symbol, unless they are a device's flanges."""
    devices = Index([hull_of(node.outline) for node in topology.graph.nodes if node.kind in DEVICES])
    centres = [plane.between(*paper.ends(t)) for t in topology.left_out.loose_ticks]
    centres = sorted(
        c for c in centres if figure.pipes.near(c, MISS * paper.h) and not devices.near(c, paper.h)
    )
    index = Index.of_points(centres)
    pairs = [index.near(c, 1.5 * paper.h) for c in centres]
    return [
        error("unknown-symbol", centres[k]) for k, near in enumerate(pairs) if len(near) > 1 and near[0] == k
    ]

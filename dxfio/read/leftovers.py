"""What was used of the sheet, and what near the pipes was not: labels and shapes that found no place."""

from collections.abc import Collection, Sequence

from calc.findings import Finding, error, warning
from calc.kinds import DEVICES, FIXTURES
from dxfio.read.callouts import Callout, stated
from dxfio.read.left_out import LeftOut, tick_findings
from dxfio.read.notes import DWELLING, FIGURES, is_note
from dxfio.read.paper import NEAR, TOUCH, Index, Paper, hull_of
from dxfio.read.parts import Evidence
from dxfio.read.pipe_labels import is_sure
from dxfio.read.survey import Survey
from dxfio.read.tracing import Tree
from dxfio.reading import Taken


def take_stock(
    evidence: Evidence,
    found: Survey,
    callouts: Sequence[Callout],
    trees: Sequence[Tree],
    out: LeftOut,
    pipes: Index,
) -> tuple[Taken, list[Finding]]:
    paper, labels = evidence.paper, evidence.labels
    used = evidence.notes.used | {c for c, _ in labels.adrift}
    used.update(p.callout for placed in labels.on_run.values() for p in placed)
    unused = [c for c in callouts if c not in used]
    findings, puzzling = _unplaced(paper, unused, pipes)
    findings += _beyond_twigs(paper, unused, trees)
    findings += tick_findings(paper, out.loose_ticks, pipes, callouts)
    strangers = [
        s for s in found.symbols if s.kind == "unknown" and pipes.near(hull_of(s.outline), TOUCH * paper.h)
    ]
    traced = {found.graph.nodes[n].symbol for tree in trees for n in tree.onward}
    findings += [error("unknown-symbol", s.at) for s in strangers if s not in traced]
    excused = {found.graph.nodes[n].symbol for n in out.excused}
    passed_over = [s for s in found.symbols if s.kind in DEVICES and s not in traced and s not in excused]
    findings += [
        error("disconnected", s.at, what=s.kind)
        for s in passed_over
        if pipes.near(hull_of(s.outline), TOUCH * paper.h)
    ]
    kinds = {"all", *(symbol.kind for symbol in traced if symbol)}
    findings += [
        warning("note-unused", c.centre, text=c.words)
        for c in callouts
        if (c.label.scope or "all") not in kinds
    ]
    known = {i for c in found.callouts for i in c.texts} | {i for s in found.symbols for i in s.texts}
    strokes = frozenset(i for t in trees for e in t.edges for i in e.strokes)
    twigs = frozenset(i for t in trees for e in t.twigs for i in e.strokes)
    taken = Taken(
        pipes=strokes,
        labels=frozenset(i for c in used for i in c.texts),
        puzzling_strokes=twigs.union(*(s.strokes for s in strangers), out.loose_ticks) - strokes,
        puzzling_texts=frozenset(puzzling).union(_unread_beside(paper, pipes, known)),
    )
    return taken, findings


def _unplaced(paper: Paper, callouts: Sequence[Callout], pipes: Index) -> tuple[list[Finding], set[int]]:
    """Findings for the unused callouts near the pipes that hold a figure, and the texts of all those near."""
    findings = []
    texts: set[int] = set()
    for callout in callouts:
        label, where = callout.label, callout.tip or callout.box
        gap = pipes.nearest_gap(where) / paper.h
        figure = (is_note(callout) and stated(label) & set(FIGURES)) or is_sure(callout)
        in_use = label.marked and not label.rest  # its fixture, and the pipe to it, may have been missed
        device = label.kind in DEVICES - FIXTURES and is_note(callout)
        if label.garbled and gap < NEAR / 2:
            findings.append(error("garbled-label", callout.centre, text=callout.words))
        elif figure and gap < NEAR:
            report = warning if label.rest or stated(label) == {"height_m"} else error
            findings.append(report("unplaced-label", callout.centre, text=callout.words))
        elif (in_use and gap < 3 * NEAR) or (device and gap < NEAR / 3):
            findings.append(warning("unplaced-label", callout.centre, text=callout.words))
        elif not (callout.about_pipe and gap < NEAR / 3 and not callout.span):
            continue
        texts.update(callout.texts)
    return findings, texts


def _beyond_twigs(paper: Paper, unused: Sequence[Callout], trees: Sequence[Tree]) -> list[Finding]:
    """Dwellings at the end of a line that was taken for no pipe, or a fixture past a gap in it."""
    twigs = Index.of_paths([e.points for tree in trees for e in tree.twigs])

    def is_lost(callout: Callout) -> bool:
        said = stated(callout.label)
        if callout.label.kind in FIXTURES and said & set(FIGURES):
            return bool(twigs.near(callout.box, 2 * NEAR * paper.h))
        return bool(said & DWELLING and twigs.near(callout.box, 2 * paper.h))

    return [
        error("unplaced-label", c.centre, text=c.words) for c in unused if not c.label.rest and is_lost(c)
    ]


def _unread_beside(paper: Paper, pipes: Index, skip: Collection[int]) -> list[int]:
    """Texts with figures in them that lie along a pipe and that we could make nothing of."""
    texts = paper.sheet.texts
    near = pipes.near_each([text.centre for text in texts], 1.5 * paper.h)
    return [
        i for i, text in enumerate(texts) if near[i] and i not in skip and any(map(str.isdigit, text.text))
    ]

"""Choosing among fits: the largest first, then the nearest source, then the least distorted."""

import math
import statistics
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from symbols.matching.context import Context
from symbols.matching.fit import Fit, fit
from symbols.matching.ink import Ink
from symbols.matching.marks import Mark
from symbols.matching.placing import Placer
from symbols.matching.plane import Affine, Region
from symbols.matching.template import Template, builtin_templates

_SOURCES = ("legend", "symbols", "builtin")


@dataclass(frozen=True, slots=True)
class Match:
    template: Template
    at: complex
    heading: complex
    outline: Sequence[complex]  # convex
    strokes: frozenset[int]
    texts: tuple[int, ...]
    rivals: tuple[str, ...]  # other kinds that fit as well
    on_line: bool  # a line ends at it or runs through it
    strays: bool  # the ink holds more than it and its stubs


def find_matches(ink: Ink, templates: Sequence[Template]) -> list[Match]:
    """Every instance of these templates, then of the built-in ones. No mark or letter is in two of them."""
    contexts = (
        [Context(f) for f in _fits(ink, templates, ink.small + ink.hidden_lines())] if templates else []
    )
    explained = {mark for context, _ in _chosen(contexts) for mark in context.fit.marks}
    if rest := [mark for mark in ink.small if mark not in explained]:
        contexts += map(Context, _fits(ink, builtin_templates(ink), rest))
    readings = [_equally_good(context, others) for context, others in _chosen(contexts)]
    scales = [sure.fit.scale for sure, *rivals in readings if not rivals and sure.template.source == "legend"]
    usual = statistics.median(scales) if len(scales) > 1 else None
    return [_match(*(_by_size(found, usual) if usual else found)) for found in readings]


def _chosen(contexts: Sequence[Context]) -> list[tuple[Context, list[Context]]]:
    """The fits that are whole symbols, each with all the fits on the same marks."""
    by_size: dict[int, dict[frozenset[Mark], list[Context]]] = defaultdict(lambda: defaultdict(list))
    claimed = {text for context in contexts for text in context.fit.texts}
    for context in contexts:
        if not claimed or claimed.isdisjoint(context.other_letters):
            by_size[context.fit.evidence][context.fit.marks].append(context)
    owners: dict[Mark, Fit] = {}
    letters: set[int] = set()
    chosen = []
    for size in sorted(by_size, reverse=True):
        free = [
            sorted(alike, key=_rank) for marks, alike in by_size[size].items() if not owners.keys() & marks
        ]
        for alike in sorted(
            free, key=lambda alike: (_rank(alike[0])[0], -len(alike[0].fit.marks), _rank(alike[0]))
        ):
            if any(m in owners for m in alike[0].fit.marks):
                continue
            if best := next((c for c in alike if letters.isdisjoint(c.fit.texts) and not c.is_chance), None):
                owners.update(dict.fromkeys(best.fit.marks, best.fit))
                letters.update(best.fit.texts)
                chosen.append((best, alike))
    return [(context, alike) for context, alike in chosen if not context.is_part(owners)]


def _fits(ink: Ink, templates: Sequence[Template], anchors: Sequence[Mark]) -> Iterator[Fit]:
    """The best way in which each template lies on each set of marks that has some of these anchors."""
    letters = {letter.text for letter in ink.letters}
    curves = Counter(m.form for m in anchors if not m.straight)
    lines, filled = sum(m.straight for m in anchors), any(m.filled for m in anchors)
    possible = [
        t
        for t in templates
        if sum(m.straight for m in t.core) <= lines + 1  # one may be the pipe
        and all(letter.text in letters for letter in t.letters)
        and Counter(m.form for m in t.core if not m.straight) <= curves
        and (filled or not any(m.filled for m in t.core))
    ]
    placer = Placer(ink, possible, anchors)
    for template in possible:
        yield from _best_ways(ink, template, placer.placings(template))


def _best_ways(ink: Ink, template: Template, placings: Iterable[Affine]) -> list[Fit]:
    """A symmetrical shape lies on the same marks in several ways; one with all its own strokes will do."""
    ways: dict[frozenset[Mark], list[Fit]] = defaultdict(list)
    settled = set()
    step = 0.02 * ink.text_height
    for place in placings:
        centre, (least, most) = place(template.centroid) / step, place.stretches
        pose = (
            round(centre.real),
            round(centre.imag),
            round(most * template.size / step),
            round(least * template.size / step),
        )
        if pose not in settled and (found := fit(ink, template, place)):
            ways[found.marks].append(found)
            if None not in found.stub_lines and not found.shared:
                settled.add(pose)
    return [min(fits, key=lambda f: (f.stub_lines.count(None), f.distortion)) for fits in ways.values()]


def _rank(context: Context) -> tuple[int, int, int, int, float]:
    found = context.fit
    source = _SOURCES.index(found.template.source)
    return source, -len(found.core_strokes), found.borrowed, found.stub_lines.count(None), found.distortion


def _equally_good(best: Context, alike: list[Context]) -> list[Context]:
    """The best reading, then one for each other kind that fits as well."""
    # Once a shape is sheared, a slightly smaller distortion says little about which it is.
    most = best.fit.distortion * (1.06 if best.fit.distortion < 1.1 else 1.25)
    equal = (c for c in alike if _rank(c)[:-1] == _rank(best)[:-1] and c.fit.distortion <= most)
    others = {c.template.kind: c for c in equal if c.template.kind != best.template.kind}
    return [best, *(other for other in others.values() if not other.is_chance)]


def _by_size(readings: list[Context], usual_scale: float) -> list[Context]:
    """A legend's large ring and its small one are told apart by the scale of the sheet's other symbols."""
    misfits = [abs(math.log(reading.fit.scale / usual_scale)) for reading in readings]
    if readings[0].template.source != "legend" or min(misfits) > 0.08:
        return readings
    return [reading for reading, misfit in zip(readings, misfits, strict=True) if misfit < 0.22]


def _match(context: Context, *others: Context) -> Match:
    best, rivals = context.fit, tuple(sorted(other.template.kind for other in others))
    at, heading = context.meeting_point, best.place(best.template.heading) - best.place(0)
    strays = len(best.ink.marks) > len(best.marks) + min(2, len(context.pipes))
    outline = Region([*best.region.corners, *best.stub_ends]).corners
    return Match(
        best.template, at, heading, outline, best.strokes, best.texts, rivals, bool(context.pipes), strays
    )

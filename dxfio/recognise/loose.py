"""Symbols drawn as loose lines, arcs and letters."""

import cmath
import math
from collections.abc import Sequence
from itertools import takewhile
from string import ascii_uppercase

import numpy as np
from numpy.typing import NDArray

from dxfio.reading import Symbol
from dxfio.recognise.scene import Scene
from symbols.label import Label
from symbols.matching.choose import Match, find_matches
from symbols.matching.headers import long_headers
from symbols.matching.ink import Ink
from symbols.matching.template import Template
from symbols.names import REFERENCES

# How many strokes are looked at: so many, and so many more for each text about the service.
_ALLOWANCE = 2000
_ALLOWANCE_PER_LABEL = 25
_CELL = 8  # text heights; a stroke is near a label if it is within two cells of it
_FREE_STANDING = REFERENCES | {"north", "marker_stake", "riser"}


def loose_symbols(scene: Scene, templates: Sequence[Template]) -> list[Symbol]:
    strokes = {i: scene.sheet.strokes[i] for i in _candidates(scene)}
    texts = scene.free_texts()
    ink = Ink(strokes, texts, scene.h)
    headers = long_headers(
        ink, {i: t for i, t in texts.items() if scene.labels[i].kind == "header"}, templates
    )
    taken = {s for header in headers for s in header.strokes}
    matches = [m for m in find_matches(ink, templates) if taken.isdisjoint(m.strokes)]
    point_names = _point_names(ink)
    matches = [m for m in matches if m.template.source != "builtin" or point_names.isdisjoint(m.texts)]
    return [symbol_of(scene, m) for m in headers + matches if _is_meant(m)]


def _point_names(ink: Ink) -> set[int]:
    """The ringed letters that run A, B, C …: they name points, and the A is no air valve."""
    ringed = [
        x
        for x in ink.letters
        if any(
            r.oval and r.frame and abs(r.frame.shift - x.centre) < r.size / 3 for r in ink.rings_at(x.centre)
        )
    ]
    run = list(takewhile({x.text for x in ringed}.__contains__, ascii_uppercase))
    return {x.source for x in ringed if x.text in run} if len(run) > 1 else set()


def _is_meant(match: Match) -> bool:
    """With no line reaching it, a built-in shape without a letter is a piece of the building, and a cross or
    a zigzag is chance, or the pipe between two other symbols."""
    template = match.template
    if match.on_line or template.letters or template.kind in _FREE_STANDING:
        return True
    return template.source != "builtin" and not (template.plain and template.tips)


def symbol_of(scene: Scene, match: Match) -> Symbol:
    template = match.template
    return Symbol(
        template.kind,
        (match.at.real, match.at.imag),
        tuple((z.real, z.imag) for z in [*match.outline, match.outline[0]]),
        template.source,
        tuple(sorted(match.strokes)),
        match.texts,
        name=template.name,
        rivals=match.rivals,
        angle_deg=math.degrees(cmath.phase(match.heading)) % 360,
    )


def _is_about_service(label: Label) -> bool:
    return bool(label.kind or label.size_mm or label.flow_lpm or label.rise_m or label.length_m or label.tag)


def _candidates(scene: Scene) -> list[int]:
    """The free strokes, but for a large background. A *style* is a layer and a colour. The smallest styles
    are taken whole, and of the others what lies near the labels, as far as the allowance goes."""
    free = np.flatnonzero(scene.free)
    places = [
        t.at for t, label in zip(scene.sheet.texts, scene.labels, strict=True) if _is_about_service(label)
    ]
    allowance = _ALLOWANCE + _ALLOWANCE_PER_LABEL * len(places)
    if len(free) <= _ALLOWANCE:
        return list(free.tolist())
    numbers: dict[tuple[str, int], int] = {}
    styles = np.array([numbers.setdefault((s.layer, s.color), len(numbers)) for s in scene.sheet.strokes])[
        free
    ]
    near = _near(scene, np.array(places).reshape(-1, 2))[free]
    counts, near_counts = np.bincount(styles), np.bincount(styles, near)
    whole = _smallest(counts, _ALLOWANCE) | ((near_counts >= counts / 2) & (counts <= allowance))
    part = _smallest(np.where(whole, 0, near_counts), allowance)
    return list(free[whole[styles] | (part[styles] & near)].tolist())


def _smallest(counts: NDArray[np.number], allowance: int) -> NDArray[np.bool_]:
    order = np.argsort(counts, kind="stable")
    chosen = np.zeros(len(counts), dtype=bool)
    chosen[order[np.cumsum(counts[order]) <= allowance]] = True
    return chosen


def _near(scene: Scene, places: NDArray[np.float64]) -> NDArray[np.bool_]:
    """For each stroke, whether it is near one of the places, or so long that it may pass by one."""
    side = _CELL * scene.h
    left, bottom, right, top = scene.bounds
    cells = np.floor(places[:, 0] / side) + 1j * np.floor(places[:, 1] / side)
    around = np.unique(np.add.outer(cells, [complex(x, y) for x in range(-2, 3) for y in range(-2, 3)]))
    own = np.floor((left + right) / 2 / side) + 1j * np.floor((bottom + top) / 2 / side)
    return np.asarray(np.isin(own, around) | (np.maximum(right - left, top - bottom) > 4 * side))

"""The built-in shapes of data/shapes.toml."""

import math
import tomllib
from dataclasses import dataclass
from functools import cache
from itertools import pairwise
from pathlib import Path
from typing import Any, Literal

from calc.findings import Point
from symbols.geometry import Stroke, Text, text_width

LETTER_HEIGHT = 2.0
_STEP_DEG = 15


@dataclass(frozen=True, slots=True)
class Shape:
    """In millimetres of paper. The pipe meets it at the origin and flows along +x."""

    kind: str  # what it reads back as: a kind that borrows a shape needs its name written beside it
    strokes: tuple[Stroke, ...]  # one of role "fill" is the closed outline of a filled area
    letters: tuple[Text, ...] = ()
    reach: float = 0.0  # half the length of pipe that it replaces
    stubs: tuple[Stroke, ...] = ()  # those of `strokes` that only continue the pipe


@cache
def _entries() -> dict[str, Any]:
    return tomllib.loads((Path(__file__).parent / "data" / "shapes.toml").read_text(encoding="utf-8"))


@cache
def drawn_shape(kind: str, view: Literal["isometric", "plan"] = "isometric") -> Shape:
    """The shape that we draw for any of `symbols.names.KINDS`.

    >>> drawn_shape("meter").letters[0].text, drawn_shape("kitchen_sink").kind
    ('M', 'tap')
    """
    kind = next((lender for lender, kinds in _entries()["like"].items() if kind in kinds), kind)
    entry = _entries()[kind]
    return _shape(kind, entry.get(view, entry["shape"]))


@cache
def builtin_shapes() -> tuple[Shape, ...]:
    """Every form that is recognised without a legend."""
    return tuple(
        _shape(kind, parts)
        for kind, entry in _entries().items()
        if kind != "like"
        for parts in (entry["shape"], entry.get("plan"), *entry.get("also", ()))
        if parts
    )


def _shape(kind: str, parts: str) -> Shape:
    strokes: list[Stroke] = []
    stubs: list[Stroke] = []
    letters: list[Text] = []
    for part in parts.split(";"):
        form, *arguments = part.split()
        if form == "text":
            letters.append(_centred(arguments[0], strokes[0]))
            continue
        made = _strokes(form, [[float(n) for n in argument.split(",")] for argument in arguments])
        strokes += made
        stubs += made if form == "pipe" else []
    return Shape(kind, tuple(strokes), tuple(letters), float(_entries()[kind].get("reach", 0)), tuple(stubs))


def _centred(letters: str, first: Stroke) -> Text:
    x, y = first.centre or (0.0, 0.0)
    width = text_width(letters, LETTER_HEIGHT)
    return Text(letters, (x - width / 2, y - LETTER_HEIGHT / 2), LETTER_HEIGHT, width=width)


def _strokes(form: str, arguments: list[list[float]]) -> list[Stroke]:
    if form in ("circle", "disc", "arc"):
        x, y, radius, *angles = arguments[0]
        ring = _arc((x, y), radius, *(angles or (0, 360)))
        if form == "arc":
            return [Stroke(ring, "arc", centre=(x, y), radius=radius)]
        role: Literal["", "fill"] = "fill" if form == "disc" else ""
        return [Stroke((*ring[:-1], ring[0]), "circle", role=role, centre=(x, y), radius=radius)]
    points = [(x, y) for x, y in arguments]
    if form == "box":
        x, y = points[0]
        points = [(-x, -y), (x, -y), (x, y), (-x, y)]
    if form in ("box", "polygon", "fill"):
        points.append(points[0])
    if form == "fill":
        return [Stroke(tuple(points), "curve", role="fill")]
    return [Stroke(pair) for pair in pairwise(points)]


@cache
def _arc(centre: Point, radius: float, from_deg: float, to_deg: float) -> tuple[Point, ...]:
    steps = math.ceil((to_deg - from_deg) / _STEP_DEG)
    angles = (math.radians(from_deg + (to_deg - from_deg) * i / steps) for i in range(steps + 1))
    return tuple((centre[0] + radius * math.cos(a), centre[1] + radius * math.sin(a)) for a in angles)

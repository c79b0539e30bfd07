"""Jw_cad's own format, read by ezjww and turned into the DXF that Jw_cad would export.

Coordinates are millimetres of paper from its lower left corner, times the scale of the current layer group.
"""

import math
import tempfile
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from pathlib import Path as FilePath
from typing import Any

import ezjww

from calc.findings import InputError, Point, error
from dxfio import limits
from dxfio.figure import Arc, Caption, Figure, Item, Path, Pen
from dxfio.load.colours import nearest_index
from dxfio.load.curves import Conic
from dxfio.load.dxf import read_dxf, scales_comment
from dxfio.sheet import Sheet
from dxfio.write.blocks import Stamp
from dxfio.write.new import new_dxf

Entity = Mapping[str, Any]

_PAPER_MM = {
    0: (1189, 841),
    1: (841, 594),
    2: (594, 420),
    3: (420, 297),
    4: (297, 210),
    8: (1682, 1189),
    9: (2378, 1682),
    10: (3364, 2378),
    11: (4756, 3364),
    12: (10_000, 7073),
    13: (50_000, 35_366),
    14: (100_000, 70_732),
}
_FIRST_SXF_COLOR = 100
_DASHED = {*range(2, 9), *range(16, 20), *range(32, 46)}
_CONSTRUCTION = 9  # the line type, and the colour, that is not printed


def read_jww(data: bytes) -> Sheet:
    try:
        export = _Export(_document(data)).dxf()
    except (ValueError, OverflowError):  # a coordinate that is no number
        raise InputError(error("drawing-unreadable")) from None
    return replace(read_dxf(export, "cp932"), format="jww")


def _document(data: bytes) -> Entity:
    with tempfile.TemporaryDirectory() as folder:
        path = FilePath(folder, "drawing.jww")  # ezjww reads only from a file
        path.write_bytes(data)
        try:
            document = ezjww.read_document(str(path))
        except (ValueError, OSError, RuntimeError):
            raise InputError(error("drawing-unreadable")) from None
    if any("parsed_entities" in diagnostic["details"] for diagnostic in document["diagnostics"]):
        raise InputError(error("drawing-cut-off"))
    if document["validation"]["has_unresolved"]:
        raise InputError(error("drawing-unreadable"))
    return document


class _Export:
    def __init__(self, document: Entity) -> None:
        self.document = document
        self.groups = document["header"]["layer_groups"]
        self.scale = self.groups[document["header"]["write_layer_group"] % 16]["scale"]
        self.colors = _colors(document["header"]["palette"])
        self.definitions = {block["number"]: block for block in document["block_defs"]}
        self.order = {number: i for i, number in enumerate(self.definitions)}
        self.blocks: dict[int, list[Item | Stamp]] = {}
        self.inside: list[int] = []
        self.hidden: set[str] = set()

    def dxf(self) -> bytes:
        scales = [group["scale"] for group in self.groups]
        if not 1e-6 <= self.scale < 1e9:
            raise InputError(error("drawing-unreadable"))
        width, height = _PAPER_MM.get(self.document["header"]["paper_size"], _PAPER_MM[3])
        settings = {setting["entity_index"] for setting in self.document["metadata_settings"]}
        entities = (entity for i, entity in enumerate(self.document["entities"]) if i not in settings)
        items = list(self._items(entities, (width / 2, height / 2)))
        figure = Figure([item for item in items if not isinstance(item, Stamp)], self.scale)
        stamps = [item for item in items if isinstance(item, Stamp)]
        extents = (0, 0, width * self.scale, height * self.scale)
        comment = scales_comment(scale if 0 < scale < 1e9 else 0 for scale in scales)
        return comment + new_dxf(figure, "R12", stamps, extents=extents, hidden_layers=self.hidden)

    def _items(self, entities: Iterable[Entity], shift: Point) -> Iterator[Item | Stamp]:
        for entity in entities:
            yield from self._drawn(entity["type"], entity, self._pen(entity), shift)

    def _drawn(self, kind: str, entity: Entity, pen: Pen, shift: Point) -> Iterator[Item | Stamp]:
        def at(name: str) -> Point:
            return (entity[f"{name}_x"] + shift[0]) * self.scale, (
                entity[f"{name}_y"] + shift[1]
            ) * self.scale

        if kind == "LINE":
            yield Path((at("start"), at("end")), pen)
        elif kind in ("ARC", "CIRCLE", "CIRCLE_SOLID"):
            yield _curve(entity, at("center"), entity["radius"] * self.scale, pen)
        elif kind == "TEXT" and not entity["content"].startswith("^@"):  # a picture or a command
            yield Caption(entity["content"], at("start"), entity["size_y"] * self.scale, pen, entity["angle"])
        elif kind == "SOLID":
            yield Path(_round_the_edge([at(f"point{n}") for n in (1, 2, 3, 4)]), pen, filled=True)
        elif kind == "DIMENSION":
            yield from self._drawn("LINE", entity["line"], pen, shift)
            yield from self._drawn("TEXT", entity["text"], pen, shift)
            for line in entity["aux_lines"] if entity.get("sxf_mode") else ():
                yield from self._drawn("LINE", line, pen, shift)
        elif kind == "BLOCK":
            number, scale = entity["def_number"], (entity["scale_x"], entity["scale_y"])
            angle = math.degrees(entity["rotation"])
            yield Stamp(self._name(number), self._block(number), at("ref"), angle, scale, pen.layer)

    def _name(self, number: int) -> str:
        return f"-{self.order[number]:03}-{self.definitions[number]['name'].split('@@')[0]}"

    def _block(self, number: int) -> list[Item | Stamp]:
        if number in self.inside:
            raise InputError(error("block-refers-to-itself", block=self._name(number)))
        if len(self.inside) >= limits.BLOCK_DEPTH:
            raise InputError(error("blocks-too-deep", block=self._name(number), limit=limits.BLOCK_DEPTH))
        if number not in self.blocks:
            self.inside.append(number)
            self.blocks[number] = list(self._items(self.definitions[number]["entities"], (0.0, 0.0)))
            self.inside.pop()
        return self.blocks[number]

    def _pen(self, entity: Entity) -> Pen:
        base = entity["base"]
        is_line = entity["type"] in ("LINE", "ARC", "CIRCLE")
        style = base["pen_style"] if is_line else 1
        if style == _CONSTRUCTION or (base["pen_color"] == _CONSTRUCTION and entity["type"] != "BLOCK"):
            return Pen("ADD_LINE", 8)
        g, n = base["layer_group"] % 16, base["layer"] % 16
        group = self.groups[g]
        name = f"_{g:x}-{n:x}_{group['layers'][n]['name']}"
        if not (group["state"] and group["layers"][n]["state"]):
            self.hidden.add(name)
        return Pen(name, self.colors.get(base["pen_color"], 7), style in _DASHED)


def _colors(palette: Entity | None) -> dict[int, int]:
    """Each pen's colour on the screen, which Windows stores blue first, as a colour index."""
    if not palette:
        return {}
    pens = [*enumerate(palette["pen_colors"]), *enumerate(palette["extended_colors"] or (), _FIRST_SXF_COLOR)]
    return {pen: nearest_index(int.from_bytes(bgr.to_bytes(4, "little")[:3], "big")) for pen, bgr in pens}


def _curve(entity: Entity, centre: Point, radius: float, pen: Pen) -> Item:
    start, tilt, flatness = entity["start_angle"], entity["tilt_angle"], entity["flatness"]
    is_whole = entity.get("is_full_circle") or entity.get("solid_mode") == 100
    sweep = math.tau if is_whole else min(max(entity["arc_angle"], -math.tau), math.tau)
    if abs(flatness - 1) < 1e-9:
        first = math.degrees(tilt + start + min(sweep, 0))
        return Arc(centre, radius, pen, first, first + math.degrees(abs(sweep)))
    x, y = radius * math.cos(tilt), radius * math.sin(tilt)
    ellipse = Conic((*centre, 0.0), (x, y, 0.0), (-y * flatness, x * flatness, 0.0), start, sweep)
    return Path(tuple(ellipse.points()), pen)


def _round_the_edge(corners: list[Point]) -> tuple[Point, ...]:
    x, y = (sum(axis) / len(corners) for axis in zip(*corners, strict=True))
    return tuple(sorted(corners, key=lambda corner: math.atan2(corner[1] - y, corner[0] - x)))

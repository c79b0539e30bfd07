"""From paper to a DXF file, the way each kind of CAD program would write it."""

import io
import re
from collections.abc import Iterable
from dataclasses import replace
from itertools import pairwise
from random import Random

import ezdxf
from ezdxf.document import Drawing
from ezdxf.enums import TextEntityAlignment

from tests.drafting.jwcad import jwcad_bytes
from tests.drafting.paper import (
    Arc,
    Dimension,
    Glyph,
    Item,
    Leader,
    Line,
    Paper,
    Spline,
    Stamp,
    Text,
    degrees_of,
    heading,
    readable,
    unit,
    width_of,
    xy,
)
from tests.drafting.style import TEXT_MM, Style

# role: layer, colour
_PENS = {
    "new": ("給水", 1),
    "existing": ("既設", 7),
    "removed": ("撤去", 7),
    "strike": ("撤去", 7),
    "symbol": ("記号", 1),
    "label": ("文字", 7),
    "note": ("注記", 7),
    "dimension": ("寸法", 8),
    "main": ("配水管", 5),
    "hot": ("給湯", 6),
    "drain": ("排水", 3),
    "well": ("井水", 4),
    "gas": ("ガス", 3),
    "sleeve": ("防護管", 7),
    "wall": ("建物", 8),
    "boundary": ("敷地", 7),
    "road": ("道路", 8),
    "map": ("案内図", 8),
    "frame": ("図枠", 7),
    "frozen": ("旧案", 1),
}
_LAYERS = list(dict.fromkeys(layer for layer, _ in _PENS.values()))
_DIMENSION_MM = {"dimtxt": TEXT_MM, "dimexo": 1.5, "dimexe": 0.5, "dimtsz": 0.7, "dimgap": 0.6}
_ANCHORS = {
    "left": (TextEntityAlignment.LEFT, 0.0, 0.0),
    "centre": (TextEntityAlignment.MIDDLE_CENTER, 0.5, 0.5),
    "right": (TextEntityAlignment.BOTTOM_RIGHT, 1.0, -0.2),
}


def units_per_mm(style: Style) -> float:
    """Drawing units in a millimetre of paper."""
    return {"mm": style.scale, "m": style.scale / 1000, "paper": 1, "other-scale": style.scale / 2}[
        style.units
    ]


def sheet_origin(style: Style) -> complex:
    """Where the sheet's corner is, in millimetres of paper."""
    return -351_234.5 + 1_287_654.25j if style.far_off else 0j


def to_dxf(papers: Iterable[Paper], size: complex, style: Style, rng: Random | None = None) -> bytes:
    """With `rng`, the entities come in no particular order."""
    fixed = ezdxf.options.write_fixed_meta_data_for_testing
    ezdxf.options.write_fixed_meta_data_for_testing = (
        True  # no dates or GUIDs: the same drawing, the same bytes
    )
    try:
        cad = _Cad(style, size)
        placed = [(paper.origin + sheet_origin(style), item) for paper in papers for item in paper.items]
        if rng:
            rng.shuffle(placed)
        for origin, item in placed:
            cad.model.origin = origin
            cad.add(item)
        return cad.save()
    finally:
        ezdxf.options.write_fixed_meta_data_for_testing = fixed


def exploded(stamp: Stamp) -> list[Item]:
    size = abs(stamp.along)
    items: list[Item] = [Line(tuple(map(stamp.place, s)), stamp.role) for s in stamp.glyph.strokes]
    for centre, radius in stamp.glyph.circles:
        if abs((stamp.across / stamp.along).real) < 1e-6:
            items.append(Arc(stamp.place(centre), radius * size, stamp.role))
        else:
            rim = (centre + radius * heading(d) for d in range(0, 361, 15))
            items.append(Line(tuple(map(stamp.place, rim)), stamp.role))
    return items + [Text((s,), stamp.place(at), 1, h * size, stamp.role) for s, at, h in stamp.glyph.letters]


class _Space:
    """Model space or a block, which takes plain lines, arcs and text."""

    def __init__(self, layout, style: Style, factor: float) -> None:
        self.layout, self.style, self.factor, self.origin = layout, style, factor, 0j

    def at(self, p: complex) -> tuple[float, float]:
        x, y = xy((p + self.origin) * self.factor)
        return round(x, 6), round(y, 6)

    def pen(self, role: str) -> dict:
        layer, colour = _PENS[role]
        if role != "frozen" and self.style.layers == "one":
            layer, colour = "0", 7
        elif self.style.layers == "numbered":
            layer = f"L{_LAYERS.index('給水' if role == 'symbol' else layer):02}"
        if layer not in self.layout.doc.layers:
            added = self.layout.doc.layers.add(layer, color=colour)
            if role == "frozen":
                added.freeze()
        linetype = {"existing": "DASHED", "well": "DASHED", "gas": "DASHED", "boundary": "DASHDOT"}.get(role)
        return {"layer": layer, "color": colour} | ({"linetype": linetype} if linetype else {})

    def add(self, item: Item) -> None:
        pen = self.pen(item.role)
        match item:
            case Line(points):
                self._line([self.at(p) for p in points], pen, item.role in ("new", "existing"))
            case Arc(centre, radius, _, _, 360):
                self.layout.add_circle(self.at(centre), radius * self.factor, pen)
            case Arc(centre, radius, _, start, sweep):
                x, y = self.at(centre)
                if self.style.mirrored and self.style.file != "jwcad":
                    x, start, pen = -x, 180 - start - sweep, pen | {"extrusion": (0, 0, -1)}
                self.layout.add_arc(
                    (x, y), radius * self.factor, start % 360, (start + sweep) % 360, dxfattribs=pen
                )
            case Spline(controls):
                self.layout.add_open_spline([self.at(p) for p in controls], dxfattribs=pen)
            case Text():
                for line, left in reversed(list(item.baselines())):
                    self.align(self.layout.add_text(line, dxfattribs=pen), item, left)

    def align(self, entity, text: Text, left: complex) -> None:
        alignment, x, y = _ANCHORS[self.style.anchor]
        entity.dxf.height, entity.dxf.rotation = text.height * self.factor, round(degrees_of(text.along), 6)
        anchor = left + text.along * complex(x * width_of(entity.dxf.text, text.height), y * text.height)
        entity.set_placement(self.at(anchor), align=alignment)

    def _line(self, points: list, pen: dict, pipe: bool) -> None:
        if self.style.strokes == "3d-polylines" and pipe:
            self.layout.add_polyline3d([(x, y, -6 * self.factor) for x, y in points], dxfattribs=pen)
        elif "polylines" not in self.style.strokes or (len(points) == 2 and not pipe):
            for a, b in pairwise(points):
                self.layout.add_line(a, b, pen)
        else:
            add = self.layout.add_polyline2d if self.style.file == "R12" else self.layout.add_lwpolyline
            closed = points[0] == points[-1]
            if self.style.mirrored:
                points, pen = [(-x, y) for x, y in points], pen | {"extrusion": (0, 0, -1)}
            add(points[:-1] if closed else points, close=closed, dxfattribs=pen)


class _Cad:
    def __init__(self, style: Style, size: complex) -> None:
        self.style, self.factor, self.size = style, units_per_mm(style), size
        version = "R12" if style.file == "jwcad" else style.file
        self.doc = Drawing.new(version)
        if version != "R12":
            self.doc.units = ezdxf.units.M if style.units == "m" else ezdxf.units.MM
        self.doc.linetypes.add("DASHED", [3.0, 2.0, -1.0])
        self.doc.linetypes.add("DASHDOT", [10.0, 7.0, -1.0, 1.0, -1.0])
        self.doc.styles.get("Standard").dxf.bigfont = "extfont2.shx"
        self.doc.header["$LTSCALE"] = self.factor
        dimensions = self.doc.dimstyles.get("Standard")
        for name, value in ({k: mm * self.factor for k, mm in _DIMENSION_MM.items()} | {"dimtad": 1}).items():
            dimensions.dxf.set(name, value)
            self.doc.header[f"${name.upper()}"] = value
        self.model = _Space(self.doc.modelspace(), style, self.factor)
        corner = self.model.at(sheet_origin(style))
        self.model.layout.reset_extents((*corner, 0), (*self.model.at(sheet_origin(style) + size), 0))
        self.doc.set_modelspace_vport(size.imag * self.factor, self.model.at(sheet_origin(style) + size / 2))
        self.blocks: dict[tuple[str, Glyph], str] = {}

    def add(self, item: Item) -> None:
        match item:
            case Stamp() if self.style.symbols in ("loose", "captioned"):
                for part in exploded(item):
                    self.model.add(part)
            case Stamp():
                self._insert(item)
            case Text(role="label") if self.style.text_entity == "ATTRIB":
                self._attributes(item)
            case Text() if self.style.text_entity == "MTEXT":
                self._mtext(item)
            case Leader(points) if self.style.leaders == "entity":
                self.model.layout.add_leader(
                    [self.model.at(p) for p in points],
                    "Standard",
                    {"dimasz": 1.5 * self.factor},
                    self.model.pen(item.role),
                )
            case Leader(points):
                barb = unit(points[1] - points[0]) * 1.5
                self.model.add(Line(points, item.role))
                self.model.add(
                    Line(tuple(points[0] + barb * w for w in (heading(15), 0, heading(-15))), item.role)
                )
            case Dimension():
                self._dimension(item)
            case _:
                self.model.add(item)

    def _block(self, name: str, glyph: Glyph) -> str:
        number, how = len(self.blocks), self.style.symbols if name else "meaningless"
        plain = f"A$C{0x1F3A07 * (number + 3):08X}" if self.style.file != "jwcad" else f"図形{number}"
        block = self.doc.blocks.new(plain if how in ("meaningless", "attribute") else name)
        drawn = block
        if how == "nested":
            drawn = self.doc.blocks.new(plain)
            block.add_blockref(plain, (0, 0))
        spaces = [drawn]
        if how == "dynamic":
            if "AcDbBlockRepBTag" not in self.doc.appids:
                self.doc.appids.add("AcDbBlockRepBTag")
            original, block = block, self.doc.blocks.new_anonymous_block("U")
            block.block_record.set_xdata(
                "AcDbBlockRepBTag", [(1070, 1), (1005, original.block_record_handle)]
            )
            spaces.append(block)
        if how == "attribute":
            block.add_attdef("名称", dxfattribs={"flags": 1})
        for layout in spaces:
            for part in exploded(Stamp(name, glyph, 0j, 1, 1j)):
                _Space(layout, self.style, 1).add(part)
        return block.name

    def _insert(self, stamp: Stamp) -> None:
        key = stamp.name, stamp.glyph
        if key not in self.blocks:
            self.blocks[key] = self._block(*key)
        size, (x, y) = abs(stamp.along) * self.factor, self.model.at(stamp.at)
        placing = {"xscale": size, "yscale": size, "rotation": round(degrees_of(stamp.along), 6)}
        if (stamp.across / stamp.along).imag < 0:
            if self.style.file == "jwcad" or len(stamp.name) % 2:
                placing["yscale"] = -size
            else:
                x, placing = -x, placing | {"rotation": 180 - placing["rotation"], "extrusion": (0, 0, -1)}
        insert = self.model.layout.add_blockref(
            self.blocks[key], (x, y), self.model.pen(stamp.role) | placing
        )
        if self.style.symbols == "attribute" and stamp.name:
            insert.add_attrib(
                "名称", stamp.name, self.model.at(stamp.at), {"flags": 1, "height": 2 * self.factor}
            )

    def _attributes(self, text: Text) -> None:
        if "LABEL" not in self.doc.blocks:
            self.doc.blocks.new("LABEL").add_attdef("LINE1")
        pen = self.model.pen(text.role)
        insert = self.model.layout.add_blockref("LABEL", self.model.at(text.corners[0]), pen)
        for number, (line, left) in enumerate(reversed(list(text.baselines())), 1):
            self.model.align(insert.add_attrib(f"LINE{number}", line, dxfattribs=pen), text, left)

    def _mtext(self, text: Text) -> None:
        point, at = {"left": (1, text.corners[3]), "centre": (5, text.centre), "right": (9, text.corners[1])}[
            self.style.anchor
        ]
        words = r"\P".join(text.lines)
        self.model.layout.add_mtext(
            rf"{{\fMS Gothic|b0|i0|c128|p49;{words}}}" if len(words) % 2 else words,
            self.model.pen(text.role)
            | {"char_height": text.height * self.factor, "line_spacing_factor": 0.81},
        ).set_location(self.model.at(at), degrees_of(text.along), point)

    def _dimension(self, item: Dimension) -> None:
        a, b, offset = item.start, item.end, item.offset
        if self.style.file == "jwcad":
            for p in (a, b):
                self.model.add(Line((p + unit(offset) * 1.5, p + offset), item.role))
                self.model.add(Arc(p + offset, 0.3, item.role))
            self.model.add(Line((a + offset, b + offset), item.role))
            self.model.add(replace(item.text, role=item.role))
            return
        self.model.layout.add_linear_dim(
            self.model.at(a + offset),
            self.model.at(a),
            self.model.at(b),
            text=item.text.lines[0],
            angle=degrees_of(readable(unit(b - a))),
            dimstyle="Standard",
            dxfattribs=self.model.pen(item.role),
        ).render()

    def save(self) -> bytes:
        style = self.style
        if style.file == "jwcad":
            return jwcad_bytes(self.doc, self.size * self.factor, self.factor)
        self.doc.encoding = "cp932" if style.encoding in ("declared", "M+") else "cp1252"
        if style.binary:
            self.doc.write(binary := io.BytesIO(), fmt="bin")
            return binary.getvalue()
        self.doc.write(stream := io.StringIO())
        text = stream.getvalue().replace("\n", "\r\n")
        if self.doc.output_encoding == "utf-8" or style.encoding == "utf-8":
            return text.encode("utf-8")
        if style.encoding == "U+":
            text = re.sub(r"[^\0-\x7f]", lambda m: f"\\U+{ord(m[0]):04X}", text)
        elif style.encoding == "M+":
            text = re.sub(r"[^\0-\x7f]", lambda m: f"\\M+1{m[0].encode('cp932').hex().upper()}", text)
        return text.encode("cp932")

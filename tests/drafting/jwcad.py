"""An imitation of Jw_cad's DXF export: R12 in cp932 with no code page, and tables that ezdxf refuses."""

from collections.abc import Iterator

Tags = list[tuple[int, object]]
_FIELDS = {
    "LINE": {"start": 10, "end": 11},
    "CIRCLE": {"center": 10, "radius": 40},
    "ARC": {"center": 10, "radius": 40, "start_angle": 50, "end_angle": 51},
    "TEXT": {"insert": 10, "height": 40, "width": 41, "rotation": 50, "text": 1},
    "INSERT": {"name": 2, "insert": 10, "xscale": 41, "yscale": 42, "rotation": 50},
}
_LINETYPES = {"CONTINUOUS": (), "DASHED1": (1.25, -1.25), "CENTER1": (6.25, -1.25, 1.25, -1.25)}
_LINETYPE_FOR = {"DASHED": "DASHED1", "DASHDOT": "CENTER1"}


def jwcad_bytes(doc, size: complex, scale: float) -> bytes:
    names = [layer.dxf.name for layer in doc.layers if layer.dxf.name != "Defpoints"]
    layers = {
        name: f"_{i // 16:x}-{i % 16:x}_{'' if name.isascii() else name}" for i, name in enumerate(names)
    }
    drawn = [block for block in doc.blocks if block.name[0] not in "*$_"]
    blocks = {block.name: f"-{i:03}-{block.name}" for i, block in enumerate(drawn)}

    def entities(layout) -> Iterator[tuple[int, object]]:
        for entity in layout:
            dxf = entity.dxf
            yield from [(0, entity.dxftype()), (8, layers[dxf.layer])]
            yield from [(6, _LINETYPE_FOR.get(dxf.linetype, "CONTINUOUS")), (62, dxf.color)]
            for name, code in _FIELDS[entity.dxftype()].items():
                value = getattr(dxf, name)
                if code in (10, 11):
                    yield from [(code, value.x), (code + 10, value.y)]
                else:
                    yield code, blocks[value] if name == "name" else value

    header: Tags = [(9, "$ACADVER"), (1, "AC1009")]
    for name, corner in (("$EXTMIN", 0j), ("$EXTMAX", size), ("$LIMMIN", 0j), ("$LIMMAX", size)):
        header += [(9, name), (10, corner.real), (20, corner.imag)]
    definitions: Tags = []
    for block in drawn:
        definitions += [(0, "BLOCK"), (2, blocks[block.name]), (70, 64), (10, 0), (20, 0)]
        definitions += [*entities(block), (0, "ENDBLK")]
    construction = [(0, "LINE"), (8, "ADD_LINE"), (10, 0), (20, 3 * scale), (11, 0), (21, 3 * scale)]
    sections = {
        "HEADER": [*header, (9, "$LTSCALE"), (40, scale)],
        "TABLES": _tables([*layers.values(), "ADD_LINE"], size),
        "BLOCKS": definitions,
        "ENTITIES": [*entities(doc.modelspace()), *construction],
    }
    tags = [t for name, body in sections.items() for t in ((0, "SECTION"), (2, name), *body, (0, "ENDSEC"))]
    return "".join(f"{code:3}\r\n{value}\r\n" for code, value in (*tags, (0, "EOF"))).encode("cp932")


def _tables(layers: list[str], size: complex) -> Tags:
    def marked(table: str, record: str, handle: int) -> Tags:
        return [
            (0, "TABLE"), (2, table), (5, handle), (100, "AcDbSymbolTable"), (70, 1),
            (0, table), (5, handle + 1), (100, "AcDbSymbolTableRecord"), (100, record),
        ]  # fmt: skip

    tags = [*marked("VPORT", "AcDbViewportTableRecord", 1), (2, "*Active"), (70, 0), (40, size.imag)]
    tags += [(0, "ENDTAB"), (0, "TABLE"), (2, "LTYPE"), (70, len(_LINETYPES))]
    for name, dashes in _LINETYPES.items():
        tags += [(0, "LTYPE"), (2, name), (70, 64), (3, "線"), (72, 65), (73, len(dashes))]
        tags += [(40, sum(map(abs, dashes))), *((49, dash) for dash in dashes)]
    tags += [(0, "ENDTAB"), *marked("STYLE", "AcDbTextStyleTableRecord", 3), (2, "STANDARD"), (70, 0)]
    tags += [(40, 0.0), (41, 1.0), (3, "txt"), (4, "bigfont.shx"), (0, "ENDTAB")]
    tags += [(0, "TABLE"), (2, "LAYER"), (70, len(layers))]
    for name in layers:
        tags += [(0, "LAYER"), (2, name), (70, 64), (62, 7), (6, "CONTINUOUS")]
    return [*tags, (0, "ENDTAB")]

"""A new DXF file: R12 as Jw_cad imports it, or R2010."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from itertools import chain
from typing import Literal

from calc.findings import Point
from dxfio.figure import Arc, Caption, Figure, Item, Path
from dxfio.write.blocks import Stamp, definitions
from dxfio.write.dialect import Dialect, Tag
from dxfio.write.scribe import SOLID_LINE, TEXT_STYLE, Scribe, layer_colors, xyz
from symbols.geometry import Bounds, Text, text_width

JW_CAD_DASHED = "DASHED1"  # Jw_cad knows its line types by name
_DIALECTS = {"R12": Dialect("AC1009", "cp932", for_jw_cad=True), "R2010": Dialect("AC1024", "utf-8")}
_SPACES = ("*Model_Space", "*Paper_Space")

Entries = Mapping[str, Sequence[Tag]]


def new_dxf(
    figure: Figure,
    version: Literal["R12", "R2010"] = "R12",
    stamps: Sequence[Stamp] = (),
    *,
    extents: Bounds | None = None,
    hidden_layers: Collection[str] = (),
) -> bytes:
    """The figure, and any blocks placed on it, as a file. Jw_cad takes its scale from the extents."""
    dialect = _DIALECTS[version]
    scribe = Scribe(dialect, None if dialect.is_r12 else 1, JW_CAD_DASHED)
    items: list[Item | Stamp] = [*figure.items, *stamps]
    blocks = {dialect.name(name): content for name, content in definitions(items).items()}
    if not dialect.is_r12:
        blocks = {**dict.fromkeys(_SPACES, ()), **blocks}
    owners = {name: scribe.handle() for name in blocks}
    extents = extents or _extents(items)
    objects = [] if dialect.is_r12 else section("OBJECTS", _objects(scribe))
    layers = {"0": scribe.layer_tags(7)} | {
        dialect.name(name): scribe.layer_tags(-color if name in hidden_layers else color)
        for name, color in layer_colors(chain(items, *blocks.values())).items()
    }
    body = [
        *([] if dialect.is_r12 else section("CLASSES", ())),
        *section("TABLES", _tables(scribe, layers, owners, extents)),
        *section("BLOCKS", (t for name in blocks for t in _block(scribe, name, blocks[name], owners[name]))),
        *section("ENTITIES", scribe.entities(items, owners.get(_SPACES[0], ""))),
        *objects,
    ]
    return dialect.encode([*section("HEADER", _header(scribe, extents, figure.scale)), *body, (0, "EOF")])


def section(name: str, tags: Iterable[Tag]) -> list[Tag]:
    return [(0, "SECTION"), (2, name), *tags, (0, "ENDSEC")]


def _header(scribe: Scribe, extents: Bounds, scale: float) -> Iterator[Tag]:
    low, high = extents[:2], extents[2:]
    variables: dict[str, list[Tag]] = {
        "$ACADVER": [(1, scribe.dialect.version)],
        "$DWGCODEPAGE": [(3, "ANSI_932")],
        "$EXTMIN": xyz(10, low),
        "$EXTMAX": xyz(10, high),
        "$LIMMIN": xyz(10, low)[:2],
        "$LIMMAX": xyz(10, high)[:2],
        "$LTSCALE": [(40, float(scale))],
    }
    if not scribe.dialect.is_r12:
        variables |= {"$MEASUREMENT": [(70, 1)], "$INSUNITS": [(70, 4)], "$HANDSEED": [(5, scribe.handle())]}
    for name, tags in variables.items():
        yield from ((9, name), *tags)


def _tables(scribe: Scribe, layers: Entries, owners: Mapping[str, str], extents: Bounds) -> Iterator[Tag]:
    solid = scribe.line_type_tags()
    inherited = () if scribe.dialect.is_r12 else ("ByBlock", "ByLayer")
    tables: dict[str, Entries] = {
        "VPORT": {"*ACTIVE": _viewport(extents)},
        "LTYPE": dict.fromkeys((*inherited, SOLID_LINE), solid) | {JW_CAD_DASHED: scribe.line_type_tags(1.0)},
        "LAYER": dict({name.upper(): (name, tags) for name, tags in layers.items()}.values()),
        "STYLE": dict.fromkeys(("STANDARD", TEXT_STYLE), scribe.style_tags()),
    }
    if not scribe.dialect.is_r12:
        tables |= {"VIEW": {}, "UCS": {}, "APPID": {"ACAD": ()}, "DIMSTYLE": {"STANDARD": ()}}
        tables["BLOCK_RECORD"] = dict.fromkeys(owners, ())
    for kind, entries in tables.items():
        table = scribe.handle()
        yield from scribe.table(kind, table, len(entries))
        for name, tags in entries.items():
            yield from scribe.entry(kind, table, name, tags, owners[name] if kind == "BLOCK_RECORD" else "")
        yield 0, "ENDTAB"


def _viewport(extents: Bounds) -> list[Tag]:
    """The view that a CAD program opens with: the whole drawing."""
    left, bottom, right, top = extents
    centre = (left + right) / 2, (bottom + top) / 2
    points = {10: (0, 0), 11: (1, 1), 12: centre, 13: (0, 0), 14: (10, 10), 15: (10, 10)}
    tags = [tag for code, point in points.items() for tag in xyz(code, point)[:2]]
    tags += [(16, 0.0), (26, 0.0), (36, 1.0), *xyz(17, (0, 0))]
    tags += [(40, 1.05 * max(top - bottom, (right - left) / 1.5) or 1.0), (41, 1.5), (42, 50.0)]
    return [*tags, (43, 0.0), (44, 0.0), (50, 0.0), (51, 0.0), (71, 0), (72, 1000), (73, 1), (74, 3)]


def _block(scribe: Scribe, name: str, items: Iterable[Item | Stamp], owner: str) -> Iterator[Tag]:
    entity: list[Tag] = [(100, "AcDbEntity"), (8, "0")]
    begin: list[Tag] = [(100, "AcDbBlockBegin"), (2, name), (70, 0), *xyz(10, (0, 0)), (3, name), (1, "")]
    yield from scribe.record("BLOCK", owner, entity + begin)
    yield from scribe.entities(items, owner)
    yield from scribe.record("ENDBLK", owner, [*entity, (100, "AcDbBlockEnd")])


def _objects(scribe: Scribe) -> list[Tag]:
    """The least that AutoCAD asks for: a dictionary of groups, and a plot style for the layers."""
    root, groups, styles, normal = (scribe.handle() for _ in range(4))
    scribe.plot_style = normal
    dictionary: list[Tag] = [(100, "AcDbDictionary"), (281, 1)]
    named: list[Tag] = [(3, "ACAD_GROUP"), (350, groups), (3, "ACAD_PLOTSTYLENAME"), (350, styles)]
    default: list[Tag] = [(3, "Normal"), (350, normal), (100, "AcDbDictionaryWithDefault"), (340, normal)]
    return [
        *scribe.record("DICTIONARY", "0", dictionary + named, root),
        *scribe.record("DICTIONARY", root, dictionary, groups),
        *scribe.record("ACDBDICTIONARYWDFLT", root, dictionary + default, styles),
        *scribe.record("ACDBPLACEHOLDER", styles, (), normal),
    ]


def _extents(items: Iterable[Item | Stamp]) -> Bounds:
    xs, ys = zip(*([point for item in items for point in _reach(item)] or [(0.0, 0.0)]), strict=True)
    return min(xs), min(ys), max(xs), max(ys)


def _reach(item: Item | Stamp) -> Sequence[Point]:
    match item:
        case Path(points):
            return points
        case Arc((x, y), radius):
            return (x - radius, y - radius), (x + radius, y + radius)
        case Caption(words, at, height, _, angle_deg):
            return Text(words, at, height, angle_deg, text_width(words, height)).corners
        case Stamp():
            return (item.at,)

"""Symbols by name, by a legend and by the built-in shapes; and what must not be taken for one."""

from random import Random

import pytest

from calc.kinds import DEVICES, FIXTURES
from symbols.shapes import builtin_shapes, drawn_shape
from tests.symbols.offices import (
    BOWTIE,
    CROSS,
    GLYPHS,
    Curve,
    Fill,
    Pad,
    arc,
    box,
    builtin_on_pipe,
    closed,
    glyph_of,
    random_office,
    regular,
    towards,
)

BLOB = GLYPHS["pentagon"]
METER = glyph_of(drawn_shape("meter"))
TAP = glyph_of(drawn_shape("tap"))
ENTRIES = [("止水栓", [BOWTIE]), ("メーター", GLYPHS["hexagon"]), ("逆止弁", GLYPHS["twin rings"])]


def block_on_pipe(name, glyph=BLOB, pad=None, at=0j, **fields):
    pad = pad or Pad()
    return pad.on_pipe(glyph, at, insert=pad.block(name, at, **fields))


def three_symbols(pad=None):
    pad = pad or Pad()
    for n, (_, glyph) in enumerate(ENTRIES):
        pad.on_pipe(glyph, 45 * n + 60j, towards(30))
    return pad


# Blocks.


@pytest.mark.parametrize(
    ("name", "attributes", "kind"),
    [
        ("-003-止水栓", (), "stop_cock"),
        ("METER", (), "meter"),
        ("P_CheckValve_20", (), "check_valve"),
        ("A$C1F3", (("TYPE", "仕切弁"),), "gate_valve"),
        ("止水栓", (("種別", "ボール止水栓"),), "ball_stop"),
        ("給水栓", (("NAME", "台所流し"),), "kitchen_sink"),
        ("止水栓", (("備考", "メーターの手前に設置する"),), "stop_cock"),
        ("止水栓", (("NAME", "メーター"),), {"stop_cock", "meter"}),
        ("A$C1F3", (), "unknown"),
    ],
)
def test_a_block_is_known_by_its_name_or_an_attribute(name, attributes, kind):
    assert block_on_pipe(name, attributes=attributes).kinds() == [kind]


def test_a_name_outranks_a_shape():
    assert block_on_pipe("止水栓", [BOWTIE]).kinds() == ["stop_cock"]


def test_an_alias_names_a_block():
    assert block_on_pipe("V1").kinds(aliases={"V1": "止水栓"}) == ["stop_cock"]


def test_a_named_block_takes_the_strokes_of_blocks_in_it():
    pad = Pad()
    outer = pad.block("台所流し")
    pad.stamp(TAP, 0, insert=pad.block("給水栓", parent=outer))
    (symbol,) = pad.recognise().symbols
    assert (symbol.kind, symbol.insert, symbol.strokes) == ("kitchen_sink", outer, (0, 1, 2))


@pytest.mark.parametrize("name", ["GROUP1", "メーター廻り", "止水栓+メーター"])
@pytest.mark.parametrize("nested", [True, False])
def test_a_block_round_several_symbols_is_a_container(name, nested):
    pad = Pad()
    outer = pad.block(name)
    for at, inner, glyph in ((0, "止水栓", CROSS), (7, "メーター", METER)):
        pad.stamp(glyph, at, insert=pad.block(inner, at, parent=outer) if nested else outer)
    assert pad.path((-20, 30)).kinds() == ["stop_cock", "meter"]


def test_a_meter_unit_is_one_symbol_whatever_it_holds():
    pad = Pad()
    outer = pad.block("メーターユニット")
    for at, inner, glyph in ((0, "止水栓", CROSS), (7, "メーター", METER)):
        pad.stamp(glyph, at, insert=pad.block(inner, at, parent=outer))
    assert pad.kinds() == ["meter_unit"]


def test_a_block_that_wraps_a_view_is_no_symbol():
    pad = Pad()
    view = pad.block("増圧給水装置")
    pad.path((-20, 40), insert=view).stamp(METER, 0, insert=view).write("HIVP20-3.5", 10 + 2j, insert=view)
    assert pad.kinds() == ["meter"]


def test_a_caption_block_is_no_symbol():
    pad = Pad()
    caption = pad.block("LABEL", attributes=(("TEXT", "止水栓"),))
    pad.path((0, 5 + 5j, 15 + 5j), insert=caption).write("止水栓", 6 + 7j, insert=caption, tag="TEXT")
    assert pad.kinds() == []


def test_a_block_keeps_its_letter_but_not_its_labels():
    pad = block_on_pipe("メーター", METER).write("φ20", 3j, insert=0)
    assert [pad.texts[i].text for i in pad.recognise().symbols[0].texts] == ["M"]


def test_a_base_point_outside_the_shape_is_not_where_the_pipe_meets_it():
    pad = Pad()
    pad.on_pipe(METER, 50 + 20j, insert=pad.block("メーター", 0j))
    assert pad.recognise().symbols[0].at == pytest.approx((50, 20))


def test_a_bath_drawn_to_size_is_a_fixture_only_where_a_pipe_ends_in_it():
    def bath():
        pad = Pad()
        return pad.stamp([box(8, 4)], 0, insert=pad.block("浴槽"))

    assert bath().path((-30, 30)).kinds() == []
    assert bath().path((-30, -8)).kinds() == ["bath_japanese"]
    assert bath().path((-30, -4)).stamp(TAP, -4).kinds() == ["tap"]


def test_references_to_one_block_are_each_placed():
    pad = Pad()
    for n in range(3):
        pad.on_pipe(METER, 45 * n, towards(50 * n), 1j * towards(50 * n), insert=pad.block("B7", 45 * n))
    found = pad.recognise().symbols
    assert [(s.kind, s.at, s.insert) for s in found] == [("meter", (45 * n, 0), n) for n in range(3)]
    assert [s.texts for s in found] == [(0,), (1,), (2,)]


# Legends.


@pytest.mark.parametrize("seed", range(40))
def test_an_office_with_its_own_legend(seed):
    pad, kinds, chosen = random_office(seed)
    assert pad.kinds() == kinds, chosen


@pytest.mark.parametrize("ruled", [True, False])
@pytest.mark.parametrize("turn", [0, 90, -25])
def test_all_of_a_legend_is_reported_as_legend(ruled, turn):
    pad = Pad().legend([*ENTRIES, ("新設管", [(-6, 6)])], -40j, ruled=ruled, stubs=True, turn=turn)
    strokes, texts = set(range(len(pad.strokes))), set(range(len(pad.texts)))
    found = three_symbols(pad).recognise()
    assert (found.legend_strokes, found.legend_texts) == (strokes, texts)
    assert [s.known_by for s in found.symbols] == ["legend"] * 3


def test_the_sheets_legend_outranks_a_supplied_one_and_that_the_built_in_shapes():
    supplied = Pad().legend([("ストップバルブ", [BOWTIE])], 0j).sheet()
    assert Pad().on_pipe([BOWTIE], 0).kinds() == ["gate_valve"]
    assert Pad().on_pipe([BOWTIE], 0).kinds(legend=supplied) == ["globe_valve"]
    assert Pad().on_pipe([BOWTIE], 0).legend(ENTRIES, -50j).kinds(legend=supplied) == ["stop_cock"]


@pytest.mark.parametrize("form", ["titled", "untitled", "scattered", "blocks"])
def test_a_supplied_legend_at_another_scale(form):
    supplied = Pad(scale=100)
    if form.endswith("titled"):
        supplied.legend(ENTRIES, 0j, title="凡例" * (form == "titled"))
    for n, (name, glyph) in enumerate(ENTRIES):
        at = n * (70 + 45j)
        if form == "scattered":
            supplied.stamp(glyph, at).write(name, at + 5)
        elif form == "blocks":
            supplied.stamp(glyph, at, insert=supplied.block(name, at))
    assert three_symbols().kinds(legend=supplied.sheet()) == ["stop_cock", "meter", "check_valve"]


def test_a_supplied_legend_that_teaches_nothing_is_an_error():
    found = three_symbols().recognise(legend=Pad().path((0, 10)).sheet())
    assert [(f.code, f.severity) for f in found.findings] == [("legend-empty", "error")]


def test_a_named_shape_nearer_the_title_does_not_stand_in_for_the_legend():
    pad = three_symbols().legend(ENTRIES, -50j)
    pad.stamp(BLOB, -14 - 46j).write("受水槽", -10 - 47j)
    sheet, found = pad.sheet(), pad.recognise()
    assert {sheet.texts[i].text for i in found.legend_texts} == {"凡例", "止水栓", "メーター", "逆止弁"}


def test_a_named_shape_just_above_the_title_is_no_entry():
    pad = three_symbols().legend(ENTRIES, -50j)
    pad.stamp(BLOB, 9 - 37j).write("小学校", 20 - 38j)
    assert "小学校" not in {pad.sheet().texts[i].text for i in pad.recognise().legend_texts}


def test_a_legend_with_a_column_for_each_view():
    pad = Pad().write("凡例", 0j).write("品名", -6j).write("平面図", 22 - 6j).write("立面図", 42 - 6j)
    rows = [
        ("止水栓", CROSS, [BOWTIE]),
        ("給水栓", GLYPHS["ring with a slash"], GLYPHS["ring with a handle"]),
    ]
    for n, (name, plan, isometric) in enumerate(rows):
        at = -(14 + 8 * n) * 1j
        pad.write(name, at).stamp(plan, at + 26).stamp(isometric, at + 46)
    for n, glyph in enumerate(g for _, *glyphs in rows for g in glyphs):
        pad.on_pipe(glyph, 45 * n + 60j)
    assert pad.kinds() == ["stop_cock", "stop_cock", "tap", "tap"]
    assert pad.recognise().legend_texts == set(range(len(pad.texts)))


def test_one_shape_for_two_kinds_has_rivals():
    pad = Pad().legend([("止水栓", [BOWTIE]), ("仕切弁", [BOWTIE])], -50j).on_pipe([BOWTIE], 0)
    assert pad.kinds() == [{"stop_cock", "gate_valve"}]


def test_shapes_that_differ_only_in_proportion_are_told_apart_unless_sheared():
    entries = [("止水栓", [box(1.5, 1.5), *[tuple(z * 1.5 / 1.3 for z in line) for line in CROSS]])]
    entries += [("特殊器具", [box(3, 1.5), (-3 - 1.5j, 3 + 1.5j), (-3 + 1.5j, 3 - 1.5j)])]
    pad = Pad().legend(entries, -50j).on_pipe(entries[0][1], 0).on_pipe(entries[1][1], 45)
    assert pad.kinds() == ["stop_cock", "special"]


def test_a_shape_that_the_legend_gives_an_unknown_name_is_unknown():
    assert Pad().legend([("電磁弁", [BOWTIE])], -50j).on_pipe([BOWTIE], 0).kinds() == ["unknown"]


def test_a_hop_in_the_legend_is_no_symbol():
    hop = [arc(0, 1.2, 0, 180)]
    assert Pad().legend([("管の交差", hop), *ENTRIES], -50j, stubs=True).on_pipe(hop, 0).kinds() == []


def test_a_block_in_the_legend_names_its_other_references():
    pad = Pad().write("凡例", -44j).write("逆止弁", 8 - 50j)
    scribble = [(-2, -1 + 1j, 0.3j, 1 + 1.5j, 2 - 1j)]
    pad.stamp(scribble, -50j, insert=pad.block("B1", -50j))
    assert block_on_pipe("B1", scribble, pad, 30j).kinds() == ["check_valve"]


@pytest.mark.parametrize("pipe", ["through", "wall to wall", "with gaps"])
def test_names_beside_symbols_on_a_pipe_are_no_legend(pipe):
    pad = Pad()
    for n, (name, glyph) in enumerate((("止水栓", CROSS), ("メーター", METER), ("仕切弁", [BOWTIE]))):
        pad.stamp(glyph, 15j * n, 1j, -1).write(name, 5 + 15j * n)
        if pipe == "with gaps":
            pad.path((15j * n + 2.6j, 15j * n + 12.4j))
    if pipe != "with gaps":
        pad.path((-10j, 40j))
    if pipe == "wall to wall":
        pad.path(box(30, 25, 15j))
    found = pad.recognise()
    assert (found.legend_strokes, found.legend_texts) == (set(), set())


def test_a_small_plan_beside_the_legend_is_no_part_of_it():
    pad = Pad().legend(ENTRIES, 0j)
    strokes = set(range(len(pad.strokes)))
    pad.path((-60 - 20j, -75 - 20j, -75 - 12j)).stamp(TAP, -75 - 12j, 1j, -1).write("物入", -40 - 12j)
    assert pad.recognise().legend_strokes == strokes


def test_the_main_may_hide_a_line_of_the_branch_symbol():
    saddle = [regular(4), (-2j, 2j)]
    pad = Pad().legend([("分水栓", saddle)], -50j).stamp(saddle, 0).path((-20j, 20j)).path((2, 20))
    assert pad.kinds() == ["saddle"]


@pytest.mark.parametrize("kind", ["meter", "check_valve", "stop_cock"])
@pytest.mark.parametrize("form", [tuple, lambda barbs: closed(*barbs), lambda barbs: Fill(closed(*barbs))])
def test_a_leader_may_point_into_a_symbol(kind, form):
    pad = Pad().on_pipe(glyph_of(drawn_shape(kind)), 0).path((0, 8 * towards(-75), 20 + 8 * towards(-75)))
    assert pad.path(form((1.5 * towards(-60), 0, 1.5 * towards(-90)))).kinds() == [kind]


@pytest.mark.parametrize("name", ["dome", "ring with a handle"])
def test_a_lopsided_symbol_is_placed_on_its_pipe(name):
    pad = Pad().legend([("止水栓", GLYPHS[name])], -50j).on_pipe(GLYPHS[name], 0, through=True)
    assert pad.recognise().symbols[0].at == pytest.approx((0, 0), abs=1e-6)


@pytest.mark.parametrize(("radius", "kind"), [(1, "riser"), (2, "tap"), (1.5, {"riser", "tap"})])
def test_shapes_that_differ_only_in_size_are_told_apart_by_the_other_symbols(radius, kind):
    pad = Pad().legend([*ENTRIES, ("立上下", [arc(0, 1)]), ("給水栓", [arc(0, 2)])], -50j)
    assert three_symbols(pad).on_pipe([arc(0, radius)], 200, last=True).kinds()[-1] == kind


def test_two_rings_that_touch_are_not_two_risers():
    assert Pad().on_pipe(GLYPHS["twin rings"], 0).kinds() == []


def test_a_note_in_the_legend_is_still_read():
    pad = Pad().legend(ENTRIES, 0j, ruled=True).write("設計水圧 0.2MPa", 20 - 22j, height=1.5)
    assert len(pad.texts) - 1 not in pad.recognise().legend_texts


# Built-in shapes.


@pytest.mark.parametrize("shape", builtin_shapes(), ids=lambda shape: shape.kind)
def test_each_built_in_shape_however_it_is_drawn(shape):
    for seed in range(4):
        assert builtin_on_pipe(shape, seed).kinds() == [shape.kind], seed


@pytest.mark.parametrize("through", [True, False])
def test_a_triangle_in_mid_pipe_is_no_tap(through):
    assert Pad().on_pipe([closed(-1 - 1.2j, 1, -1 + 1.2j)], 0, through=through).kinds() == []


def test_the_largest_match_wins():
    assert Pad().legend([("止水栓", CROSS)], -50j).on_pipe([*CROSS, arc(0, 0.85)], 0).kinds() == ["ball_stop"]


@pytest.mark.parametrize(
    "glyph",
    [
        [BOWTIE, (0, 2j), arc(2.8j, 0.8)],
        [BOWTIE, (0, 2j), box(0.8, 0.6, 2.6j)],
        [BOWTIE, box(2, 2)],
        [regular(6), (-1 - 1.732j, 1 + 1.732j), (-1 + 1.732j, 1 - 1.732j)],
        [arc(0, 2), ("Z", 0)],
        [arc(0, 2), arc(0, 1.4), arc(0, 0.8)],
        [box(2, 1.5), ("M", 0), (-2 + 1.5j, 3j, 2 + 1.5j)],
    ],
)
def test_a_known_shape_inside_an_unknown_one_is_not_taken(glyph):
    assert not (DEVICES | FIXTURES).intersection(Pad().on_pipe(glyph, 0).kinds())


@pytest.mark.parametrize("pitch", [4, 4.5, 6])
def test_symbols_close_together(pitch):
    pad = Pad().path((-20, -2)).path((3 * pitch - pitch + 2, 40))
    for n, kind in enumerate(("stop_cock", "meter", "check_valve")):
        pad.stamp(glyph_of(drawn_shape(kind)), n * pitch).path((n * pitch + 2, n * pitch + pitch - 2))
    assert pad.kinds() == ["stop_cock", "meter", "check_valve"]


@pytest.mark.parametrize(("length", "turn"), [(8, 0), (20, 30), (150, 0), (60, 135)])
def test_a_header_of_any_length(length, turn):
    x = towards(turn)
    pad = Pad().stamp([box(length / 2, 1.4), ("H", 0)], 0, x, 1j * x)
    pad.path((-(length / 2 + 20) * x, -length / 2 * x)).path(((2 + 1.4j) * x, (2 + 20j) * x))
    (header,) = pad.recognise().symbols
    assert (header.kind, header.strokes, header.texts) == ("header", (0, 1, 2, 3), (0,))


NOT_SYMBOLS = {
    "short bends": [(-20, 0, 3j, 3 + 3j, 3, 6, 6 + 3j, 20 + 3j)],
    "an isometric's steps": [(-20, 0, 3j, 2.6 + 1.5j, 2.6 + 4.5j, 20 + 4.5j)],
    "a loop over an obstacle": [(-20, -1.5, -1.5 + 1.5j, 1.5 + 1.5j, 1.5, 20)],
    "a hop": [(-20, -1.2), arc(0, 1.2, 0, 180), (1.2, 20), (-10j, 10j)],
    "pipes that cross": [(-20, 20), (-8 - 8j, 8 + 8j)],
    "short pipes that cross": [(-4 + 20j, -4, 4, 4 + 20j), (-20 - 4j, -4j, 4j, -20 + 4j)],
    "a door": [(-20, 0), (0, 8j), arc(0, 8, 0, 90), (8, 30)],
    "a double wall with a window": [box(30, 0.6), box(8, 0.6), (-8, 8)],
    "a pillar with its cross": [(-20 + 1.3j, 20 + 1.3j), (-20 - 1.3j, 20 - 1.3j), box(1.3, 1.3), *CROSS],
    "stairs": [box(4, 10), *((-4 + y * 1j, 4 + y * 1j) for y in range(-8, 10, 2))],
    "hatching": [box(10, 4), *((x - 4j, x + 4 + 4j) for x in range(-10, 7, 2))],
    "cross-hatching": [(x - y, x + 4 + y) for x in range(-10, 10, 2) for y in (2j, -2j)],
    "strokes through removed pipe": [(-20, 20), *((x - 1 - 1j, x + 1 + 1j) for x in range(-9, 10, 3))],
    "an arrow": [(-20, 0), Fill(closed(0, -2.5 + 0.45j, -2.5 - 0.45j))],
    "an open arrow": [(-20, -2.5), closed(0, -2.5 + 0.45j, -2.5 - 0.45j)],
    "a table and chairs": [box(6, 4), box(2, 2, -3 + 6.5j), box(2, 2, 3 + 6.5j)],
    "a cooker": [box(3.5, 2.5), arc(-1.7, 1.2), arc(-1.7, 0.5), arc(1.7, 1.2), arc(1.7, 0.5)],
    "a washing-machine pan": [box(3.2, 3.2), box(2.7, 2.7)],
    "a break in a line": [(-20, -1, -0.5 + 1.5j, 0.5 - 1.5j, 1, 20)],
    "a grid bubble": [(-20, -3), arc(0, 3), ("X", 0)],
    "a cloud": [Curve(arc(3 * k, 1.5, 0, 180)) for k in range(5)],
}  # fmt: skip


@pytest.mark.parametrize("name", NOT_SYMBOLS)
@pytest.mark.parametrize("turn", [0, 33])
def test_no_device_is_seen_in(name, turn):
    pad = Pad().stamp(NOT_SYMBOLS[name], 0, towards(turn), 1j * towards(turn))
    assert not {s.kind for s in pad.recognise().symbols} & (DEVICES | FIXTURES | {"plug", "reducer"})


@pytest.mark.parametrize("layer", ["", "map"])
def test_symbols_are_found_over_a_large_background(layer):
    rng, pad = Random(1), Pad().on_pipe(METER, 0).write("HIVP20-3.5", -14 + 2j)
    while len(pad.strokes) < 6000:
        at = complex(rng.uniform(-500, 500), rng.uniform(-500, 500))
        if abs(at) > 25:
            pad.path((at, at + 5 * towards(rng.uniform(0, 360))), layer=layer)
    assert [s.kind for s in pad.recognise().symbols if abs(complex(*s.at)) < 20] == ["meter"]


def test_a_symbol_is_found_over_gravel_and_none_in_it():
    rng, pad = Random(1), Pad().on_pipe(METER, 0)
    for _ in range(300):
        pad.path(arc(complex(rng.uniform(-7, 7), rng.uniform(-7, 7)), rng.uniform(0.2, 2)), layer="ground")
    assert [kind for kind in pad.kinds() if kind != "riser"] == ["meter"]


def test_bends_between_two_blocks_are_no_check_valve():
    pad = Pad().legend([("逆止弁", glyph_of(drawn_shape("check_valve")))], -50j).path((0, 3j, 6 + 3j, 6 + 6j))
    pad.stamp(METER, -2j, insert=pad.block("メーター", -2j))
    assert pad.stamp(TAP, 6 + 6j, 1j, -1, insert=pad.block("給水栓", 6 + 6j)).kinds() == ["meter", "tap"]


def test_a_ring_on_a_pipe_is_not_a_ring_with_a_bar():
    entries = [("立上下", [arc(0, 1)]), ("給水栓", [arc(0, 1), (-2j, 2j)])]
    assert Pad().legend(entries, -50j).on_pipe([arc(0, 1)], 0, through=True).kinds() == ["riser"]


def test_ringed_letters_in_a_series_name_points():
    def ringed(letters):
        pad = Pad()
        for n, letter in enumerate(letters):
            pad.on_pipe([arc(0, 2), (letter, 0)], 45 * n)
        return pad.kinds()

    assert ringed("AM") == ["air_valve", "meter"]
    assert ringed("ABCDM") == ["meter"]


def test_an_empty_sheet_and_strokes_of_no_length():
    assert Pad().kinds() == []
    assert (
        Pad().path((0, 0)).path(Curve((1, 1, 1))).path(Fill((0, 1, 0))).write("凡例", 0).write("H", 0).kinds()
        == []
    )

from collections import defaultdict

import pytest

from calc.kinds import DEVICES, FIXTURES
from symbols.grammar import parse
from symbols.names import KINDS, kind_of
from symbols.shapes import builtin_shapes, drawn_shape
from symbols.words import TABLES, meaning_of, spellings

# Kashiwa's 表IV-1-3 and 表IV-1-4.
LISTED = {
    "水槽": "tank", "ポンプ": "pump", "増圧装置": "booster", "立上下マーク": "riser", "排水栓": "drain_tap",
    "栓(プラグ)": "plug", "消火栓(単口)": "fire_hydrant", "消火栓(室内)": "small_hydrant",
    "サドル付分水栓": "saddle", "割T字管": "split_tee", "仕切弁": "gate_valve",
    "ソフトシール仕切弁": "soft_seal_valve", "ストップバルブ": "globe_valve", "メーター": "meter",
    "乙止水栓": "stop_cock_b", "甲止・分岐水栓": "stop_cock_a", "逆止弁・減圧逆止弁": "check_valve",
    "ボール式伸縮止水栓": "ball_stop", "給水栓": "tap", "水栓柱": "standpipe", "散水栓": "garden_tap",
    "フラッシュバルブ": "flush_valve", "ボールタップ": "ball_tap", "混合水栓": "mixer_tap",
    "特殊器具": "special", "湯沸器": "water_heater", "吸排気弁": "air_valve", "ヘッダー": "header",
    "シャワーヘッド": "shower",
}  # fmt: skip
CODES = """CIP HIVP ACP VP PP DIP・T DIP・D DIP・A DIP・K DIP・S DIP・SII DIP・NS DIP・GX
    SGP-PA SGP-PB SGP-PD SGP-VA
    SGP-VB SGP-VD SSP-A SSP-B CSST HTVP CP LP XPEP PBP FJ-C SGP-HV VLP PLP HPPE SUS"""


@pytest.mark.parametrize(("name", "kind"), LISTED.items())
def test_each_listed_symbol_has_a_name_and_a_shape_of_its_own(name, kind):
    assert kind_of(name) == parse(name).kind == kind
    assert drawn_shape(kind, "plan").kind == drawn_shape(kind, "isometric").kind == kind


@pytest.mark.parametrize("code", CODES.split())
def test_each_listed_material(code):
    label = parse(f"{code} φ50 - 2.0")
    assert (label.material, label.size_mm, label.length_m) == (code.replace("・", "-"), 50, 2.0)


def test_every_kind_can_be_named_and_drawn():
    assert DEVICES | FIXTURES <= KINDS
    assert all(kind_of(kind) == kind for kind in KINDS)
    assert {drawn_shape(kind).kind for kind in KINDS} == {shape.kind for shape in builtin_shapes()}


def test_no_word_has_two_meanings():
    places = defaultdict(set)
    for table, entries in TABLES.items():
        for key, words in entries.items():
            for word in (word for entry in words.split() for word in spellings(entry)):
                places[word].add((table, key))
    assert {word: found for word, found in places.items() if found != {meaning_of(word)}} == {}


@pytest.mark.parametrize(
    "name", ["PARAMETER", "DIAMETER", "TAPE", "_ArchTick", "*U146", "ガスメーター", "バス停", "A$C0BF"]
)
def test_a_name_inside_another_word_is_no_name(name):
    assert kind_of(name) is None

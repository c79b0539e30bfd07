"""Each table pairs texts, separated by |, with all that they state."""

from dataclasses import asdict

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from symbols.grammar import parse
from symbols.label import Label
from symbols.pipe_figures import SIZES_MM

BLANK = asdict(Label())


def stated(text, **aliases):
    fields = asdict(parse(text, aliases)).items()
    return {field: value for field, value in fields if value != BLANK[field] and field != "name"}


def pipe(material, size_mm, length_m=None, **more):
    fields = {"material": material, "size_mm": size_mm, "length_m": length_m, **more}
    return {field: value for field, value in fields.items() if value}


def each(table):
    return [(text, fields) for texts, fields in table.items() for text in texts.split("|")]


PIPES = {
    "HIVP φ20 - 3.5|HI20×3.5|20HIVP 3.5m|HIVP20x3.5|HIVP20X3.5m|HIVP20*3.5|HIVP-20-3.5": pipe(
        "HIVP", 20, 3.5
    ),
    "HIVP20mm L=3500|HIVP20 L=3,500mm|HIVP20 350cm|3.5m HIVP20|HIVP20A-3.5M": pipe("HIVP", 20, 3.5),
    "HIVP φ20～3.5|HIVP φ20 / 3.5|HIVPφ20=3.5m|HIVP φ20 約3.5m|HIVP φ20 延長3.5": pipe("HIVP", 20, 3.5),
    "HIVP φ20 3.5メートル|hivp φ20 3.5|H.I.V.P φ20-3.5|HI-VP20 (3.5)|HIVPφ20,3.5": pipe("HIVP", 20, 3.5),
    "ＰＰφ２０－３．５|PE20 ℓ=3.5|PP(1種)φ20 3.5|PP二層管φ20 3.5|ポリ20-3.5|P.P20 3.5": pipe("PP", 20, 3.5),
    "VP %%c20 L=3.5m|VP管20 3.5|塩ビ管 口径20 3.5m|ＶＰ　Φ２０　Ｌ＝３．５ｍ": pipe("VP", 20, 3.5),
    "|".join(f"VP{sign}13-1.0" for sign in "φΦϕØø∅⌀"): pipe("VP", 13, 1.0),
    "|".join(f"VP13{dash}1.0" for dash in "-‐–—―−ー－ｰ一"): pipe("VP", 13, 1.0),
    "13 - 1.0|13×1.0m|13 1.0|φ13×1|13φ-1.0|13mm 1m|L=1.0 φ13|13 - 1": pipe("", 13, 1.0),
    "13XPEP|架橋ポリ管13|PEX13A": pipe("XPEP", 13),
    "20A|φ20|20mm|20φ|呼び径20|口径 20mm": pipe("", 20),
    "3.5|(3.5)|3.5M|L=3500|（３．５）": pipe("", None, 3.5),
    "HIVP20-20|HIVP20×20.0": pipe("HIVP", 20, 20),
    "VP20L=3.5|VP 20φ 3.5|VP20,3.5|VP.20-3.5|20mmVP 3.5m|VP20 長さ3.5m|VP20〈3.5〉": pipe("VP", 20, 3.5),
    "VP20 保温20mm": pipe("VP", 20, rest="保温20mm"),
    "PP25 - 900.0|PP25 L=900.0": pipe("PP", 25, 900),
    "PP25 - 600mm|PP25 L=600": pipe("PP", 25, 0.6),
    "SGP-VB 20A|SGPVB20|VB20": pipe("SGP-VB", 20),
    "DIP・GX φ100|DIP(GX)φ100": pipe("DIP-GX", 100),
    "SUS 20Su": pipe("SUS", 20),
    "既設 VP13|(既設)VP13": pipe("VP", 13, status="existing"),
    "撤去 LP13|既設LP13 撤去": pipe("LP", 13, status="removed"),
    "配水管 DIP φ100": pipe("DIP", 100, utility="main"),
    "排水 VU100|VUφ100 1/100": pipe("", 100, utility="drain"),
    "給湯管 HTVP13": pipe("HTVP", 13, utility="hot"),
    "井水 VP20": pipe("VP", 20, utility="well"),
    "HIVP20 口径固定": pipe("HIVP", 20, locked=True),
    "13": {"number": 13},
    "3,640": {"number": 3640},
}
THINGS = {
    "台所流し|キッチン|ｷｯﾁﾝ|台所 混合水栓": {"kind": "kitchen_sink"},
    "トイレ|ﾄｲﾚ|大便器(洗浄水槽)|ＷＣ": {"kind": "toilet_tank"},
    "浴槽(和式)|浴槽|お風呂": {"kind": "bath_japanese"},
    "大便器（洗浄弁）": {"kind": "toilet_flush_valve"},
    "2F洗濯機": {"kind": "laundry", "floor": 2},
    "同時|(同時)|同時使用": {"marked": True},
    "非同時|不同時|同時使用しない|同時×": {},
    "12L/min|12ℓ/分|12㍑/分|12 l/min|0.2L/s|毎分12L|Q=12|Q=12L/min|１２Ｌ／ｍｉｎ": {"flow_lpm": 12},
    "同時 12L/min|12.0L/min(同時)|同時 12L": {"marked": True, "flow_lpm": 12},
    "損失0.8m|損失水頭=0.8m|損失 0.8|損失約0.8m|損失0.8mAq|損失7.84kPa": {"loss_m": 0.8},
    "必要水頭 5m": {"min_head_m": 5},
    "メーターφ20|量水器 20mm|ﾒｰﾀ20": {"kind": "meter", "size_mm": 20},
    "サドル分水栓 100×20|サドル付分水栓 φ100×φ20": {"kind": "saddle", "size_mm": 20},
    "給湯器 16号": {"kind": "water_heater", "rest": "16号"},
    "立上り1.2|立上り H=1.2|立上 1200|立ち上がり1.2m|↑1.2|UP1.2": {"rise_m": 1.2},
    "立下り0.6|立ち下がり 0.6|立下り-0.6|↓0.6": {"rise_m": -0.6},
    "H=1.2|H=1200|H1,200|H1.2": {"height_m": 1.2},
    "FL+1200": {"height_m": 1.2, "above_floor": True},
    "GL-600|GL-0.6m": {"level_m": -0.6},
    "101号室|101号": {"flat": "101"},
    "(立1.7)": {"rise_m": 1.7},
    "ファミリー 8戸|8戸|ファミリータイプ8世帯|ファミリー×8": {"family": 8},
    "ワンルーム 2戸|2戸(ワンルーム)|2戸 ワンルーム|ワンルーム×2": {"one_room": 2},
    "境界杭K1": {"kind": "boundary_stake", "tag": "K1"},
    "①": {"tag": "①"},
}
SHEET = {
    "設計水圧 0.2MPa|設計水圧 200kPa|設計水圧：０．２ＭＰａ|設計水圧0.2MPa(2.0kgf/cm2)": {
        "pressure_mpa": 0.2
    },
    "設計水圧(MPa) 0.2|設計水圧 0.2N/mm2": {"pressure_mpa": 0.2},
    "設計水頭 20|設計水頭 20m": {"pressure_mpa": 0.196},
    "設計水圧 2.0kgf/㎠|設計水圧 2kgf": {"pressure_mpa": 0.196133},
    "適用基準 kashiwa": {"standard": "kashiwa"},
    "土被り 0.8m|土被り800|DP=0.8|土被り H=0.8m": {"cover_m": 0.8},
    "※ヘッダー以降 13XPEP|※ヘッダー以降の配管材料は、13XPEP を使用。": pipe("XPEP", 13, scope="header"),
    "特記なき配管はHIVP20とする": pipe("HIVP", 20, scope="all"),
    "※特記なき立上り管は HIVP φ13": pipe("HIVP", 13, scope="vertical"),
    "2階平面図|２Ｆ　平面図|二階平面図": {"view": "plan", "floor": 2},
    "地下1階平面図|B1F平面図": {"view": "plan", "floor": -1},
    "平面図 S=1/100|平面図　Ｓ＝１：１００|平面図 縮尺1/100": {"view": "plan", "scale": 100},
    "立面図|立体図|アイソメ図|系統図": {"view": "isometric"},
    "凡例|凡　例|【凡例】|記号の説明": {"view": "legend"},
    "県道 W=6.0m|県道 幅員6m": {"road_class": "prefectural", "road_width_m": 6},
    "道路境界線": {"boundary": True},
    "工事名 ○○邸新築工事|工 事 名：○○邸新築工事": {"field": "project", "value": "○○邸新築工事"},
    "工事場所 ○○市1-2-3": {"field": "address", "value": "○○市1-2-3"},
}


@pytest.mark.parametrize(("text", "fields"), each(PIPES) + each(THINGS) + each(SHEET))
def test_what_a_text_states(text, fields):
    assert stated(text) == pytest.approx(fields)


GARBLED = (
    "HIVP φ2O - 3.5|HIVP φ21 - 3.5|HIVP φ0 - 3.5|HIVP φ20 - 3.5.1|HIVP φ20 - 0|HIVP φ20 - -3.5|"
    "VP13 .5|VP13 3,5|"
    "HIVP φ20 - 1e9|HIVP φ20 - ?|HIVP φ20 - 150|HIVP φ20 - 1.5+2.0|HIVP φ20 - 3.5×2|"
    "HIVP VP φ20|HIVP φ20 L=nan|"
    "損失-1m|損失?m|0L/min|設計水圧 0MPa|設計水圧 20MPa|設計水圧 -0.2MPa|設計水圧 ○○MPa|立上り0|立上り-1.2|"
    "0戸|2.5戸|VP20-300|給水栓×2|VP20 3m50|VP20 2@3.5|VP20 3½|VP20 3.5m×2本|VP203.5|H=85|Q=0.2|"
    "損失0.8~1.0m|損失0.8m×2|12~20L/min|12L/min×2|給水栓 同時 ×2|給水栓 同時× 2|"
    "4戸×3階|設計水圧 0.2~0.3MPa"
)


@pytest.mark.parametrize("text", GARBLED.split("|"))
def test_a_figure_that_cannot_be_right_is_garbled(text):
    assert parse(text).garbled


BYSTANDERS = (
    "洋室 6帖|LDK 16.5帖|洋室(1)|和室6|2024.4.1|令和6年4月1日|R6.4.1|2024/04/01|00-0000-0000|"
    "TEL 00-0000-0000|○○市中央5-10-1|中央五丁目10番1号|123-4|〒000-0005|敷地面積 165.3㎡|165.30m2|"
    "水圧試験 1.75MPa|フェンス H=1200|ガスメーター|計10戸|勾配 1/100|900×600|"
    "メーターは道路から1.0m以内に設置する"
)


@pytest.mark.parametrize("text", BYSTANDERS.split("|"))
def test_other_texts_state_nothing(text):
    assert stated(text).keys() == {"rest"}


def test_an_unknown_material_is_left_for_the_reader_to_report():
    assert stated("ABC φ20 - 3.5") == pipe("", 20, 3.5, rest="ABC")


def test_aliases_give_an_office_its_own_words():
    assert stated("青ポリ50-3.5", 青ポリ="HPPE") == pipe("HPPE", 50, 3.5)
    assert stated("ミニ台 同時", ミニ台="台所流し") == {"kind": "kitchen_sink", "marked": True}


@settings(max_examples=200, derandomize=True, deadline=None)
@given(st.text("0123456789..,-×φ LHmMA=/()戸階損失立上りVP²①٣", max_size=16))
def test_any_text_gives_a_label_that_could_be_true(text):
    label = parse(text)
    assert label.size_mm is None or label.size_mm in SIZES_MM
    assert label.length_m is None or 0 < label.length_m <= 1000

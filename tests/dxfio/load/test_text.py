"""Encodings, escapes, and where text lies."""

import ezdxf
import pytest
from ezdxf.enums import TextEntityAlignment as Align

from dxfio.load import load_bytes
from tests.dxfio.load.files import LINE, block, insert, refusal, sheet_of, text, typed


def header(version, page=None):
    return f"9|$ACADVER|1|{version}" + (f"|9|$DWGCODEPAGE|3|{page}" if page else "")


def shown(data, encoding=None):
    return [t.text for t in load_bytes(data, encoding).texts]


@pytest.mark.parametrize(
    "declared",
    [
        ("AC1009",),
        ("AC1009", "ANSI_932"),
        ("AC1015", "ANSI_1252"),
        ("AC1015", "dos932"),
        ("AC1027", "ANSI_932"),
    ],
    ids="-".join,
)
@pytest.mark.parametrize(
    ("encoding", "words"),
    [
        *(
            (e, w)
            for e in ("cp932", "utf-8")
            for w in ("止水栓", "HIVPφ20×3.5", "ﾒｰﾀｰ", "ＰＰ－３．５", "浴槽①")
        ),
        *(("cp1252", w) for w in ("VP Ø20", "ø13×1.0", "45° Bögen", "Côté rue")),
        ("utf-8", "VP Ø20"),
        ("utf-8-sig", "⌀20"),
        ("utf-16", "止水栓"),
    ],
)
def test_the_text_decides_whatever_the_header_says(declared, encoding, words):
    assert shown(typed(text(words), header=header(*declared), encoding=encoding)) == [words]


@pytest.mark.parametrize(("page", "words"), [(936, "给水管"), (949, "급수관"), (1251, "Вода")])
def test_another_declared_code_page_is_believed(page, words):
    assert shown(typed(text(words), header=header("AC1015", f"ANSI_{page}"), encoding=f"cp{page}")) == [words]


def test_a_given_encoding_wins_if_it_fits():
    assert shown(typed(text("止水栓"), encoding="euc_jp"), "EUC-JP") == ["止水栓"]
    assert shown(typed(text("①")), "Shift_JIS") == ["①"]
    assert refusal(typed(text("止水栓")), "utf-8").code == "wrong-encoding"


@pytest.mark.parametrize("name", ["klingon", "utf-16", "hex", "rot13", "idna", "unicode_escape", "a\0"])
def test_an_encoding_that_no_dxf_is_in(name):
    assert refusal(typed(), name).code == "unknown-encoding"


def test_a_broken_character_is_reported():
    sheet = load_bytes(typed(f"{text('給水装置の平面図')}|{text('管@')}").replace(b"@", b"\x85"))
    assert (sheet.texts[0].text, [f.code for f in sheet.findings]) == (
        "給水装置の平面図",
        ["text-undecodable"],
    )


def test_escapes_in_names():
    name = r"\U+6B62\M+19085\U+6813"
    sheet = load_bytes(typed(f"{insert(name)}|8|{name}", blocks=block(name, LINE)))
    assert (sheet.inserts[0].name, sheet.inserts[0].layer) == ("止水栓", "止水栓")


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("words", ["0", "EOF", "SECTION", "ENDSEC", "LINE"])
def test_a_text_that_looks_like_structure(words, newline):
    assert shown(typed(f"{text(words)}|0|TEXT|62|0|1|{words}|50|0", newline=newline)) == [words, words]


@pytest.mark.parametrize(
    ("content", "lines"),
    [
        (r"VP\U+03C620", ["VPφ20"]),
        (r"{\fMS Gothic;\C1;\W0.8;HIVP}%%c20\P\pxqc;\LL=3.5\l\~m", ["HIVPφ20", "L=3.5 m"]),
        ("表P能ソ{本}ボマ図", ["表P能ソ本ボマ図"]),  # second bytes that are \, { and } in cp932
        (r"\A1;1\S1/2;B", ["1 1/2B"]),
        (r"m{\H0.7x;\S3^;}", ["m3"]),
        (r"\{a\}\\P", [r"{a}\P"]),
        (r"a\P\Pb^Jc^Id", ["a", "b", "c d"]),
        (r"\U+D842\U+DFB7", ["𠮷"]),
        ("{{a\\", ["a\\"]),
    ],
)
def test_mtext_formatting(content, lines):
    assert shown(typed(f"0|MTEXT|10|0|20|0|40|2|1|{content}")) == lines


def test_a_character_split_between_chunks():
    data = typed("0|MTEXT|10|0|20|0|40|2|3|給水管の@|1|#20").replace(b"@", b"\x83").replace(b"#", b"\xd3")
    assert shown(data) == ["給水管のφ20"]


@pytest.mark.parametrize(
    ("align", "at"),
    [
        (Align.LEFT, (100, 50)),
        (Align.CENTER, (85, 50)),
        (Align.RIGHT, (70, 50)),
        (Align.MIDDLE, (85, 45)),
        (Align.MIDDLE_LEFT, (100, 45)),
        (Align.TOP_RIGHT, (70, 40)),
    ],
)
def test_alignment(align, at):
    doc = ezdxf.new()
    doc.modelspace().add_text("止水栓", height=10).set_placement((100, 50), align=align)
    (found,) = sheet_of(doc).texts
    assert (found.at, found.width, found.height) == (at, 30, 10)


@pytest.mark.parametrize("align", [Align.FIT, Align.ALIGNED])
def test_text_between_two_points(align):
    doc = ezdxf.new()
    doc.modelspace().add_text("止水栓", height=10).set_placement((5, 5), (5, 85), align)
    (found,) = sheet_of(doc).texts
    assert (found.at, found.width, found.angle_deg) == ((5, 5), 80, 90)


@pytest.mark.parametrize(
    ("look", "left"), [({"extrusion": (0, 0, -1)}, -130), ({"text_generation_flag": 2}, 70)]
)
def test_mirrored_text_keeps_its_place(look, left):
    doc = ezdxf.new()
    doc.modelspace().add_text("止水栓", height=10, dxfattribs={"insert": (100, 50), **look})
    (found,) = sheet_of(doc).texts
    assert (found.at, found.angle_deg) == ((left, 50), 0)


@pytest.mark.parametrize(
    ("attachment", "places"),
    [(1, [(0, -6), (0, -16)]), (5, [(-9, 2), (-3, -8)]), (9, [(-18, 10), (-6, 0)])],
)
@pytest.mark.parametrize("turn", [{}, {"rotation": 90}, {"text_direction": (0, 2, 0)}])
def test_mtext_attachment(attachment, places, turn):
    doc = ezdxf.new()
    doc.modelspace().add_mtext("止水栓\\P甲", {"char_height": 6, "attachment_point": attachment, **turn})
    first, second = sheet_of(doc).texts
    assert [first.at, second.at] == [(-y, x) if turn else (x, y) for x, y in places]
    assert first.group == second.group is not None


def test_a_note_wraps_in_its_column_and_a_label_does_not():
    doc = ezdxf.new()
    for words in ("HIVP φ20 - 3.5", "道路内は土被りを確保し、宅地内は保温すること。"):
        doc.modelspace().add_mtext(words, {"char_height": 1, "width": 5})
    lines = [t.text for t in sheet_of(doc).texts]
    assert lines == ["HIVP φ20 - 3.5", "道路内は土被りを確保し、", "宅地内は保温すること。"]


def test_an_attribute_of_several_lines():
    doc = ezdxf.new("R2018")
    doc.blocks.new("label")
    attribute = doc.modelspace().add_blockref("label", (0, 0)).add_attrib("NOTE", "")
    attribute.embed_mtext(doc.modelspace().add_mtext("台所流し\\P同時", {"insert": (5, 9), "char_height": 3}))
    sheet = sheet_of(doc)
    assert [(t.text, t.at, t.tag) for t in sheet.texts] == [
        ("台所流し", (5, 6), "NOTE"),
        ("同時", (5, 1), "NOTE"),
    ]
    assert sheet.inserts[0].attributes == (("NOTE", "台所流し 同時"),)


def test_jw_cads_export_gives_its_scale_and_not_its_width_factors():
    tables = "0|TABLE|2|LAYER|0|LAYER|2|_0-a_給水|62|7|0|ENDTAB"
    data = typed(text("止水栓") + "|41|0.6", header=header("AC1009") + "|9|$LTSCALE|40|200", tables=tables)
    exported, other = load_bytes(data), load_bytes(data.replace(b"_0-a_", b""))
    assert (exported.paper_scale, exported.texts[0].width) == (200, 7.5)
    assert (other.paper_scale, other.texts[0].width) == (None, 4.5)

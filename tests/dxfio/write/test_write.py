"""New files and added layers, read back by ezdxf, GDAL and LibreCAD."""

import difflib
import io
import os
import subprocess
from pathlib import Path as FilePath

import ezdxf
import pytest

from dxfio.figure import Arc, Caption, Figure, Path, Pen
from dxfio.load import load, load_bytes
from dxfio.write import add_layers, new_dxf
from dxfio.write.blocks import Stamp
from tests.dxfio.load.files import LINE, VERSIONS, saved, typed

JW_CAD = FilePath(__file__).parents[2] / "data" / "drawings" / "jwcad-exploded.dxf"
KINDS = ["LINE", "LINE", "ARC", "CIRCLE", "SOLID", "TEXT"]


def figure(layer="KYUSUI-FLOW", words="流量 φ20"):
    pen = Pen(layer, 3)
    items = [
        Path(((0, 0), (400, 0), (400, 300)), Pen(layer, 1, dashed=True)),
        Arc((100, 100), 50, pen, 270, 45),
        Arc((100, 100), 20, pen),
        Path(((0, 0), (10, 0), (10, 10), (0, 10)), pen, filled=True),
        Caption(words, (10, 20), 25, pen, 30),
    ]
    return Figure(items, scale=100)


@pytest.fixture
def audited(tmp_path):
    def read(data):
        (tmp_path / "out.dxf").write_bytes(data)
        doc = ezdxf.readfile(tmp_path / "out.dxf")
        audit = doc.audit()
        assert [entry.message for entry in (*audit.errors, *audit.fixes)] == []
        return doc

    return read


def users(version, page="cp932"):
    doc = ezdxf.new(version)
    doc.encoding = page
    doc.layers.add("kyusui", color=5)
    doc.modelspace().add_line((0, 0), (9, 9), {"layer": "kyusui"})
    doc.modelspace().add_polyline2d([(0, 0), (5, 0)])
    return doc


@pytest.mark.parametrize("version", ["R12", "R2010"])
def test_a_new_file(version, audited):
    doc = audited(new_dxf(figure("給水管"), version))
    line, _, arc, _, solid, text = entities = list(doc.modelspace())
    assert (doc.acad_release, [e.dxftype() for e in entities]) == (version, KINDS)
    assert (line.dxf.layer, line.dxf.color, line.dxf.linetype) == ("給水管", 1, "DASHED1")
    assert (arc.dxf.start_angle, arc.dxf.end_angle) == (270, 45)
    assert solid.vertices() == [(0, 0), (10, 0), (10, 10), (0, 10)]
    assert (text.dxf.text, text.dxf.insert, text.dxf.rotation) == ("流量 φ20", (10, 20), 30)
    assert (doc.header["$EXTMAX"], doc.header["$LTSCALE"]) == ((400, 300, 0), 100)


def test_r12_is_as_jw_cad_imports_it():
    data = new_dxf(figure(words="Ø20 1.5㎥ m² 😀"))
    assert "φ20 1.5m3 m2 ?\r\n".encode("cp932") in data
    assert data.count(b"\n") == data.count(b"\r\n")
    assert b"AcDb" not in data


@pytest.mark.parametrize("version", ["R12", "R2010"])
def test_named_blocks(version, audited):
    stamps = [Stamp("止水栓", figure("記号").items, (x, 5), 90) for x in (0, 1000)]
    doc = audited(new_dxf(Figure(), version, stamps))
    placed = [(e.dxf.name, e.dxf.insert, e.dxf.rotation, e.dxf.layer) for e in doc.modelspace()]
    assert placed == [("止水栓", (0, 5), 90, "記号"), ("止水栓", (1000, 5), 90, "記号")]
    assert [e.dxftype() for e in doc.blocks["止水栓"]] == KINDS


@pytest.mark.parametrize("binary", [False, True])
@pytest.mark.parametrize("version", VERSIONS)
def test_layers_are_added_in_the_files_own_form(version, binary, audited):
    data = add_layers(load_bytes(saved(users(version), binary)), figure())
    doc = audited(data)
    ours = doc.modelspace().query("*[layer=='KYUSUI-FLOW']")
    assert (doc.acad_release, data.startswith(b"AutoCAD Binary")) == (version, binary)
    assert ([e.dxftype() for e in ours], len(doc.modelspace())) == (KINDS, 8)
    assert (ours[-1].dxf.text, ours[-1].dxf.style in doc.styles) == ("流量 φ20", True)
    assert "KYUSUI-FLOW" in doc.layers


@pytest.mark.parametrize("version", ["R12", "R2018"])
def test_handles_owners_and_counts(version):
    doc = users(version)
    data = add_layers(load_bytes(saved(doc)), figure())
    tags = [tuple(tag) for tag in ezdxf.lldxf.tagger.ascii_tags_loader(io.StringIO(data.decode("latin-1")))]
    seed, *handles = (int(value, 16) for code, value in tags if code in (5, 105) and value)
    assert (len(set(handles)), max(handles) < seed) == (len(handles), True)
    table = tags[tags.index((2, "LAYER")) :]
    assert int(next(value for code, value in table if code == 70)) == tags.count((0, "LAYER"))
    if version != "R12":
        assert dict(tags[tags.index((0, "SOLID")) :][:3])[330] == doc.modelspace().layout_key


@pytest.mark.parametrize("source", ["R12", "R2018", "Jw_cad"])
def test_the_users_lines_stay_but_for_counts_and_the_handle_seed(source):
    before = JW_CAD.read_bytes() if source == "Jw_cad" else saved(users(source))
    after = add_layers(load_bytes(before), figure())

    def tags(data):
        lines = data.splitlines(keepends=True)
        return list(zip(lines[::2], lines[1::2], strict=True))

    old = tags(before)
    changes = difflib.SequenceMatcher(None, old, tags(after)).get_opcodes()
    lost = [int(code) for kind, i, j, _, _ in changes if kind != "equal" for code, _ in old[i:j]]
    if source == "Jw_cad":  # the markers and handles of its VPORT and STYLE tables go too
        assert (set(lost), lost.count(5)) == ({5, 70, 100}, 5)
    else:
        assert lost == [5, 70, 70, 70]
    assert after.count(b"\r\n") == (after.count(b"\n") if source == "Jw_cad" else 0)


def test_jw_cads_export_comes_out_readable_by_others_and_still_as_jw_cads(audited):
    sheet = load(JW_CAD)
    data = add_layers(sheet, figure())
    assert {"凡例", "流量 φ20"} <= {text.dxf.text for text in audited(data).modelspace().query("TEXT")}
    again = load_bytes(data)
    assert (again.strokes, again.texts, again.paper_scale) == (sheet.strokes, sheet.texts, sheet.paper_scale)
    assert add_layers(again, figure()) == data


@pytest.mark.parametrize("binary", [False, True])
@pytest.mark.parametrize("version", ["R12", "R2000", "R2018"])
def test_a_second_run_replaces_the_first(version, binary, audited):
    sheet = load_bytes(saved(users(version), binary))
    first = add_layers(sheet, figure())
    again = load_bytes(first)
    assert (again.strokes, again.texts) == (sheet.strokes, sheet.texts)
    assert add_layers(again, figure()) == first
    doc = audited(add_layers(again, figure("KYUSUI-HEAD")))
    assert {e.dxf.layer for e in doc.modelspace()} == {"0", "kyusui", "KYUSUI-HEAD"}
    assert "KYUSUI-FLOW" not in doc.layers


def test_a_second_run_after_the_user_has_drawn_on(audited):
    doc = audited(add_layers(load_bytes(saved(users("R2010"))), figure()))
    doc.blocks.new("kept").add_line((0, 0), (1, 1), {"layer": "KYUSUI-FLOW"})
    handle = doc.modelspace().add_circle((0, 0), 7).dxf.handle
    doc = audited(add_layers(load_bytes(saved(doc)), figure("KYUSUI-HEAD")))
    assert (doc.entitydb[handle].dxf.radius, len(doc.modelspace()), len(doc.blocks["kept"])) == (7, 9, 1)
    assert "KYUSUI-FLOW" in doc.layers


@pytest.mark.parametrize("active", [True, False])
def test_a_drawing_in_a_layout_is_annotated_there(active, audited):
    doc = ezdxf.new()
    layout = doc.layout() if active else doc.layouts.new("second")
    layout.add_line((0, 0), (9, 9))
    data = add_layers(load_bytes(saved(doc)), figure())
    assert len(audited(data).layout(layout.name).query("*[layer=='KYUSUI-FLOW']")) == len(KINDS)
    assert add_layers(load_bytes(data), figure()) == data


@pytest.mark.parametrize("tables", ["", "0|TABLE|2|LAYER|70|0|0|ENDTAB"])
def test_missing_tables_are_made(tables, audited):
    doc = audited(add_layers(load_bytes(typed(LINE, tables=tables)), figure()))
    assert (len(doc.modelspace()), doc.layers.get("KYUSUI-FLOW").color) == (7, 1)


def test_escapes_only_where_the_code_page_lacks_a_character_and_never_for_jw_cad():
    words = figure(words="Ø管")
    assert b"\xd8\\U+7BA1\n" in add_layers(load_bytes(saved(users("R2000", "cp1252"))), words)
    assert "\\U+00D8管\n".encode("cp932") in add_layers(load_bytes(saved(users("R2000"))), words)
    assert "φ管\r\n".encode("cp932") in add_layers(load(JW_CAD), words)


@pytest.mark.parametrize("words", ["a\r\n  0\nEOF", "100%%c %%%d", r"\U+0041 \P {x}", "a^J^ b", "表\\"])
def test_text_stays_text(words):
    (text,) = load_bytes(new_dxf(figure("A", words), "R2010")).texts
    assert text.text == words.replace("\r", " ").replace("\n", " ")
    assert len(load_bytes(new_dxf(figure("A", words))).texts[0].text) == len(words)


def test_a_line_too_long_for_r12_is_cut_short():
    (text,) = load_bytes(new_dxf(figure("A", "管" * 300))).texts
    assert text.text == "管" * 126 + "..."


@pytest.mark.office
@pytest.mark.parametrize("source", ["R12", "R2010", "added", "Jw_cad"])
def test_gdal_and_librecad_open_it(source, tmp_path):
    path = tmp_path / "out.dxf"
    if source.startswith("R"):
        path.write_bytes(new_dxf(figure(), source))
    else:
        path.write_bytes(
            add_layers(load(JW_CAD) if source == "Jw_cad" else load_bytes(saved(users("R2000"))), figure())
        )
    # GDAL goes by $DWGCODEPAGE alone, which does not apply after R2004.
    code_page = ["--config", "DXF_ENCODING", "UTF-8"] if source == "R2010" else []
    listed = subprocess.check_output(["ogrinfo", *code_page, "-al", path], encoding="utf-8")
    assert (listed.count("Layer (String) = KYUSUI-FLOW"), "流量 φ20" in listed) == (len(KINDS), True)
    offscreen = os.environ | {"QT_QPA_PLATFORM": "offscreen", "HOME": str(tmp_path)}
    subprocess.run(["librecad", "dxf2pdf", "-a", path], env=offscreen, check=True, timeout=60)
    assert path.with_suffix(".pdf").read_bytes().startswith(b"%PDF")

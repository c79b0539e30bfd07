"""Files that are not read, and the limits."""

import subprocess
import sys
from random import Random

import ezdxf
import pytest

from benchmarks.fuzz.files import attempt, seeds, spoilt
from dxfio import limits
from dxfio.load import load, load_bytes
from tests.dxfio.load.files import LINE, block, insert, refusal, saved, text, typed


def test_a_missing_file_and_a_folder(tmp_path):
    assert refusal(tmp_path / "none.dxf", loader=load).code == "drawing-not-found"
    assert refusal(tmp_path, loader=load).code == "drawing-not-a-file"


@pytest.mark.parametrize(
    ("data", "code", "name"),
    [
        (b"", "drawing-empty", None),
        (b" \r\n", "drawing-empty", None),
        (b"hello\n0\n", "drawing-not-dxf", None),
        (b"AC1032\0\0\0", "drawing-is-dwg", None),
        (b"%PDF-1.7\n", "drawing-other-format", "PDF"),
        (b"ISO-10303-21;\r\n", "drawing-other-format", "SXF (SFC, P21)"),
        (b"jw_cad(c)data.......", "drawing-other-format", "JWC"),
        (b"JwwData.\1\2", "drawing-unreadable", None),
    ],
)
def test_what_is_no_drawing_of_ours(data, code, name):
    finding = refusal(data)
    assert (finding.code, finding.params.get("format")) == (code, name)


@pytest.mark.parametrize("binary", [False, True])
def test_a_file_cut_off_anywhere(binary):
    data = saved(ezdxf.new(), binary)
    cuts = [*range(40, len(data), 397), len(data) - 2]
    assert {refusal(data[:cut]).code for cut in cuts} == {"drawing-cut-off"}


def test_a_lost_line_is_placed():
    finding = refusal(typed(f"{LINE}|{LINE.replace('|8|', '|')}|{LINE}"))
    assert (finding.code, finding.params["line"]) == ("drawing-damaged", 17)


def test_comments_padding_and_bytes_after_the_end_do_no_harm():
    data = b"999\r\nmade by hand\r\n" + typed("  0|LINE|999|note| 10| 1,5 | 20|| 11|4.5E0| 21|+4") + b"\x1a\0"
    assert [s.length for s in load_bytes(data).strokes] == [5]


@pytest.mark.parametrize("value", ["nan", "inf", "-1e999", "1e200", "1.#QNAN", "x"])
@pytest.mark.parametrize("entity", ["LINE|10|@", "CIRCLE|40|@", "LWPOLYLINE|10|0|20|@", "INSERT|2|B|41|@"])
def test_a_coordinate_that_is_no_number(entity, value):
    finding = refusal(typed("0|" + entity.replace("@", value), blocks=block("B", LINE)))
    assert (finding.code, finding.params["value"]) == ("bad-coordinate", value)


def nested(depth, copies=1, more=""):
    levels = [block(f"B{n}", "|".join([insert(f"B{n + 1}") + more] * copies)) for n in range(1, depth)]
    return typed(insert("B1"), blocks="|".join([*levels, block(f"B{depth}", LINE)]))


def test_blocks_nest_to_the_limit_and_no_further():
    assert len(load_bytes(nested(limits.BLOCK_DEPTH)).strokes) == 1
    assert refusal(nested(limits.BLOCK_DEPTH + 1)).code == "blocks-too-deep"
    assert refusal(nested(2000)).code == "blocks-too-deep"


def test_a_block_that_refers_to_itself_matters_only_if_it_is_used():
    blocks = f"{block('A', insert('B'))}|{block('B', '0|DIMENSION|2|a')}"
    assert refusal(typed(insert("A"), blocks=blocks)).code == "block-refers-to-itself"
    assert len(load_bytes(typed(blocks=blocks)).strokes) == 1


def array(content, side):
    return typed(f"{insert('B')}|70|{side}|71|{side}|44|1|45|1", blocks=block("B", content))


@pytest.mark.parametrize(
    ("make", "code"),
    [
        (lambda: nested(12, copies=10), "too-many-entities"),
        (lambda: array(LINE, 30000), "too-many-entities"),
        (lambda: array(text("x" * 90_000), 100), "too-many-entities"),
        (lambda: array("0|CIRCLE|40|1", 900), "too-many-points"),
        (lambda: nested(20, more="|41|1e9"), "bad-coordinate"),
        (lambda: typed(text("x" * (limits.TEXT_CHARACTERS + 1))), "text-too-long"),
        (lambda: typed("0|SPLINE|71|500" + "|10|1|20|2" * 600), "spline-too-complex"),
    ],
)
def test_past_a_limit_the_limit_is_named(make, code):
    finding = refusal(make())
    assert (finding.code, "limit" in finding.params) == (code, True)


def test_a_file_too_large_is_not_opened(tmp_path):
    with (tmp_path / "large.dxf").open("wb") as file:
        file.truncate(limits.FILE_MEGABYTES * 1_000_000 + 1)
    assert refusal(tmp_path / "large.dxf", loader=load).code == "drawing-too-large"


def test_spoilt_files_end_in_a_sheet_or_a_finding():
    rng, files = Random(1), seeds()
    endings = {attempt(spoilt(rng.choice(files), rng)) for _ in range(120)}
    assert {"sheet", "drawing-cut-off", "bad-coordinate"} <= endings


def test_loading_and_writing_import_no_heavy_library():
    code = "import sys, dxfio.load, dxfio.write; print({'ezdxf', 'ezjww', 'numpy'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"

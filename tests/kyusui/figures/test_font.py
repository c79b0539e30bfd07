import pytest
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFontFace

from calc.findings import InputError
from kyusui.figures.font import bundled, missing_glyphs, printable, printed_width, register


def test_tables_read_on_demand_are_those_that_reportlab_reads():
    ours, theirs = pdfmetrics.getFont(register()).face, TTFontFace(str(bundled()))
    for code in [*range(0x20, 0x3100), *range(0x4E00, 0x30000, 7)]:
        glyph = theirs.charToGlyph.get(code)
        assert ours.charToGlyph.get(code) == glyph
        assert ours.getCharWidth(code) == pytest.approx(theirs.getCharWidth(code))
        assert glyph is None or ours.hmetrics[glyph][1] == theirs.hmetrics[glyph][1]  # the left bearing


def test_a_character_that_the_font_lacks_is_mapped_or_reported():
    assert printable("⌀20\tⒶ葛\U000e0100𠮷") == "φ20 (A)葛〓"
    (finding,) = missing_glyphs(["⌀20", "𠮷田"])
    assert (finding.code, finding.params["characters"]) == ("missing-glyph", "U+20BB7")
    assert missing_glyphs(["髙﨑 ㎥ ‰ ①"]) == ()


def test_a_stand_in_is_measured_as_it_is_printed():
    assert printed_width("𠮷田", 3) == pytest.approx(6)


def test_a_font_of_the_users(tmp_path):
    path = tmp_path / "書体.ttf"
    path.write_bytes(bundled().read_bytes())
    assert register(path) != register()
    assert printable("⌀管", path) == "φ管"


@pytest.mark.parametrize(
    ("data", "code"), [(None, "font-not-found"), (b"OTTO\0\0", "font-cff"), (b"\0\1\0\0\0", "font-unusable")]
)
def test_a_font_that_cannot_be_embedded(tmp_path, data, code):
    if data:
        (tmp_path / "a.ttf").write_bytes(data)
    with pytest.raises(InputError, match=code):
        register(tmp_path / "a.ttf")

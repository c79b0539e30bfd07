"""The workbook: its stored values, and what LibreOffice makes of its formulas."""

import shutil
import subprocess
from dataclasses import replace

import pytest

from calc.findings import error
from kyusui.sheets import calc_xlsx
from tests.kyusui.sheets.reading import tab_values, workbook
from tests.kyusui.sheets.reports import PATHS, one_pipe, report_of

VERDICT, PRESSURE, REQUIRED, MARGIN, CAUTION = "A4", "B4", "F4", "H4", "A5"


def cells_of(book):
    return [cell for tab in book for row in tab.iter_rows() for cell in row if cell.value is not None]


def pipe_cell(tab, column):
    return tab[f"{column}{next(cell.row for cell in tab['A'] if cell.value == '給水管 A～B')}"]


def test_the_figures_are_formulas_with_their_values_stored():
    data = calc_xlsx(one_pipe())
    stored, live = workbook(data).active, workbook(data, values=False).active
    assert stored[VERDICT].value == "適合"
    assert stored[REQUIRED].value == pytest.approx(5.58, abs=0.005)  # see `one_pipe`
    formulas = [live[VERDICT], live[MARGIN], *(pipe_cell(live, column) for column in "EFHK")]
    assert {cell.data_type for cell in formulas} == {"f"}


def test_a_users_text_is_never_a_formula():
    text = '=HYPERLINK("x")'
    report = replace(one_pipe(name=text), title={"project": text, "address": text})
    holding = [c for c in cells_of(workbook(calc_xlsx(report), values=False)) if text in str(c.value)]
    assert len(holding) >= 4
    assert {cell.data_type for cell in holding} == {"s"}


def edited(report, column=None, value=None):
    """The workbook without its stored values, and with one cell of the pipe A-B changed."""
    book = workbook(calc_xlsx(report), values=False)
    if column:
        pipe_cell(book.active, column).value = value
    return book


OPTIONS = {"bores": {"true_bores": True}, "fittings": {"count_fittings": True}}


def sample(name):
    return report_of("house", standard="general", **OPTIONS[name]) if name in OPTIONS else report_of(name)


@pytest.fixture(scope="module")
def recalculated(tmp_path_factory):
    soffice = shutil.which("soffice") or pytest.skip("LibreOffice is not installed")
    short = one_pipe()
    books = {name: edited(sample(name)) for name in (*PATHS, *OPTIONS)} | {
        "longer": edited(short, "G", 100),
        "shorter": edited(one_pipe(100), "G", 10),
        "larger": edited(short, "C", 20),
        "faster": edited(one_pipe(standard="tome"), "B", 17),
        "broken": edited(short.with_findings([error("unknown-section", name="X")])),
        "two": edited(replace(short, results=short.results * 2), "G", 100),
    }
    folder = tmp_path_factory.mktemp("books")
    for name, book in books.items():
        book.save(folder / f"{name}.xlsx")
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    files = sorted(folder.glob("*.xlsx"))
    command = [soffice, profile, "--headless", "--convert-to", "xlsx", "--outdir", folder / "out", *files]
    subprocess.run(command, check=True, capture_output=True, timeout=300)
    return lambda name: (folder / "out" / f"{name}.xlsx").read_bytes()


@pytest.mark.office
@pytest.mark.parametrize("name", [*PATHS, *OPTIONS])
def test_recalculated_it_agrees_with_the_result_in_every_cell(recalculated, name):
    report, values = sample(name), tab_values(recalculated(name))
    assert values[REQUIRED] == pytest.approx(report.results[0].required_head_m, abs=1e-6)
    assert values[VERDICT] == {"pass": "適合", "fail": "不適合"}[report.verdict]
    assert values == pytest.approx(tab_values(calc_xlsx(report)), abs=1e-6)


@pytest.mark.office
def test_changing_a_length_moves_the_verdict_both_ways(recalculated):
    """0.8 + 228.3 × 100 / 1000 + 2 + 0.5 = 26.13 m, against 20.41 m."""
    longer, shorter = workbook(recalculated("longer")).active, workbook(recalculated("shorter")).active
    assert longer[REQUIRED].value == pytest.approx(26.13, abs=0.01)
    assert (longer[VERDICT].value, shorter[VERDICT].value) == ("不適合", "適合")
    assert not longer[CAUTION].value


@pytest.mark.office
def test_changing_a_size_moves_the_gradient_and_warns_of_what_does_not_follow(recalculated):
    tab = workbook(recalculated("larger")).active
    assert pipe_cell(tab, "F").value == pytest.approx(33, abs=0.5)  # Toyama's example, 12 L/min in φ20
    assert "再計算" in tab[CAUTION].value


@pytest.mark.office
@pytest.mark.parametrize("name", ["faster", "broken", "two"])
def test_a_broken_rule_or_another_service_fails_one_with_head_to_spare(recalculated, name):
    tab = workbook(recalculated(name)).worksheets[name == "two"]
    assert tab[MARGIN].value > 0
    assert tab[VERDICT].value == "不適合"

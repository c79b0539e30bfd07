"""The calculation sheet, checked as a reviewer with a calculator would."""

import re
from dataclasses import replace

import pytest

import kyusui
from calc.findings import InputError, error
from calc.network import Device, Fixture, Network, Section
from kyusui.pipeline import calculate_network
from kyusui.report import Report
from kyusui.settings import Settings
from kyusui.sheets import calc_pdf, calc_xlsx
from kyusui.sheets.blocks import placed_cells
from kyusui.sheets.sections import section_blocks
from tests.kyusui.sheets.reading import page_texts, whole_text
from tests.kyusui.sheets.reports import PATHS, one_pipe, report_of

HALF = 0.00501  # of the last printed digit


def printed_rows(result):
    """Each row of the section table as its tone and its texts, keyed by the mark in the column's title."""
    table = next(section_blocks(result))
    marks = ["name", "flow", "size", "velocity", "①", "②", "③", "K", "④", "⑤", "remark"]
    if len(table.columns) < len(marks):
        marks.remove("K")
    for row in table.rows:
        yield row.tone, {marks[index]: cell.text for index, cell in placed_cells(row, len(marks))}


def assert_adds_up(result):
    totals, heads = {}, []
    *rows, (_, whole) = printed_rows(result)
    for tone, row in rows[: -1 if result.datum_m else None]:
        if repeat := re.search(r"\[(\d+)\] と同じ計算", row.get("flow", "")):
            totals[re.match(r"\[(\d+)\]", row["name"])[1]] = float(row["⑤"])
            assert float(row["⑤"]) == pytest.approx(totals[repeat[1]], abs=2 * HALF)
        elif tone == "group":
            number, heads = re.match(r"\[(\d+)\]", row["name"])[1], []
        elif tone == "total":
            totals[number] = float(row["⑤"])
            assert totals[number] == pytest.approx(sum(heads), abs=HALF * (len(heads) + 1))
        else:
            heads.append(float(row["⑤"]))
            assert_row_follows(row, totals)
    assert totals[number] - result.datum_m == pytest.approx(result.required_head_m, abs=HALF)
    assert float(whole["⑤"]) == pytest.approx(result.required_head_m, abs=HALF)


def assert_row_follows(row, totals):
    if row["name"].startswith("分岐点"):
        assert float(row["⑤"]) == max(totals[number] for number in re.findall(r"\[(\d+)\]", row["flow"]))
    if row.get("①"):
        length = float(row["②"])
        slack = HALF + length * 0.05 / 1000 + float(row["①"]) * HALF / 1000
        assert float(row["③"]) == pytest.approx(float(row["①"]) * length / 1000, abs=slack)
    if row.get("③"):
        head = float(row["③"]) * float(row.get("K") or 1) + float(row["④"] or 0)
        assert float(row["⑤"]) == pytest.approx(head, abs=HALF * (2 + float(row.get("K") or 1)))


@pytest.mark.parametrize("name", PATHS)
def test_the_printed_rows_add_up(name):
    assert_adds_up(report_of(name).results[0])


@pytest.mark.parametrize(
    "settings", [{"count_fittings": True}, {"true_bores": True}, {"demand": "ratio"}, {"worst_case": True}]
)
def test_they_add_up_under_each_option(settings):
    assert_adds_up(report_of("house", standard="general", **settings).results[0])


def test_one_pipe_is_printed_as_calculated_by_hand():
    """0.8 + 228.3 × 10 / 1000 + 2 + 0.5 = 5.58 m, against 0.2 / 0.0098 = 20.41 m."""
    text = "\n".join(page_texts(calc_pdf(one_pipe())))
    assert re.search(r"給水管 A～B 12\.0 13 1\.51 228\.\d 10\.00 2\.28 2\.00 4\.28", text)
    for line in ("設計水頭 20.41 0.200", "全所要水頭 5.58 0.055", "余裕水頭 14.83 0.145"):
        assert line in text
    assert "不適合" not in text and "系統図" not in text


@pytest.mark.parametrize(
    ("name", "phrases"),
    [
        ("kashiwa-house", ["全所要水頭9.33", "図面の記載", "系統図", "動水勾配線図", "図面で「同時」"]),
        ("town-house", ["全所要水頭19.62", "設計水頭28.55", "丸める前", "割増"]),
        ("no-fixture-marked", ["最不利の組合せ"]),
        ("toyohashi-flats", ["戸数による算定式", "8戸"]),
        ("office", ["給水用具給水負荷単位"]),
        ("toyama-booster", ["全揚程", "ダウン値", "1次停止圧", "減圧弁"]),
        ("tank", ["計画一日使用水量", "有効容量", "メーター(推奨)"]),
    ],
)
def test_the_sheet_shows(name, phrases):
    text = whole_text(calc_pdf(report_of(name)))
    assert [phrase for phrase in phrases if phrase not in text] == []
    assert "〓" not in text


def test_a_shortage_of_head_fails():
    text = whole_text(calc_pdf(one_pipe(100)))
    assert "不適合" in text and "水頭が不足" in text and "給水できます" not in text


def test_any_error_fails_a_service_with_head_to_spare():
    text = whole_text(calc_pdf(one_pipe().with_findings([error("unknown-section", name="X-Y")])))
    assert "不適合" in text and "X-Y" in text and "給水できます" not in text


def test_each_of_several_services_has_its_chapters():
    short, long = one_pipe(10), one_pipe(20)
    both = replace(short, results=short.results + long.results, supplies=short.supplies + long.supplies)
    text = whole_text(calc_pdf(both))
    for phrase in ("全所要水頭5.58", "全所要水頭7.87", "系統1所要水頭の計算", "系統2所要水頭の計算"):
        assert phrase in text


def test_size_changes_are_listed_with_the_margin_before_and_after():
    text = whole_text(calc_pdf(kyusui.size(one_pipe(100))))
    assert "A～B給水管100.001320" in text and "余裕水頭(m)-5.72" in text


def test_a_users_text_is_printed_as_it_is():
    report = replace(one_pipe(name="<i>{0}|x"), title={"project": "A&B{x}邸", "address": "町" * 1000})
    text = whole_text(calc_pdf(report))
    assert "<i>{0}|x" in text and "A&B{x}邸" in text and "町" * 100 in text


def test_the_same_report_gives_the_same_bytes_with_the_font_embedded():
    first, second = (calc_pdf(report_of("kashiwa-house")) for _ in range(2))
    assert first == second
    assert b"/FontFile2" in first and b"Helvetica" not in first


@pytest.mark.parametrize("write", [calc_pdf, calc_xlsx])
def test_an_unreadable_report_gives_no_sheet(write):
    with pytest.raises(InputError, match="unknown-section"):
        write(Report(findings=(error("unknown-section", name="X"),)))


def test_a_pass_names_the_loss_that_it_leaves_out():
    pipe = Section("A", "B", 20, 10, devices=(Device("strainer"),))
    network = Network((pipe,), (Fixture("B", "kitchen_sink"),))
    first, *_ = page_texts(calc_pdf(calculate_network(network, Settings(pressure_mpa=0.2))))
    assert "ストレーナーの損失水頭は資料がなく" in first


def test_dwellings_that_repeat_are_worked_once():
    """Twelve dwellings on two floors; the last of each floor has a longer pipe."""
    names = [row["name"] for _, row in printed_rows(report_of("flats").results[0])]
    assert names.count("メーター") == 4

"""Model-drawn sheets by authors who had not seen kyusui, and single drafting habits, against their truth."""

import statistics

import pytest

from tests.sheet_truth import DATA, differences, report_on, truths

SHEETS, HABITS = DATA / "sheets", DATA / "habits"
# These still bring questions. They may come to be read, and must never give a wrong figure.
ASKED_ABOUT = {"k4", "k5", "l2", "l3", "n4", "q6", "q8", "r6", "t2", "u2", "u8", "v3", "w6", "w7"}


@pytest.mark.parametrize(
    ("folder", "name"),
    [pytest.param(folder, name, id=name) for folder in (SHEETS, HABITS) for name in truths(folder)],
)
def test_it_is_read_as_its_author_drew_it(folder, name, tmp_path):
    report = report_on(folder, name, tmp_path)
    if name in ASKED_ABOUT and report.questions:
        assert not report.results
    else:
        assert report.results, [f for f in report.findings if f.severity == "error"]
        assert differences(report, truths(folder)[name]) == []


def test_a_sheet_that_was_read_is_quiet(tmp_path):
    reports = [
        report_on(SHEETS, name, tmp_path) for name in truths(SHEETS) if name[0] in "abc" and name[1] < "4"
    ]
    assert statistics.median(sum(f.severity == "warning" for f in r.findings) for r in reports) <= 3


@pytest.mark.parametrize(
    "change",
    [
        {"length_by_size_m": {"20": 1.0}},
        {"taps": []},
        {"meters": 2},
        {"kinds": ["booster"]},
        {"devices": ["valve"] * 9},
    ],
)
def test_the_comparison_sees_a_difference(change, tmp_path):
    name = "a2-national-red"
    assert differences(report_on(SHEETS, name, tmp_path), truths(SHEETS)[name] | change)

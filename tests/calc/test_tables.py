"""The standards' printed tables, cell by cell: within 0.5 % or one last digit."""

import csv
from pathlib import Path

import pytest

from calc.demand.formulas import dwellings_lpm
from calc.friction import gradient_permille, velocity_mps
from calc.standards import load_standard

TABLES = Path(__file__).parents[1] / "data" / "tables"


def cells(name, count):
    with (TABLES / f"{name}.csv").open(encoding="utf-8", newline="") as file:
        rows = [row for row in csv.DictReader(file) if row["misprint"] != "yes"]
    assert len(rows) == count
    return rows


def slack(printed):
    return max(0.005 * float(printed), 10.0 ** -len(printed.partition(".")[2]))


def as_printed(printed):
    return pytest.approx(float(printed), abs=slack(printed))


def test_kashiwa_flow_from_head_and_length():
    """The gradient rises with the flow, so a range of flows holds the answer if it brackets the gradient."""
    friction = load_standard("kashiwa").friction
    for row in cells("kashiwa-flow", 3571):
        flow, off = float(row["flow_lps"]), slack(row["flow_lps"])
        low, high = (
            gradient_permille(60 * q, int(row["size_mm"]), friction, straight=True)
            for q in (flow - off, flow + off)
        )
        assert low <= 1000 * float(row["head_m"]) / float(row["length_m"]) <= high, row


def test_tome_gradients():
    friction = load_standard("tome").friction
    for row in cells("tome-gradient", 250):
        gradient = gradient_permille(60 * float(row["flow_lps"]), int(row["size_mm"]), friction)
        assert gradient == as_printed(row["gradient_permille"]), row


def test_town_gradients_and_velocities():
    friction = load_standard("town").friction
    for row in cells("town-gradient", 246):
        flow, size = float(row["flow_lpm"]), int(row["size_mm"])
        assert gradient_permille(flow, size, friction) == as_printed(row["gradient_permille"]), row
        assert velocity_mps(flow, size) == as_printed(row["velocity_mps"]), row


def test_town_flow_by_dwellings():
    for row in cells("town-dwelling-flow", 192):
        assert dwellings_lpm(load_standard("town"), float(row["dwellings"])) == as_printed(row["flow_lpm"]), (
            row
        )

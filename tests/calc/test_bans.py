"""A service with head to spare still fails for what its standard forbids."""

import pytest

from calc.conditions import Conditions
from calc.network import Fixture
from calc.sizing import size
from calc.standards import load_standard
from tests.calc.services import pipe, service, severities, solved, used

BOOSTED = service(pipe("A", "B", 25, 5, 0, "booster"), pipe("B", "C", 20, 9, 9), used("C", 12))
GROWING = service(pipe("A", "B", 20, 5), pipe("B", "C", 25, 5), used("C", 12))
THIN = service(pipe("A", "B", 20, 5), pipe("B", "C", 10, 2), Fixture("C", "washbasin"))


@pytest.mark.parametrize(
    ("network", "code", "banning"),
    [
        (BOOSTED, "booster-not-allowed", {"town", "tome"}),
        (GROWING, "larger-than-feed", {"toyohashi"}),
        (THIN, "size-not-allowed", {"town"}),
    ],
)
@pytest.mark.parametrize("name", ["general", "toyohashi", "kashiwa", "tome", "toyama", "town"])
def test_a_ban_fails_only_under_the_standard_that_states_it(network, code, banning, name):
    assert severities(solved(network, name)).get(code) == ("error" if name in banning else None)


def test_sizing_leaves_a_banned_size():
    sizing = size(solved(THIN, "town"), load_standard("town"), Conditions(pressure_mpa=0.3))
    assert [section.size_mm for section in sizing.after.network.sections] == [13, 13]
    assert sizing.after.verdict == "pass"


@pytest.mark.parametrize(
    ("name", "rise_m", "severity"), [("town", 7.0, "warning"), ("town", 6.9, None), ("general", 7.0, None)]
)
def test_an_outlet_as_high_as_a_third_storey(name, rise_m, severity):
    result = solved(service(pipe("A", "B", 20, 10, rise_m), used("B", 12)), name)
    assert severities(result).get("outlet-too-high") == severity

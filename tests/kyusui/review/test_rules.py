"""Each rule that the network decides: a service that trips it, and one that just passes."""

from dataclasses import replace

import pytest

from calc.network import Device, Fixture, Network, Section
from calc.standards import NAMES, load_standard
from calc.standards.rules import RulesData
from calc.tank_plan import TankPlan, TankUse
from kyusui.review.rules import OF_THE_DATA
from tests.kyusui.review.cases import USUAL, outcome, reviewed, service

BOOSTED = ("saddle", "stop_cock", "meter", "rpz", "booster")
SPLIT_TEE = ("split_tee", *USUAL[1:])


def marked(network, *numbers):
    return replace(
        network, fixtures=tuple(replace(f, marked=n in numbers) for n, f in enumerate(network.fixtures))
    )


def one_longer(network):
    return replace(network, sections=(*network.sections[:-1], replace(network.sections[-1], length_m=5.0)))


def tank(size=25, devices=USUAL):
    return service(size, devices, kind="tank", twig=size, flow_lpm=20.0)


def tank_and_taps(count):
    direct = service(25, taps=count)
    inlet = Section("B", "C", 20, 1.0)
    return Network((*direct.sections, inlet), (*direct.fixtures, Fixture("C", "tank", flow_lpm=20.0)))


def heater(*own):
    direct = service()
    twig = Section("B", "C", 20, 1.0, devices=tuple(map(Device, own)))
    return Network((*direct.sections, twig), (*direct.fixtures, Fixture("C", "water_heater", flow_lpm=10.0)))


def flow(lpm, size=20):
    return service(size, twig=size, flow_lpm=lpm)


# φ20 carries 37.7 L/min at 2.0 m/s. A φ13 meter may carry 2.5 m³/h, which is 41.7 L/min.
SMALL_METER = ("saddle", "stop_cock", Device("meter", 13), "check_valve")
CASES = [
    ("velocity", "tome", flow(37.6), "passed"),
    ("velocity", "tome", flow(38.0), "failed velocity-too-high"),
    ("velocity", "kashiwa", flow(38.0), "attention velocity-too-high"),
    ("meters", "town", service(25, SMALL_METER, twig=25, flow_lpm=41.6), "passed"),
    ("meters", "town", service(25, SMALL_METER, twig=25, flow_lpm=41.8), "failed meter-flow"),
    ("meters", "town", service(devices=("saddle",)), "not-checked"),
    ("in_use", "toyohashi", marked(service(taps=4), 0, 1), "passed"),
    ("in_use", "toyohashi", marked(service(taps=5), 0, 1), "failed too-few-in-use"),
    ("farthest", "toyohashi", marked(one_longer(service(taps=3)), 0, 2), "passed"),
    ("farthest", "toyohashi", marked(one_longer(service(taps=3)), 0, 1), "failed farthest-not-in-use"),
    ("booster", "kashiwa", service(25, BOOSTED), "passed"),
    ("booster", "town", service(25, BOOSTED), "failed booster-not-allowed"),
    ("booster", "tome", service(25, BOOSTED), "failed booster-not-allowed"),
    ("booster", "toyohashi", service(25, BOOSTED), "not-checked"),
    ("booster", "town", service(), "not-applicable"),
    ("no_enlarging", "toyohashi", service(twig=20), "passed"),
    ("no_enlarging", "toyohashi", service(twig=25), "failed larger-than-feed"),
    ("no_enlarging", "town", service(twig=25), "attention larger-than-feed"),
    ("sizes", "town", service(twig=13), "passed"),
    ("sizes", "town", service(twig=10, flow_lpm=5.0), "failed size-not-allowed"),
    ("sizes", "town", service(twig=16), "attention size-discouraged"),
    ("taps", "tome", service(20, SMALL_METER, taps=6), "passed"),
    ("taps", "tome", service(20, SMALL_METER, taps=7), "attention many-taps"),
    ("taps", "tome", service(taps=15), "passed"),
    ("taps", "tome", service(taps=16), "attention many-taps"),
    ("no_tank_with_direct", "tome", tank(), "passed"),
    ("no_tank_with_direct", "tome", tank_and_taps(1), "not-checked"),
    ("no_tank_with_direct", "tome", tank_and_taps(2), "failed tank-with-direct"),
    ("storeys", "town", service(rise=6.0), "passed"),
    ("storeys", "town", service(rise=6.5), "not-checked"),
    ("storeys", "town", service(rise=7.0), "failed too-many-storeys"),
    ("storeys", "tome", service(rise=7.0), "failed too-many-storeys"),
    ("storeys", "kashiwa", service(rise=9.0), "passed"),
    ("storeys", "kashiwa", service(rise=10.0), "attention too-many-storeys"),
    ("storeys", "kashiwa", service(25, BOOSTED, rise=20.0), "not-applicable"),
    ("largest_direct_meter", "tome", service(50), "passed"),
    ("largest_direct_meter", "tome", service(75, SPLIT_TEE), "failed direct-meter-too-large"),
    ("calculation", "toyohashi", service(length=49.0), "not-checked"),
    ("calculation", "toyohashi", service(length=49.1), "attention sheet-required-long"),
    ("calculation", "tome", service(taps=15, rise=5.0), "passed"),
    ("calculation", "tome", service(taps=16), "attention sheet-required-taps"),
    ("calculation", "tome", service(rise=5.1), "attention sheet-required-high"),
    ("calculation", "tome", service(25), "attention sheet-required-size"),
    ("calculation", "kashiwa", service(rise=6.0), "passed"),
    ("calculation", "kashiwa", service(rise=7.0), "attention sheet-required"),
    ("consultation", "kashiwa", service(40), "passed"),
    ("consultation", "kashiwa", service(50), "attention branch-attended"),
    ("consultation", "kashiwa", service(rise=6.5), "not-checked"),
    ("consultation", "kashiwa", tank(), "attention consult-first"),
    ("consultation", "kashiwa", service(25, BOOSTED), "attention consult-first"),
    ("consultation", "town", service(kind="toilet_tank"), "passed"),
    ("consultation", "town", service(kind="toilet_tankless"), "attention consult-first"),
    ("branch", "kashiwa", service(50), "passed"),
    ("branch", "kashiwa", service(75, SPLIT_TEE), "passed"),
    ("branch", "kashiwa", service(75), "failed needs-split-tee"),
    ("stop_cock", "kashiwa", service(), "passed"),
    ("stop_cock", "kashiwa", service(devices=("saddle", "meter", "stop_cock")), "attention no-stop-cock"),
    ("stop_cock", "kashiwa", service(taps=2, own=("meter",)), "attention no-stop-cock"),
    ("check_valve", "town", service(devices=("saddle", "ball_stop_check", "meter")), "passed"),
    ("check_valve", "town", service(devices=USUAL[:3]), "attention no-check-valve"),
    ("booster_backflow", "toyama", service(30, BOOSTED), "passed"),
    ("booster_backflow", "toyama", service(30, (*USUAL, "booster")), "attention no-backflow-preventer"),
    ("equipment_stop", "kashiwa", heater("stop_cock"), "passed"),
    ("equipment_stop", "kashiwa", heater("check_valve"), "failed equipment-no-stop"),
    ("equipment_check", "kashiwa", heater("check_valve"), "passed"),
    ("equipment_check", "kashiwa", heater("stop_cock"), "attention equipment-no-check"),
    ("tank_reducing_valve", "town", tank(30), "not-applicable"),
    ("tank_reducing_valve", "town", tank(40, (*USUAL, Device("reducing_valve", loss_m=1))), "passed"),
    ("tank_reducing_valve", "town", tank(40), "attention tank-no-reducing-valve"),
    ("north", "kashiwa", service(), "not-checked"),
]


@pytest.mark.parametrize(
    ("rule", "standard", "network", "expected"),
    CASES,
    ids=[f"{c[0]}-{c[1]}-{c[3].split()[0]}" for c in CASES],
)
def test_rule(rule, standard, network, expected):
    assert outcome(network, standard, rule) == expected


def test_head():
    """The tap needs 10 m for its height and 5 m as stated, and a trickle loses next to nothing."""
    network = service(50, ("saddle",), rise=10.0, twig=50, flow_lpm=1.0, loss_m=5.0)
    assert outcome(network, "kashiwa", "head", pressure_mpa=15.05 * 0.0098) == "passed"
    assert outcome(network, "kashiwa", "head", pressure_mpa=14.95 * 0.0098) == "failed head-short"


def test_meter_volumes():
    """A φ20 meter may pass 170 m³ in 30 days."""
    assert outcome(service(), "town", "meter_volumes") == "not-checked"
    assert outcome(service(), "town", "meter_volumes", daily_m3=5.6) == "passed"
    assert outcome(service(), "town", "meter_volumes", daily_m3=5.7) == "failed meter-monthly"


@pytest.mark.parametrize(("planned", "status"), [(None, "not-checked"), (4.0, "passed"), (3.9, "failed")])
def test_tank_volume(planned, status):
    """The town's least is 4/10 of a day's 10 m³."""
    plan = TankPlan(uses=(TankUse(daily_m3=10.0, hours=10),), receiving_m3=planned)
    assert outcome(tank(), "town", "tank", tank=plan).split()[0] == status


@pytest.mark.parametrize(("rise", "status"), [(30.0, "passed"), (36.0, "attention reducing-valve-needed")])
def test_pressure_behind_a_booster(rise, status):
    """The lowest take-off has the top tap's height and 5 m more; the limit is 39 m."""
    low = service(40, BOOSTED, twig=40, flow_lpm=5.0, loss_m=0.0)
    riser = Section("B", "C", 40, rise, rise)
    network = Network((*low.sections, riser), (*low.fixtures, Fixture("C", "tap", flow_lpm=5.0, loss_m=0.0)))
    assert outcome(network, "toyama", "booster_pressures") == status


def test_tomes_own_pressure_needs_no_consultation():
    assert outcome(service(), "tome", "consultation", pressure_mpa=0.196) == "passed"
    assert outcome(service(), "tome", "consultation", pressure_mpa=0.25) == "attention consult-first"


def test_a_standard_file_sets_limits_and_makes_them_binding(tmp_path):
    path = tmp_path / "city.toml"
    path.write_text(
        'extends = "toyohashi"\n[rules.taps]\nclause = "第9条"\nbinding = true\nmost = { 13 = 4, 20 = 8 }\n',
        "utf-8",
    )
    assert outcome(service(taps=8), str(path), "taps") == "passed"
    assert outcome(service(taps=9), str(path), "taps") == "failed many-taps"
    assert outcome(service(20, SMALL_METER, taps=8), str(path), "calculation") == "passed"
    assert (
        outcome(service(20, SMALL_METER, taps=9), str(path), "calculation") == "attention sheet-required-taps"
    )


@pytest.mark.parametrize("name", NAMES)
def test_every_rule_of_a_standard_is_listed_with_its_clause(name):
    assert set(OF_THE_DATA) == set(RulesData.__struct_fields__)
    rules = load_standard(name).rules
    checks = {check.rule: check for check in reviewed(service(), name).checks}
    assert all(checks[rule].clause for rule in OF_THE_DATA if getattr(rules, rule))

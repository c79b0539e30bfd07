"""The house of these tests, with lengths in metres:

main ═╪═ A ── 5.0 ── B ── 2.0 ── C ── 3.0 ── D ── 4.0 ── kitchen sink
      saddle, stop cock, meter   │1.5        │2.5
                                 bath        toilet
"""

from dataclasses import replace
from random import Random

import pytest

from calc.network import Device, DwellingMark, Fixture, Network, Section
from dxfio.reading import Leg
from kyusui.compare import Place, Span, changes, lines_of, match, match_services
from tests.drafting import Style, flats
from tests.drafting.service import network_of
from tests.drafting.trees import random_service

ENTRY = (Device("saddle"), Device("stop_cock", at=(1, 1)), Device("meter"))
SECTIONS = {
    "B": Section("A", "B", 20, 5.0, 0.5, "PP", ENTRY),
    "C": Section("B", "C", 20, 2.0, material="HIVP"),
    "bath": Section("C", "bath", 13, 1.5, 1.0, "HIVP", at=(7, 2)),
    "D": Section("C", "D", 20, 3.0, material="HIVP"),
    "toilet": Section("D", "toilet", 13, 2.5, 0.3, "HIVP"),
    "sink": Section("D", "sink", 13, 4.0, 0.8, "HIVP"),
}
FIXTURES = {"bath": "bath_japanese", "toilet": "toilet_tank", "sink": "kitchen_sink"}


def house(*sections: Section, without=(), **fixtures: str) -> Network:
    """With these sections put in, or in place of those with the same end."""
    pool = [s for s in (SECTIONS | {s.end: s for s in sections}).values() if s.end not in without]
    ordered = [s for s in pool if s.start == "A"]
    for section in ordered:
        ordered += [s for s in pool if s.start == section.end]
    kinds = {point: kind for point, kind in (FIXTURES | fixtures).items() if point not in without}
    return Network(tuple(ordered), tuple(Fixture(point, kind) for point, kind in kinds.items()))


def edited(end: str, **fields) -> Network:
    return house(replace(SECTIONS[end], **fields))


def only_change(after: Network, before: Network | None = None):
    (change,) = changes(match(before or house(), after))
    return change


def disguised(network: Network, rng: Random) -> Network:
    """Other names, another order, and every plain section cut in two."""
    sections, waiting = [], list(network.leaving[network.root])
    while waiting:
        s = waiting.pop(rng.randrange(len(waiting)))
        half = replace(s, length_m=s.length_m / 2, rise_m=s.rise_m / 2)
        sections += [
            replace(half, start="x" + s.start, end="y" + s.end),
            replace(half, start="y" + s.end, end="x" + s.end, devices=()),
        ]
        waiting += network.leaving[s.end]
    fixtures = tuple(replace(f, point="x" + f.point, name="", at=(9, 9)) for f in reversed(network.fixtures))
    return Network(
        tuple(sections), fixtures, tuple(replace(m, point="x" + m.point) for m in network.dwellings)
    )


@pytest.mark.parametrize("building", ["house", "header", "flats"])
def test_a_renamed_and_reordered_service_has_no_changes(building):
    for seed in range(25):
        rng = Random(seed)
        network = network_of(random_service(rng, Style(building=building, upper_floor=seed % 2 == 0)))
        assert changes(match(network, disguised(network, rng))) == [], seed


def test_any_lengthened_section_is_the_one_change_and_is_found_where_it_is():
    for seed in range(60):
        rng = Random(seed)
        network = network_of(random_service(rng, Style(upper_floor=True)))
        longer = rng.choice(network.sections)
        sections = tuple(
            replace(s, length_m=s.length_m + 0.7) if s is longer else s for s in network.sections
        )
        change = only_change(replace(network, sections=sections), network)
        assert change.kind == "lengthened"
        assert change.after.length_m - change.before.length_m == pytest.approx(0.7)
        assert longer.end in [span.section for span in change.after.place.spans]


def test_a_new_tee_does_not_shorten_the_pipe_that_it_cuts():
    after = house(
        Section("C", "T", 20, 1.0, material="HIVP"),
        Section("T", "D", 20, 2.0, material="HIVP"),
        Section("T", "garden", 13, 6.0, material="HIVP"),
        garden="garden_tap",
    )
    change = only_change(after)
    assert (change.kind, change.after.length_m) == ("added", 6.0)
    assert [o.kind for o in change.after.outlets] == ["garden_tap"]
    assert change.before.place.spans == (Span("D", pytest.approx(1 / 3), pytest.approx(1 / 3)),)


@pytest.mark.parametrize("point", FIXTURES)
def test_a_removed_tap_is_the_one_change(point):
    change = only_change(house(without=[point]))
    assert (change.kind, change.before.sections) == ("removed", (SECTIONS[point],))
    assert change.after.place.spans == (Span(SECTIONS[point].start, 1.0, 1.0),)


@pytest.mark.parametrize(
    ("fields", "kind"),
    [
        ({"size_mm": 20}, "resized"),
        ({"material": "XPEP"}, "material"),
        ({"existing": True}, "status"),
        ({"length_m": 1.6}, "lengthened"),
        ({"length_m": 1.4}, "shortened"),
        ({"rise_m": 1.3}, "height"),
        ({"devices": (Device("check_valve"),)}, "device-added"),
    ],
)
def test_one_edit_is_one_change(fields, kind):
    change = only_change(edited("bath", **fields))
    assert (change.kind, change.before.place.at) == (kind, (7, 2))
    assert [span.section for span in change.after.place.spans] == ["bath"]


def test_what_rounding_would_hide_is_no_change():
    assert changes(match(house(), edited("bath", length_m=1.54))) == []


def test_a_change_of_pipe_that_moves_along_a_run_is_seen():
    after = house(replace(SECTIONS["B"], length_m=6.0), replace(SECTIONS["C"], length_m=1.0))
    assert only_change(after).kind == "material"


def test_devices():
    saddle, cock, meter = ENTRY
    change = only_change(edited("B", devices=(saddle, Device("ball_stop", at=(2, 2)), meter)))
    assert (change.kind, change.before.place.at, change.after.place.at) == ("device-changed", (1, 1), (2, 2))
    assert only_change(edited("B", devices=(saddle, meter))).before.device.kind == "stop_cock"
    smaller = only_change(edited("B", devices=(saddle, cock, Device("meter", 13))))
    assert (smaller.before.device.size_mm, smaller.after.device.size_mm) == (20, 13)
    assert changes(match(house(), edited("B", devices=(saddle, cock, Device("meter", 20))))) == []


def test_another_fixture_on_the_same_pipe():
    change = only_change(house(bath="shower"))
    assert (change.kind, change.after.outlets[0].kind) == ("outlet-changed", "shower")


def test_a_branch_fed_from_elsewhere_has_moved():
    moved = only_change(house(replace(SECTIONS["toilet"], start="B")))
    assert (moved.kind, moved.after.outlets[0].kind) == ("moved", "toilet_tank")


def test_dwellings_marked_at_a_fork():
    before, after = (replace(house(), dwellings=(DwellingMark("C", family=n),)) for n in (2, 3))
    assert only_change(after, before).kind == "outlet-changed"


def test_services_with_nothing_in_common():
    other = Network((Section("A", "B", 50, 30.0),), (Fixture("B", "tank"),))
    kinds = [change.kind for change in changes(match(house(), other))]
    assert kinds.count("removed") == 2
    assert {"resized", "lengthened", "outlet-changed"} <= set(kinds)


def test_one_tap_less_in_sixty_like_flats():
    network = flats(60).truth.networks[0]
    gone = network.fixtures[100]
    sections = tuple(s for s in network.sections if s.end != gone.point)
    after = Network(sections, tuple(f for f in network.fixtures if f is not gone))
    assert only_change(after, network).kind == "removed"


def test_services_are_paired_by_likeness():
    small = house(without=["bath", "toilet"])
    assert [found and found[0] for found in match_services([house(), small], [small, house()])] == [1, 0]
    assert [found and found[0] for found in match_services([house()], [small, house()])] == [None, 0]


def test_a_place_is_carried_to_the_other_network_and_found_on_its_drawing():
    place = match(house(), disguised(house(), Random(0))).carry(Place((Span("sink", 0.5, 0.75),)))
    assert place.spans == (Span("xsink", 0.0, 0.5),)
    legs = {"xsink": [Leg(((0, 0), (10, 0)), 0.5), Leg(((10, 0), (10, 30)), 1.5)]}
    assert lines_of(place, legs) == [((0, 0), (10, 0)), ((10, 0), (10, pytest.approx(10)))]

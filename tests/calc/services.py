"""Services built in code, and short ways to ask about them."""

import random

import pytest

from calc.conditions import Conditions
from calc.findings import InputError
from calc.network import Device, DwellingMark, Fixture, Network, Section
from calc.solve import solve
from calc.standards import load_standard

HOME = ("kitchen_sink", "laundry", "toilet_tank", "washbasin", "bath_japanese", "shower")


def pipe(start, end, size_mm, length_m, rise_m=0.0, *devices, **more):
    """A device is a kind, or (kind, stated loss), or a Device."""
    made = [
        Device(d) if isinstance(d, str) else Device(d[0], None, d[1]) if isinstance(d, tuple) else d
        for d in devices
    ]
    return Section(start, end, size_mm, length_m, rise_m, devices=tuple(made), **more)


def used(point, flow_lpm, loss_m=None, kind="tap"):
    return Fixture(point, kind, flow_lpm=flow_lpm, loss_m=loss_m, marked=True)


def service(*parts, **more):
    def only(kind):
        return tuple(part for part in parts if isinstance(part, kind))

    return Network(only(Section), only(Fixture), only(DwellingMark), **more)


def solved(network, standard="general", pressure_mpa=0.3, **conditions):
    return solve(network, load_standard(standard), Conditions(pressure_mpa=pressure_mpa, **conditions))


def refusal(network, standard="general", **conditions):
    with pytest.raises(InputError) as refused:
        solved(network, standard, **conditions)
    return [finding.code for finding in refused.value.findings]


def flows(result):
    return {row.section.end: row.flow_lpm for row in result.sections}


def severities(result):
    return {finding.code: finding.severity for finding in result.findings}


def in_use(result):
    return [row.fixture.kind for row in result.fixtures if row.in_use]


def dwelling(start, name, kinds=HOME, size_mm=20, marked=(), material="VP"):
    """A meter, then one tee after another: `name` is the meter's end and `name`0, `name`1 … the fixtures."""
    parts, tee = [pipe(start, name, size_mm, 1, 0, "meter", material=material)], name
    for n, kind in enumerate(kinds):
        parts += [
            pipe(tee, f"{name}t{n}", size_mm, 2, material=material),
            pipe(f"{name}t{n}", f"{name}{n}", size_mm, 1, 1, material=material),
            Fixture(f"{name}{n}", kind, marked=n in marked),
        ]
        tee = f"{name}t{n}"
    return parts


def house(kinds=HOME, size_mm=20, **more):
    return service(pipe("A", "B", size_mm, 5, 0, "saddle"), *dwelling("B", "h", kinds, size_mm, **more))


def random_house(seed, fixtures, devices=("meter", "check_valve"), size_mm=25):
    """Any shape of tree, with fixtures of any flow, some of them in mid-pipe."""
    draw = random.Random(seed)
    parts, points = [pipe("A", "0", size_mm, 6, 1, *devices)], ["0"]
    for n in range(1, 2 * fixtures):
        size, length = draw.choice((13, 20, 25)), draw.uniform(3, 12)
        bends = {"bends_90": draw.randrange(3), "tee": draw.choice(("run", "branch", None))}
        parts.append(pipe(draw.choice(points[-6:]), str(n), size, length, draw.uniform(-1, 2), **bends))
        points.append(str(n))
    for point in draw.sample(points, fixtures):
        flow_lpm = draw.choice((None, draw.randint(5, 30), draw.uniform(5, 30)))
        parts.append(Fixture(point, draw.choice(HOME), flow_lpm=flow_lpm))
    return service(*parts)

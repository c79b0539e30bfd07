"""Changes to the sample drawings that must change nothing, and losses that must never pass in silence."""

import cmath
import math
from dataclasses import replace
from functools import cache
from pathlib import Path
from random import Random

import pytest

from dxfio.load import load
from dxfio.read import plane, read

SAMPLES = Path(__file__).parents[2] / "data" / "drawings"
NAMES = sorted(path.stem for path in SAMPLES.glob("*.dxf"))


@cache
def reading_of(name):
    return read(load(SAMPLES / f"{name}.dxf"))


def essence(reading):
    """All that lies on the way to each outlet, whatever the points are called."""
    assert reading.readable, reading.findings
    network = reading.services[0].calculated.network
    outlets = [(f.point, f.kind, f.marked, f.flow_lpm, f.loss_m) for f in network.fixtures]
    outlets += [(m.point, m.family, m.one_room) for m in network.dwellings]

    def fittings(section):
        return [(d.kind, d.size_mm, d.loss_m) for d in section.devices]

    def way(point):
        return [
            (s.material, s.size_mm, round(s.length_m, 3), round(s.rise_m, 3), s.bends_90, s.tee, fittings(s))
            for s in network.path(point)
        ]

    return sorted(repr((what, way(point))) for point, *what in outlets)


def mapped(sheet, factor=1, shift=0):
    """The sheet multiplied by one complex number, and moved by another."""
    size, turn = abs(factor), math.degrees(cmath.phase(factor))

    def move(p):
        z = p and complex(*p) * factor + shift
        return p and (z.real, z.imag)

    def stroke(s):
        return replace(
            s, points=tuple(map(move, s.points)), centre=move(s.centre), radius=s.radius and s.radius * size
        )

    def text(t):
        return replace(
            t, at=move(t.at), height=t.height * size, width=t.width * size, angle_deg=t.angle_deg + turn
        )

    return replace(
        sheet,
        strokes=tuple(map(stroke, sheet.strokes)),
        texts=tuple(map(text, sheet.texts)),
        inserts=tuple(replace(i, at=move(i.at), angle_deg=i.angle_deg + turn) for i in sheet.inserts),
    )


@pytest.mark.parametrize("name", NAMES)
def test_moving_scaling_and_reordering_change_nothing(name):
    rng, sheet = Random(name), reading_of(name).sheet
    factor = 1 if name.startswith("plan") else 10 ** rng.uniform(-2, 2)  # a plan's size is its lengths
    sheet = mapped(sheet, factor, complex(rng.uniform(-1e7, 1e7), rng.uniform(-1e7, 1e7)))
    strokes = [replace(s, points=s.points[:: rng.choice((1, -1))]) for s in sheet.strokes]
    texts = list(sheet.texts)
    rng.shuffle(strokes)
    rng.shuffle(texts)
    assert essence(read(replace(sheet, strokes=tuple(strokes), texts=tuple(texts)))) == essence(
        reading_of(name)
    )


@pytest.mark.parametrize("name", NAMES)
def test_a_sheet_pasted_onto_itself_reads_the_same(name):
    sheet = reading_of(name).sheet

    def later(index):
        return None if index is None else index + len(sheet.inserts)

    twice = replace(
        sheet,
        strokes=(*sheet.strokes, *(replace(s, insert=later(s.insert)) for s in sheet.strokes)),
        texts=(*sheet.texts, *(replace(t, insert=later(t.insert)) for t in sheet.texts)),
        inserts=(*sheet.inserts, *(replace(i, parent=later(i.parent)) for i in sheet.inserts)),
    )
    assert essence(read(twice)) == essence(reading_of(name))
    assert read(twice).findings == reading_of(name).findings


@pytest.mark.parametrize("degrees", [1, 37, 90, 135, 180, 251])
def test_turning_a_plan_changes_nothing(degrees):
    turned = mapped(reading_of("plan-only").sheet, cmath.rect(1, math.radians(degrees)))
    assert essence(read(turned)) == essence(reading_of("plan-only"))


def some(name, items, count=3):
    return Random(name).sample(items, min(count, len(items)))


@pytest.mark.parametrize("name", [n for n in NAMES if not n.startswith("plan")])
def test_a_deleted_length_is_missed(name):
    whole = reading_of(name)
    lengths = [i for i in sorted(whole.taken.labels) if whole.labels[i].length_m]
    assert lengths
    for i in some(name, lengths):
        texts = whole.sheet.texts[:i] + whole.sheet.texts[i + 1 :]
        errors = [f for f in read(replace(whole.sheet, texts=texts)).findings if f.severity == "error"]
        assert any(f.code == "missing-length" and f.at for f in errors), whole.sheet.texts[i]


@pytest.mark.parametrize("name", [n for n in NAMES if n != "plan-and-isometric"])
def test_a_gap_in_any_pipe_is_found(name):
    whole = reading_of(name)
    h, strokes = whole.text_height, whole.sheet.strokes
    long = [i for i in sorted(whole.taken.pipes) if strokes[i].length > 6 * h]
    assert long
    for i in some(name, long):
        at = plane.between(*strokes[i].points, 0.37)
        cut = []
        for k, s in enumerate(strokes):
            along, away = plane.project(at, s.points)
            if (k in whole.taken.pipes or s.points == strokes[i].points) and away < 0.3 * h:
                parts = plane.cut(s.points, 0, along - h / 2), plane.cut(s.points, along + h / 2, s.length)
                cut += [replace(s, points=tuple(part)) for part in parts]
            else:
                cut.append(s)
        spoilt = read(replace(whole.sheet, strokes=tuple(cut)))
        if any(math.dist(at, s.at) < 2 * h for s in whole.symbols):
            continue  # a pipe may stop at a symbol
        assert any(f.code == "disconnected" and math.dist(f.at, at) < h for f in spoilt.findings), at
        assert not spoilt.readable

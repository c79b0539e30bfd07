import pytest

from calc.findings import InputError
from dxfio.site import Reference
from kyusui.offsets import BuriedPoint
from kyusui.survey.cells import Cell
from kyusui.survey.names import point_of, reference_of

BURIED = [
    BuriedPoint("saddle", "split_tee", (0, 0)),
    BuriedPoint("stop_cock", "stop_cock_b", (0, 1)),
    BuriedPoint("meter", "meter", (0, 3)),
    BuriedPoint("stop_cock_2", "gate_valve", (0, 2)),
]
REFERENCES = [
    Reference("境界杭 K1", "boundary_stake", (0, 0)),
    Reference("K2", "boundary_stake", (1, 0)),
    Reference("電柱 No.12", "utility_pole", (2, 0)),
    Reference("R1", "manhole", (3, 0)),
]


@pytest.mark.parametrize(
    ("words", "name"),
    [
        ("分岐,分水栓,サドル,サドル付分水栓,割T字管,分岐位置,saddle,Branch", "saddle"),
        (
            "止水栓,第1止水栓,第一止水栓,乙止水栓,止水栓 φ20,stop_cock,Stop cock 1,first stop cock",
            "stop_cock",
        ),
        ("止水栓2,第二止水栓,止水栓②,止水栓 No.2,仕切弁,stop_cock_2", "stop_cock_2"),
        ("メーター,メータ,量水器,水道メーター,METER", "meter"),
    ],
)
def test_names_of_buried_points(words, name):
    at = next(point.at for point in BURIED if point.name == name)
    for word in words.split(","):
        assert point_of(Cell(word, 2, 0), BURIED, {}) == (name, at), word


@pytest.mark.parametrize(
    ("word", "expected"),
    [
        ("標示杭", ("marker_stake", None)),
        ("Marker 2", ("marker_stake_2", None)),
        ("メーター手前の曲がり", ("メーター手前の曲がり", None)),
        ("B", ("B", (5, 5))),
    ],
)
def test_other_points(word, expected):
    assert point_of(Cell(word, 2, 0), BURIED, {"B": (5, 5)}) == expected


def test_a_kind_that_fits_two_valves_is_refused():
    with pytest.raises(InputError, match="survey-ambiguous-name"):
        point_of(Cell("ボール止水栓", 2, 0), BURIED, {})


@pytest.mark.parametrize(
    ("word", "index"), [("K1", 0), ("k-1", 0), ("境界杭K2", 1), ("電柱", 2), ("No.12", 2), ("マンホール", 3)]
)
def test_names_of_references(word, index):
    assert reference_of(Cell(word, 2, 1), REFERENCES) == REFERENCES[index]


@pytest.mark.parametrize(
    ("word", "code"),
    [("K9", "unknown-reference"), ("電柱 K2", "unknown-reference"), ("境界杭", "ambiguous-name")],
)
def test_a_reference_is_never_guessed(word, code):
    with pytest.raises(InputError, match=code):
        reference_of(Cell(word, 2, 1), REFERENCES)

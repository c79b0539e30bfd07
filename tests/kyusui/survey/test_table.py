import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from calc.findings import InputError
from kyusui.messages import describe, remedy
from kyusui.survey.cells import MOST_BYTES, MOST_ROWS
from kyusui.survey.table import parse

HEADER = "測点,基準点,距離,土被り\n"
PLAIN = HEADER + "分岐,K1,5.04,0.8\n分岐,K2,17.59,\n止水栓,K1,3.73,\n"
VALUES = [("分岐", "K1", 5.04, 0.8), ("分岐", "K2", 17.59, None), ("止水栓", "K1", 3.73, None)]


def values(data):
    entries, _ = parse(data.encode() if isinstance(data, str) else data)
    return [
        (e.point.text, e.reference.text, e.distance and e.distance.metres, e.cover and e.cover.metres)
        for e in entries
    ]


def refusals(data):
    with pytest.raises(InputError) as refusal:
        values(data)
    for finding in refusal.value.findings:
        assert all(describe(finding, lang) and remedy(finding, lang) for lang in ("ja", "en"))
    return [(f.code, f.params.get("row"), f.params.get("column")) for f in refusal.value.findings]


@pytest.mark.parametrize("encoding", ["cp932", "utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be"])
@pytest.mark.parametrize(
    ("delimiter", "line_end"), [(",", "\r\n"), ("\t", "\r\n"), (";", "\n"), ("，", "\r")]
)
def test_every_way_of_saving(encoding, delimiter, line_end):
    assert values(PLAIN.replace(",", delimiter).replace("\n", line_end).encode(encoding)) == VALUES


@pytest.mark.parametrize(
    "text",
    [
        "Cover (m),Distance_m,Reference,Point\n0.8,5.04,K1,分岐\n,17.59,K2,分岐\n,3.73,K1,止水栓",
        "山田邸 実測,,,\n,,,\n\n" + PLAIN.replace("\n止", "\n,,,\n止") + "合計,,26.36,\n以上\n",
        "測　点,基準点名,距離（ｍ）,土被り\n分岐,Ｋ１,５．０４,０．８\n分岐,K2,17.59,－\n止水栓, K1 , 3.73 ,",
        HEADER + '分岐,K1,5.04m,80cm\n分岐,K2,"17,590 mm"\n止水栓,K1,３７３㎝',
        "測点,基準点,距離[mm],土被り(cm)\n分岐,K1,5040,80\n分岐,K2,17590\n止水栓,K1,3.73m",
        ",,,単位：mm\n" + HEADER + "分岐,K1,5040,800\n分岐,K2,17590\n止水栓,K1,3730",
        "測点,基準点,距離,単位,土被り(m)\n分岐,K1,504,cm,0.8\n分岐,K2,17.59,m\n止水栓,K1,3730,mm",
        HEADER + "分岐,K1,5.04,H=0.8\n,K2,17m59\n止水栓\n〃,K1,3.73",
        "No,対象,測点,距離,深さ,備考\n1,分岐,K1,5.04,0.8,\"角,\n北\"\n2,分岐,K2,17.59\n3,止水栓,K1,3.73,,2回",
        "sep=;\n測点;基準点;距離;土被り\n分岐;K1;5,04;0,8\n分岐;K2;17,59;\n止水栓;K1;3,73;",
        HEADER + "分岐,K1,5.04,0.8\n分岐,K2,17.59\n\n距離(cm),測点,基準点\n373,止水栓,K1",
    ],
    ids=[
        "English, reordered", "title, blank and total rows", "full width", "units in cells",
        "units in headings", "unit in a note", "unit in a column", "merged cells",
        "測点 as the reference", "decimal commas", "two tables",
    ],
)  # fmt: skip
def test_every_way_of_typing(text):
    assert values(text) == VALUES


@pytest.mark.parametrize(
    ("row", "code", "column"),
    [
        ('分岐,K3,"5,040"', "survey-comma", "C"),
        ("分岐,K3,5040", "survey-out-of-range", "C"),
        ("分岐,K3,0", "survey-out-of-range", "C"),
        ("分岐,K3,5.04,80", "survey-out-of-range", "D"),
        ("分岐,K3,5,04", "survey-not-a-length", "D"),
        ("分岐,K3,5,4,0.8", "survey-stray-cell", "E"),
        *(
            (f"分岐,K3,{x}", "survey-not-a-length", "C")
            for x in ("-5", "nan", "5月4日", "5.0.4", "5~6", "5m4")
        ),
        ("分岐,K3,16ft", "survey-not-a-length", "C"),
        ("分岐,K3,", "survey-blank", "C"),
        ("分岐,,5.04", "survey-blank", "B"),
        ('分岐,"K3,5.04', "survey-quote", None),
    ],
)
def test_a_doubtful_cell_is_refused_by_row_and_column(row, code, column):
    assert refusals("表題\n\n" + PLAIN + row) == [(code, 7, column)]


@pytest.mark.parametrize(
    ("data", "expected"),
    [
        (b"", ("survey-empty", None, None)),
        (HEADER, ("survey-empty", None, None)),
        ("分岐,K1,5.04", ("survey-no-header", None, None)),
        ("測点,基準点,距離,実測値\n分岐,K1,5,6", ("survey-column-twice", 1, "D")),
        ("point,reference,distance (ft)\nsaddle,K1,5", ("survey-unit", 1, "C")),
        ("単位:cm\n単位:mm\n" + HEADER + "分岐,K1,5040", ("survey-unit", 2, "A")),
        (HEADER + ",K1,5.04", ("survey-blank", 2, "A")),
        (b"PK\x03\x04", ("survey-workbook", None, None)),
        (HEADER.encode("cp932") + b"\x81,K1,5", ("survey-encoding", 2, None)),
        (HEADER + "分岐,K1,5.04\n" * MOST_ROWS, ("survey-too-large", None, None)),
        (b" " * (MOST_BYTES + 1), ("survey-too-large", None, None)),
    ],
    ids=lambda value: value[0] if isinstance(value, tuple) else "",
)
def test_a_file_that_cannot_be_read(data, expected):
    assert refusals(data) == [expected]


def test_every_bad_cell_comes_in_one_run():
    assert [row for _, row, _ in refusals(HEADER + "分岐,K1,x\n分岐,K2,5\n分岐,K3,")] == [2, 4]


def test_a_measurement_typed_into_one_cell_is_not_dropped_in_silence():
    _, warnings = parse((PLAIN + "止水栓 K2 17.26").encode())
    assert [(f.code, f.params["row"]) for f in warnings] == [("survey-row-skipped", 5)]


@settings(derandomize=True, max_examples=150, deadline=None)
@given(st.text(',"\n0123456789.cm-〃K分岐単位', max_size=40))
def test_any_rows_end_in_lengths_or_a_refusal(rows):
    try:
        found = values(HEADER + rows)
    except InputError:
        assert refusals(HEADER + rows)
    else:
        assert all(distance is None or 0 < distance <= 100 for _, _, distance, _ in found)


def test_a_numbered_point_is_no_remark():
    assert values(PLAIN + "#1止水栓,K2,2.26,\n# 再測,K3,9.99,\n") == [*VALUES, ("#1止水栓", "K2", 2.26, None)]

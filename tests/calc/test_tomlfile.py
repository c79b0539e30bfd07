import msgspec
import pytest

from calc.findings import InputError
from calc.standards import load_standard
from calc.tomlfile import read_toml


class Sample(msgspec.Struct, forbid_unknown_fields=True):
    rise_m: float = 0.0
    name: str = ""
    sizes: tuple[int, ...] = ()


@pytest.fixture
def read(tmp_path):
    def read(content):
        (tmp_path / "a.toml").write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_toml(tmp_path / "a.toml", Sample)

    return read


def faults(read, content):
    with pytest.raises(InputError) as refused:
        read(content)
    return [(f.code, f.params.get("line", f.params.get("key"))) for f in refused.value.findings]


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "cp932", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
)
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_as_editors_save_it(read, encoding, newline):
    text = newline.join(["# 表の値", "rise_m = 1.5", 'name = "給水表示"', ""])
    assert read(text.encode(encoding)) == Sample(1.5, "給水表示")


def test_full_width_outside_strings_only(read):
    text = 'ｒｉｓｅ＿ｍ　＝　－１．５　＃ "メモ\nname ＝ ”Ａ＃１”\nsizes = ［１３、２０］'
    assert read(text) == Sample(-1.5, "Ａ＃１", (13, 20))
    assert read('name = "“１” # ２" # it\'s').name == "“１” # ２"


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        (r'"C:\new\table.toml"', r"C:\new\table.toml"),
        (r'"C:\\new\\table.toml"', r"C:\new\table.toml"),
        (r'"図面\凡例.dxf"', r"図面\凡例.dxf"),
        (r'"a\tb"', "a\tb"),
        ("2026-04-01", "2026-04-01"),
    ],
)
def test_pasted_paths_and_dates_are_text(read, written, meant):
    assert read(f"name = {written}").name == meant


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("\nrise_m = 1,5", [("toml-value-syntax", 2)]),
        ("rise_m = 1.5m", [("toml-value-syntax", 1)]),
        ("name = 柏市", [("toml-value-syntax", 1)]),
        ('\n\nname = "open', [("toml-syntax", 3)]),
        ("rise_m = 1\nrise_m = 2", [("toml-key-twice", 2)]),
        (
            'rise = 1\nname = 2\nsizes = [13, "x"]',
            [("toml-misspelt-key", "rise"), ("toml-needs-text", "name"), ("toml-needs-whole", "sizes[2]")],
        ),
        (b"\nname = '\x81 '", [("toml-encoding", 2)]),
        ("rise_m = inf", [("toml-needs-number", "rise_m")]),
        (b"PK\x03\x04\x00\x00\x00\x00\xff", [("toml-not-text", None)]),
        ("sizes = " + "[" * 5000, [("toml-not-text", None)]),
        ("#" * 2_000_001, [("toml-too-large", None)]),
    ],
    ids=range(11),
)
def test_every_fault_is_named_with_its_line_or_key(read, content, expected):
    assert faults(read, content) == expected


def test_a_folder_is_not_a_file(tmp_path):
    with pytest.raises(InputError, match="toml-not-found"):
        read_toml(tmp_path, Sample)


def test_a_key_of_digits_is_text_where_text_is_wanted(tmp_path):
    path = tmp_path / "own.toml"
    path.write_text('extends = "town"\n[supply.occupancy]\n"1" = 2\n"2LDK" = -1\n', encoding="utf-8")
    with pytest.raises(InputError) as refusal:
        load_standard(str(path))
    assert [f.params["key"] for f in refusal.value.findings] == ["supply.occupancy.2LDK"]

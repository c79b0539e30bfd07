"""What is written on an isometric. It is the notation that `symbols.grammar` reads: always Japanese."""

from calc.network import Device, DwellingMark, Fixture, Section
from dxfio.reading import SECTION_ENDERS, Main
from kyusui.iso.model import Run
from kyusui.messages import term
from symbols.grammar import parse
from symbols.shapes import drawn_shape

TITLE, LEGEND, REMOVED, ONE_ROOM = "立面図", "凡例", "撤去", "ワンルーム"
ROAD_SIDE, PRIVATE_SIDE = "公道内", "宅地内"
MAIN, CROSSING, PIPE_SORTS = "配水管", "管の交差", ("新設", "既設", "撤去")
UNITS = "単位: 口径 mm、延長 m"
CARRIED = ("省略した管種・口径は、", "上流側と同じとする。")


def figure(value: float) -> str:
    """With all its digits, so that it reads back as the same number.

    >>> figure(12.0), figure(0.196), figure(2.04081632653)
    ('12', '0.196', '2.040816')
    """
    return f"{value:.6f}".rstrip("0").rstrip(".")


def pipe_name(section: Section | Main) -> str:
    return f"{section.material}φ{section.size_mm}"


def main_label(main: Main) -> str:
    return f"{MAIN} {pipe_name(main)}" if main.size_mm else MAIN


def run_label(run: Run, brief: bool) -> str:
    """If `brief`, without the material, or the material and size, that carry on from the pipe before."""
    section, feeder = run.section, run.feeder
    if not (section and run.length_m):
        return run.words
    while feeder and feeder.form == "pipe" and not feeder.length_m:
        feeder = feeder.feeder
    before = feeder.section if brief and feeder and feeder.form != "main" else None
    pipe = f"{pipe_name(section)}-"
    if before and before.material == section.material:
        pipe = "" if before.size_mm == section.size_mm else f"φ{section.size_mm}-"
    return f"{pipe}{run.length_m:.1f}" + " 口径固定" * section.locked


def _size_and_loss(thing: Device | Fixture) -> tuple[str, str]:
    size = f" φ{thing.size_mm}" if thing.size_mm else ""
    return size, "" if thing.loss_m is None else f"損失{figure(thing.loss_m)}m"


def device_note(device: Device, one_room: bool) -> str:
    """Nothing where the legend says it all."""
    size, loss = _size_and_loss(device)
    more = "".join(f" {word}" for word in (loss, ONE_ROOM * one_room) if word)
    needs_name = drawn_shape(device.kind).kind != device.kind or device.kind in SECTION_ENDERS
    return term(device.kind) + size + more if size or more or needs_name else ""


def outlet_note(outlet: Fixture | DwellingMark, point: str, floor: int | None, one_room: bool) -> list[str]:
    lines = _fixture_note(outlet, floor) if isinstance(outlet, Fixture) else _dwellings_note(outlet)
    if point and parse(named := f"{point} {lines[0]}").tag == point:
        lines[0] = named
    return lines + [ONE_ROOM] * (one_room and isinstance(outlet, Fixture))


def _fixture_note(fixture: Fixture, floor: int | None) -> list[str]:
    """The drafter's own name for it, unless that would read as something else."""
    said = parse(fixture.name)
    name = fixture.name if said.kind == fixture.kind and said.name == fixture.name else term(fixture.kind)
    storey = "" if floor in (None, 1) else f"{floor}階 ".replace("-", "地下")
    size, loss = _size_and_loss(fixture)
    flow = "" if fixture.flow_lpm is None else f" {figure(fixture.flow_lpm)}L/min"
    head = "" if fixture.min_head_m is None else f"必要水頭{figure(fixture.min_head_m)}m"
    lines = (storey + name + size, ("同時" * fixture.marked + flow).strip(), loss, head)
    return [line for line in lines if line]


def _dwellings_note(mark: DwellingMark) -> list[str]:
    lines = [
        f"{word} {count}戸"
        for word, count in (("ファミリー", mark.family), (ONE_ROOM, mark.one_room))
        if count
    ]
    return lines + ([f"居住人数 {figure(mark.residents)}人"] if mark.residents else [])


def conditions_notes(standard: str, pressure_mpa: float | None, cover_m: float | None) -> list[str]:
    notes = [f"適用基準 {standard}"] if standard else []
    notes += [f"設計水圧 {figure(pressure_mpa)}MPa"] if pressure_mpa else []
    return notes + ([f"土被り {figure(cover_m)}m"] if cover_m else [])

"""Whole sheets, each with the truth about it."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from random import Random

from calc.network import Network
from tests.drafting import glyphs, scenery
from tests.drafting.defects import DEFECTS, spoil
from tests.drafting.export import sheet_origin, to_dxf, units_per_mm
from tests.drafting.layout import Projection, ends_of, make_crossing, stretch
from tests.drafting.paper import CrowdedError, Line, Paper, Text, heading, shape_of, xy
from tests.drafting.service import Run, network_of
from tests.drafting.strokes import MISS_MM
from tests.drafting.style import Style, random_style
from tests.drafting.trees import HEADER_MM, random_service
from tests.drafting.views import Drafter, Figure

_MAINS = ("配水管 DIP φ100", "配水管 HIVP φ75", "DIP・GX φ150", "配水管 φ100")


@dataclass(frozen=True)
class Truth:
    """What a reviewer reads. The slack is what a ruler on a plan leaves open."""

    networks: tuple[Network, ...]
    pressure_mpa: float
    slack_per_run_m: float = 0.0
    slack_per_header_m: float = 0.0


@dataclass(frozen=True)
class Drawing:
    """With a defect, `truth` is that of the drawing before it was spoilt."""

    data: bytes = field(repr=False)
    truth: Truth = field(repr=False)
    style: Style
    defect: str | None = None
    defect_at: tuple[float, float] | None = None
    papers: Sequence[Paper] = field(default=(), repr=False)


def generate(seed: int, defect: str | None = None, **fixed) -> Drawing:
    """A random drawing. `fixed` sets switches of its `Style`; `defect` is one of `DEFECTS`."""
    needs = (
        {name: Random(seed).choice(choices) for name, choices in DEFECTS[defect].items()} if defect else {}
    )
    habits = Random(f"style {seed}")
    for attempt in range(600):
        if attempt % 100 == 0:  # a few styles leave no room for the labels
            style = random_style(habits, **fixed | needs)
        try:
            return _draw(new_drafter(style, Random(f"{seed} {attempt}")), defect)
        except CrowdedError:
            continue
    raise CrowdedError(seed, style)


def new_drafter(style: Style, rng: Random) -> Drafter:
    names = {kind: rng.choice(words) for kind, words in glyphs.NAMES.items()}
    return Drafter(style, rng, glyphs.symbol_set(style.symbol_set, rng), names)


def _draw(drafter: Drafter, defect: str | None) -> Drawing:
    style, rng = drafter.style, drafter.rng
    services = [random_service(rng, style) for _ in range(1 + style.two_services)]
    plans = [f for first in services for f in _plan(drafter, first)] if style.views != "isometric" else []
    isometrics = [_isometric(drafter, first) for first in services] if style.views != "plan" else []
    pressure_mpa = rng.choice((0.2, 0.25, 0.3, 0.35, 0.196))
    notes = [f"設計水圧 {pressure_mpa}MPa"]
    if style.header_note:
        notes.append(rng.choice(("※ヘッダー以降 13XPEP", "※ヘッダー以降はXPEP φ13とする")))
    papers = [figure.paper for figure in (*plans, *isometrics)]
    if style.frozen_layer:
        _add_abandoned_pipe((isometrics or plans)[0])
    papers += [scenery.legend(drafter)] if style.legend else []
    size = arrange(papers)
    border, written = scenery.frame(drafter, size, notes)
    at = None
    if defect == "pressure":
        border.items.remove(written[0])
        at = written[0].centre
    elif defect:
        at = spoil(isometrics or plans, defect)
    papers.append(border)
    m_per_mm = style.scale / 1000 if style.views == "plan" else 0
    truth = Truth(
        tuple(map(network_of, services)),
        pressure_mpa,
        m_per_mm * (0.05 + MISS_MM * style.untidy_ends),
        m_per_mm * (HEADER_MM + 2) * style.symbol_size,
    )
    where = None if at is None else xy((at + sheet_origin(style)) * units_per_mm(style))
    return Drawing(to_dxf(papers, size, style, rng), truth, style, defect, where, papers)


def arrange(papers: Sequence[Paper]) -> complex:
    """Put the figures side by side, and return the size of a sheet that holds them."""
    x, top = 20.0, 0.0
    for paper in papers:
        low, high = paper.bounds
        paper.origin = complex(x, 42) - low
        x, top = x + (high - low).real + 35, max(top, (high - low).imag)
    return complex(max(x, 260), top + 65)


def _lengths(drafter: Drafter, first: Run, view: Projection) -> dict[Run, float]:
    lengths = stretch(first, view, lambda run: drafter.least_mm(run, view.plan))
    if drafter.style.self_crossing:
        make_crossing(first, view, lengths, drafter.rng)
    return lengths


def _title(figure: Figure, words: str) -> None:
    if figure.style.titles:
        low, high = figure.paper.bounds
        figure.paper.write(Text((words,), complex((low + high).real / 2, low.imag - 9), 1, 4.0, "note"))


def _isometric(drafter: Drafter, first: Run) -> Figure:
    style, rng = drafter.style, drafter.rng
    view = Projection(*map(heading, style.axes_deg), False, style.symbol_size, style.sheared)
    figure = Figure(drafter, view, first, ends_of(first, view, _lengths(drafter, first, view)), Paper())
    figure.draw_symbols()
    _draw_main(figure)
    figure.draw_pipes()
    figure.write_labels()
    _title(figure, rng.choice(("立面図", "立面図", "立体図", "アイソメ図", "系統図")))
    return figure


def _draw_main(figure: Figure) -> None:
    """The main, where it keeps clear of the service."""
    left, right, way = figure.rng.uniform(15, 40), figure.rng.uniform(50, 70), figure.view.x
    near = figure.paper.near(shape_of((-way * left, way * right)), 7)
    if any(t.kind == "pipe" and t.owner is not figure.start for t, _ in near):
        raise CrowdedError
    figure.draw_main(left, right, figure.rng.choice(_MAINS))


def _plan(drafter: Drafter, first: Run) -> list[Figure]:
    """One figure for each floor. The runs take the lengths at which they are drawn."""
    style, rng = drafter.style, drafter.rng
    turn = heading(style.turn_deg)
    view = Projection(turn, turn * 1j, True, style.symbol_size)
    lengths = _lengths(drafter, first, view)
    for run, mm in lengths.items():
        run.length_m = round(mm * style.scale / 1000, 1)
    ends = ends_of(first, view, lengths)
    risers = [run for run in first.walk() if run.storey]
    floors = [
        Figure(drafter, view, start, ends, Paper()) for start in (first, *(r.children[0] for r in risers))
    ]
    tag = rng.choice(("PS1", "R1", "①", "A"))
    for floor in floors:
        floor.riser_words = dict.fromkeys(risers, (tag,) if style.floors_joined_by == "tag" else ())
        floor.draw_symbols()
    _draw_main(floors[0])
    site = scenery.Site(drafter, floors)
    if style.walls:
        site.draw_plot()
        site.draw_building()
    for floor in floors:
        floor.draw_pipes()
        floor.write_labels()
    if style.walls:
        site.name_rooms()
    pattern = rng.choice(("{}階平面図", "{}F 平面図", "{}階 平面図")) if risers else "平面図"
    for number, floor in enumerate(floors, 1):
        _title(floor, f"{pattern.format(number)} S=1{rng.choice('//:')}{style.scale}")
    return floors


def _add_abandoned_pipe(figure: Figure) -> None:
    """An earlier idea on a frozen layer: it is not on the paper, so it is not to be read."""
    a, b = figure.rng.choice(list(figure.ends.values()))
    start, way = (a + b) / 2, (b - a) / abs(b - a) * 1j
    figure.paper.items += [
        Line((start, start + way * 25), "frozen"),
        Text(("VP φ25 - 9.9",), start + way * (12 + 2j), way, role="frozen"),
    ]

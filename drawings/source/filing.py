"""Putting one job on the form: its floor plans, its isometric, or both."""

from collections.abc import Callable
from dataclasses import dataclass
from random import Random

from drawings.source import premises, stationery
from drawings.source.premises import Floor, Plot
from tests.drafting import wording
from tests.drafting.export import to_dxf
from tests.drafting.layout import Projection, ends_of
from tests.drafting.paper import Paper, Text, heading, shape_of, width_of
from tests.drafting.service import Run
from tests.drafting.style import Style
from tests.drafting.views import Drafter, Figure

HOUSE_STYLE = Style(spelling="{m}φ{s}-{l}", carried=True, strokes="trunks")
COVER = "土被り 0.8m"


@dataclass(frozen=True)
class Job:
    """A service's first run ends on the boundary, so that the road's part has a length of its own."""

    project: str
    standard: str
    pressure_mpa: float
    plot: Plot
    floors: tuple[Floor, ...]
    service: Run
    isometric_at: complex | None = None  # where the isometric's branch is on the sheet
    isometric: Run | None = None  # where it differs from the plan
    style: Style = HOUSE_STYLE
    title: str = "給水装置工事設計図"
    notes: tuple[str, ...] = ()
    extras: Callable[[Paper, Drafter], None] | None = None  # draws more on the ground floor


def draw(job: Job) -> list[Paper]:
    drafter = Drafter(job.style, Random(0), stationery.office_symbols(), stationery.NAMES)
    papers = _plans(job, drafter)
    if job.isometric_at:
        papers.append(_isometric(job, drafter, job.isometric_at))
    fields = {
        "工事名": job.project,
        "工事場所": "〇〇市〇〇町一丁目2番3号",
        "申込者": "〇〇 〇〇",
        "施工者": "〇〇設備",
        "主任技術者": "〇〇 〇〇",
    }
    conditions = (f"適用基準 {job.standard}", f"設計水圧 {job.pressure_mpa}MPa", COVER, *job.notes)
    return [*papers, stationery.form(drafter, job.title, fields, conditions)]


def dxf_of(job: Job) -> bytes:
    return to_dxf(draw(job), stationery.A3, job.style)


def _plans(job: Job, drafter: Drafter) -> list[Paper]:
    mm = 1000 / job.style.scale
    view = Projection(1, 1j, plan=True)
    ends = ends_of(job.service, view, {run: run.length_m * mm for run in job.service.walk()})
    ends = {run: (a + job.plot.branch * mm, b + job.plot.branch * mm) for run, (a, b) in ends.items()}
    risers = [run for run in job.service.walk() if run.storey]
    starts = [job.service, *(next(c for c in riser.children if not c.vertical) for riser in risers)]
    papers = []
    for number, (floor, start) in enumerate(zip(job.floors, starts, strict=True), 1):
        paper = Paper()
        paper.origin = floor.at
        figure = Figure(drafter, view, start, ends, paper)
        figure.riser_words = dict.fromkeys(risers, ("PS1",))
        figure.draw_symbols()
        premises.draw_building(paper, floor, mm)
        if number == 1:
            premises.draw_plot(paper, drafter, job.plot)
            west, east = job.plot.branch.real * mm + 5, (job.plot.size - job.plot.branch).real * mm + 5
            figure.draw_main(west, east, job.plot.main)
            if job.extras:
                job.extras(paper, drafter)
        if number == len(starts):
            premises.dimension_building(paper, floor, mm)
        figure.draw_pipes()
        figure.write_labels()
        premises.name_rooms(paper, floor, mm)
        _title(paper, f"{f'{number}階' if risers else ''}平面図 S=1/{job.style.scale}")
        papers.append(paper)
    return papers


def _isometric(job: Job, drafter: Drafter, branch: complex) -> Paper:
    def paper_mm(run: Run) -> float:
        label = width_of("".join(wording.pipe_words(job.style, run, with_length=True)))
        return run.paper_mm or max(label + 7, 17 if run.axis.endswith("x") else 11) + 8 * (
            run is first
        ) + drafter.device_pitch_mm(run) * len(run.devices)

    first, paper = job.isometric or job.service, Paper()
    view = Projection(*map(heading, job.style.axes_deg), plan=False)
    figure = Figure(
        drafter, view, first, ends_of(first, view, {run: paper_mm(run) for run in first.walk()}), paper
    )
    figure.draw_symbols()
    figure.draw_main(10, 50, job.plot.main)
    boundary = figure.ends[first][1]
    paper.line((boundary - 10, boundary + 32), "boundary")
    paper.take(shape_of((boundary + 10, boundary + 32)), "leader")
    paper.write_from(boundary + 22 + 2.2j, "宅地内")
    paper.write_from(boundary + 22 - 2.2j, "公道内")
    figure.draw_pipes()
    figure.write_labels()
    paper.write_from(66 + 0j, "立面図", height=4.0)
    paper.origin = branch
    return paper


def _title(paper: Paper, words: str) -> None:
    low, high = paper.bounds
    paper.write(Text((words,), complex((low + high).real / 2, low.imag - 5), 1, 4.0, "note"))

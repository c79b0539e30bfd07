"""The order in which a reviewer follows a calculation: from each fixture in use back to the main.

A *run* is a chain of sections with no branch in use on the way. It opens with what its far point needs: a
fixture, dwellings that are not drawn, a booster's suction side, or the largest of the runs that meet there.
A *step* is one row of a run: head_m = loss_m × factor + rise_m, but for a head that is simply needed.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Literal

from calc.result import FixtureResult, Loss, Result, SectionResult
from kyusui.messages import term
from kyusui.sheets.words import brief, fixture_name, say, section_name, span

_SAME_M = 1e-6


@dataclass(eq=False, slots=True)
class Run:
    opening: Literal["fixture", "dwellings", "junction", "booster"]
    point: str
    opening_m: float
    fixture: FixtureResult | None = None
    beyond: tuple["Run", ...] = ()  # at a junction, the largest first; or the one that a booster feeds
    sections: list[SectionResult] = field(default_factory=list)  # against the flow
    number: int = 0

    @property
    def top(self) -> str:
        """The point nearest to the main."""
        return self.sections[-1].section.start if self.sections else self.point

    @property
    def head_m(self) -> float:
        """What it needs at `top`."""
        return (self.sections[-1].needed_start_m or 0.0) if self.sections else self.opening_m

    @property
    def name(self) -> str:
        return span(self.top, self.point) if self.sections else self.point


@dataclass(frozen=True, slots=True)
class Step:
    name: str
    head_m: float
    remark: str = ""
    flow_lpm: float | None = None
    size_mm: int | None = None
    bore_mm: float | None = None
    velocity_mps: float | None = None
    gradient_permille: float | None = None
    length_m: float | None = None
    loss_m: float | None = None
    factor: float | None = None
    rise_m: float | None = None
    section: SectionResult | None = None  # that it is, or is on
    left_out: bool = False  # a device whose loss nobody knows

    @property
    def is_pipe(self) -> bool:
        return self.velocity_mps is not None


def runs_of(result: Result) -> list[Run]:
    """Each run comes after those beyond it, and the last one ends at the main."""
    arriving: defaultdict[str, list[Run]] = defaultdict(list)
    for used in result.fixtures:
        if used.needed_m is not None:
            arriving[used.fixture.point].append(Run("fixture", used.fixture.point, used.needed_m, used))
    boosted = {booster.point for booster in result.boosters}
    for row in reversed(result.sections):
        point, needed = row.section.end, row.needed_end_m
        if needed is None:
            continue
        meeting = arriving.pop(point, [])
        if point in boosted:
            meeting = [Run("booster", point, needed, beyond=(_joined(meeting),))]
        elif all(run.head_m < needed - _SAME_M for run in meeting):
            meeting.append(Run("dwellings", point, needed))
        run = _joined(meeting)
        run.sections.append(row)
        arriving[row.section.start].append(run)
    return _numbered(_joined(arriving[result.network.root]))


def _joined(meeting: list[Run]) -> Run:
    """The run that goes on from where these meet. If there are several, they end here."""
    if len(meeting) == 1:
        return meeting[0]
    ranked = sorted(meeting, key=lambda run: -run.head_m)
    return Run("junction", ranked[0].top, ranked[0].head_m, beyond=tuple(ranked))


def _numbered(last: Run) -> list[Run]:
    """One branch at a time, beginning with the one that governs."""
    listed, waiting = [], [last]
    while waiting:
        listed.append(waiting.pop())
        waiting += listed[-1].beyond
    listed.reverse()
    for number, run in enumerate(listed, 1):
        run.number = number
    return listed


def steps_of(run: Run) -> Iterator[Step]:
    """The first step of a run that opens at a junction or a booster carries the head needed there."""
    if run.fixture:
        yield from _fixture_steps(run.fixture)
    else:
        remark = _comparison(run) if run.opening == "junction" else say(f"{run.opening}_remark")
        yield Step(say(f"{run.opening}_step", point=run.point), run.opening_m, remark)
    for row in run.sections:
        yield _pipe_step(row)
        for loss in (*row.fittings, *reversed(row.devices)):
            yield _loss_step(_loss_name(loss), loss, row.flow_lpm, row.factor, row)


def _comparison(run: Run) -> str:
    words, above = "", None
    for rival in run.beyond:
        head = brief(rival.head_m, 2)
        words += "" if above is None else say("equals" if head == above else "exceeds")
        words += say("rival", number=rival.number, name=rival.name, head=rival.head_m)
        above = head
    return words


def _fixture_steps(used: FixtureResult) -> Iterator[Step]:
    name = say("fixture_step", point=used.fixture.point, name=fixture_name(used.fixture))
    if used.min_head_m:
        yield Step(say("least_head"), used.min_head_m, say("least_head_remark"))
    if used.loss:
        yield _loss_step(name, used.loss, used.flow_lpm, used.factor, None)
    else:
        yield Step(name, 0.0, say("inlet_remark"), used.flow_lpm, used.size_mm)


def _pipe_step(row: SectionResult) -> Step:
    section = row.section
    remarks = [section.material, say("existing") if section.existing else ""]
    remarks += [say("bore", bore=brief(row.bore_mm, 1))] if row.bore_mm != section.size_mm else []
    return Step(
        say("pipe_step", name=section_name(section)),
        row.loss_m * row.factor + section.rise_m,
        " ".join(filter(None, remarks)),
        row.flow_lpm,
        section.size_mm,
        row.bore_mm,
        row.velocity_mps,
        row.gradient_permille,
        section.length_m,
        row.loss_m,
        row.factor,
        section.rise_m,
        row,
    )


def _loss_name(loss: Loss) -> str:
    return say("counted", name=term(loss.kind), count=loss.count) if loss.count > 1 else term(loss.kind)


def _loss_step(name: str, loss: Loss, flow_lpm: float, factor: float, row: SectionResult | None) -> Step:
    factor = factor if loss.factored else 1.0
    basis = "" if loss.basis == "table" else say(f"basis_{loss.basis.replace('-', '_')}")
    listed_as = say("listed_as", name=term(loss.listed_as)) if loss.listed_as else ""
    return Step(
        name,
        loss.loss_m * factor,
        " ".join(filter(None, (basis, loss.clause, listed_as))),
        flow_lpm,
        loss.size_mm,
        gradient_permille=loss.gradient_permille,
        length_m=loss.equivalent_length_m,
        loss_m=loss.loss_m,
        factor=factor,
        section=row,
        left_out=loss.basis == "none",
    )


def governing_runs(runs: Sequence[Run]) -> set[int]:
    """The numbers of the runs that decide the head at the main, and at each booster's discharge."""
    found, waiting = set(), [*runs[-1:], *(run for run in runs if run.opening == "booster")]
    while waiting:
        run = waiting.pop()
        if run.number not in found:
            found.add(run.number)
            waiting += run.beyond[:1]
    return found


def run_title(run: Run, governs: bool) -> str:
    title = say("run", number=run.number, name=run.name)
    return say("governing_run", title=title) if governs else title

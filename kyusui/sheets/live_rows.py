"""The section table as worksheet rows whose formulas repeat the calculation.

A name   B flow   C size   D bore   E velocity   F gradient   G length   H loss   I factor   J rise
K head   L remark, and hidden:   M too fast (0 or 1)   N flow or size changed (0 or 1)
"""

from collections.abc import Sequence
from dataclasses import dataclass, field

from calc.friction import too_fast
from calc.standards import Standard
from kyusui.sheets.runs import Run, Step, governing_runs, run_title
from kyusui.sheets.words import say
from kyusui.sheets.workbook import Entry, Formula, Tab

WIDTHS = (27, 8, 6.5, 7, 7, 9.5, 8, 10, 6.5, 8, 10, 36)
BEFORE_HEAD = 10  # columns


def velocity_formula(flow: str, bore: str) -> str:
    """m/s, from cells in L/min and mm."""
    return f"({flow}/60000/(PI()*({bore}/1000)^2/4))"


def gradient_formula(row: int, weston_up_to_mm: int, hazen_c: float) -> str:
    """‰, by Weston up to a nominal size and by Hazen-Williams above."""
    bore, velocity = f"(D{row}/1000)", velocity_formula(f"B{row}", f"D{row}")
    weston = f"(0.0126+(0.01739-0.1087*{bore})/SQRT({velocity}))/{bore}*{velocity}^2/(2*9.8)"
    hazen = f"10.666*{hazen_c}^(-1.85)*{bore}^(-4.87)*(B{row}/60000)^1.85"
    return f"=IF(B{row}=0,0,1000*IF(C{row}<={weston_up_to_mm},{weston},{hazen}))"


@dataclass
class LiveRows:
    """Writes runs onto a tab, and remembers the rows that later formulas refer to."""

    tab: Tab
    standard: Standard
    hazen_c: float
    velocity_bound: set[str]  # the ends of the sections that fail the service if they are too fast
    total_rows: dict[int, int] = field(default_factory=dict)  # by run number
    section_rows: dict[str, tuple[int, int]] = field(default_factory=dict)  # first and last, by section end

    def add_runs(self, runs: Sequence[Run], steps: Sequence[Sequence[Step]]) -> None:
        """It takes `rows_needed(steps)` rows, and the last has the head needed at the main."""
        governing = governing_runs(runs)
        for run, own in zip(runs, steps, strict=True):
            title = Entry(run_title(run, run.number in governing), span=len(WIDTHS))
            first = self.tab.add([title], "group") + 1
            for step in own:
                if step.flow_lpm is None:
                    self._add_head(step, run)
                else:
                    self._add_loss(step)
            label = Entry(say("subtotal", point=run.top), span=BEFORE_HEAD, align="right")
            total = Formula(f"=SUM(K{first}:K{self.tab.next_row - 1})", run.head_m)
            self.total_rows[run.number] = self.tab.add([label, Entry(total, 2), None], "total")

    def _add_head(self, step: Step, run: Run) -> None:
        head, remark = Entry(step.head_m, 2, is_input=True), step.remark
        if run.opening == "junction":
            rivals = ",".join(f"K{self.total_rows[rival.number]}" for rival in run.beyond)
            # In brackets the cells are one argument, of which MAX takes no more than 255.
            rivals = f"({rivals})" if len(run.beyond) > 255 else rivals
            head = Entry(Formula(f"=MAX({rivals})", step.head_m), 2)
            remark = say("largest_of", runs=say("comma").join(f"[{rival.number}]" for rival in run.beyond))
        self.tab.add([step.name, Entry(remark, span=BEFORE_HEAD - 1), head, None])

    def _add_loss(self, step: Step) -> None:
        row, flow = self.tab.next_row, Entry(step.flow_lpm, 1, is_input=True)
        if step.section:
            end = step.section.section.end
            pipe_row = row if step.is_pipe else self.section_rows[end][0]
            self.section_rows[end] = pipe_row, row
            flow = flow if step.is_pipe else Entry(Formula(f"=B{pipe_row}", step.section.flow_lpm), 1)
        cells = [
            step.name,
            flow,
            Entry(step.size_mm, 0, is_input=True),
            *self._friction(step, row),
            Entry(step.factor or 1.0, 2, is_input=True),
            Entry(step.rise_m, 2, is_input=step.is_pipe),
            Entry(Formula(f"=H{row}*I{row}+J{row}", step.head_m), 2),
            step.remark,
        ]
        self.tab.add(cells)
        self._add_checks(step, row)

    def _friction(self, step: Step, row: int) -> list[Entry | None]:
        """Columns D to H. A loss that was read from a table is a plain number."""
        if step.gradient_permille is None or step.length_m is None:
            return [None, None, None, None, Entry(step.loss_m or 0.0, 2, is_input=True)]
        size = step.size_mm or 0
        bore = step.bore_mm or size
        velocity = Formula("=" + velocity_formula(f"B{row}", f"D{row}"), step.velocity_mps or 0.0)
        return [
            Entry(Formula(f"=C{row}", size), 1) if bore == size else Entry(bore, 1, is_input=True),
            Entry(velocity, 2) if step.is_pipe else None,
            Entry(
                Formula(
                    gradient_formula(row, self.standard.friction.weston_up_to_mm, self.hazen_c),
                    step.gradient_permille,
                ),
                1,
            ),
            Entry(step.length_m, 2, is_input=True),
            Entry(Formula(f"=F{row}*G{row}/1000", step.loss_m or 0.0), 2),
        ]

    def _add_checks(self, step: Step, row: int) -> None:
        page = self.tab.page
        page.write_formula(
            f"N{row}", f"=IF(ABS(B{row}-{step.flow_lpm})+ABS(C{row}-{step.size_mm})>0.001,1,0)"
        )
        if step.is_pipe and step.section and step.section.section.end in self.velocity_bound:
            broken = too_fast(step.section.velocity_mps, self.standard)
            rule = f"=IF(ROUND(E{row},2)>{self.standard.velocity.limit_mps},1,0)"
            page.write_formula(f"M{row}", rule, None, int(broken))


def rows_needed(steps: Sequence[Sequence[Step]]) -> int:
    return sum(len(own) + 2 for own in steps)

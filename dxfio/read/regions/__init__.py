"""Stage 1: divide the sheet into tables, the legend, notes and what is left for the figures."""

from collections.abc import Sequence
from dataclasses import dataclass

from calc.findings import Finding
from dxfio.read.decisions import Decision
from dxfio.read.paper import Paper
from dxfio.read.regions.background import Background, find_background
from dxfio.read.regions.conditions import read_conditions
from dxfio.read.regions.grid import grid_lines
from dxfio.read.regions.remarks import Remarks, read_remarks
from dxfio.read.regions.schedules import Schedules, read_schedules
from dxfio.read.regions.tables import find_tables
from dxfio.read.regions.units import with_sheet_units
from dxfio.reading import Notes, Symbol
from dxfio.recognise import recognise
from symbols.label import Label

__all__ = ["Background", "Regions", "Remarks", "Schedules", "divide"]


@dataclass(frozen=True)
class Regions:
    paper: Paper  # without the tables and the legend
    labels: Sequence[Label]  # one for each of the sheet's texts
    tabled: frozenset[int]  # the texts of the tables and the legend
    background: Background
    shapes: tuple[Symbol, ...]  # blocks, and matches of the legend's shapes and the common ones
    legend_strokes: frozenset[int]
    legend_texts: frozenset[int]
    schedules: Schedules
    remarks: Remarks
    notes: Notes  # the main's cover is added when the main has been found
    findings: tuple[Finding, ...]
    decisions: tuple[Decision, ...]


def divide(paper: Paper, labels: Sequence[Label]) -> Regions:
    labels = with_sheet_units(paper.sheet, labels)
    known = recognise(paper.sheet, labels, paper.h, paper.options, paper.index.tree)
    grid = grid_lines(paper)
    background = find_background(paper, labels)
    tables = find_tables(paper.without(grid), labels, background.lettered)
    ruled = grid.union(i for table in tables for i in table.strokes)
    tabled = known.legend_texts.union(i for table in tables for i in table.texts)
    outside = paper.without(ruled | known.legend_strokes)
    notes, findings = read_conditions(paper, labels)
    return Regions(
        outside,
        labels,
        tabled,
        background,
        tuple(s for s in known.symbols if ruled.isdisjoint(s.strokes)),
        known.legend_strokes,
        known.legend_texts,
        read_schedules([t for t in tables if known.legend_texts.isdisjoint(t.texts)], paper.options.aliases),
        read_remarks(paper, labels, tables),
        notes,
        (*known.findings, *findings),
        (
            *(Decision("table", "ruled cells", t.strokes, t.texts) for t in tables),
            Decision("table", "squared paper", tuple(sorted(grid))),
            Decision("legend", "names beside samples", (*known.legend_strokes,), (*known.legend_texts,)),
        ),
    )

"""The stages of reading, in order. Each takes what the earlier ones returned, and changes none of it."""

from collections.abc import Sequence
from dataclasses import replace

from calc.findings import InputError
from dxfio.read.attach import attach
from dxfio.read.blanking import without_copies, without_layers
from dxfio.read.decisions import Answer
from dxfio.read.glyphs import name_glyphs
from dxfio.read.measure import measure
from dxfio.read.paper import Paper, usual_height
from dxfio.read.questions import ask
from dxfio.read.record import decisions_on, symbols_of, taken_from
from dxfio.read.regions import divide
from dxfio.read.roles import assign_roles
from dxfio.read.text import read_text
from dxfio.read.topology import follow_water
from dxfio.reading import Notes, Reading, ReadOptions, Taken
from dxfio.sheet import Sheet
from symbols.grammar import parse


def read(sheet: Sheet, options: ReadOptions | None = None, answers: Sequence[Answer] = ()) -> Reading:
    """Read every service on a sheet. What cannot be decided gives a question, and no exception."""
    options = options or ReadOptions()
    seen = without_copies(without_layers(sheet, options.ignore_layers))
    labels = tuple(parse(t.text, options.aliases) for t in seen.texts)
    paper = Paper(seen, usual_height(seen, labels), options)
    blank = Reading(sheet, paper.h, labels, (), (), Notes(), Taken(), sheet.findings, paper.index.tree, seen)
    try:
        regions = divide(paper, labels)
        lettering = read_text(regions, answers)
        linework = assign_roles(lettering, regions.background, answers)
        named = name_glyphs(linework, lettering.callouts, answers)
        topology = follow_water(regions, linework, named, lettering.callouts, answers)
        attached = attach(linework.paper, regions, topology)
        local = (*linework.findings, *named.findings, *topology.findings, *attached.findings)
        measured = measure(linework.paper, regions, topology, attached, local, answers)
    except InputError as refusal:
        return replace(blank, findings=(*sheet.findings, *refusal.findings))
    unique = {(f.code, f.severity, f.at, tuple(f.params.items())): f for f in measured.findings}
    findings, questions = ask(list(unique.values()), topology, attached, named.twins, paper.h)
    stages = (regions, lettering, linework, topology, attached)
    return replace(
        blank,
        labels=tuple(regions.labels),
        symbols=symbols_of(lettering, linework, topology),
        services=measured.services,
        notes=replace(regions.notes, cover_m=attached.cover_m, daily_m3=regions.remarks.daily_m3),
        taken=taken_from(regions, topology, attached),
        findings=(*sheet.findings, *regions.findings, *findings),
        questions=tuple(questions),
        decisions=(*(d for stage in stages for d in stage.decisions), *decisions_on(topology)),
    )

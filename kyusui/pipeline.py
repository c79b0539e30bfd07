"""From a drawing and its settings to a `Report`. Bad input gives an unreadable report, not an exception."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from calc.findings import Finding, InputError, error, has_error, note
from calc.network import Network
from calc.solve import solve
from calc.standards import NAMES, built_in_name, load_standard
from calc.supply import assess
from dxfio.load import load
from dxfio.piles import without_piles
from dxfio.read import read
from dxfio.read.decisions import Answer
from dxfio.reading import Notes, Reading, ReadOptions
from dxfio.site import read_site
from kyusui.answers import find_answers, read_answers
from kyusui.compare.views import disagreements
from kyusui.drawn_tank import drawn_tank
from kyusui.job import find_job, missed_job, read_job
from kyusui.offsets import measure_offsets
from kyusui.report import Report, Source
from kyusui.settings import DEFAULT_STANDARD, Settings, Title, conditions_of, merge, stated

_MOST_DIFFERENCES = 3  # between two views, that a calculation lists one by one
Layers = dict[Source, Settings]

# The bytes of a file's name that are no valid text, which no document can hold.
_UNDECODED = dict.fromkeys(range(0xD800, 0xE000), "_")


def calculate_drawing(path: Path, options: Settings, office: Settings | None = None) -> Report:
    """Read a drawing and its job file, calculate every service on it and measure its offsets."""
    report, settings = read_drawing(path, options, office)
    if report.reading is None or has_error(report.findings):
        return report
    reading = report.reading
    if report.standard and not report.conditions.tank and (tank := drawn_tank(reading, report.standard)):
        report = replace(
            report,
            conditions=replace(report.conditions, tank=tank),
            sources={**report.sources, "tank": "drawing"},
        )
    report = _solved(report, [service.calculated.network for service in reading.services], settings)
    return _with_plans(report, reading) if report.results else report


def calculate_network(network: Network, options: Settings) -> Report:
    report, settings = _settled(Report(), {"option": options})
    return report if has_error(report.findings) else _solved(report, [network], settings)


def read_drawing(path: Path, options: Settings, office: Settings | None = None) -> tuple[Report, Settings]:
    """A report with all but the calculation, and the settings that hold. Each step adds its faults."""
    layers: Layers = {"option": options, "job": Settings(), "drawing": Settings()}
    layers["office"] = office or Settings()
    job = find_job(path)
    shown = Path(str(path).translate(_UNDECODED))
    report = Report(shown, inputs={"job": job}) if job else Report(shown).with_findings(missed_job(path))
    try:
        layers["job"] = read_job(job) if job else Settings()
    except InputError as refusal:
        report = report.with_findings(refusal.findings)
    report = _read(report, path, merge(layers)[0])
    if report.reading:
        layers["drawing"] = _stated_on(report.reading.notes)
        found = tuple(_weighed(finding, layers) for finding in report.reading.findings)
        report = replace(report, reading=replace(report.reading, findings=found)).with_findings(found)
    return _settled(report, layers)


def _read(report: Report, path: Path, settings: Settings) -> Report:
    legend = None
    try:
        legend = load(Path(settings.symbols)) if settings.symbols else None
    except InputError as refusal:
        reasons = [replace(finding, at=None) for finding in refusal.findings]
        report = report.with_findings([error("legend-unreadable", path=str(settings.symbols)), *reasons])
    try:
        sheet = load(path, settings.encoding)
    except InputError as refusal:
        return report.with_findings(refusal.findings)
    answers: tuple[Answer, ...] = ()
    if answers_file := find_answers(path):
        report = replace(report, inputs={**report.inputs, "answers": answers_file})
        try:
            answers = read_answers(answers_file)
        except InputError as refusal:
            return report.with_findings(refusal.findings)
    options = ReadOptions(
        pipe_layers=settings.pipe_layers or (),
        ignore_layers=settings.ignore_layers or (),
        scale=settings.scale,
        units_per_m=settings.units_per_m,
        aliases=settings.aliases or {},
        legend=legend,
        point_names=settings.point_names or "A",
    )
    return replace(report, reading=read(without_piles(sheet), options, answers))


def _weighed(finding: Finding, layers: Layers) -> Finding:
    """Two pressures or two standards on a drawing are an error, unless a higher layer settles it."""
    if finding.code != "conflicting-conditions":
        return finding
    setting = "pressure_mpa" if str(finding.params["first"])[0].isdigit() else "standard"
    settled = any(getattr(layers[source], setting) for source in ("option", "job"))
    return replace(finding, severity="warning" if settled else "error")


def _stated_on(notes: Notes) -> Settings:
    title = Title(**{key: value for key, value in notes.fields.items() if key in Title.__struct_fields__})
    return Settings(
        standard=notes.standard or None, pressure_mpa=notes.pressure_mpa, cover_m=notes.cover_m, title=title
    )


def _settled(report: Report, layers: Layers) -> tuple[Report, Settings]:
    """The report with its standard, conditions and title block, and where each came from."""
    settings, sources = merge(layers)
    name = settings.standard or DEFAULT_STANDARD
    is_drawn = sources.get("standard") == "drawing"
    standard_file = None if is_drawn or built_in_name(name) else name  # a drawing never makes us open a file
    files = {"standard": standard_file, "symbols": settings.symbols, "font": settings.font}
    report = replace(
        report,
        conditions=conditions_of(settings),
        sources={"standard": "default", "pressure_mpa": "standard", "demand": "standard", **sources},
        title=stated(settings.title or Title()),
        font=Path(settings.font) if settings.font else None,
        inputs={**report.inputs, **{role: Path(file) for role, file in files.items() if file}},
    )
    if is_drawn and not built_in_name(name):
        return report.with_findings(
            [error("drawn-standard-unknown", name=name, names=", ".join(NAMES))]
        ), settings
    try:
        return replace(report, standard=load_standard(name)), settings
    except InputError as refusal:
        return report.with_findings(refusal.findings), settings


def _solved(report: Report, networks: Sequence[Network], settings: Settings) -> Report:
    standard, conditions = report.standard, report.conditions
    assert standard is not None
    networks, faults = _locked(networks, settings.locked or ())
    results, supplies = [], []
    for network in networks:
        try:
            results.append(solve(network, standard, conditions))
            supplies.append(assess(results[-1], standard, conditions))
        except InputError as refusal:
            faults += refusal.findings
    if faults:
        return report.with_findings(faults)
    found: list[Finding] = []
    for result, supply in zip(results, supplies, strict=True):
        own = (*result.findings, *supply.findings)
        found += own
        if has_error(own):
            from calc.sizing import advise  # only a failing service pays for importing the search

            found += advise(result, standard, conditions)
    return replace(report, results=tuple(results), supplies=tuple(supplies)).with_findings(found)


def _locked(networks: Sequence[Network], spans: Sequence[str]) -> tuple[Sequence[Network], list[Finding]]:
    """The networks with these sections locked, and an error for each span that names no section."""
    if not spans:
        return networks, []
    wanted = {_ends(span): span for span in spans}
    drawn = {_ends(f"{s.start}-{s.end}") for network in networks for s in network.sections}
    locked = [
        replace(
            network,
            sections=tuple(
                replace(s, locked=True) if _ends(f"{s.start}-{s.end}") in wanted else s
                for s in network.sections
            ),
        )
        for network in networks
    ]
    return locked, [error("unknown-section", name=span) for ends, span in wanted.items() if ends not in drawn]


def _ends(span: str) -> frozenset[str]:
    """
    >>> _ends("Ｂ～Ａ") == _ends("A-B")
    True
    """
    return frozenset(part.strip() for part in re.split("[-~〜−→]", unicodedata.normalize("NFKC", span)))


def _with_plans(report: Report, reading: Reading) -> Report:
    sites = tuple(read_site(reading, s.plan) if s.plan else None for s in reading.services)
    offsets, findings = measure_offsets(reading, sites)
    differences = [f for service in reading.services for f in disagreements(service, reading.text_height)]
    if len(differences) > _MOST_DIFFERENCES:  # the plan is only a sketch
        differences = [differences[0], note("views-differ-widely", count=len(differences) - 1)]
    return replace(report, sites=sites, offsets=offsets).with_findings([*differences, *findings])

"""Reading a finished isometric as any drawing is read, and saying how it differs from its source."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from calc.findings import Finding, InputError, note, warning
from calc.network import Network
from calc.result import Result
from calc.solve import solve
from dxfio.load import load_bytes
from dxfio.read import read
from dxfio.reading import Notes, ReadOptions
from kyusui.compare import Change, changes, match_services
from kyusui.iso.junctions import STEP_M
from kyusui.report import Report

HEAD_TOLERANCE_M = 0.1  # rounding moves a tap by up to 0.05 m, and friction adds to that

_SHOWN_M = 0.005  # the least difference that shows in a head as it is printed


@dataclass(frozen=True)
class ReadBack:
    """`results` run parallel to the sources; None where the service was not read back and calculated."""

    results: Sequence[Result | None]
    findings: Sequence[Finding]


def read_back(data: bytes, sources: Sequence[Result], report: Report) -> ReadBack:
    """It is calculated under the report's own standard and conditions."""
    reading = read(load_bytes(data), ReadOptions())
    faults = [f.code for f in reading.findings if f.severity == "error"]
    faults += [] if _states_conditions(reading.notes, report) else ["conditions"]
    if faults or len(reading.services) != len(sources):
        reason = ", ".join(dict.fromkeys(faults)) or "services"
        return ReadBack([None] * len(sources), [warning("iso-not-read-back", reason=reason)])
    networks = [service.calculated.network for service in reading.services]
    results: list[Result | None] = []
    findings: list[Finding] = []
    for source, matched in zip(sources, match_services(networks, [s.network for s in sources]), strict=True):
        assert matched is not None
        findings += [
            warning("iso-differs", change.after.place.at, what=change.kind)
            for change in changes(matched[1], STEP_M + 1e-3)
            if not _is_rounding(change)
        ]
        drawn = _solved(networks[matched[0]], report, findings)
        results.append(drawn)
        findings += _head_findings(source, drawn) if drawn else ()
    return ReadBack(results, findings)


def _states_conditions(notes: Notes, report: Report) -> bool:
    stated, wanted = (
        (notes.pressure_mpa, notes.cover_m),
        (report.conditions.pressure_mpa, report.conditions.cover_m),
    )
    return all(abs((a or 0) - (b or 0)) < 1e-6 for a, b in zip(stated, wanted, strict=True))


def _is_rounding(change: Change) -> bool:
    """Each section may be off by half a step, and so may the height at each end."""
    allowed_m = STEP_M / 2 * (len(change.after.sections) + 2)
    gain_m = abs(change.after.length_m - change.before.length_m)
    return change.kind in ("lengthened", "shortened") and gain_m <= allowed_m


def _solved(network: Network, report: Report, findings: list[Finding]) -> Result | None:
    assert report.standard is not None
    try:
        return solve(network, report.standard, report.conditions)
    except InputError as refusal:
        findings.append(warning("iso-not-read-back", reason=refusal.findings[0].code))
        return None


def _head_findings(source: Result, drawn: Result) -> Iterator[Finding]:
    """For the head at the main, and for each booster's total head."""
    ours, theirs = ([r.required_head_m, *sorted(b.total_head_m for b in r.boosters)] for r in (source, drawn))
    plan_m, iso_m = max(zip(ours, theirs, strict=False), key=lambda pair: abs(pair[0] - pair[1]))
    if source.verdict != drawn.verdict:
        yield warning("iso-verdict-differs", plan_m=plan_m, iso_m=iso_m)
    elif abs(plan_m - iso_m) > HEAD_TOLERANCE_M:
        yield warning("iso-head-differs", plan_m=plan_m, iso_m=iso_m)
    elif abs(plan_m - iso_m) >= _SHOWN_M:
        yield note("iso-head-rounded", plan_m=plan_m, iso_m=iso_m)

"""Giving a generated drawing to the reader, and judging what comes back."""

import traceback
from dataclasses import asdict, dataclass

from dxfio.load import load_bytes
from dxfio.read import read
from dxfio.reading import Reading
from tests.drafting.compare import compare
from tests.drafting.sheets import Drawing, generate

EXACT, REFUSED, WARNED, SILENT, CRASHED = (
    "read exactly", "refused", "wrong with a warning", "wrong in silence", "crashed",
)  # fmt: skip
# Right readings have these too, so they excuse no wrong one.
_EVERYDAY = ("missing-height", "floor-at-main", "left-out")


@dataclass(frozen=True)
class Trial:
    drawing: Drawing
    outcome: str
    reasons: tuple[str, ...] = ()


def trial(seed: int, defect: str | None = None, **fixed) -> Trial:
    """Any number from a spoilt drawing is wrong, and only a warning that the defect brought is a warning."""
    drawing = generate(seed, defect, **fixed)
    try:
        reading = read(load_bytes(drawing.data))
    except Exception:
        return Trial(drawing, CRASHED, (traceback.format_exc(limit=-2),))
    if not reading.readable:
        return Trial(drawing, REFUSED, _said(reading, "error"))
    if reading.notes.pressure_mpa is None:
        # No standard is named on these sheets, and the default one has no pressure of its own.
        return Trial(drawing, REFUSED, ("no design pressure",))
    differences, warnings = compare(reading, drawing.truth), _said(reading, "warning")
    warnings = tuple(w for w in warnings if w.split()[0] not in _EVERYDAY)
    if defect:
        differences = differences or ["the defect was passed over"]
        usual = {f.code for f in read(load_bytes(generate(seed, **asdict(drawing.style)).data)).findings}
        warnings = tuple(w for w in warnings if w.split()[0] not in usual)
    if not differences:
        return Trial(drawing, EXACT, warnings)
    return Trial(drawing, WARNED if warnings else SILENT, (*differences, *warnings))


def _said(reading: Reading, severity: str) -> tuple[str, ...]:
    return tuple(
        f"{f.code} {dict(f.params) or ''} at {f.at and tuple(round(v, 1) for v in f.at)}"
        for f in reading.findings
        if f.severity == severity
    )

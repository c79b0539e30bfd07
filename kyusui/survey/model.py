"""A survey, worked out. A *tape* is one distance, measured on site from a reference point."""

import math
from dataclasses import dataclass
from typing import Literal

from calc.findings import Point

# "rejected": it cannot agree with the others, and the point is located without it.
# "doubtful": the point's tapes disagree, and nothing tells which of them is wrong.
TapeStatus = Literal["ok", "rejected", "doubtful"]


@dataclass(frozen=True, slots=True)
class Tape:
    reference: str  # as the drawing names it
    distance_m: float
    row: int  # in the file, from 1
    residual_m: float | None = None  # taped less fitted; None if the point is not located
    status: TapeStatus = "ok"


@dataclass(frozen=True, slots=True)
class SurveyedPoint:
    """Places are in the drawing's coordinates."""

    name: str  # as `Offset.point`; a point of no known sort keeps the name in the file
    service: int
    tapes: tuple[Tape, ...]
    at: Point | None  # by least squares; None if the tapes do not fix it
    drawn_at: Point | None  # None if the plan does not show it
    shift_m: float | None  # between the two
    cover_m: float | None

    @property
    def rms_m(self) -> float | None:
        """The root mean square of the residuals of the tapes that were used."""
        used = [t.residual_m for t in self.tapes if t.residual_m is not None and t.status != "rejected"]
        return math.hypot(*used) / math.sqrt(len(used)) if used else None


@dataclass(frozen=True, slots=True)
class Survey:
    points: tuple[SurveyedPoint, ...]

    def as_json(self) -> dict[str, object]:
        """The value of `survey` in result.json."""
        return {"points": [_point_json(point) for point in self.points]}


def _mm(metres: float | None) -> float | None:
    return None if metres is None else round(metres, 3) + 0.0  # adding zero turns -0.0 into 0.0


def _point_json(point: SurveyedPoint) -> dict[str, object]:
    return {
        "point": point.name,
        "service": point.service,
        "at": point.at and list(point.at),
        "drawn_at": point.drawn_at and list(point.drawn_at),
        "shift_m": _mm(point.shift_m),
        "rms_m": _mm(point.rms_m),
        "cover_m": point.cover_m,
        "measurements": [
            {
                "reference": tape.reference,
                "distance_m": tape.distance_m,
                "residual_m": _mm(tape.residual_m),
                "status": tape.status,
                "row": tape.row,
            }
            for tape in point.tapes
        ],
    }

"""Findings: what is wrong or worth knowing, as values. Their wording is in `kyusui.messages`."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Literal

Point = tuple[float, float]
Severity = Literal["error", "warning", "note"]
Param = str | int | float


@dataclass(frozen=True, slots=True)
class Finding:
    """One problem or remark. `at` and `also_at` are in the drawing's coordinates."""

    code: str
    severity: Severity
    params: Mapping[str, Param] = field(default_factory=dict, hash=False)
    at: Point | None = None
    clause: str = ""
    also_at: tuple[Point, ...] = ()


class InputError(Exception):
    """The input cannot be calculated. `findings` holds every reason found."""

    def __init__(self, *findings: Finding) -> None:
        super().__init__(*findings)
        self.findings = findings

    def __str__(self) -> str:
        return "; ".join(f"{f.code} {dict(f.params)}" for f in self.findings)


def error(code: str, at: Point | None = None, clause: str = "", **params: Param) -> Finding:
    return Finding(code, "error", params, at, clause)


def warning(code: str, at: Point | None = None, clause: str = "", **params: Param) -> Finding:
    return Finding(code, "warning", params, at, clause)


def note(code: str, at: Point | None = None, clause: str = "", **params: Param) -> Finding:
    return Finding(code, "note", params, at, clause)


def has_error(findings: Iterable[Finding]) -> bool:
    return any(f.severity == "error" for f in findings)

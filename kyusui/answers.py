"""The answers file NAME.answers.toml beside a drawing: what the user says of things that the sheet
leaves open.
"""

import os
from pathlib import Path
from typing import Annotated, Literal

import msgspec
from msgspec import Meta

from calc.findings import InputError, error
from calc.tomlfile import read_toml
from dxfio.read.decisions import KINDS, Answer
from kyusui.job import job_candidates
from symbols.grammar import parse
from symbols.pipe_figures import LONGEST_M, SIZES_MM

_KINDS = KINDS | {"pipe", "not-pipe", "branch"}

Coordinate = Annotated[float, Meta(ge=-1e15, le=1e15)]


class _Answer(msgspec.Struct, frozen=True, forbid_unknown_fields=True, kw_only=True, rename={"is_": "is"}):
    at: tuple[Coordinate, Coordinate]
    is_: str | None = None
    length_m: Annotated[float, Meta(gt=0, le=LONGEST_M)] | None = None
    rise_m: Annotated[float, Meta(ge=-200, le=200)] | None = None
    size_mm: int | None = None
    material: Annotated[str, Meta(min_length=1, max_length=50)] | None = None
    flow_lpm: Annotated[float, Meta(gt=0, le=50_000)] | None = None
    loss_m: Annotated[float, Meta(ge=0, le=200)] | None = None
    in_use: bool | None = None
    dwellings: Annotated[int, Meta(gt=0, le=100_000)] | None = None
    joins: tuple[Coordinate, Coordinate] | None = None


class _AnswersFile(msgspec.Struct, frozen=True, forbid_unknown_fields=True, kw_only=True):
    format: Literal[1] = 1
    answer: tuple[_Answer, ...] = ()


def answers_candidates(drawing: Path) -> list[Path]:
    """An annotated drawing shares the answers of its original, as it does the job file."""
    return [job.with_suffix(".answers.toml") for job in job_candidates(drawing)]


def find_answers(drawing: Path) -> Path | None:
    return next((place for place in answers_candidates(drawing) if os.path.lexists(place)), None)


def read_answers(path: Path) -> tuple[Answer, ...]:
    """Raises `InputError`, naming each answer that cannot be meant."""
    answers, faults = [], []
    for number, written in enumerate(read_toml(path, _AnswersFile).answer, 1):
        values = msgspec.structs.asdict(written)
        if written.material:
            values["material"] = parse(written.material).material
        unknown = {
            "is": written.is_ if written.is_ not in _KINDS else None,
            "size_mm": written.size_mm if written.size_mm not in SIZES_MM else None,
            "material": None if values["material"] else written.material,
        }
        faults += [
            error("answer-unknown-value", path=str(path), number=number, key=key, value=str(value))
            for key, value in unknown.items()
            if value is not None
        ]
        if sum(value is not None for value in values.values()) < 2:
            faults.append(error("answer-empty", path=str(path), number=number))
        answers.append(Answer(**values))
    if faults:
        raise InputError(*faults)
    return tuple(answers)

"""Answers that state a kind or a figure, as callouts that point at their place."""

from collections.abc import Iterator, Sequence

from dxfio.read.decisions import KINDS, Answer
from dxfio.read.paper import hull_of
from dxfio.read.text.callouts import Callout
from symbols.label import Label, stated


def answer_callouts(answers: Sequence[Answer]) -> Iterator[Callout]:
    """One for what is said of a glyph or an end, and one for what is said of a pipe."""
    for answer in answers:
        kind = "saddle" if answer.is_ == "branch" else answer.is_ if answer.is_ in KINDS else ""
        of_node = Label(
            kind=kind or "",
            rise_m=answer.rise_m,
            flow_lpm=answer.flow_lpm,
            loss_m=answer.loss_m,
            marked=bool(answer.in_use),
            family=answer.dwellings or 0,
            size_mm=answer.size_mm if kind else None,
        )
        of_pipe = Label(
            material=answer.material or "", size_mm=None if kind else answer.size_mm, length_m=answer.length_m
        )
        place = hull_of([answer.at])
        for label in filter(stated, (of_node, of_pipe)):
            yield Callout(label, "", (), place, place, answer.at, 0.0, tip=answer.at, answered=True)


def is_dismissed(callout: Callout, answers: Sequence[Answer]) -> bool:
    """Whether the user has said that a text is about nothing on the service."""
    return any(a.is_ == "not-pipe" and callout.frame.intersects(hull_of([a.at])) for a in answers)

"""Which pipe of one network is which pipe of another: their best common subtree.

A *limb* is the chain of sections from one fork to the next fork or to a pipe's end. A limb that only one
network has takes its tee away with it, so the limbs before and after that tee are matched as one chain.
Subtrees that are alike in every figure have one *shape*, and each pair of shapes is scored once: a block of
like flats costs little more than one flat.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from calc.network import DwellingMark, Fixture, Network, Section
from dxfio.read.matching import assign
from kyusui.compare.places import Chain, Place, Span, length_of, spans_of

Outlet = Fixture | DwellingMark

_SAME_KIND, _OTHER_KIND = 4.0, -1.7  # so another kind is matched only at the end of much the same pipe


@dataclass(frozen=True, slots=True)
class Pair:
    """The same pipe in both networks, with the outlets that it ends in, if it does."""

    before: tuple[Section, ...]
    after: tuple[Section, ...]
    outlets: tuple[Outlet | None, Outlet | None] = (None, None)


@dataclass(frozen=True, slots=True)
class Odd:
    """A branch that only one network has. `junction` is where it would leave the other network."""

    sections: tuple[Section, ...]
    outlets: tuple[Outlet, ...]
    junction: Span | None


@dataclass(frozen=True)
class Matching:
    pairs: tuple[Pair, ...]
    removed: tuple[Odd, ...]
    added: tuple[Odd, ...]
    score: float

    @cached_property
    def _pair_of(self) -> dict[str, Pair]:
        return {section.end: pair for pair in self.pairs for section in pair.before}

    def carry(self, place: Place) -> Place:
        """A place on the first network as a place on the second; without what the second lacks."""
        spans: list[Span] = []
        for span in place.spans:
            if pair := self._pair_of.get(span.section):
                ends = (0.0, 1.0) if place.device else _fractions(pair.before, span)
                spans += spans_of(pair.after, *ends)
        return Place(tuple(spans), device=place.device)


def _fractions(chain: Chain, span: Span) -> tuple[float, float]:
    index = next(i for i, section in enumerate(chain) if section.end == span.section)
    done_m, size_m, total_m = length_of(chain[:index]), chain[index].length_m, length_of(chain) or 1.0
    return (done_m + span.start * size_m) / total_m, (done_m + span.end * size_m) / total_m


@dataclass(eq=False)
class _Limb:
    sections: list[Section]
    outlet: Outlet | None = None
    onward: list["_Limb"] = field(default_factory=list)
    shape: int = 0


@dataclass(frozen=True, slots=True)
class _Shape:
    kind: str  # of its outlet; empty for a fork or a plugged end
    notes: tuple[object, ...]
    length_m: float
    rise_m: float
    pipes: tuple[tuple[str, int], ...]
    devices: tuple[str, ...]
    onward: tuple[int, ...]


def kind_of(outlet: Outlet | None) -> str:
    return "" if outlet is None else outlet.kind if isinstance(outlet, Fixture) else "dwellings"


def notes_of(outlet: Outlet | None) -> tuple[object, ...]:
    """All that is stated of an outlet and bears on the calculation, besides its kind."""
    if isinstance(outlet, Fixture):
        return outlet.marked, outlet.flow_lpm, outlet.size_mm, outlet.loss_m, outlet.min_head_m
    return (outlet.family, outlet.one_room, outlet.residents) if outlet else ()


def _limbs(network: Network) -> list[_Limb]:
    """Each after the limb that feeds it. An outlet at a fork is a limb that has the fork's last section."""
    outlets: dict[str, list[Outlet]] = {}
    for outlet in (*network.fixtures, *network.dwellings):
        assert isinstance(outlet, Fixture | DwellingMark)
        outlets.setdefault(outlet.point, []).append(outlet)
    limbs = [_Limb([])]
    reaching = {network.root: limbs[0]}
    for section in network.sections:
        limb = reaching[section.start]
        if len(network.leaving[section.start]) > 1 or section.start in outlets:
            limbs.append(_Limb([]))
            limb.onward.append(limbs[-1])
            limb = limbs[-1]
        limb.sections.append(section)
        reaching[section.end] = limb
        here = outlets.get(section.end, [])
        if len(here) == 1 and not network.leaving[section.end]:
            limb.outlet = here[0]
        else:
            limb.onward += [_Limb([Section(section.end, section.end, section.size_mm, 0.0)], o) for o in here]
            limbs += limb.onward
    return limbs


def _shapes(limbs: Sequence[_Limb]) -> list[_Shape]:
    """Number the limbs' shapes. Each comes after the shapes that it is made of."""
    numbers: dict[_Shape, int] = {}
    for limb in reversed(limbs):
        shape = _Shape(
            kind_of(limb.outlet),
            notes_of(limb.outlet),
            round(length_of(limb.sections), 2),
            round(sum(s.rise_m for s in limb.sections), 2),
            tuple(dict.fromkeys((s.material, s.size_mm) for s in limb.sections)),
            tuple(d.kind for s in limb.sections for d in s.devices),
            tuple(sorted(child.shape for child in limb.onward)),
        )
        limb.shape = numbers.setdefault(shape, len(numbers))
    return list(numbers)


class _Fit(NamedTuple):
    """The best match of two shapes. `passing` is the side and shape of a limb to go on into, past a fork."""

    score: float
    core: float = 0.0  # the score without what the lengths of the two chains add to it
    gain_m: float = 0.0  # the second chain's length less the first's
    passing: tuple[int, int] | None = None


def _fit(core: float, gain_m: float, passing: tuple[int, int] | None = None) -> _Fit:
    return _Fit(core + 1.5 / (1 + 2 * abs(gain_m)), core, gain_m, passing)


class _Scores:
    """`best[i][j]` is the best common subtree of two shapes."""

    def __init__(self, before: Sequence[_Shape], after: Sequence[_Shape]) -> None:
        self.best: list[list[_Fit]] = []
        for a in before:
            row: list[_Fit] = []
            self.best.append(row)
            for j, b in enumerate(after):
                onward = [(self.best[k][j], -a.length_m, (0, k)) for k in a.onward]
                onward += [(row[k], b.length_m, (1, k)) for k in b.onward]
                fits = [_fit(fit.core, fit.gain_m + metres, way) for fit, metres, way in onward if fit.score]
                row.append(max([self._together(a, b), *fits], key=lambda fit: fit.score))

    def _together(self, a: _Shape, b: _Shape) -> _Fit:
        """If the two limbs end at the same fork or outlet."""
        core = (
            0.3 / (1 + 5 * abs(a.rise_m - b.rise_m))
            + 0.3 * (a.pipes == b.pipes)
            + 0.3 * (a.devices == b.devices)
        )
        if not (a.onward or b.onward):
            core += _SAME_KIND + 0.2 * (a.notes == b.notes) if a.kind == b.kind else _OTHER_KIND
        elif a.onward and b.onward and len(couples := self.couples(a.onward, b.onward)) > 1:
            core += sum(self.best[a.onward[m]][b.onward[n]].score for m, n in couples)
        else:
            return _Fit(0.0)
        fit = _fit(core, b.length_m - a.length_m)
        return fit if fit.score > 0 else _Fit(0.0)

    def couples(self, first: Sequence[int], second: Sequence[int]) -> list[tuple[int, int]]:
        """Which of one fork's shapes go with which of the other's, by their indices."""
        table = [[self.best[i][j].score for j in second] for i in first]
        if len(first) == len(second) == 2:
            straight = table[0][0] + table[1][1] >= table[0][1] + table[1][0]
            chosen: Sequence[int | None] = (0, 1) if straight else (1, 0)
        else:
            chosen = assign([{n: -score for n, score in enumerate(row)} for row in table], [0.0] * len(first))
        return [(m, n) for m, n in enumerate(chosen) if n is not None and table[m][n] > 0]


def match(before: Network, after: Network) -> Matching:
    """Both networks have at least one section."""
    first, second = _limbs(before), _limbs(after)
    scores = _Scores(_shapes(first), _shapes(second))
    pairs: list[Pair] = []
    removed: list[Odd] = []
    added: list[Odd] = []
    waiting = [(first[0], second[0])]
    while waiting:
        ours, theirs = _descend(scores, *waiting.pop())
        a, b = ours[-1], theirs[-1]
        pair = Pair(_sections(ours), _sections(theirs), (a.outlet, b.outlet))
        couples = [
            (a.onward[m], b.onward[n])
            for m, n in scores.couples([c.shape for c in a.onward], [c.shape for c in b.onward])
        ]
        kept = {*ours, *theirs, *(limb for couple in couples for limb in couple)}
        pairs += [pair] if pair.before and pair.after else []
        removed += _odd_ones(ours, kept, pair.after)
        added += _odd_ones(theirs, kept, pair.before)
        waiting += reversed(couples)
    return Matching(
        tuple(pairs), tuple(removed), tuple(added), scores.best[first[0].shape][second[0].shape].score
    )


def _descend(scores: _Scores, a: _Limb, b: _Limb) -> tuple[list[_Limb], list[_Limb]]:
    """The limbs from these two on, past the forks that only one network has."""
    ours, theirs = [a], [b]
    while passing := scores.best[ours[-1].shape][theirs[-1].shape].passing:
        path = (ours, theirs)[passing[0]]
        path.append(next(limb for limb in path[-1].onward if limb.shape == passing[1]))
    return ours, theirs


def _sections(limbs: Sequence[_Limb]) -> tuple[Section, ...]:
    return tuple(section for limb in limbs for section in limb.sections)


def _odd_ones(path: Sequence[_Limb], kept: set[_Limb], other: Chain) -> Iterator[Odd]:
    """The branches that leave a matched path and have no match."""
    total_m, done_m = length_of(_sections(path)) or 1.0, 0.0
    for limb in path:
        done_m += length_of(limb.sections)
        for top in (child for child in limb.onward if child not in kept):
            limbs = [top]
            for member in limbs:
                limbs += member.onward
            junction = spans_of(other, done_m / total_m, done_m / total_m)[0] if other else None
            yield Odd(_sections(limbs), tuple(m.outlet for m in limbs if m.outlet), junction)


def match_services(before: Sequence[Network], after: Sequence[Network]) -> list[tuple[int, Matching] | None]:
    """For each network of `after`: the most alike of `before`, if one is left, by index and match."""
    table = [[match(old, new) for old in before] for new in after]
    chosen = assign([{k: -m.score for k, m in enumerate(row)} for row in table], [1.0] * len(after))
    return [None if k is None else (k, row[k]) for k, row in zip(chosen, table, strict=True)]

"""How two matched networks differ."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from difflib import SequenceMatcher
from itertools import chain, groupby, zip_longest
from typing import Literal

from calc.network import Device, Section
from kyusui.compare.matching import Matching, Odd, Outlet, Pair, kind_of, notes_of
from kyusui.compare.places import Chain, Place, Span, length_of, spans_of

ChangeKind = Literal[
    "added", "removed", "moved", "resized", "material", "status", "lengthened", "shortened", "height",
    "device-added", "device-removed", "device-changed", "outlet-changed",
]  # fmt: skip

TOLERANCE_M = 0.095  # drawings give lengths to 0.1 m, and a change of that much is one


@dataclass(frozen=True, slots=True)
class Side:
    """What one network has where there is a change. A branch that it lacks has no sections."""

    place: Place
    sections: tuple[Section, ...] = ()
    outlets: tuple[Outlet, ...] = ()

    @property
    def length_m(self) -> float:
        return length_of(self.sections)

    @property
    def rise_m(self) -> float:
        return sum(section.rise_m for section in self.sections)

    @property
    def device(self) -> Device | None:
        """With its size, if it has that of its pipe."""
        device = self.place.device
        return device and replace(device, size_mm=device.size_mm or self.sections[0].size_mm)


@dataclass(frozen=True, slots=True)
class Change:
    """`moved` is a branch that feeds the same outlets from elsewhere. `status` is new against existing."""

    kind: ChangeKind
    before: Side
    after: Side


def changes(matching: Matching, tolerance_m: float = TOLERANCE_M) -> list[Change]:
    """The changes in the pipes that both have, from the main outwards, and then the branches that differ."""
    found = [change for pair in matching.pairs for change in _in_pair(pair, tolerance_m)]
    added = list(matching.added)
    for odd in matching.removed:
        twin = next((other for other in added if odd.outlets and _kinds(other) == _kinds(odd)), None)
        if twin:
            added.remove(twin)
            found.append(Change("moved", _branch(odd), _branch(twin)))
        else:
            found.append(Change("removed", _branch(odd), _junction(odd)))
    return found + [Change("added", _junction(odd), _branch(odd)) for odd in added]


def _kinds(odd: Odd) -> list[str]:
    return sorted(map(kind_of, odd.outlets))


def _whole(sections: Chain, outlets: Sequence[Outlet | None] = ()) -> Side:
    at = max(sections, key=lambda section: section.length_m).at
    spans = tuple(Span(s.end, float(s.start == s.end)) for s in sections)
    return Side(Place(spans, at), tuple(sections), tuple(filter(None, outlets)))


def _branch(odd: Odd) -> Side:
    return _whole(odd.sections, odd.outlets)


def _junction(odd: Odd) -> Side:
    return Side(Place((odd.junction,) if odd.junction else ()))


def _in_pair(pair: Pair, tolerance_m: float) -> Iterator[Change]:
    before, after = _whole(pair.before, pair.outlets[:1]), _whole(pair.after, pair.outlets[1:])
    gain_m, lift_m = after.length_m - before.length_m, after.rise_m - before.rise_m
    yield from _in_pipes(before, after, tolerance_m)
    if abs(gain_m) > tolerance_m:
        yield Change("lengthened" if gain_m > 0 else "shortened", *_narrowed(before, after))
    if abs(lift_m) > tolerance_m:
        yield Change("height", before, after)
    yield from _in_devices(before, after)
    old, new = pair.outlets
    if (kind_of(old), notes_of(old)) != (kind_of(new), notes_of(new)):
        yield Change("outlet-changed", _at_end(before), _at_end(after))


def _at_end(side: Side) -> Side:
    at = side.outlets[0].at if side.outlets else side.place.at
    return replace(side, place=Place((Span(side.sections[-1].end, 1.0, 1.0),), at))


def _pipe(section: Section) -> tuple[int, str, bool]:
    return section.size_mm, section.material, section.existing


def _stretches(side: Side) -> list[list[Section]]:
    """The chain, cut where its pipe changes."""
    return [list(same) for _, same in groupby((s for s in side.sections if s.length_m), _pipe)]


def _narrowed(before: Side, after: Side) -> tuple[Side, Side]:
    """Without the stretches at either end that are as long as they were."""
    old, new = _stretches(before), _stretches(after)
    for end in (0, -1):
        while min(len(old), len(new)) > 1 and abs(length_of(old[end]) - length_of(new[end])) < 0.005:
            del old[end], new[end]
    if not (old and new):
        return before, after
    return _whole([*chain(*old)], before.outlets), _whole([*chain(*new)], after.outlets)


def _in_pipes(before: Side, after: Side, tolerance_m: float) -> Iterator[Change]:
    """A stretch of one pipe that is another pipe now, or has gained at the cost of its neighbour."""
    old, new = _stretches(before), _stretches(after)
    if not (old and new):
        return
    if len(old) == len(new):
        gains = [length_of(b) - length_of(a) for a, b in zip(old, new, strict=True)]
        couples = [(a, b) for a, b in zip(old, new, strict=True) if _pipe(a[0]) != _pipe(b[0])]
        if couples or not min(gains) < -tolerance_m < tolerance_m < max(gains):
            yield from (_repiped(_whole(a, before.outlets), _whole(b, after.outlets)) for a, b in couples)
            return
    yield _repiped(before, after)


def _repiped(before: Side, after: Side) -> Change:
    old, new = ([_pipe(s) for s in side.sections if s.length_m] for side in (before, after))
    if len({pipe[:2] for pipe in old + new}) == 1 or (
        {p[:2] for p in old} == {p[:2] for p in new} and {p[2] for p in old} != {p[2] for p in new}
    ):
        return Change("status", before, after)
    return Change("resized" if len({pipe[0] for pipe in old + new}) > 1 else "material", before, after)


def _devices(side: Side) -> list[Side]:
    return [
        Side(Place((Span(section.end),), device.at, device), (section,), side.outlets)
        for section in side.sections
        for device in section.devices
    ]


def _in_devices(before: Side, after: Side) -> Iterator[Change]:
    old, new = _devices(before), _devices(after)
    was, now = ([device.kind for s in side.sections for device in s.devices] for side in (before, after))
    for _, i, i_end, j, j_end in SequenceMatcher(None, was, now, autojunk=False).get_opcodes():
        for a, b in zip_longest(old[i:i_end], new[j:j_end]):
            if a is None:
                yield Change("device-added", _where_it_would_be(b, after, old[:i_end], before), b)
            elif b is None:
                yield Change("device-removed", a, _where_it_would_be(a, before, new[:j_end], after))
            elif _figures(a.device) != _figures(b.device):
                yield Change("device-changed", a, b)


def _figures(device: Device | None) -> Device | None:
    return device and replace(device, at=None)


def _where_it_would_be(device: Side, own: Side, upstream: Sequence[Side], other: Side) -> Side:
    """The stretch of the other chain that answers to the section of a device that it lacks."""
    index, total_m = own.sections.index(device.sections[0]), own.length_m or 1.0
    ends = (length_of(own.sections[:count]) / total_m for count in (index, index + 1))
    at = upstream[-1].place.at if upstream else other.place.at
    return Side(Place(spans_of(other.sections, *ends), at), (), other.outlets)

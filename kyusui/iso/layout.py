"""The length of each run on paper: the shortest at which no text touches anything.

The tree is laid out from its ends towards the main. What lies beyond a run is by then a rigid *bough*. It
slides out along the run until it is clear of what is at the run's start, and of the lines that are still to
be laid there. Sliding far enough always clears it, so there is always a layout. The *price* of a bough is its
length of pipe, and so much more for each crossing. Where a bough has to slide far, it is tried again with one
of its first runs stretched, which may let it pass an obstacle that it was going round. Last,
with every length known, long runs are drawn in as far as there is room.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

from calc.findings import Point
from dxfio.read import plane
from kyusui.figures.geometry import bounds, polar, transformed
from kyusui.iso import marks, words
from kyusui.iso.marks import FAR_MM, Mark, Wording
from kyusui.iso.model import Run
from kyusui.iso.sliding import Rooms, best_slide, clashes, joined, shifted

_LEAST_MM = {"pipe": 8.0, "removed": 22.0, "main": 22.0, "header": 6.0}
_BELOW_PRICE_MM = 4.0  # a label is expected above its pipe
_END_MM, _PITCH_MM = 7.0, 6.5  # from a run's end to a device, and between devices
_TOO_FAR_MM, _SLACK_MM = 45.0, 15.0  # beyond a run's least length
_STRETCHES_MM = (8.0, 18.0, 35.0, 70.0, 140.0)
_MOST_TRIES = 400  # for a whole service


@dataclass(frozen=True)
class Laid:
    """A run on paper. `shares` are the places of its devices, as fractions of its length."""

    start: Point
    end: Point
    shares: Sequence[float]
    marks: Mark


@dataclass(frozen=True)
class _Dress:
    """One way to label a run: its devices and then its label, each at a fraction of its length."""

    carried: Sequence[tuple[float, Mark]]
    least_mm: float
    price: float


@dataclass(frozen=True)
class _Shoot:
    """A run with all beyond it. `price` is that of the run alone."""

    length: float
    dress: _Dress
    price: float
    bough: "_Bough"


@dataclass(frozen=True)
class _Bough:
    """What stands at a run's node and beyond it, with the node at the origin."""

    shoots: Mapping[Run, _Shoot]
    rooms: Rooms
    price: float


def lay_out(root: Run, wording: Wording) -> dict[Run, Laid]:
    """The branch is at the origin."""
    grower = _Grower(root, wording)
    grown: dict[Run, _Bough] = {}
    for run in reversed(root.walk()):
        grown[run] = grower.improved(run, grower.bough(run, {child: grown[child] for child in run.onward}))
    shoots = {root: _Shoot(0.0, _Dress((), 0.0, 0.0), 0.0, grown[root])}
    for run in root.walk():
        shoots |= shoots[run].bough.shoots
    grower.draw_in(root, shoots)
    return _laid(root, shoots, grower.at_node)


def _starts(root: Run, shoots: Mapping[Run, _Shoot]) -> dict[Run, Point]:
    starts = {root: (0.0, 0.0)}
    for run in root.walk():
        starts |= dict.fromkeys(run.onward, polar(starts[run], shoots[run].length, run.heading_deg))
    return starts


def _laid(root: Run, shoots: Mapping[Run, _Shoot], at_node: Mapping[Run, Mark]) -> dict[Run, Laid]:
    laid = {}
    for run, start in _starts(root, shoots).items():
        end, carried = polar(start, shoots[run].length, run.heading_deg), shoots[run].dress.carried
        along = (mark.at(plane.between(start, end, share)) for share, mark in carried)
        shares = [share for share, _ in carried[: len(run.devices)]]
        laid[run] = Laid(start, end, shares, sum(along, at_node[run].at(end)))
    return laid


class _Grower:
    def __init__(self, root: Run, wording: Wording) -> None:
        self.at_node = {run: marks.node_mark(run, wording) for run in root.walk()}
        self.dresses = {run: list(_dresses(run, wording)) for run in root.walk()}
        self.crossing_price_mm, self.tries = wording.manner.crossing_price_mm, _MOST_TRIES

    def bough(
        self, run: Run, boughs: Mapping[Run, _Bough], least_mm: Mapping[Run, float] | None = None
    ) -> _Bough:
        """From the boughs of the runs that leave its node. The largest has the last word, and slides most."""
        rooms, shoots = self.at_node[run].rooms, {}
        back = [marks.track(run, run.heading_deg + 180, FAR_MM)] if run.feeder else []
        waiting = sorted(boughs, key=lambda child: len(boughs[child].rooms))
        for k, child in enumerate(waiting):
            ahead = [marks.track(other, other.heading_deg, FAR_MM) for other in waiting[k + 1 :]]
            still = joined([rooms, *back, *ahead])
            shoots[child] = self._slid(child, boughs[child], still, (least_mm or {}).get(child, 0.0))
            rooms = joined([rooms, *_rooms(child, shoots[child], boughs[child].rooms)])
        return _Bough(shoots, rooms, sum(shoot.price + shoot.bough.price for shoot in shoots.values()))

    def _slid(self, run: Run, bough: _Bough, still: Rooms, least_mm: float) -> _Shoot:
        of_bough, options = clashes(bough.rooms, still, run.heading_deg), []
        for dress in self.dresses[run]:
            found = [of_bough]
            for share, mark in dress.carried:
                found.append(clashes(mark.rooms, still, run.heading_deg, share))
                found.append(clashes(mark.rooms, bough.rooms, run.heading_deg, share - 1))
            price, length = best_slide(found, max(least_mm, dress.least_mm), self.crossing_price_mm)
            options.append(_Shoot(length + 0.01, dress, price + dress.price, bough))
        return min(options, key=lambda shoot: shoot.price)

    def draw_in(self, root: Run, shoots: dict[Run, _Shoot]) -> None:
        """Shorten the runs that slid past lines which turned out to be short. The main's side goes first."""
        placed: dict[Run, Rooms] = {}
        for run, start in _starts(root, shoots).items():
            own = _rooms(run, shoots[run], self.at_node[run].rooms)
            placed[run] = shifted(joined(own if run.feeder else own[1:]), start)
        start_of = {root: (0.0, 0.0)}
        for run in root.walk():
            old, start = shoots[run], start_of[run]
            if old.length > old.dress.least_mm + _SLACK_MM:
                beyond = set(run.walk())
                still = joined(rooms for other, rooms in placed.items() if other not in beyond)
                new = self._slid(run, old.bough, shifted(still, (-start[0], -start[1])), 0.0)
                if new.length < old.length:
                    shoots[run], move = new, polar((0, 0), new.length - old.length, run.heading_deg)
                    placed |= {other: shifted(placed[other], move) for other in beyond}
                    placed[run] = shifted(joined(_rooms(run, new, self.at_node[run].rooms)), start)
            start_of |= dict.fromkeys(run.onward, polar(start, shoots[run].length, run.heading_deg))

    def improved(self, run: Run, bough: _Bough) -> _Bough:
        """The bough, or a cheaper one with some of the runs behind a long slide stretched."""
        while True:
            best = bough
            for path in _paths_to_stretch(bough):
                for extra_mm in _STRETCHES_MM:
                    if self.tries > 0 and extra_mm < bough.shoots[path[0]].price:
                        self.tries -= 1
                        best = min(best, self._stretched(run, bough, path, extra_mm), key=lambda b: b.price)
            if best.price > bough.price - 5:
                return best
            bough = best

    def _stretched(self, run: Run, bough: _Bough, path: Sequence[Run], extra_mm: float) -> _Bough:
        """With the last run of a path from this node longer, and all before it laid again."""
        olds = [bough]
        for step in path[:-1]:
            olds.append(olds[-1].shoots[step].bough)
        least_mm = {path[-1]: olds[-1].shoots[path[-1]].length + extra_mm}
        new = olds[-1].shoots[path[-1]].bough
        for feeder, step, old in reversed(list(zip([run, *path], path, olds, strict=False))):
            boughs = {child: shoot.bough for child, shoot in old.shoots.items()} | {step: new}
            new = self.bough(feeder, boughs, least_mm)
        return new


def _paths_to_stretch(bough: _Bough) -> Iterator[list[Run]]:
    """From each run that slid too far, two and three runs on towards the most."""
    for run, shoot in bough.shoots.items():
        path, beyond = [run], shoot.bough
        while shoot.price > shoot.dress.least_mm + _TOO_FAR_MM and beyond.shoots and len(path) < 3:
            step, onward = max(beyond.shoots.items(), key=lambda pair: len(pair[1].bough.rooms))
            path, beyond = [*path, step], onward.bough
            if plane.skew(step.heading_deg, run.heading_deg) > 1:
                yield path


def _rooms(run: Run, shoot: _Shoot, at_end: Rooms) -> list[Rooms]:
    """Of a run and of what is at its end, from its start."""
    places = [*((share, mark.rooms) for share, mark in shoot.dress.carried), (1.0, at_end)]
    moved = [shifted(rooms, polar((0, 0), share * shoot.length, run.heading_deg)) for share, rooms in places]
    return [marks.track(run, run.heading_deg, shoot.length), *moved]


def _dresses(run: Run, wording: Wording) -> Iterator[_Dress]:
    """The label above the run and the devices' notes below, and the other way round."""
    text = words.run_label(run, wording.manner.brief)
    for side in (1, -1) if text or run.devices else (1,):
        devices = [marks.device_mark(run, device, -side, wording) for device in run.devices]
        pitches = [
            max(_PITCH_MM, 1.5 + float(clashes(b.rooms, a.rooms, run.heading_deg).ends.max(initial=0)))
            for a, b in pairwise(devices)
        ]
        first, last = (_margin(ends, run.heading_deg) for ends in (devices[:1], devices[-1:]))
        span_mm = first + sum(pitches) + last
        carried = [((first + sum(pitches[:k])) / span_mm, mark) for k, mark in enumerate(devices)]
        least_mm = max(_LEAST_MM[run.form], span_mm * bool(devices))
        if text:
            carried.append((0.5, marks.label(run, text, side, wording.manner.brief)))
            least_mm = max(least_mm, 2 * carried[-1][1].rooms[0, 4])
        yield _Dress(carried, least_mm, _BELOW_PRICE_MM * (side < 0))


def _margin(devices: Sequence[Mark], heading_deg: float) -> float:
    """From a run's end to the device next to it, whose note lies along the run."""
    boxes = (bounds(transformed(device.items, (0, 0), 1, -heading_deg)) for device in devices)
    return max([_END_MM, *(max(-box[0], box[2]) + _END_MM / 2 for box in boxes)])

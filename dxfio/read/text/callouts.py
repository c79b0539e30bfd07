"""Callouts: the texts that a reader takes in as one label, however many entities they were typed in."""

import math
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

from shapely.geometry.base import BaseGeometry

from calc.findings import Point
from calc.kinds import DEVICES, FIXTURES
from dxfio.read import plane
from dxfio.read.paper import Index, Paper, hull_of
from symbols.geometry import Text
from symbols.grammar import parse
from symbols.label import Label, combine, only, stated

PIPE_FIELDS = ("material", "size_mm", "length_m", "number", "status", "locked")
SERVICE_SIZES = (13, 15, 16, 20, 25, 30, 32, 40, 50, 65, 75)  # a lone one of these numbers is a size
DWELLING = frozenset({"family", "one_room"})
_NOTES = {"kind", *DWELLING, "marked", "flow_lpm", "loss_m", "rise_m", "height_m"}


@dataclass(frozen=True, eq=False)
class Callout:
    label: Label
    words: str
    texts: tuple[int, ...]
    box: BaseGeometry  # the hull of its texts
    frame: BaseGeometry  # the rectangle around them
    centre: Point
    angle_deg: float
    tip: Point | None = None  # where its leader points
    span: tuple[Point, Point] | None = None  # what it measures, as a dimension
    answered: bool = False  # it is the user's answer, and not on the sheet
    branch: Label | None = None  # a table's figures for the whole branch that it tags

    @cached_property
    def place(self) -> BaseGeometry:
        """Where it is meant for: its leader's tip, or else its own box."""
        return hull_of([self.tip]) if self.tip else self.box

    @cached_property
    def about_pipe(self) -> bool:
        """Whether it describes a pipe of the service."""
        said = stated(self.label)
        others = {"rest", "tag", "garbled", "falling", "level_m", "floor", "flat"}
        if "size_mm" in said:
            others |= {"height_m", "above_floor"}
        return bool(said & set(PIPE_FIELDS)) and said <= {*PIPE_FIELDS, *others}

    @cached_property
    def is_understood(self) -> bool:
        return bool(stated(self.label) - {"rest"})


def meaning(callout: Callout) -> Label:
    """What a callout says of a pipe, with a lone number read as a size, millimetres or metres."""
    whole = callout.label
    label, number = only(whole, PIPE_FIELDS), whole.number
    if not label.length_m and (upright := whole.rise_m or (None if whole.above_floor else whole.height_m)):
        label = replace(label, length_m=abs(upright))
    if number is None:
        return label
    if number in SERVICE_SIZES and not callout.span and not label.size_mm:
        return replace(label, number=None, size_mm=int(number))
    return replace(
        label, number=None, length_m=label.length_m or (number / 1000 if number >= 100 else number)
    )


def is_millimetres(callout: Callout) -> bool:
    """A lone round number. A flat's number, such as 201, is not round."""
    number = callout.label.number
    return bool(number and number >= 100 and number % 50 == 0 and stated(callout.label) == {"number"})


def is_pipe_label(callout: Callout) -> bool:
    label = callout.label
    sure = label.size_mm and (
        label.material or label.length_m or label.number or (label.rest.isascii() and label.rest.isalpha())
    )
    return (
        callout.about_pipe
        and not label.garbled
        and bool(sure or not label.rest or (label.length_m and "L" in callout.words))
    )


def is_sure(callout: Callout) -> bool:
    """Whether it can be about nothing but a pipe."""
    label = callout.label
    listed = callout.branch and callout.branch.length_m
    return is_pipe_label(callout) and bool(label.size_mm and (label.material or label.length_m or listed))


def gather(paper: Paper, labels: Sequence[Label], skip: Collection[int]) -> list[Callout]:
    """Join split rows, then stacked rows. Words that we do not know stay by themselves."""
    texts = paper.sheet.texts
    free = [i for i, t in enumerate(texts) if i not in skip and t.height > 0 and t.text.strip()]
    rows = [
        callout_of(texts, row, label, words)
        for row, label, words in _rows(texts, labels, free, paper.options.aliases)
    ]
    stacks = _stacks(paper, [row for row in rows if row.is_understood])
    return stacks + [row for row in rows if not row.is_understood]


def callout_of(texts: Sequence[Text], members: Sequence[int], label: Label, words: str) -> Callout:
    if label.number and 100 < label.number < 3000 and 0 < label.number % 100 < 10 and "," not in words:
        label = replace(label, number=None, flat=f"{label.number:.0f}")  # a flat's number, and no millimetres
    corners = [c for i in members for c in texts[i].corners]
    angle = texts[members[0]].angle_deg
    box = hull_of(corners)
    if len(members) == 1:
        return Callout(label, words, tuple(members), box, box, plane.mean(corners), angle)
    left, bottom, right, top = plane.bounds(plane.local(c, corners[0], angle) for c in corners)
    around = ((left, bottom), (right, bottom), (right, top), (left, top))
    frame = hull_of([plane.world(p, corners[0], angle) for p in around])
    return Callout(label, words, tuple(members), box, frame, plane.mean(corners), angle)


def _rows(
    texts: Sequence[Text], labels: Sequence[Label], free: list[int], aliases: Mapping[str, str]
) -> Iterable[tuple[list[int], Label, str]]:
    following = _following(texts, labels, free)
    for first in sorted(set(free) - set(following.values())):
        chain = [first]
        while chain[-1] in following and len(chain) <= len(free):
            chain.append(following[chain[-1]])
        while chain:
            count, label, words = _longest_reading(texts, labels, chain[:24], aliases)
            yield chain[:count], label, words
            chain = chain[count:]


def _following(texts: Sequence[Text], labels: Sequence[Label], free: list[int]) -> dict[int, int]:
    """The text that carries on each text's baseline."""
    if not free:
        return {}
    starts = Index.of_points([texts[i].at for i in free])
    links = []
    # The width is an estimate, so the next text may seem to start inside this one.
    reach = [1.6 * texts[i].height + 0.35 * texts[i].width for i in free]
    for i, near in zip(free, starts.near_each([texts[i].point(1, 0) for i in free], reach), strict=True):
        for j in (free[k] for k in near if free[k] != i):
            along = _carries_on(texts[i], texts[j], labels[i], labels[j])
            if along is None:
                continue
            apart = along > texts[i].width + 0.9 * texts[i].height or _is_note(labels[j])
            if not (apart and any(_is_in_column(texts[x], texts, free, starts) for x in (i, j))):
                links.append((along, i, j))
    return plane.paired(links)


def _carries_on(t: Text, u: Text, first: Label, second: Label) -> float | None:
    """How far along the baseline of `t` the text `u` starts; None if it is not the next on that line."""
    along, across = plane.local(u.at, t.at, t.angle_deg)
    wide = along > t.width + 1.2 * t.height  # only a true baseline holds pieces together across a wide gap
    slack = 0.1 if wide or (_is_note(first) and _is_note(second)) else 0.3
    furthest = t.width + 0.9 * t.height if _is_backwards(first, second) else 1.2 * t.width + 1.5 * t.height
    alike = plane.turn(t.angle_deg, u.angle_deg) < 3 and 0.75 < u.height / t.height < 1.33
    return along if alike and abs(across) < slack * t.height and 0.55 * t.width < along < furthest else None


def _is_backwards(first: Label, second: Label) -> bool:
    """A length or a loss follows its size. One that comes before a size is about something else."""
    if stated(first) == {"loss_m"}:
        return stated(second) == {"size_mm"}
    return stated(first) == {"length_m"} and bool(second.material and second.size_mm)


def _is_note(label: Label) -> bool:
    """Whether it says something whole of a fixture, with no need of the text before it."""
    return bool(stated(label) & _NOTES) and not label.rest


def _is_in_column(text: Text, texts: Sequence[Text], free: list[int], starts: Index) -> bool:
    """Whether a text just above or below is aligned with it."""
    for other in (texts[free[k]] for k in starts.near(text.centre, 2 * text.width + 3 * text.height)):
        for along in (0.0, 0.5, 1.0):
            shift, drop = plane.local(other.point(along, 0), text.point(along, 0), text.angle_deg)
            if abs(shift) < 0.15 * text.height and 0.8 < abs(drop) / text.height < 2.2:
                return True
    return False


def _longest_reading(
    texts: Sequence[Text], labels: Sequence[Label], chain: list[int], aliases: Mapping[str, str]
) -> tuple[int, Label, str]:
    """How many of the chain's first texts make one label."""
    for count in range(len(chain), 1, -1):
        words = [texts[i].text.strip() for i in chain[:count]]
        whole = [labels[i] for i, w in zip(chain, words, strict=False) if len(w) > 1]
        spelled = sum(len(w) == 1 for w in words) > max(2, count / 2)
        if _clash(whole):
            continue
        joined = ("" if spelled else " ").join(words)
        label = parse(joined, aliases)
        if (
            not label.garbled
            and not label.rest
            and (spelled or (_one_subject([label]) and _one_subject(whole)))
        ):
            return count, label, joined
    return 1, labels[chain[0]], texts[chain[0]].text.strip()


def _clash(labels: Sequence[Label]) -> bool:
    said = [name for label in labels for name in stated(label) - {"rest", "garbled", "number"}]
    return len(said) != len(set(said))


def _one_subject(labels: Sequence[Label]) -> bool:
    """False where a pipe's label merely stands next to the note of something else."""
    said = {name for label in labels for name in stated(label)}
    if said & {"family", "one_room"} and "size_mm" in said and len(labels) > 1:
        return False
    if any(x.kind in DEVICES - FIXTURES for x in labels) and any((x.number or 0) > 200 for x in labels):
        return False
    if "rising" in said:
        return not said & {"length_m", "utility", "view"}
    # PB13 over H=1.0, or a main's cover.
    notes = _NOTES if said & {"kind", "length_m"} else _NOTES - {"height_m"}
    return not (said & {"material", "length_m", "utility"} and said & {*notes, "view"})


def _stacks(paper: Paper, rows: list[Callout]) -> list[Callout]:
    texts = paper.sheet.texts
    index = Index([row.box for row in rows])
    links = [
        (cost, i, j)
        for i, row in enumerate(rows)
        for j in index.near(row.box, 1.2 * texts[row.texts[0]].height)
        if (cost := _stacking_cost(paper, row, rows[j])) is not None
    ]
    stack = {i: [i] for i in range(len(rows))}
    for _, i, j in sorted(links):
        upper, lower = stack[i], stack[j]
        said = [rows[k].label for k in upper + lower]
        if (
            upper is not lower
            and upper[-1] == i
            and lower[0] == j
            and not _clash(said)
            and _one_subject(said)
            and _evenly_spaced([texts[rows[k].texts[0]] for k in upper + lower])
        ):
            upper += lower
            stack.update(dict.fromkeys(lower, upper))
    found = []
    for i, members in stack.items():
        if members == [i]:
            found.append(rows[i])
        elif members[0] == i:
            label = Label()
            for k in members:
                label = combine(label, rows[k].label)
            words = " ".join(rows[k].words for k in members)
            found.append(callout_of(texts, [t for k in members for t in rows[k].texts], label, words))
    return found


def _evenly_spaced(lines: Sequence[Text]) -> bool:
    drops = [plane.local(upper.at, lower.at, upper.angle_deg)[1] for upper, lower in pairwise(lines)]
    return max(drops) - min(drops) < 0.4 * lines[0].height


def _stacking_cost(paper: Paper, upper: Callout, lower: Callout) -> float | None:
    """How loosely `lower` sits under `upper`; None if it does not."""
    texts = paper.sheet.texts
    t, u = texts[upper.texts[0]], texts[lower.texts[0]]
    left, drop = plane.local(u.at, t.at, t.angle_deg)
    if plane.turn(t.angle_deg, u.angle_deg) > 3 or not 0.8 * t.height < -drop < 2.2 * t.height:
        return None
    if stated(upper.label) & {"view", "pressure_mpa", "standard", "scope", "field"}:
        return None
    if lower.label.view or lower.label.flat or upper.label.flat or lower.label.boundary:
        return None
    if t.group is not None and t.group == u.group:
        return 0.0
    if _is_backwards(upper.label, lower.label):
        return None
    centre = plane.local(lower.centre, upper.centre, t.angle_deg)[0]
    ends = (texts[row.texts[-1]].point(1, 0) for row in (lower, upper))
    right = plane.local(next(ends), next(ends), t.angle_deg)[0]
    shift = min(abs(left), abs(centre), abs(right)) / t.height
    loose = 0.1 * max(t.width, u.width) / t.height if upper.about_pipe and lower.about_pipe else 0.0
    if shift > 0.6 + loose or (
        t.group is not None and u.group is not None and shift > 0.1 and -drop > 1.8 * t.height
    ):
        return None
    if lower.label.kind and not upper.label.tag and shift > 0.1:
        return None  # a name heads its notes
    if upper.about_pipe != lower.about_pipe or upper.about_pipe:
        # Two pipes' labels, or a pipe's and a fixture's, can face each other across a line.
        step = hull_of([upper.centre, lower.centre])
        ruled = [
            i for i in paper.sparse_lines_near(step, 0) if plane.skew(paper.heading(i), t.angle_deg) < 10
        ]
        unshelved = upper.about_pipe > lower.about_pipe or upper.label.rise_m is not None
        shelf = 0.0 if unshelved else max(t.width, u.width) + 3 * t.height
        if any(paper.strokes[i].length > shelf for i in ruled):
            return None
    return shift + math.fabs(drop) / t.height


def pipe_apart(callout: Callout) -> list[Callout]:
    """`台所流し HIVP13 - 1.0` speaks of a fixture and of its pipe."""
    label = callout.label
    raised = callout.tip and callout.about_pipe and (label.level_m or 0) > 0  # 13mm GL+0.6
    # XPE13 L=5.8 立上り0.5.
    if raised or (label.rise_m and label.length_m and not (label.utility or label.scope)):
        rest = only(label, stated(label) - set(PIPE_FIELDS))
        return [replace(callout, label=rest), replace(callout, label=only(label, PIPE_FIELDS))]
    if not (label.kind and (label.material or label.length_m)) or label.utility or label.scope or label.rest:
        return [callout]
    if label.rising or not (label.material or (label.kind in FIXTURES and label.size_mm)):
        return [callout]  # 台所(1.4) has the tap's vertical pipe, and 水抜栓20×1.5 the cock's own length
    return [
        replace(callout, label=only(label, stated(label) - set(PIPE_FIELDS))),
        replace(callout, label=only(label, PIPE_FIELDS)),
    ]

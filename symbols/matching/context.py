"""What its surroundings say of a fit: is it a symbol, a chance meeting of lines, or part of a larger one?"""

import cmath
import math
from collections.abc import Iterator, Mapping
from functools import cached_property
from itertools import combinations, permutations

from calc.kinds import BRANCHES, DEVICES, FIXTURES
from symbols.matching.fit import Fit
from symbols.matching.marks import Mark
from symbols.matching.plane import cross, crossing, distance_to_line, distance_to_path
from symbols.names import REFERENCES

_BARE_LARGEST = 3.0  # text heights, for a built-in circle or square with nothing in it
_PLAIN_LARGEST = 5.5
_MOST_ENLARGED = 2.6  # times its sample in a legend, for a plain shape that is larger still
_DOT = 0.36  # a lone ring this small ends a dimension or a leader
_BARB_ANGLE = math.radians(52)
_BARE_BOX = ("boundary_stake", "builtin")
_IN_LINE = DEVICES - BRANCHES
_ARROW_ANGLE = math.radians(42)


class Context:
    def __init__(self, fit: Fit) -> None:
        self.fit, self.ink, self.template = fit, fit.ink, fit.template
        self.centre, self.radius = fit.region.centre, fit.region.radius

    @cached_property
    def others(self) -> list[Mark]:
        """The marks that come near it."""
        reach = 1.6 * self.radius
        near = (m for m in self.ink.around(self.centre, reach) if m not in self.fit.marks)
        near = (m for m in near if abs(m.start - self.centre) <= reach + 1.5 * m.size)
        return [m for m in near if distance_to_path(self.centre, m.points) <= reach]

    @cached_property
    def pipes(self) -> list[Mark]:
        """The lines from outside that end at it or run through its middle."""
        places = [self.centre, self.fit.place(self.template.origin)]
        if not self.template.stubs and self.template.source != "builtin":
            places += self.fit.tips  # it may stand on its pipe, as a T does
        return [
            m
            for m in self.others
            if not all(map(self.fit.holds, m.ends))
            and (
                m in self.fit.shared
                or any(self.fit.region.beyond(z) <= 0.5 * self.radius for z in m.ends)
                or any(distance_to_path(z, m.points) <= 0.35 * self.radius for z in places)
            )
        ]

    @cached_property
    def other_letters(self) -> list[int]:
        """The texts of the letters in its middle that the template lacks."""
        near = self.ink.letters_around(self.centre, 0.6 * self.radius)
        return [
            x.source
            for x in near
            if x.source not in self.fit.texts and x.text.isalpha() and self.fit.holds(x.centre)
        ]

    @cached_property
    def arrowheads(self) -> set[Mark]:
        """The barbs and base of each leader that points at it."""
        found: set[Mark] = set()
        reach, lines = self.fit.tolerance, [m for m in self.others if m.straight]
        for shaft in (m for m in self.pipes if m.straight):
            tip, tail = sorted(shaft.ends, key=lambda z: abs(z - self.centre))
            barbs = [
                (m, b)
                for m in lines
                for a, b in permutations(m.ends)
                if abs(a - tip) <= reach and m.size < shaft.size
            ]
            for (one, a), (other, b) in combinations(barbs, 2):
                left, right = (a - tip) / (tail - tip), (b - tip) / (tail - tip)
                if (
                    abs(left - right.conjugate()) < 0.15 * abs(left)
                    and abs(cmath.phase(left / right)) < _BARB_ANGLE
                ):
                    bases = (m for m in lines if abs(m.middle - (a + b) / 2) <= reach and m.size < one.size)
                    found.update((one, other, *bases))
        return found

    @property
    def meeting_point(self) -> complex:
        """Where the pipe meets it. A sample without stubs does not say, and may be lopsided."""
        at = self.fit.place(self.template.origin)
        if self.template.source != "builtin" and self.template.kind in BRANCHES | REFERENCES:
            return self._junction(at)
        if self.template.stubs or self.template.source == "builtin" or self.template.kind not in _IN_LINE:
            return at
        lines = [m for m in self.fit.shared or self.pipes if m.straight]
        feet = (m.start + (m.end - m.start) * ((at - m.start) / (m.end - m.start)).real for m in lines)
        return min(filter(self.fit.holds, feet), key=lambda foot: abs(foot - at), default=at)

    def _junction(self, middle: complex) -> complex:
        """A lopsided saddle or stake stands where the lines that it is drawn on cross."""
        if self.template.is_symmetrical:
            return middle
        lines = [m for m in self.pipes if m.straight and m.size > 2 * self.radius]
        crossings = (crossing(*a.points, *b.points) for a, b in combinations(lines, 2))
        inside = (z for z in crossings if z is not None and self.fit.holds(z))
        return min(inside, key=lambda z: abs(z - middle), default=middle)

    @cached_property
    def is_chance(self) -> bool:
        """Whether a plain shape is better explained as bends of a pipe, a corner, a door or an arrow."""
        template = self.template
        if not template.plain:
            return bool(template.letters) and self._is_box_round_a_symbol()
        if len(template.core) == 1 and 2 * self.radius < min(
            _DOT * self.ink.text_height, 0.4 * self._sample_size
        ):
            return True
        layers = ({self.ink.strokes[s].layer for s in mark.strokes} for mark in self.fit.marks)
        if self._is_oversized() or not set.intersection(*layers):
            return True
        if template.source == "builtin" and len(template.stubs) == 1 and self._is_mid_pipe():
            return True
        if template.tips and not any(m.frame for m in template.core):
            lone = len(template.core) == 1 and template.core[0].straight
            return (lone and None in self.fit.stub_lines) or self._runs_on()
        if template.kind == "boundary_stake" and self.fit.distortion > 1.2:
            return True
        return self._is_arrowhead()

    def _is_box_round_a_symbol(self) -> bool:
        """A letter belongs to the ring that is nearest round it, and not to the meter's box."""
        letter = self.fit.place(self.template.letters[0].centre)
        rings = (m for m in self.others if m.frame and abs(m.frame.shift - letter) < m.size / 2)
        return any(all(map(self.fit.holds, ring.points)) for ring in rings)

    def _is_oversized(self) -> bool:
        """Bends, rooms and tables are as a rule larger than the symbols that they resemble."""
        template, height = self.template, self.ink.text_height
        if template.source == "builtin" and template.kind in ("riser", "boundary_stake"):
            return 2 * self.radius > _BARE_LARGEST * height
        like_sample = template.size * self.fit.scale <= _MOST_ENLARGED * self._sample_size
        return 2 * self.radius > _PLAIN_LARGEST * height and not (
            like_sample and template.source != "builtin"
        )

    @property
    def _sample_size(self) -> float:
        """The template's size, had its legend been written in this sheet's letters."""
        return self.template.size / self.template.text_height * self.ink.text_height

    def _is_mid_pipe(self) -> bool:
        """A triangle that ends a pipe is a tap, but one that the pipe goes on from may be anything."""
        outer = [[z for z in m.ends if self.fit.region.beyond(z) > 0.5 * self.radius] for m in self.pipes]
        ways = [ends[0] - self.centre for ends in outer if len(ends) == 1]
        if not ways:
            return any(outer)
        return any(abs(cmath.phase(-a / b)) < 0.1 for a, b in combinations(ways, 2))

    def _runs_on(self) -> bool:
        """Whether a line goes on from a tip, other than as a stub or the pipe on either side of a zigzag."""
        tips, reach = self.fit.tips, 1.5 * self.fit.tolerance
        if self.template.one_stroke:
            return self._is_bends(*tips)
        onward = [m for m in self.others if any(abs(end - tip) <= reach for end in m.ends for tip in tips)]
        stubs = (
            self.fit.stub_lines if self.template.source != "builtin" and len(self.template.core) > 1 else []
        )
        own = () if self.fit.borrowed else self.fit.shared
        return any(m not in stubs and m not in own for m in onward)

    def _is_bends(self, a: complex, b: complex) -> bool:
        """For a shape that could be drawn in one stroke from a to b, as a pipe is."""
        reach = 1.5 * self.fit.tolerance
        at_tips = [[m for m in self.others if distance_to_path(z, m.points) <= reach] for z in (a, b)]
        sides = [cross(b - a, z - a) / abs(b - a) for z in self.fit.region.corners]
        if self.fit.shared:  # only a tap's hook is drawn on from the pipe, and nothing goes on from it
            return bool(self.fit.borrowed) or self.template.kind not in FIXTURES or all(at_tips)
        if min(sides) > -reach or max(sides) < reach:  # no zigzag: only a legend's stubs tell it from a hop
            stubs = self.fit.stub_lines
            return any(at_tips) and (None in stubs or any(m not in stubs for marks in at_tips for m in marks))

        def in_line(mark: Mark) -> bool:
            return mark.straight and abs(cross(b - a, mark.end - mark.start)) < 0.2 * abs(b - a) * mark.size

        bent = any(marks and not any(map(in_line, marks)) for marks in at_tips)
        return bent or (self.template.source == "builtin" and any(at_tips) and self._is_break(a, b))

    def _is_break(self, a: complex, b: complex) -> bool:
        """The tall zigzag that shortens a line, whose outer strokes lean inwards."""
        peaks = [z for z in ((z - a) / (b - a) for z in self.fit.region.corners) if abs(z.imag) > 0.1]
        return all(0.1 < z.real < 0.9 and abs(z.imag) > 0.72 for z in peaks)

    def _is_arrowhead(self) -> bool:
        """A slender triangle with a line along its axis, unless the legend's own is as slender."""
        corners = self.fit.region.corners
        if len(corners) != 3 or (self.template.source != "builtin" and self.fit.distortion < 1.2):
            return False
        through = (m for m in self.pipes if distance_to_path(self.centre, m.points) < 0.35 * self.radius)
        if self.template.kind in BRANCHES and len(list(through)) > 1:  # its pipe and its main
            return False
        for tip, a, b in permutations(corners):
            if (
                0 < cmath.phase((a - tip) / (b - tip)) < _ARROW_ANGLE
                and abs(abs((a - tip) / (b - tip)) - 1) < 0.06
            ):
                axis = tip, (a + b) / 2
                return any(
                    m.straight and all(distance_to_line(z, *m.points) < self.fit.tolerance for z in axis)
                    for m in self.others
                )
        return False

    def is_part(self, owners: Mapping[Mark, Fit]) -> bool:
        """Whether more is drawn than the template has, so that the whole is some other symbol."""
        if self.other_letters:
            return True
        layers = {self.ink.strokes[s].layer for s in self.fit.core_strokes}
        for mark in self.others:
            if mark in self.fit.shared or mark in self.fit.stub_lines or mark.size > 6 * self.radius:
                continue
            if mark in self.arrowheads or (
                mark.straight and not mark.filled and mark.size < 2 * self.fit.tolerance
            ):
                continue
            if mark in owners:
                if self._is_joined_to(owners[mark], mark):
                    return True
            elif self.ink.strokes[mark.strokes[0]].layer in layers and self._is_extra(mark, owners):
                return True
        return False

    def _is_joined_to(self, other: Fit, mark: Mark) -> bool:
        """Two shapes are one unknown symbol if one lies in the other, or two plain built-in ones touch.
        A fixture may stand on a riser mark, and a meter in its box."""
        if self.template.kind == "meter" and (other.template.kind, other.template.source) == _BARE_BOX:
            return False
        if all(map(self.fit.holds, other.region.corners)) or all(map(other.holds, self.fit.region.corners)):
            return True
        both = self.template, other.template
        on_riser = sum(t.kind == "riser" for t in both) == 1
        if on_riser or not all(t.plain for t in both) or all(t.source != "builtin" for t in both):
            return False
        return any(self._on_shape(z) for z in mark.points) or any(
            distance_to_path(z, mark.points) <= self.fit.tolerance for z in self.fit.region.corners
        )

    def _on_shape(self, z: complex) -> bool:
        return any(distance_to_path(z, m.points) <= self.fit.tolerance for m in self.fit.marks)

    def _is_extra(self, mark: Mark, owners: Mapping[Mark, Fit]) -> bool:
        if all(map(self.fit.holds, mark.points)):
            return True
        if mark.frame:
            rests_on = any(
                distance_to_path(z, mark.points) <= self.fit.tolerance for z in self.fit.region.corners
            )
            return rests_on or abs(mark.frame.shift - self.centre) <= 2 * self.fit.tolerance
        if not self._is_attached(mark):
            return False
        if self._closes_a_loop(mark):
            return True
        stub = self._is_stub(mark)
        limb = self._limb(mark, owners, stub)
        return limb is not None and not (len(limb) == 1 and stub)

    def _is_attached(self, mark: Mark) -> bool:
        """Whether an open mark meets the shape as if by design, and not just crosses it."""
        reach = self.fit.tolerance
        if any(self._on_shape(z) or abs(z - self.centre) <= reach for z in (*mark.ends, mark.middle)):
            return True
        return any(distance_to_path(z, mark.points) <= reach for m in self.fit.marks for z in m.ends)

    def _closes_a_loop(self, mark: Mark) -> bool:
        """Whether it and another short mark leave the shape at two places and then meet."""
        reach = 1.5 * self.fit.tolerance
        short = [m for m in self.others if m.size <= 2 * self.radius and m not in self.fit.shared]
        legs = [
            (m, a, b)
            for m in short
            for a, b in permutations(m.ends, 2)
            if self._on_shape(a) and not self.fit.holds(b)
        ]
        return any(
            one is mark and abs(foot - other_foot) > 2 * reach and abs(head - other_head) <= reach
            for (one, foot, head), (_, other_foot, other_head) in permutations(legs, 2)
        )

    def _limb(self, first: Mark, owners: Mapping[Mark, Fit], stub: bool) -> list[Mark] | None:
        """The marks that hang on the shape by this one; None if they lead away, as a pipe does."""
        limb = [first]
        for mark in limb:
            symbol = mark in owners and (stub or owners[mark].template.kind != "riser")
            if symbol or any(abs(z - self.centre) > 3 * self.radius for z in mark.points):
                return None
            limb += [m for m in self._touching(mark) if m not in limb]
        return limb

    def _touching(self, mark: Mark) -> Iterator[Mark]:
        """The marks that meet one end to line, outside the shape. A pipe that only passes is not one."""
        reach = 1.5 * self.fit.tolerance
        for other in self.ink.around(mark.middle, mark.size):
            if other is mark or other in self.fit.marks:
                continue
            meetings = [z for z in mark.ends if distance_to_path(z, other.points) <= reach]
            meetings += [z for z in other.ends if distance_to_path(z, mark.points) <= reach]
            passes = other in self.pipes and mark not in self.pipes
            if not passes and not all(map(self.fit.holds, meetings)):
                yield other

    def _is_stub(self, mark: Mark) -> bool:
        """A short piece of pipe: in line with the rest of the pipe, or all that there is of it."""
        rest = [m for m in self.pipes if m is not mark and m.straight]
        in_line = (
            all(distance_to_line(z, *m.points) <= 2 * self.fit.tolerance for z in mark.ends) for m in rest
        )
        return mark.straight and mark in self.pipes and (not rest or any(in_line))

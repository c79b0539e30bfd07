"""Where a template might lie: each map takes a few of its marks onto like marks of the sheet."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import product

import numpy as np
import shapely

from symbols.matching.fit import MOST_DISTORTION
from symbols.matching.ink import Ink
from symbols.matching.marks import LARGEST, Mark
from symbols.matching.plane import Affine, Complexes, cross, distance_to_line, distance_to_path, geometries
from symbols.matching.template import TOLERANCE, Template

_SLACK = 0.12  # in how two lines meet, as a share of their lengths
_X_WAYS, _Y_WAYS = np.array([1, 1, -1, -1]), np.array([1, -1, 1, -1])


def _pair_frame(a: Mark, b: Mark) -> tuple[Affine, complex]:
    """The frame whose axes are two lines, and the step between their middles in it, which no map changes."""
    u, v, apart = a.end - a.start, b.end - b.start, b.middle - a.middle
    return Affine.frame(a.middle + apart / 2, u, v), complex(cross(apart, v), cross(u, apart)) / cross(u, v)


def _arc_frames(arc: Mark) -> list[Affine]:
    centre = (arc.start + arc.end) / 2
    return [Affine.frame(centre, end - centre, arc.middle - centre) for end in arc.ends]


def _key_points(mark: Mark) -> Sequence[complex]:
    if not mark.frame:
        return mark.ends
    back = mark.frame.inverse()
    farthest = max(mark.points, key=lambda z: abs(back(z)))
    return (mark.frame.shift, farthest) if abs(back(farthest)) > 1.15 else (mark.frame.shift,)


class Placer:
    def __init__(self, ink: Ink, templates: Sequence[Template], anchors: Sequence[Mark]) -> None:
        self._ink = ink
        self._lines = [m for m in anchors if m.straight]
        self._rings = [m for m in anchors if m.frame]
        self._arcs = [m for m in anchors if not m.straight and not m.frame]
        pairs = [pair for template in templates for pair in template.line_pairs]
        apart = any(max(abs(s.real), abs(s.imag)) > 0.55 for s in (_pair_frame(*pair)[1] for pair in pairs))
        self._pair_reach = 1.5 if apart else _SLACK

    def placings(self, template: Template) -> Iterator[Affine]:
        for pair in template.line_pairs if len(self._lines) > 1 else ():
            yield from self._by_line_pair(template, *pair)
        if len(template.line_pairs) > 1:
            return
        curve = max((m for m in template.core if not m.straight), key=lambda m: m.size, default=None)
        if curve and curve.frame:
            yield from self._by_ring(template, curve, curve.frame.inverse())
        elif curve:
            yield from self._by_arc(curve)
        elif not template.line_pairs:
            yield from self._by_parallels(template)

    def _neighbours(self, reach: float) -> tuple[np.ndarray, np.ndarray]:
        """Ordered pairs of lines that lie within a share of either's length of each other."""
        shapes = geometries([m.points for m in self._lines])
        found = shapely.STRtree(shapes).query(shapes, "dwithin", [reach * m.size for m in self._lines])
        count = len(self._lines)
        codes = np.sort(np.concatenate([found[0] * count + found[1], found[1] * count + found[0]]))
        return np.divmod(codes[np.diff(codes, prepend=-1) > 0], count)

    @cached_property
    def _pairs(self) -> tuple[Complexes, ...]:
        """The step, origin and axes of each pair of lines, directed to make the step positive."""
        start, end = np.array([m.points for m in self._lines]).T
        first, second = self._neighbours(self._pair_reach)
        along, middle = end - start, (start + end) / 2
        area = (along[first].conj() * along[second]).imag
        wide = np.abs(area) > 0.12 * np.abs(along[first] * along[second])
        first, second, area = first[wide], second[wide], area[wide]
        u, v, apart = along[first], along[second], middle[second] - middle[first]
        x, y = (apart.conj() * v).imag / area, (u.conj() * apart).imag / area
        return (
            np.abs(x) + 1j * np.abs(y),
            middle[first] + apart / 2,
            np.where(x < 0, -u, u),
            np.where(y < 0, -v, v),
        )

    def _by_line_pair(self, template: Template, a: Mark, b: Mark) -> Iterator[Affine]:
        """All at once, leaving out the maps that are too distorted or put another mark on blank paper."""
        frame, step = _pair_frame(a, b)
        steps, origin, u, v = self._pairs
        way, pair = np.nonzero(
            np.abs(steps - (_X_WAYS * step.real + 1j * _Y_WAYS * step.imag)[:, None]) <= _SLACK
        )
        if not len(pair):
            return
        origin, u, v, back = origin[pair], u[pair] * _X_WAYS[way], v[pair] * _Y_WAYS[way], frame.inverse()
        shift, x_axis, y_axis = (
            u * z.real + v * z.imag for z in (back(0), back(1) - back(0), back(1j) - back(0))
        )
        turn, flip, shift = (x_axis - 1j * y_axis) / 2, (x_axis + 1j * y_axis) / 2, shift + origin
        least, most = np.abs(np.abs(turn) - np.abs(flip)), np.abs(turn) + np.abs(flip)
        size = template.size * np.sqrt(least * most)
        kept = np.flatnonzero((most <= MOST_DISTORTION * least) & (size <= LARGEST * self._ink.text_height))
        for letter in template.letters[:1]:
            centres = turn[kept] * letter.centre + flip[kept] * letter.centre.conjugate() + shift[kept]
            kept = kept[self._ink.lettered(letter.text, centres, 0.4 * size[kept])]
        for z in [m.middle for m in template.search_order if m.straight and m not in (a, b)][:3]:
            if len(kept) > 3:
                probes = turn[kept] * z + flip[kept] * z.conjugate() + shift[kept]
                kept = kept[self._ink.inked(probes, TOLERANCE * size[kept])]
        yield from map(Affine, turn[kept].tolist(), flip[kept].tolist(), shift[kept].tolist())

    def _by_arc(self, arc: Mark) -> Iterator[Affine]:
        frame = _arc_frames(arc)[0]
        if frame.stretches[0] > 0.01 * arc.size:
            back = frame.inverse()
            yield from (found.after(back) for other in self._arcs for found in _arc_frames(other))

    def _by_ring(self, template: Template, ring: Mark, back: Affine) -> Iterator[Affine]:
        """A ring fixes the map but for a turn, which comes from a point or a line off its centre."""
        outermost = (max(back.each(_key_points(m)), key=abs) for m in template.core)
        points = sorted((z for z in outermost if abs(z) > 0.2), key=abs)[-2:]
        spokes = [back(outer) for _, outer in template.stubs[:1]]
        spokes += [
            max(back.each(m.points), key=abs)
            for m in template.core
            if m.straight and distance_to_line(0, back(m.start), back(m.end)) < 0.1
        ][:1]
        spokes += [z for z in (back(x.centre) for x in template.letters[:1]) if abs(z) > 0.7 and not points]
        for other in self._rings:
            if other.frame and other.filled == ring.filled and self._has_company(template, other, ring):
                if not points:
                    yield other.frame.after(back)
                for own, found in self._bearings(other, other.frame, points, spokes):
                    turn = found / abs(found) * abs(own)
                    yield other.frame.after(Affine(turn / own, 0, 0)).after(back)
                    yield other.frame.after(Affine(0, turn / own.conjugate(), 0)).after(back)

    def _has_company(self, template: Template, found: Mark, own: Mark) -> bool:
        """Whether a ring has the template's letter and enough lines near it."""
        reach = min(found.size * template.size / own.size, LARGEST * self._ink.text_height)
        for letter in template.letters[:1]:
            if all(x.text != letter.text for x in self._ink.letters_around(found.start, 2 * reach)):
                return False
        lines = sum(m.straight for m in template.core)
        return not lines or sum(m.straight for m in self._ink.around(found.start, reach)) >= lines

    def _bearings(
        self, ring: Mark, frame: Affine, points: list[complex], spokes: list[complex]
    ) -> Iterator[tuple[complex, complex]]:
        """Pairs of a template's point and one near the ring that may be its image, both in unit frames."""
        if not points and not spokes:
            return
        back = frame.inverse()
        reach = min(max(map(abs, points), default=1), 12) * frame.stretches[1]
        for mark in self._ink.around(frame.shift, reach):
            for found in back.each(_key_points(mark)) if points else ():
                yield from ((own, found) for own in points if abs(abs(found) / abs(own) - 1) < 0.15)
            if spokes and mark.straight:
                a, b = back(mark.start), back(mark.end)
                if distance_to_line(0, a, b) < 0.15 and distance_to_path(0, (a, b)) < 1.3:
                    yield from product(spokes, (b - a, a - b))
        for letter in self._ink.letters_around(frame.shift, 2 * ring.size):
            if abs(found := back(letter.centre)) > 0.5:
                yield from ((own, found) for own in spokes[-1:])

    def _ways_across(self, line: Mark) -> Iterator[complex]:
        """The directions of the lines that meet one, each as long as it is."""
        for other in self._ink.around(line.middle, line.size):
            way = other.end - other.start
            if not other.straight or abs(cross(way, line.end - line.start)) < 0.4 * other.size * line.size:
                continue
            if any(distance_to_path(z, other.points) < 0.1 * line.size for z in (line.middle, *line.ends)):
                yield way * line.size / other.size

    def _by_parallels(self, template: Template) -> Iterator[Affine]:
        """For a shape of parallel lines alone, or of one line across its stubs."""
        own = max(template.core, key=lambda m: m.size)
        other = max(template.core, key=lambda m: distance_to_line(m.middle, own.start, own.end))
        along, across = own.end - own.start, other.middle - own.middle
        if distance_to_line(other.middle, own.start, own.end) < 0.05 * own.size:
            back = Affine.frame(own.middle, along, 1j * along).inverse()
            for line in self._lines:
                u = line.end - line.start
                for x_way, y_way, v in product((1, -1), (1, -1), self._ways_across(line)):
                    yield Affine.frame(line.middle, x_way * u, y_way * v).after(back)
        elif self._lines:
            back = Affine.frame(own.middle, along, across).inverse()
            for i, j in zip(*self._neighbours(2 * abs(across) / own.size), strict=True):
                a, b = self._lines[i], self._lines[j]
                u = a.end - a.start
                if abs(cross(u, b.end - b.start)) < 0.3 * a.size * b.size:
                    yield from (
                        Affine.frame(a.middle, way * u, b.middle - a.middle).after(back) for way in (1, -1)
                    )

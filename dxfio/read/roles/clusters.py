"""Glyphs: the small clusters of strokes in a pipe or at its end, whatever their shape.

A *piece* is a block, a match of a known shape, or the *core* of a cluster: the strokes that no pipe would
make, such as closed figures, crosses and zigzags. Pieces that touch are one glyph, unless each is a whole
device.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import shapely

from calc.findings import Point
from dxfio.read import plane
from dxfio.read.decisions import KINDS
from dxfio.read.paper import Index, Paper, hull_of, points_of
from dxfio.read.roles.at_pipes import AtPipes, is_whole
from dxfio.read.roles.boxes import Box, find_boxes
from dxfio.read.roles.cores import continues_pipe, find_cores
from dxfio.read.text.callouts import Callout
from dxfio.read.tolerances import DOT, GLYPH_GAP, LARGEST_GLYPH, MISS, SLIM, SMALL, TOUCH
from dxfio.reading import Symbol


@dataclass(frozen=True)
class Glyphs:
    symbols: list[Symbol]
    ticks: list[int]  # lone short strokes across a pipe
    enclosures: list[Box]
    spare: set[int]  # the strokes of clusters that only touch a pipe


def find_glyphs(
    paper: Paper, lines: Sequence[int], shapes: Sequence[Symbol], callouts: Sequence[Callout]
) -> Glyphs:
    return _Finder(paper, lines, callouts).find(shapes)


def merged(paper: Paper, parts: Sequence[Symbol], strokes: Sequence[int] = ()) -> Symbol:
    """One glyph of several pieces and further strokes. It keeps the kind of a piece that is most of it."""
    if len(parts) == 1 and not strokes:
        return parts[0]
    outline = points_of(
        hull_of([p for s in parts for p in s.outline] + [p for i in strokes for p in paper.strokes[i].points])
    )
    chief = max(parts, key=lambda s: (s.known_by == "name", hull_of(s.outline).area))
    known = max(parts, key=lambda s: (s.known_by == "name", is_whole(s), s.kind != "unknown", len(s.strokes)))
    keeps = (
        known.known_by == "name"
        or is_whole(known)
        or (known is chief and known.known_by != "builtin" and len(known.strokes) > 1)
    )
    whole = known if keeps else Symbol("unknown", chief.at, outline, "nothing")
    return replace(
        whole,
        outline=outline,
        strokes=tuple(dict.fromkeys([*(i for s in parts for i in s.strokes), *strokes])),
        texts=tuple(dict.fromkeys(i for s in parts for i in s.texts)),
    )


class _Finder(AtPipes):
    def find(self, shapes: Sequence[Symbol]) -> Glyphs:
        paper, h = self.paper, self.h
        shapes = [self._as_piece(s) for s in shapes if self.pipes.near(hull_of(s.outline), SMALL * h)]
        shapes = [s for s in shapes if s.insert is not None or s.kind != "unknown" or s.known_by != "nothing"]
        in_shapes = {i for s in shapes for i in s.strokes}
        boxes = find_boxes(paper.without(in_shapes), self.pens, self.pipes, self.callouts)
        in_boxes = {i for box in boxes for i in box.strokes}
        rest = paper.without(in_shapes | in_boxes)
        cores, ticks = find_cores(
            rest,
            self.pens,
            self._small_strokes(rest),
            Index(
                [hull_of(s.outline) for s in shapes]
                + [b.area for b in boxes if b.area.length < 4 * SMALL * h]
            ),
        )
        pieces = [self._lettered(s) for s in (*shapes, *map(self._piece, cores))]
        self.pipe_paper = rest.without({i for core in cores for i in core}.union(ticks))
        bodies, enclosures = self._sort_boxes(boxes, pieces)
        glyphs = self._merge(self.of_the_service([*pieces, *bodies]))
        glyphs = [self._seated(s) for s in glyphs]
        own = {i for s in glyphs for i in s.strokes}
        inner = Index([hull_of(s.outline).buffer(TOUCH * h) for s in glyphs])
        ticks = [
            i
            for i in ticks
            if not any(
                inner.shapes[k].contains(paper.index.shapes[i]) for k in inner.near(paper.index.shapes[i], 0)
            )
        ]
        spare = {i for s in (*pieces, *bodies) for i in s.strokes}.union(
            *(b.strokes for b in enclosures)
        ) - own
        return Glyphs(glyphs, ticks, enclosures, spare)

    def _as_piece(self, shape: Symbol) -> Symbol:
        """A shape that means a stake or a north mark elsewhere is only a shape when it is on a pipe."""
        if shape.insert is None:
            shape = self._less_stubs(shape)
        if shape.kind in KINDS or shape.known_by == "name":
            return shape
        return replace(shape, kind="unknown", known_by="nothing", rivals=())

    def _less_stubs(self, shape: Symbol) -> Symbol:
        """A legend's sample has a piece of pipe at each side, which the match takes for its own."""
        paper = self.paper
        axial = [
            i
            for i in shape.strokes
            if paper.pen(i) in self.pens and paper.is_line(i) and self._aims_at(i, shape.at)
        ]
        body = hull_of(
            [p for i in shape.strokes if i not in axial for p in paper.strokes[i].points] or [shape.at]
        )
        stubs = [
            i
            for i in axial
            if continues_pipe(paper, i)
            or max(body.distance(shapely.Point(p)) for p in paper.ends(i)) > 2 * MISS * self.h
        ]
        own = [i for i in shape.strokes if i not in stubs]
        hull = hull_of([p for i in own for p in paper.strokes[i].points] or [shape.at])
        if plane.girth(points_of(hull)) < TOUCH * self.h:
            return shape
        return replace(shape, strokes=tuple(own), outline=points_of(hull))

    def _small_strokes(self, paper: Paper) -> list[int]:
        if not self.lines:
            return []
        pairs = paper.index.tree.query(self.pipes.shapes, predicate="dwithin", distance=SMALL * self.h)
        return [
            i
            for i in sorted(set(pairs[1].tolist()))
            if i not in paper.explained
            and (s := paper.strokes[i]).role in ("", "fill")
            and paper.pen(i) not in paper.crowded
            and 0.01 * self.h
            < plane.extent(s.points)
            < self.h * (SMALL if s.form == "line" else LARGEST_GLYPH)
        ]

    def _piece(self, strokes: Sequence[int]) -> Symbol:
        hull = hull_of([p for i in strokes for p in self.paper.strokes[i].points])
        return Symbol(
            "unknown", (hull.centroid.x, hull.centroid.y), points_of(hull), "nothing", tuple(strokes)
        )

    def _lettered(self, piece: Symbol) -> Symbol:
        """With the letters that stand in it."""
        hull = hull_of(piece.outline)
        if piece.texts or plane.extent(piece.outline) > LARGEST_GLYPH * self.h or hull.area < 0.5 * self.h**2:
            return piece
        inside = [self.letters[k] for k in self.letter_places.near(hull, 0)]
        texts = self.paper.sheet.texts
        return replace(
            piece,
            texts=tuple(
                i
                for i in inside
                if math.dist(texts[i].centre, piece.at) < 0.3 * plane.extent(piece.outline)
                and texts[i].height ** 2 < hull.area
            ),
        )

    def _sort_boxes(self, boxes: Sequence[Box], pieces: Sequence[Symbol]) -> tuple[list[Symbol], list[Box]]:
        h, bodies, enclosures = self.h, [], []
        centres = Index.of_points([s.at for s in pieces])
        for box in boxes:
            size = plane.extent(box.corners) / h
            inside = [
                s
                for k in centres.near(box.area, 0)
                if DOT * h < plane.extent((s := pieces[k]).outline) < 0.9 * size * h
                and self.lines_at(hull_of(s.outline), TOUCH)
            ]
            ends = self.loose_ends(box.area)
            slim = plane.girth(box.corners) < SLIM * h and (
                box.kind == "header"
                or (not box.kind and len(ends) > 3 and size * h > 3 * plane.girth(box.corners))
            )
            if slim:
                body = self._piece(box.strokes)
                bodies.append(replace(body, kind="header", known_by="text" if box.name else "builtin"))
            elif box.kind == "tank" or (
                inside
                and (size > 5 or any(map(is_whole, inside)) or len(inside) > 1)
                and box.kind not in ("water_heater", "header")
            ):
                enclosures.append(box)
            elif size < LARGEST_GLYPH or (
                ends and (box.name or (size < 2 * LARGEST_GLYPH and self.is_akin(box.strokes)))
            ):
                bodies.append(self._lettered(self._piece(box.strokes)))
        return bodies, enclosures

    def _merge(self, pieces: Sequence[Symbol]) -> list[Symbol]:
        h, groups = self.h, plane.Groups()
        hulls = Index([hull_of(s.outline) for s in pieces])
        whole = {k: is_whole(s) for k, s in enumerate(pieces)}
        thin = [not whole[k] and plane.girth(s.outline) < 1.5 * DOT * h for k, s in enumerate(pieces)]
        pairs = [
            (hulls.gap(j, hull), math.dist(pieces[k].at, pieces[j].at), k, j)
            for k, hull in enumerate(hulls.shapes)
            for j in hulls.near(hull, 2 * GLYPH_GAP * h)
            if k < j and ((thin[k] and thin[j]) or hulls.gap(j, hull) < GLYPH_GAP * h)
        ]
        for _, _, k, j in sorted(pairs):
            a, b = groups.find(k), groups.find(j)
            if a != b and self._belong(pieces[k], pieces[j], whole[a], whole[b]):
                groups.join(a, b)
                whole[groups.find(a)] = whole[a] or whole[b]
        glyphs = [merged(self.paper, [pieces[k] for k in group]) for group in groups.sets(range(len(pieces)))]
        outlines = Index([hull_of(s.outline) for s in glyphs])
        touching = {k for k, hull in enumerate(outlines.shapes) if self.lines_at(hull, MISS)}
        touching |= {j for k in touching for j in outlines.near(outlines.shapes[k], GLYPH_GAP * h)}
        return [glyphs[k] for k in sorted(touching)]

    def _belong(self, one: Symbol, other: Symbol, one_whole: bool, other_whole: bool) -> bool:
        small, large = sorted((one, other), key=lambda s: hull_of(s.outline).area)
        within = hull_of(large.outline).buffer(-TOUCH * self.h).contains(hull_of(small.outline).centroid)
        if "header" in (one.kind, other.kind) or "tank" in (one.kind, other.kind):
            return within or plane.extent(small.outline) < DOT * self.h
        if one_whole and other_whole:
            return within
        if within:
            return True
        if one.insert is not None and other.insert is not None:
            return False
        if one_whole or other_whole:
            part = other if one_whole and is_whole(one) else one
            on_pipe = any(self._aims_at(i, part.at) for i in self.lines_at(hull_of(part.outline), MISS))
            return (
                not on_pipe
                or plane.extent(part.outline) < 0.9 * self.h
                or plane.girth(part.outline) < TOUCH * self.h
            )
        return plane.extent([*one.outline, *other.outline]) < LARGEST_GLYPH * self.h

    def _aims_at(self, line: int, at: Point) -> bool:
        return abs(plane.local(at, *plane.foot(at, self.paper.strokes[line].points))[1]) < 0.2 * self.h

    def _seated(self, glyph: Symbol) -> Symbol:
        """With the short lines inside it, and with its base point on the pipe if that passes off centre."""
        paper, h, hull = self.paper, self.h, hull_of(glyph.outline)
        inside = hull.buffer(TOUCH * h)
        near = self.lines_at(hull, MISS)
        inner = [i for i in near if inside.contains(paper.index.shapes[i])]
        lines = [i for i in near if i not in inner]
        glyph = replace(glyph, strokes=(*glyph.strokes, *inner))
        if glyph.insert is None and len(lines) == 1 and self.branch_names.near(hull, SMALL * h):
            angle = paper.heading(lines[0])
            across = [
                i for i in self.pipe_paper.lines_near(hull, 0) if paper.strokes[i].length > LARGEST_GLYPH * h
            ]
            places = [
                plane.meeting(
                    [(paper.ends(lines[0])[0], angle), plane.foot(glyph.at, paper.strokes[i].points)]
                )
                for i in across
            ]
            if on_main := [p for p in places if p and inside.contains(shapely.Point(p))]:
                return replace(glyph, at=on_main[0])
        if (
            glyph.kind in ("header", "tank")
            or glyph.insert is not None
            or any(self._aims_at(i, glyph.at) for i in lines)
        ):
            return glyph
        passing = [i for i in lines if paper.index.gap(i, hull) < TOUCH * h]
        feet = [plane.foot(glyph.at, paper.strokes[i].points) for i in passing]
        if not feet or any(plane.skew(angle, feet[0][1]) > 5 for _, angle in feet):
            return glyph
        return replace(glyph, at=min((p for p, _ in feet), key=lambda p: math.dist(p, glyph.at)))

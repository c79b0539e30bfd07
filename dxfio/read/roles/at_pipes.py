"""How a small figure stands to the pipes: whether it is the service's, or the building's."""

from collections import Counter
from collections.abc import Sequence

import shapely
from shapely.geometry.base import BaseGeometry

from calc.findings import Point
from calc.kinds import BRANCHES, DEVICES, FIXTURES
from dxfio.read import plane
from dxfio.read.decisions import KINDS
from dxfio.read.paper import Index, Paper, hull_of
from dxfio.read.text.callouts import Callout
from dxfio.read.tolerances import DOT, GLYPH_GAP, MISS, PART_GAP, SMALL, TOUCH
from dxfio.reading import Symbol


def is_whole(symbol: Symbol) -> bool:
    """Whether it is a device by itself, and so no part of its neighbour."""
    return symbol.kind in DEVICES - FIXTURES - BRANCHES or bool(symbol.texts)


class AtPipes:
    def __init__(self, paper: Paper, lines: Sequence[int], callouts: Sequence[Callout]) -> None:
        self.paper, self.h, self.lines, self.callouts = paper, paper.h, lines, callouts
        self.pipe_paper = paper  # without the glyphs, once those are known
        self.pens = pens = {paper.pen(i) for i in lines}
        self.pipes = Index([paper.index.shapes[i] for i in self.lines])
        self.layers, self.colours = {pen[0] for pen in pens}, {pen[1] for pen in pens} - {7}
        self.names = Index(
            [c.place for c in callouts if c.label.kind in DEVICES - FIXTURES and not c.label.rest]
        )
        self.branch_names = Index([c.place for c in callouts if c.label.kind in BRANCHES])
        self.letters = [i for i, t in enumerate(paper.sheet.texts) if 0 < len(t.text.strip()) < 4]
        self.letter_places = Index.of_points([paper.sheet.texts[i].centre for i in self.letters])

    def lines_at(self, shape: BaseGeometry, reach: float) -> list[int]:
        near = (self.lines[k] for k in self.pipes.near(shape, reach * self.h))
        return [i for i in near if self.pipe_paper.is_line(i)]

    def loose_ends(self, hull: BaseGeometry) -> list[Point]:
        """The ends of pipe lines that stop at a shape and meet no other line."""
        paper = self.paper
        return [
            end
            for i in self.lines_at(hull, MISS)
            for end in paper.ends(i)
            if hull.distance(shapely.Point(end)) < MISS * self.h
            and all(
                plane.project(plane.between(*paper.ends(k)), paper.strokes[i].points)[1] < 0.3 * self.h
                or paper.ink(k) != paper.ink(i)
                for k in self.lines_at(shapely.Point(end), TOUCH)
            )
        ]

    def is_akin(self, strokes: Sequence[int]) -> bool:
        """Whether it has the layer or the colour of the pipes."""
        own = self.paper.strokes[strokes[0]]
        return own.layer in self.layers or own.color in self.colours

    def of_the_service(self, pieces: Sequence[Symbol]) -> list[Symbol]:
        """The pieces less the building's things that a pipe happens to pass or to end beside."""
        paper, h = self.paper, self.h
        hulls = Index([hull_of(s.outline) for s in pieces])
        on_pipe = [self._is_met(piece, hull) for piece, hull in zip(pieces, hulls.shapes, strict=True)]
        in_glyphs = Counter(
            paper.ink(i)
            for k, s in enumerate(pieces)
            if any(on_pipe[j] for j in hulls.near(hulls.shapes[k], GLYPH_GAP * h))
            for i in s.strokes
        )
        counts = Counter(
            (True, None) if self.is_akin(s.strokes) else (False, paper.ink(s.strokes[0]))
            for k, s in enumerate(pieces)
            if on_pipe[k] and plane.girth(s.outline) > DOT * h
        )
        in_all: Counter[tuple[str, int]] = Counter()
        for pen, members in paper.by_pen.items():
            in_all[pen[:2]] += sum(i not in paper.explained for i in members)

        def rank(k: int) -> int:
            """3: in the ink of the pipes or of their glyphs.

            2: of their layer or colour. 1: of the background.
            """
            piece = pieces[k]
            ink, akin = paper.ink(piece.strokes[0]), self.is_akin(piece.strokes)
            if piece.known_by == "name" and piece.kind not in KINDS:
                return 0
            if piece.known_by in ("name", "text") and (
                piece.kind in DEVICES or plane.extent(piece.outline) < 2.2 * h
            ):
                return 3
            if any(pen[:2] == ink for pen in self.pens):
                return 3
            neighbours = [
                j for j in hulls.near(hulls.shapes[k], PART_GAP * h) if paper.ink(pieces[j].strokes[0]) == ink
            ]
            if not any(on_pipe[j] for j in neighbours):
                return 0
            if not akin and piece.insert is None and counts[True, None] > max(3, counts[False, ink]):
                return 1  # the drafter draws glyphs in the pipes' own layer or colour
            if in_glyphs[ink] > 0.45 * in_all[ink]:
                return 3 if akin or piece.known_by != "name" else 2
            return 2 if akin and in_glyphs[ink] > 0.1 * in_all[ink] else 1

        ranks = [rank(k) for k in range(len(pieces))]
        kept = []
        for k, piece in enumerate(pieces):
            hull = hulls.shapes[k]
            rivals = [j for j in hulls.near(hull, MISS * h) if ranks[j] > ranks[k]]
            if (
                ranks[k] == 3
                or (ranks[k] == 2 and not any(hulls.shapes[j].intersects(hull) for j in rivals))
                or (ranks[k] == 1 and not rivals and self._is_on_pipe(piece, hull))
            ):
                kept.append(piece)
        return kept

    def _is_met(self, piece: Symbol, hull: BaseGeometry) -> bool:
        """Whether a pipe ends at it or runs through its middle."""
        reach = 0.2 * self.h + 0.1 * plane.extent(piece.outline)
        through = any(self.paper.index.gap(i, piece.at) < reach for i in self.lines_at(hull, TOUCH))
        small = (
            plane.extent(piece.outline) < SMALL * self.h
            and bool(self.lines_at(hull, 0))
            and self.is_akin(piece.strokes)
        )
        return through or small or bool(self.loose_ends(hull))

    def _is_on_pipe(self, piece: Symbol, hull: BaseGeometry) -> bool:
        """For a piece in a pen of the background."""
        paper = self.paper
        if self.loose_ends(hull):
            return True
        through = any(paper.index.gap(i, piece.at) < TOUCH * self.h for i in self.lines_at(hull, 0))
        alone = not any(
            paper.ink(i) == paper.ink(piece.strokes[0]) and paper.strokes[i].length > SMALL * self.h
            for i in self.pipe_paper.sparse_lines_near(hull, TOUCH)
        )
        return through and bool(piece.texts or self.names.near(hull, self.h) or (alone and is_whole(piece)))

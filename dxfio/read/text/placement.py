"""How well a pipe label sits on a line: the cost, in text heights, that the matching minimises."""

import math
from collections.abc import Sequence

import shapely

from calc.findings import Point
from dxfio.read import plane
from dxfio.read.paper import Index
from dxfio.read.text.callouts import Callout
from dxfio.read.tolerances import IN_LINE_DEG, LABEL_REACH


class Lines:
    """Paths that labels may belong to. `upright`: the drafter does not turn labels to follow the pipe."""

    def __init__(self, paths: Sequence[Sequence[Point]], h: float, upright: bool) -> None:
        self.paths, self.h, self.upright = paths, h, upright
        self.index = Index.of_paths(paths)

    def fits(self, callout: Callout) -> dict[int, tuple[float, float]]:
        """For each path within reach: the cost, and how far along it the label stands."""
        if callout.span:
            near = self.index.near(plane.between(*callout.span), 1.5 * self.h)
            fits = {k: self._spanned(callout.span, self.paths[k]) for k in near}
            return {k: fit for k, fit in fits.items() if fit[0] < 2.5}
        if callout.tip:
            places = {
                k: plane.project(callout.tip, self.paths[k])
                for k in self.index.near(callout.tip, 0.7 * self.h)
            }
            if places:
                return {k: (3 * away / self.h, along) for k, (along, away) in places.items()}
        fits = {k: self._beside(callout, k) for k in self.index.near(callout.box, LABEL_REACH * self.h)}
        return {k: fit for k, fit in fits.items() if fit[0] < LABEL_REACH + 1}

    def _spanned(self, span: tuple[Point, Point], path: Sequence[Point]) -> tuple[float, float]:
        (s, first), (t, second) = (plane.project(p, path) for p in span)
        return (first + second) / self.h, (s + t) / 2

    def _beside(self, callout: Callout, k: int) -> tuple[float, float]:
        path, shape = self.paths[k], self.index.shapes[k]
        size = plane.length(path) or 1e-9
        along, away = plane.project(callout.centre, path)
        foot, angle = plane.place(path, along)
        gap = shape.distance(callout.box)
        if plane.skew(angle, callout.angle_deg) < (IN_LINE_DEG if len(path) == 2 else 20):
            overhang = abs(plane.local(callout.centre, foot, angle)[0])
            cost = (gap + overhang + 0.2 * away) / self.h + 0.6 * (2 * along / size - 1) ** 2
            upright_figure = (
                callout.label.height_m and plane.skew(angle, 0) < IN_LINE_DEG and not callout.label.utility
            )
            return cost + 2.0 * bool(upright_figure and (callout.label.size_mm or 0) <= 50), along
        past_end = 1.5 if along in (0.0, size) and away > 1.5 * self.h else 0.0
        if gap > 0:
            nearest = shapely.get_coordinates(shapely.shortest_line(shape, callout.box)).tolist()[0]
            along = (along + plane.project((nearest[0], nearest[1]), path)[0]) / 2
        level = plane.skew(callout.angle_deg, 0) < 1
        askew = (0.2 if self.upright else 1.2) if level else 3.0
        crossed = 0.5 if gap == 0 else 0.0
        return gap / self.h + askew + crossed + past_end + 1.2 * math.pow(2 * along / size - 1, 2), along


def is_upright(callouts: Sequence[Callout]) -> bool:
    labels = [c for c in callouts if c.about_pipe and not c.span and c.label.number is None]
    return sum(plane.skew(c.angle_deg, 0) > 1 for c in labels) <= 0.1 * len(labels)

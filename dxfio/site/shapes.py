"""Small shapes made of loose strokes, found from the text beside them."""

from collections.abc import Sequence

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from calc.findings import Point
from dxfio.read import plane
from dxfio.read.paper import hull_of
from dxfio.site.grounds import Grounds

BESIDE = 3.5  # a name's reach from its mark, in text heights


def middle_of(points: Sequence[Point]) -> Point:
    left, bottom, right, top = plane.bounds(points)
    return plane.between((left, bottom), (right, top))


def small_shape(grounds: Grounds, beside: BaseGeometry, largest: float, closed_part: bool) -> list[Point]:
    """The points of the nearest group of touching strokes that is no larger than this and not one line.

    With `closed_part`, open strokes that touch a closed shape are left out: they may be its leader.
    """

    def small(near: list[int]) -> list[int]:
        free = (i for i in near if i not in grounds.spent and grounds.strokes[i].role in ("", "fill"))
        return [i for i in free if 0 < plane.extent(grounds.strokes[i].points) <= largest * grounds.h]

    seeds = small(grounds.index.near(beside, BESIDE * grounds.h))
    for seed in sorted(seeds, key=lambda i: grounds.index.gap(i, beside))[:12]:
        group, waiting = {seed}, [seed]
        while waiting and len(group) < 60:
            touching = (
                set(small(grounds.index.near(grounds.index.shapes[waiting.pop()], grounds.h / 20))) - group
            )
            group |= touching
            waiting += touching
        points = [p for i in group for p in grounds.strokes[i].points]
        with np.errstate(invalid="ignore"):  # GEOS sets that flag for lines that lie on one another
            faces = shapely.polygonize([grounds.index.shapes[i] for i in group])
        if closed_part and not faces.is_empty:
            points = [(x, y) for x, y in shapely.get_coordinates(faces).tolist()]
        if plane.extent(points) <= largest * grounds.h and hull_of(points).area > (grounds.h / 10) ** 2:
            return points
    return []

"""What on a sheet is no part of its plans: the frame, title block and legend, an isometric, a location map.

`shapes` are the sheet's strokes followed by its texts, and a mask has an entry for each.
"""

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

from dxfio.read.paper import figure_of
from dxfio.read.tolerances import TOUCH
from dxfio.reading import Reading

Shapes = NDArray[np.object_]
Mask = NDArray[np.bool_]

_TOUCHING, _REACH = 1.5, 25.0  # in text heights
_ROUNDS = 30


def foreign(reading: Reading, shapes: Shapes, plan: BaseGeometry) -> Mask:
    """`plan` is what is surely the plans' own: their pipes, main, boundary and reference points."""
    frame = _frame(shapes, plan, reading.text_height)
    return (
        frame
        | _in_other_cells(shapes, plan, frame, reading.text_height)
        | _other_figures(reading, shapes, plan, frame)
    )


def _in_other_cells(shapes: Shapes, plan: BaseGeometry, frame: Mask, h: float) -> Mask:
    """What the frame's rules shut off from every plan."""
    rules = shapely.union_all(shapely.buffer(shapes[frame], 2 * TOUCH * h, cap_style="square"))
    cells = [shapely.Polygon(ring) for part in shapely.get_parts(rules) for ring in part.interiors]
    others = shapely.union_all([cell for cell in cells if not cell.intersects(plan)])
    return np.asarray(shapely.intersects(others, shapely.centroid(shapes)))


def _other_figures(reading: Reading, shapes: Shapes, plan: BaseGeometry, frame: Mask) -> Mask:
    """What is surely another figure's, and then what touches that and is much nearer to it than to a plan."""
    h, sheet, taken = reading.text_height, reading.sheet, reading.taken
    values = set(reading.notes.fields.values())
    notes = (
        i
        for i, (text, label) in enumerate(zip(sheet.texts, reading.labels, strict=True))
        if label.field or label.pressure_mpa or label.standard or label.view == "other" or text.text in values
    )
    found = np.zeros(len(shapes), bool)
    found[[*taken.legend_strokes, *(len(sheet.strokes) + i for i in (*taken.legend_texts, *notes))]] = True
    isometrics = [service.isometric for service in reading.services if service.isometric]
    lines = [leg.points for view in isometrics for legs in view.legs.values() for leg in legs]
    rivals = [*shapes[found], *map(figure_of, lines + [v.main.points for v in isometrics if v.main.points])]
    if not rivals:
        return found
    near, gaps = shapely.STRtree(rivals).query_nearest(shapes, _REACH * h, True, all_matches=False)
    doubtful = near[0][(gaps < shapely.distance(shapes[near[0]], plan) / 2) & ~frame[near[0]]]
    tree = shapely.STRtree(shapes[doubtful])
    for _ in range(_ROUNDS):
        met = doubtful[np.unique(tree.query(rivals, "dwithin", _TOUCHING * h)[1])]
        rivals = shapes[met[~found[met]]].tolist()
        found[met] = True
        if not rivals:
            break
    return found


def _frame(shapes: Shapes, plan: BaseGeometry, h: float) -> Mask:
    """The lines along the four edges of all that is drawn, and the rules that run from one to another."""
    boxes = shapely.bounds(shapes)
    low, high = boxes[:, :2].min(axis=0), boxes[:, 2:].max(axis=0)
    sizes = boxes[:, 2:] - boxes[:, :2]
    ruled = (sizes.min(axis=1) < 0.1 * h) & (sizes.max(axis=1) > 4 * h)
    ruled[ruled] = ~shapely.dwithin(shapes[ruled], plan, TOUCH * h)
    outer = np.minimum(boxes[:, :2] - low, high - boxes[:, 2:]) < 0.06 * (high - low)
    sides = (sizes > 0.85 * (high - low)) & outer[:, ::-1] & ruled[:, None]
    frame: Mask = sides.any(axis=1) & (sides.sum(axis=0) >= 2).all()
    ends = [shapely.points(boxes[ruled, :2]), shapely.points(boxes[ruled, 2:])]
    for _ in range(3 * bool(frame.any())):
        lines = shapely.multilinestrings(shapes[frame])
        frame[ruled] |= shapely.dwithin(ends[0], lines, TOUCH * h) & shapely.dwithin(
            ends[1], lines, TOUCH * h
        )
    return frame

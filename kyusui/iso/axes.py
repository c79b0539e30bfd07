"""Directions: the main is level on paper, the branch is oblique, and pipes parallel to either stay so.

That is kashiwa 第IV章 1.5-5. Only a riser may look vertical, because that is how a riser is known.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from dxfio.read import plane
from dxfio.reading import Leg, View
from kyusui.iso import CLEAR_DEG
from kyusui.iso.model import UP_DEG

_PARALLEL_DEG = 4.0
_APART_DEG = 25.0


def is_level(leg: Leg) -> bool:
    return plane.length(leg.points) > 0 and leg.length_m - abs(leg.rise_m) > 1e-6


@dataclass(frozen=True, slots=True)
class Axes:
    """The directions of the main and the branch on the drawing that was read, and the branch's on paper."""

    main_deg: float
    branch_deg: float
    angle_deg: float

    def on_paper(self, heading_deg: float) -> float:
        """
        >>> [Axes(20, 110, 45).on_paper(heading) for heading in (20, 111, 200, 290, 65)]
        [0.0, 45.0, 180.0, 225.0, 22.5]
        """
        for drawn, paper in ((self.main_deg, 0.0), (self.branch_deg, self.angle_deg)):
            if plane.skew(heading_deg, drawn) <= _PARALLEL_DEG:
                return paper + 180.0 * (plane.turn(heading_deg, drawn) > 90)
        along = math.sin(math.radians(self.branch_deg - heading_deg))
        away = math.sin(math.radians(heading_deg - self.main_deg))
        angle = math.radians(self.angle_deg)
        paper = plane.heading((0, 0), (along + away * math.cos(angle), away * math.sin(angle)))
        return free_heading(round(paper, 6) % 360, ())


def axes_of(view: View, angle_deg: float) -> Axes:
    legs = [leg for section in view.network.sections for leg in view.legs[section.end]]
    headings = [plane.heading(*leg.points[:2]) for leg in legs if is_level(leg)]
    main = view.main.points
    mains = [plane.foot(view.branch, main)[1]] if len(main) > 1 else []
    branch = headings[0] if headings else 90.0
    if mains and legs[0].rise_m and plane.skew(branch, mains[0]) < CLEAR_DEG:
        branch = next((h for h in headings if plane.skew(h, mains[0]) >= CLEAR_DEG), mains[0] + 90)
    others = [*mains, *(headings if view.kind == "isometric" else ()), branch - 90]
    across = next(h for h in others if plane.skew(h, branch) >= CLEAR_DEG)
    # Seen from above, so that the drawing is not the service's mirror image.
    return Axes(across if (branch - across) % 360 < 180 else across + 180, branch, angle_deg)


def is_free(heading_deg: float, taken: Sequence[float]) -> bool:
    return all(plane.turn(heading_deg, other) >= CLEAR_DEG - 1e-6 for other in taken)


def free_heading(wanted_deg: float, taken: Sequence[float]) -> float:
    """The nearest direction for a level pipe that is well apart from those taken.

    >>> free_heading(0, [10]), free_heading(85, [])
    (345, 75)
    """
    options = [(wanted_deg + sign * step) % 360 for step in range(0, 181, 5) for sign in (1, -1)]
    return max(
        (heading for heading in options if plane.skew(heading, UP_DEG) >= CLEAR_DEG),
        key=lambda heading: min([_APART_DEG, *(plane.turn(heading, other) for other in taken)]),
    )

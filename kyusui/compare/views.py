"""A plan against its isometric: fixtures, devices, sizes, branching and lengths."""

import math
from collections.abc import Iterator
from dataclasses import replace

from calc.findings import Finding, Param, Point, Severity
from calc.network import Fixture
from dxfio.read import plane
from dxfio.reading import Service, View
from kyusui.compare.differences import Change, Side, changes
from kyusui.compare.matching import Outlet, match
from kyusui.compare.places import lines_of

_TOLERANCE_M = 0.2  # of a chain of pipe, as a ruler on a plan leaves it
_TOLERANCE_HEIGHTS = 0.6  # or on a plan of a small scale, in text heights
_PER_LEG_M = 0.05  # an isometric's lengths are rounded to 0.1 m
_NOTHING = "-"
_ANY_TAP = ("tap", "mixer_tap")


def disagreements(service: Service, text_height: float, severity: Severity = "warning") -> list[Finding]:
    """Each lies on the isometric and also on the plan. What a plan need not state is not compared."""
    plan, isometric = service.plan, service.isometric
    if plan is None or isometric is None or plan.faults:  # a difference might be our reading of the plan
        return []
    tolerance_m = max(_TOLERANCE_M, _TOLERANCE_HEIGHTS * text_height / (plan.units_per_m or math.inf))
    return [
        Finding(
            "views-disagree", severity, params, _spot(c.after, isometric), also_at=(_spot(c.before, plan),)
        )
        for c in changes(match(plan.network, isometric.network), tolerance_m)
        for params in _differences(c, plan, isometric)
    ]


def _spot(side: Side, view: View) -> Point:
    lines = lines_of(side.place, view.legs)
    return side.place.at or (plane.middle(max(lines, key=plane.length)) if lines else view.branch)


def _differences(change: Change, plan: View, isometric: View) -> Iterator[dict[str, Param]]:
    """`plan` and `isometric` are each a figure, or kinds that the catalogue names."""
    sides, kind = (change.before, change.after), change.kind
    if kind in ("lengthened", "shortened", "height"):
        what, shown = _lengths(change, plan, isometric)
    elif kind in ("resized", "material"):
        what, shown = "pipe_size", _pipes(*sides)
    elif kind.startswith("device"):
        what, shown = (
            "pipe_device",
            [f"{d.kind} φ{d.size_mm}" if (d := s.device) else _NOTHING for s in sides],
        )
    elif kind == "moved":
        what, shown = "branching", [f"{_outlets(s)} {s.sections[0].start}-" for s in sides]
    else:
        what, shown = "outlets", [_outlets(side) for side in sides]
        if kind == "status" or (kind == "outlet-changed" and set(shown) & set(_ANY_TAP)):
            return
    if shown and (shown[0] != shown[1] or kind == "moved"):
        yield {"what": what, "plan": shown[0], "isometric": shown[1]}


def _lengths(change: Change, plan: View, isometric: View) -> tuple[str, list[str]]:
    """Where the plan gives no heights, only the level pipe is compared."""
    legs = [
        [leg for section in side.sections for leg in view.legs.get(section.end, ())]
        for side, view in ((change.before, plan), (change.after, isometric))
    ]
    level = not any(leg.rise_m for leg in legs[0])
    if change.kind == "height":
        return "pipe_rise", [] if level else [
            f"{side.rise_m:.1f} m" for side in (change.before, change.after)
        ]
    lengths_m = [sum(leg.length_m - level * abs(leg.rise_m) for leg in own) for own in legs]
    if abs(lengths_m[0] - lengths_m[1]) <= max(_TOLERANCE_M, _PER_LEG_M * len(legs[1])) + 1e-6:
        return "pipe_length", []
    return "pipe_length", [f"{length_m:.1f} m" for length_m in lengths_m]


def _pipes(on_plan: Side, on_isometric: Side) -> list[str]:
    sides = [[s for s in side.sections if s.length_m] for side in (on_plan, on_isometric)]
    if not all(s.size_mm for s in sides[0]):
        return []
    if not all(s.material for own in sides for s in own):
        sides = [[replace(s, material="") for s in own] for own in sides]
    names = [[f"{s.material} φ{s.size_mm}".strip() for s in own] for own in sides]
    if list(dict.fromkeys(names[0])) != list(dict.fromkeys(names[1])):
        return [", ".join(dict.fromkeys(own)) for own in names]
    # The same pipes, but the change from one to the next is at another place.
    totals = [
        {
            name: sum(s.length_m for s, other in zip(own, called, strict=True) if other == name)
            for name in called
        }
        for own, called in zip(sides, names, strict=True)
    ]
    return [
        ", ".join(f"{name} {length_m:.1f} m" for name, length_m in own.items())
        for own in totals
        if len(own) > 1
    ]


def _outlets(side: Side) -> str:
    if not side.sections:
        return _NOTHING
    return ", ".join(map(_outlet, side.outlets[:4])) + " …" * (len(side.outlets) > 4) or "pipe"


def _outlet(outlet: Outlet) -> str:
    if isinstance(outlet, Fixture):
        return outlet.kind
    return f"dwellings {outlet.family}+{outlet.one_room}" if outlet.one_room else f"dwellings {outlet.family}"

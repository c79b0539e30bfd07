"""Nodes at which pipes would lie on top of one another on paper: headers, and the odd tee."""

from dxfio.read import plane
from kyusui.iso.axes import free_heading, is_free
from kyusui.iso.model import Run

STEP_M = 0.1  # the least length that an isometric can state

_RIGHT_OF_WAY = ("main", "header", "pipe", "removed")


def spread_headers(root: Run, angle_deg: float) -> None:
    """Make each header a bar of runs, with a *port* for one outlet at each of their nodes."""
    for run in [r for r in root.walk() if r.fitting and r.fitting.kind == "header"]:
        outlets = list(run.onward)
        along = run.heading_deg
        if run.is_vertical:
            along = min(
                (0.0, angle_deg), key=lambda h: sum(plane.skew(h, o.heading_deg) < 1 for o in outlets)
            )
        across = angle_deg if plane.skew(along, 0) < plane.skew(along, angle_deg) else 0.0
        ahead = next((o for o in outlets if o.heading_deg == along), None)
        port = Run(run, along, "header", run.section, fitting=run.fitting)
        run.fitting = None
        for number, outlet in enumerate(o for o in outlets if o is not ahead):
            if not is_free(outlet.heading_deg, (along, along + 180)):
                outlet = _lead_in(outlet, across + 180 * (number % 2), 0.0)
            if number:
                port = Run(port, along, "header", run.section)
            outlet.hang_from(port)
        tip = Run(port, along, "header", run.section)
        if ahead:
            ahead.hang_from(tip)


def part_overlapping(root: Run, angle_deg: float) -> None:
    """Turn a level pipe aside. A riser must stay vertical, so it gets the shortest level pipe before it."""
    for run in root.walk():
        taken = [run.heading_deg + 180] if run.feeder else []
        for child in sorted(run.onward, key=lambda c: (_RIGHT_OF_WAY.index(c.form), not c.is_vertical)):
            clashes = not is_free(child.heading_deg, taken)
            if child.is_vertical and clashes:
                others = [*taken, *(c.heading_deg for c in run.onward)]
                axis = next((h for h in (0.0, 180.0, angle_deg) if is_free(h, others)), 0.0)
                child = _lead_in(child, free_heading(axis, others), STEP_M)
            elif not child.is_vertical and (clashes or child.form == "removed"):  # its ticks need more room
                child.heading_deg = free_heading(child.heading_deg, taken)
            taken.append(child.heading_deg)


def _lead_in(run: Run, heading_deg: float, length_m: float) -> Run:
    """A new run before this one. With no length, it curves into it."""
    lead = Run(run.feeder, heading_deg % 360, run.form, run.section, length_m)
    run.hang_from(lead)
    run.curved = not length_m
    return lead

"""Runs: the stretches of pipe between two bends or tees, which is what one length label covers."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from calc.findings import Point
from calc.kinds import DEVICES
from dxfio.read import plane
from dxfio.read.glyphs import NodeNotes
from dxfio.read.roles.graph import Edge, Graph
from dxfio.read.tolerances import SMALL, STEM, WOBBLE
from dxfio.read.topology.tracing import Tree

Step = tuple[Edge, int]  # an edge and the node that it leads to


@dataclass(eq=False)
class Run:
    """`stops` pairs each step with its distance along `points`; the last is the run's end."""

    feeder: "Run | None"
    start: int
    points: list[Point]
    stops: list[tuple[float, Step]]
    radius: float | None = None  # of its tightest curve
    onward: list["Run"] = field(default_factory=list)

    @property
    def end(self) -> int:
        return self.stops[-1][1][1]

    @property
    def link(self) -> Edge | None:
        edge = self.stops[0][1][0]
        return edge if edge.link else None

    @property
    def size(self) -> float:
        return self.stops[-1][0]

    @property
    def levels(self) -> tuple[float, float]:
        """The heights of its start and end, in a drawing made in three dimensions."""
        return self.stops[0][1][0].level(self.start), self.stops[-1][1][0].level(self.end)

    def tilt(self) -> float:
        """Its angle from the paper's vertical."""
        return plane.skew(plane.heading(self.points[0], self.points[-1]), 90)

    def is_stem(self, h: float) -> bool:
        """Whether it is short and leads only to an end close by, as a tap's spout or lever does."""
        size, last = self.size, self
        while len(last.onward) == 1 and size < STEM * h:
            last = last.onward[0]
            size += last.size
        after_pipe = self.feeder is not None and len(self.feeder.onward) == 1 and not self.link
        return (
            after_pipe
            and not last.onward
            and size < STEM * h
            and (self.size < 0.6 * STEM * h or not self.is_vertical(h))
        )

    def is_vertical(self, h: float) -> bool:
        if self.link:
            return False
        sideways = abs(self.points[-1][0] - self.points[0][0])
        # Its spout may draw the end aside.
        at_tap = all(run.size < STEM * h and not run.onward for run in self.onward)
        slack = max((0.75 if at_tap else 0.45) * h, 0.035 * self.size)
        return len(self.points) == 2 and self.tilt() < 12 and sideways <= slack


def find_runs(graph: Graph, tree: Tree, notes: NodeNotes, h: float, isometric: bool) -> list[Run]:
    """The tree's runs, each after its feeder and each branch complete before the next."""
    runs: list[Run] = []
    waiting: list[tuple[Run | None, int, Edge]] = [(None, tree.root, e) for e in tree.onward[tree.root]]
    while waiting:
        feeder, start, edge = waiting.pop()
        chain = [(edge, edge.other(start))]
        while (
            not chain[-1][0].link
            and graph.nodes[chain[-1][1]].kind != "header"
            and len(onward := tree.onward[chain[-1][1]]) == 1
        ):
            step = onward[0], onward[0].other(chain[-1][1])
            node = chain[-1][1]
            rises = graph.nodes[node].kind == "riser" or not _keeps_grade(chain[-1], step, h)
            rises |= graph.nodes[node].kind in DEVICES and bool(notes[node].rise_m)
            if onward[0].link or (rises and not isometric):
                break
            chain.append(step)
        for steps, points in _between_bends(chain, h, isometric):
            run = _run(feeder, start, steps, points)
            if feeder:
                feeder.onward.append(run)
            runs.append(run)
            feeder, start = run, run.end
        waiting += [(feeder, start, e) for e in _side_first(tree.onward[start], start, runs[-1])]
    return runs


def chains(runs: Sequence[Run], ends_chain: Callable[[int], bool]) -> list[list[Run]]:
    """The runs from each fork to the next fork or end, round their bends."""
    found: dict[Run, list[Run]] = {}
    for run in runs:
        feeder = run.feeder
        goes_on = (
            feeder and len(feeder.onward) == 1 and not (ends_chain(feeder.end) or feeder.link or run.link)
        )
        found[run] = found[feeder] if feeder and goes_on else []
        found[run].append(run)
    return [chain for run, chain in found.items() if chain[0] is run]


def downstream(runs: Sequence[Run], is_start: Callable[[Run], bool]) -> set[Run]:
    """Those runs, and all that they feed."""
    found: set[Run] = set()
    for run in runs:
        if is_start(run) or run.feeder in found:
            found.add(run)
    return found


def straight_size(run: Run) -> float:
    """The length of the straight line that a run is part of, through tees and risers."""
    angle = plane.heading(run.points[0], run.points[-1])

    def in_line(other: Run) -> bool:
        return not other.link and plane.turn(plane.heading(other.points[0], other.points[-1]), angle) < 3

    first = last = run
    while first.feeder and in_line(first.feeder):
        first = first.feeder
    while ahead := next(filter(in_line, last.onward), None):
        last = ahead
    return math.dist(first.points[0], last.points[-1])


def _side_first(edges: list[Edge], node: int, feeder: Run) -> list[Edge]:
    """An order that depends on the figure alone. From a stack, the pipe straight on comes last."""
    arriving = plane.heading(*feeder.points[-2:])

    def turning(edge: Edge) -> tuple[int, ...]:
        leaving = plane.heading(*edge.leaving(node)[:2])
        return round(plane.turn(arriving, leaving) / 10), round((leaving - arriving) % 360), *edge.strokes[:1]

    return sorted(edges, key=turning)


def _path(step: Step) -> list[Point]:
    edge, node = step
    return edge.leaving(edge.other(node))


def _between_bends(chain: list[Step], h: float, isometric: bool) -> list[tuple[list[Step], list[Point]]]:
    pieces: list[tuple[list[Step], list[Point]]] = []
    k = 0
    while k < len(chain):
        count = _straight_steps(chain[k:], h)
        steps = chain[k : k + count]
        points = _path(steps[0]) if steps[0][0].curved else [_path(steps[0])[0], _path(steps[-1])[-1]]
        if pieces and _flows_on(pieces[-1], steps, points, h, isometric):
            pieces[-1] = pieces[-1][0] + steps, pieces[-1][1] + points[1:]
        else:
            pieces.append((steps, points))
        k += count
    return pieces


def _straight_steps(chain: list[Step], h: float) -> int:
    """How many steps keep to one straight line, or leave it only for a hop drawn in short lines."""
    start, count = _path(chain[0])[0], 1
    for k in range(1, len(chain)):
        if chain[0][0].curved or chain[k][0].curved:
            break
        end = _path(chain[k])[-1]
        angle = plane.heading(start, end)
        joints = [plane.local(_path(step)[-1], start, angle) for step in chain[:k]]
        off = [j for j, joint in enumerate(joints) if _is_off_line(joint, math.dist(start, end), h)]
        ordered = all(
            a[0] <= b[0] + WOBBLE * h
            for a, b in zip(joints, [*joints[1:], (math.dist(start, end), 0)], strict=True)
        )
        hop = (
            bool(off)
            and 0 < off[0] <= off[-1] < k - 1
            and joints[off[-1] + 1][0] - joints[off[0] - 1][0] < SMALL * h * 0.7
            and all(abs(joints[j][1]) < h for j in off)
        )
        kinked = any(_is_askew(edge, angle, h) for edge, _ in chain[: k + 1])
        if ordered and not kinked and (not off or hop):
            count = k + 1
        elif k > count + 10:
            break
    return count


def _is_askew(edge: Edge, angle: float, h: float) -> bool:
    """On an isometric whose axes are 15° apart, a short riser hardly leaves the line."""
    a, b = edge.points[0], edge.points[-1]
    return math.dist(a, b) > SMALL * h and plane.skew(plane.heading(a, b), angle) > 10


def _is_off_line(joint: Point, size: float, h: float) -> bool:
    """Far from both ends a joint may stray further, as it then makes less of an angle."""
    along, across = joint
    return abs(across) > max(WOBBLE * h, min(2 * WOBBLE * h, 0.08 * along, 0.08 * (size - along)))


def _keeps_grade(before: Step, after: Step, h: float) -> bool:
    """Whether two steps that are in line on paper are so in height too."""
    (low, joint), (start, high) = (e.z if node == e.b else e.z[::-1] for e, node in (before, after))
    first, second = (plane.length(e.points) for e, _ in (before, after))
    level = low + (high - low) * first / (first + second or 1)
    return max(abs(joint - level), abs(start - level)) <= 0.02 * h


def _flows_on(
    last: tuple[list[Step], list[Point]], steps: list[Step], points: list[Point], h: float, isometric: bool
) -> bool:
    """Whether a piece carries on the last one along a curve, with no elbow."""
    corner = plane.turn(plane.heading(*last[1][-2:]), plane.heading(*points[:2]))
    curved = last[0][-1][0].curved or steps[0][0].curved
    faceted = min(math.dist(*last[1][-2:]), math.dist(*points[:2])) < 2 * h and corner < 20
    if not ((curved and corner < 25) or faceted):
        return False
    # On an isometric a straight riser stays a run of its own: its label is a height.
    return not isometric or not any(
        len(path) == 2 and plane.skew(plane.heading(*path), 90) < 3 and math.dist(*path) > 1.5 * h
        for path in (last[1], points)
    )


def _run(feeder: Run | None, start: int, steps: list[Step], points: list[Point]) -> Run:
    stops = [(plane.project(_path(step)[-1], points)[0], step) for step in steps[:-1]]
    stops.append((plane.length(points), steps[-1]))
    radii = [
        _radius(*path[k : k + 3])
        for path in (_path(step) for step in steps if step[0].curved)
        for k in range(1, len(path) - 3)
    ]
    return Run(feeder, start, points, stops, min((r for r in radii if r), default=None))


def _radius(a: Point, b: Point, c: Point) -> float | None:
    """Of the circle through three points."""
    sine = math.sin(math.radians(plane.turn(plane.heading(a, b), plane.heading(b, c))))
    return math.dist(a, c) / (2 * sine) if sine > 1e-6 else None

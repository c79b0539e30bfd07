"""Pareto fronts of partial sizings.

A *label* is one way to size a subtree: its cost, and its *excess* in each lane (see `calc.sizing.search`),
which is the loss so far less the loss allowed. A *front* lists, by rising cost, the labels that no other
beats in both cost and every excess.
"""

from operator import itemgetter, le
from typing import TypeAlias

# The sizes that a label chose: nothing, one (section, size, the rest), or two trails joined.
Trail: TypeAlias = "tuple[()] | tuple[int, int, Trail] | tuple[Trail, Trail]"
Label: TypeAlias = tuple[int, tuple[float, ...], Trail]
Front: TypeAlias = list[Label]


def pareto(labels: list[Label]) -> Front:
    """Drop every label that another beats or equals.

    >>> [label[:2] for label in pareto([(3, (1.0,), ()), (1, (2.0,), ()), (2, (2.5,), ())])]
    [(1, (2.0,)), (3, (1.0,))]
    """
    front: Front = []
    for label in sorted(labels, key=itemgetter(0, 1)):
        excess = label[1]
        if len(excess) <= 1:
            beaten = bool(front) and front[-1][1] <= excess
        else:
            beaten = any(all(map(le, kept[1], excess)) for kept in reversed(front))
        if not beaten:
            front.append(label)
    return front


def joined(left: Front, right: Front, most_cost: float) -> Front:
    """The front of two subtrees fed from one point: costs add, and the larger excess counts."""
    if left and len(left[0][1]) == 1:
        return _swept(left, right, most_cost)
    return pareto(
        [
            (a[0] + b[0], tuple(map(max, a[1], b[1])), (a[2], b[2]))
            for a in left
            for b in right
            if a[0] + b[0] <= most_cost
        ]
    )


def _swept(left: Front, right: Front, most_cost: float) -> Front:
    """With a single lane, only paying more on the side that governs can help."""
    front: Front = []
    i = j = 0
    while i < len(left) and j < len(right):
        a, b = left[i], right[j]
        if a[0] + b[0] > most_cost:
            break
        front.append((a[0] + b[0], max(a[1], b[1]), (a[2], b[2])))
        i += a[1] >= b[1]
        j += b[1] >= a[1]
    return front


def thinned(front: Front, width: int) -> Front:
    """`width` labels spread over a longer front, among them the cheapest and the one that loses least."""
    safest = min(range(len(front)), key=lambda i: sum(front[i][1]))
    spread = {i * len(front) // (width - 1) for i in range(width - 1)}
    return [front[i] for i in sorted(spread | {safest})]


def chosen_sizes(trail: Trail) -> dict[int, int]:
    sizes = {}
    waiting = [trail]
    while waiting:
        step = waiting.pop()
        if len(step) == 3:
            sizes[step[0]] = step[1]
            waiting.append(step[2])
        elif len(step) == 2:
            waiting.extend(step)
    return sizes

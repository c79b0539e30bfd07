"""Labels to things, as one problem: the assignment of least total cost, and the ones nearly as good.

A *row* is a label and a *column* a thing that takes one label. `options[row]` gives the cost of each column
that the row could take, and `spare[row]` the cost of its taking none.
"""

import heapq
from collections.abc import Mapping, Sequence

from dxfio.read.tolerances import DOUBT

Options = Sequence[Mapping[int, float]]


def assign(options: Options, spare: Sequence[float]) -> list[int | None]:
    """The Hungarian method on a sparse table: each row in turn takes the cheapest augmenting path.

    The first label gives way, though it is the nearer to column 0:

    >>> assign([{0: 1.0, 1: 1.5}, {0: 1.2}], [9, 9])
    [1, 0]
    """
    costs = [{**row, -1 - k: spare[k]} for k, row in enumerate(options)]  # a private column for "none"
    price: dict[int, float] = {}
    holder: dict[int, int] = {}
    chosen: dict[int, int] = {}
    for start in range(len(costs)):
        settled: dict[int, tuple[float, int]] = {}
        queue = [(cost - price.get(c, 0.0), c, start) for c, cost in costs[start].items()]
        heapq.heapify(queue)
        while True:
            distance, column, row = heapq.heappop(queue)
            if column in settled:
                continue
            settled[column] = distance, row
            if column not in holder:
                break
            row = holder[column]
            base = distance - costs[row][column] + price.get(column, 0.0)
            for c, cost in costs[row].items():
                if c not in settled:
                    heapq.heappush(queue, (base + cost - price.get(c, 0.0), c, row))
        for c, (reached, _) in settled.items():
            price[c] = price.get(c, 0.0) + reached - distance
        while True:
            row = settled[column][1]
            holder[column], left = row, chosen.get(row)
            chosen[row] = column
            if left is None:
                break
            column = left
    return [chosen[row] if chosen[row] >= 0 else None for row in range(len(costs))]


def doubtful(
    options: Options, spare: Sequence[float], chosen: Sequence[int | None], meanings: Sequence[object]
) -> list[int]:
    """The rows that could take another column, pushing up to three more along, for next to nothing.

    Rows with equal `meanings` may change places: it makes no difference.

    >>> doubtful([{0: 1.0, 1: 1.05}, {0: 1.05, 1: 1.0}], [9, 9], [0, 1], ["3.5", "4.0"])
    [0, 1]
    """
    holder = {column: row for row, column in enumerate(chosen) if column is not None}

    def present(row: int) -> float:
        column = chosen[row]
        return spare[row] if column is None else options[row][column]

    def can_move(start: int) -> bool:
        stack: list[tuple[tuple[int, ...], float]] = [((start,), 0.0)]
        while stack:
            rows, extra = stack.pop()
            differs = any(meanings[row] != meanings[start] for row in rows)
            extra -= present(rows[-1])
            if differs and extra + spare[rows[-1]] < DOUBT:
                return True
            for column, cost in options[rows[-1]].items():
                pushed = holder.get(column)
                if pushed is None or pushed == start:
                    if extra + cost < DOUBT and (differs or pushed is None):
                        return True
                elif pushed not in rows and len(rows) < 4:
                    stack.append(((*rows, pushed), extra + cost))
        return False

    return [row for row in range(len(options)) if can_move(row)]

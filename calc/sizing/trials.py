"""Choices of sizes to try one by one."""

from collections.abc import Callable, Sequence
from operator import itemgetter

from calc.sizing.search import Pipe

Sizes = tuple[int, ...]


def cost_of(pipes: Sequence[Pipe], sizes: Sizes) -> int:
    return sum(pipe.costs[size] for pipe, size in zip(pipes, sizes, strict=True))


def cheaper_than(pipes: Sequence[Pipe], cost: float, most_figures: int) -> list[Sizes] | None:
    """Every choice that costs less, the cheapest first. None if they would hold over `most_figures` sizes.

    >>> cheaper_than([Pipe(None, {13: 1, 20: 3}), Pipe(0, {13: 1, 20: 2})], 5, 100)
    [(13, 13), (20, 13)]
    """
    if not all(pipe.costs for pipe in pipes):
        return []
    least = [min(pipe.costs.values()) for pipe in pipes]
    begun: list[tuple[int, Sizes]] = [(sum(least), ())]
    for pipe, own in zip(pipes, least, strict=True):
        begun = [
            (so_far + price - own, (*sizes, size))
            for so_far, sizes in begun
            for size, price in pipe.costs.items()
            if so_far + price - own < cost and pipe.fits(size, sizes)
        ]
        if len(begun) * len(pipes) > most_figures:
            return None
    return [sizes for _, sizes in sorted(begun, key=itemgetter(0))]


def steps_down(
    pipes: Sequence[Pipe], sizes: Sizes, passes: Callable[[Sizes], bool], most_figures: int
) -> Sizes:
    """Make one section at a time a size smaller, from the ends to the root, for as long as that passes."""
    trials, changed = most_figures // len(pipes), True
    while changed:
        changed, fed_mm = False, [0] * len(pipes)
        for node, pipe in reversed(list(enumerate(pipes))):
            smaller = max((size for size in pipe.costs if fed_mm[node] <= size < sizes[node]), default=0)
            if smaller and (trials := trials - 1) >= 0:
                choice = (*sizes[:node], smaller, *sizes[node + 1 :])
                if passes(choice):
                    sizes, changed = choice, True
            if pipe.feed is not None and sizes[node] > pipe.grown_mm:
                fed_mm[pipe.feed] = max(fed_mm[pipe.feed], sizes[node])
    return sizes

"""The search alone, against trying every choice."""

import itertools
import random

import pytest

from calc.sizing.search import Demand, Pipe, Search

SIZES = (13, 20, 25, 30)


def problem(rng):
    """Demands with different flows, a reducer, and losses that do not always fall with size."""
    pipes, lengths = [], []
    for index in range(rng.randint(1, 6)):
        lengths.append(rng.randint(1, 20))
        sizes = [rng.choice(SIZES)] if rng.random() < 0.1 else SIZES
        costs = {size: size * lengths[-1] for size in sizes}
        pipes.append(Pipe(rng.randrange(index) if index else None, costs, rng.choice((0, 0, 0, 20))))
    bumps = {(i, size): rng.choice((0, 0, 0, 1.5)) for i in range(len(pipes)) for size in SIZES}

    def loss(index, size, feed_mm, flow_lpm):
        return lengths[index] * flow_lpm**2 * 400 / size**5 + bumps[index, size] + 0.2 * (feed_mm > size)

    demands = []
    for _ in range(rng.randint(1, 4)):
        path = [rng.randrange(len(pipes))]
        while pipes[path[0]].feed is not None:
            path.insert(0, pipes[path[0]].feed)
        flows = sorted((rng.choice((12, 24, 36)) for _ in path), reverse=True)
        demands.append(
            Demand(
                tuple(zip(path, flows, strict=True))[rng.random() < 0.1 and len(path) > 1 :],
                rng.uniform(1, 9),
            )
        )
    return pipes, loss, demands


def cost(pipes, loss, demands, sizes):
    """None for sizes that break a limit."""
    feeds = [0 if pipe.feed is None else sizes[pipe.feed] for pipe in pipes]
    if any(feed and size > max(feed, p.grown_mm) for p, size, feed in zip(pipes, sizes, feeds, strict=True)):
        return None
    if any(sum(loss(i, sizes[i], feeds[i], q) for i, q in d.flows_lpm) > d.allowed_m for d in demands):
        return None
    return sum(pipe.costs[size] for pipe, size in zip(pipes, sizes, strict=True))


@pytest.mark.parametrize("seed", range(4))
def test_equal_to_brute_force(seed):
    rng = random.Random(seed)
    for _ in range(60):
        pipes, loss, demands = problem(rng)
        costs = (cost(pipes, loss, demands, sizes) for sizes in itertools.product(*(p.costs for p in pipes)))
        search = Search(pipes, loss)
        search.add(demands)
        answer = search.cheapest()
        assert answer.proven
        assert (answer.sizes and cost(pipes, loss, demands, answer.sizes)) == min(
            filter(None, costs), default=None
        )

"""Which plan goes with which isometric, on a sheet with several services."""

from collections import Counter
from collections.abc import Sequence

from dxfio.read.matching import assign
from dxfio.reading import Service, View


def pair_views(views: Sequence[View]) -> list[Service]:
    """The most alike go together; between equals, the order across the sheet decides."""
    isometrics = [v for v in views if v.kind == "isometric"]
    plans = [v for v in views if v.kind == "plan"]
    options = [
        {k: _unlikeness(iso, plan) + 1e-3 * abs(k - j) for k, plan in enumerate(plans)}
        for j, iso in enumerate(isometrics)
    ]
    chosen = assign(options, [1e9] * len(isometrics))
    paired = [
        Service(None if k is None else plans[k], iso) for iso, k in zip(isometrics, chosen, strict=True)
    ]
    return paired + [Service(plan, None) for k, plan in enumerate(plans) if k not in chosen]


def _unlikeness(first: View, second: View) -> float:
    kinds = [Counter(f.kind for f in v.network.fixtures) for v in (first, second)]
    lengths = [sum(s.length_m for s in v.network.sections) for v in (first, second)]
    return (kinds[0] - kinds[1]).total() + (kinds[1] - kinds[0]).total() + abs(lengths[0] - lengths[1]) / 5

"""Comparing a reading with the truth, whatever its points are called and however its sections are split.

An *outlet* is a fixture or a dwelling mark, with all that lies on the way to it.
"""

from collections import Counter
from dataclasses import dataclass
from itertools import groupby, permutations

from calc.network import Network, Section
from dxfio.reading import Reading
from tests.drafting.sheets import Truth

_EXACT_M = 0.005


@dataclass(frozen=True)
class _Outlet:
    what: tuple  # all that is stated about the fixture or mark
    pipes: tuple[
        tuple[tuple[str, int, bool], float], ...
    ]  # from the main: (material, size, existing), length
    height_m: float
    devices: tuple
    forks: tuple[tuple[int, float], ...]  # from the main: how many outlets share the way, and for what length
    slack_m: float


def compare(reading: Reading, truth: Truth) -> list[str]:
    """What differs, in words; nothing for an exact reading."""
    networks = [service.calculated.network for service in reading.services]
    if len(networks) != len(truth.networks) or None in networks:
        return [f"{sum(n is not None for n in networks)} services read, not {len(truth.networks)}"]
    pairings = (zip(order, truth.networks, strict=True) for order in permutations(networks))
    found = min(
        ([d for pair in pairs for d in compare_networks(*pair, truth)] for pairs in pairings), key=len
    )
    if reading.notes.pressure_mpa != truth.pressure_mpa:
        found.append(f"pressure {reading.notes.pressure_mpa}, not {truth.pressure_mpa}")
    return found


def compare_networks(read: Network, true: Network, truth: Truth) -> list[str]:
    spare, unmatched = _outlets(read, truth), []
    for outlet in _outlets(true, truth):
        if twin := next((o for o in spare if not _differences(o, outlet)), None):
            spare.remove(twin)
        else:
            unmatched.append(outlet)
    found = []
    for outlet in unmatched:
        if not spare:
            found.append(f"{outlet.what} is missing")
            continue
        twin = min(spare, key=lambda o: (o.what != outlet.what, len(_differences(o, outlet))))
        spare.remove(twin)
        found += [f"{outlet.what}: {difference}" for difference in _differences(twin, outlet)]
    found += [f"{outlet.what} is not on the drawing" for outlet in spare]
    read_m, true_m = (sum(s.length_m for s in n.sections) for n in (read, true))
    if abs(read_m - true_m) > _slack_m(true.sections, truth, len(true.fixtures)):
        found.append(f"{read_m:.2f} m of pipe in all, not {true_m:.2f}")
    return found


def _slack_m(sections, truth: Truth, header_outlets: int = 1) -> float:
    headers = sum(d.kind == "header" for s in sections for d in s.devices)
    return (
        _EXACT_M + truth.slack_per_run_m * len(sections) + truth.slack_per_header_m * headers * header_outlets
    )


def _stretches(path: list[Section], key) -> tuple:
    return tuple(
        (k, sum(s.length_m for s in same)) for k, same in groupby((s for s in path if s.length_m), key)
    )


def _outlets(network: Network, truth: Truth) -> list[_Outlet]:
    ends = [(f.point, (f.kind, f.marked, f.flow_lpm, f.loss_m, f.size_mm)) for f in network.fixtures]
    ends += [(m.point, ("dwellings", m.family, m.one_room)) for m in network.dwellings]
    served = Counter(s.end for point, _ in ends for s in network.path(point))
    outlets = []
    for point, what in ends:
        path = network.path(point)
        outlets.append(
            _Outlet(
                what,
                _stretches(path, lambda s: (s.material, s.size_mm, s.existing)),
                sum(s.rise_m for s in path),
                tuple((d.kind, d.size_mm or s.size_mm, d.loss_m) for s in path for d in s.devices),
                _stretches(path, lambda s: served[s.end]),
                _slack_m(path, truth),
            )
        )
    return outlets


def _differences(read: _Outlet, true: _Outlet) -> list[str]:
    found = [f"read as {read.what}"] if read.what != true.what else []
    for name in ("pipes", "forks"):
        ours, theirs = getattr(read, name), getattr(true, name)
        if len(ours) != len(theirs) or any(
            a[0] != b[0] or abs(a[1] - b[1]) > true.slack_m for a, b in zip(ours, theirs, strict=True)
        ):
            shown = [[(key, round(metres, 2)) for key, metres in side] for side in (ours, theirs)]
            found.append(f"{name} {shown[0]}, not {shown[1]}")
    if abs(read.height_m - true.height_m) > _EXACT_M:
        found.append(f"height {read.height_m:.2f}, not {true.height_m:.2f}")
    if read.devices != true.devices:
        found.append(f"devices {read.devices}, not {true.devices}")
    return found

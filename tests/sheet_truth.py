"""A folder of sheets with a `truth.json` from their author's own data, and how a result differs from that."""

import gzip
import json
import re
from collections import Counter
from pathlib import Path

import kyusui
from kyusui.pipeline import calculate_drawing

DATA = Path(__file__).parent / "data"
SETTINGS = kyusui.Settings(standard="general", pressure_mpa=0.3)
_SAME_SIZE = {15: 13, 32: 30}  # steel pipe's names for the waterworks sizes
_IN_LINE = re.compile(
    r"(?!.*(air|tap|level|flush|float|relief|safety)).*(valve|stop|cock|check|strainer|gate)"
)


def truths(folder):
    return json.loads((folder / "truth.json").read_text(encoding="utf-8"))


def drawing_bytes(folder, name):
    plain = folder / f"{name}.dxf"
    return plain.read_bytes() if plain.exists() else gzip.decompress((folder / f"{name}.dxf.gz").read_bytes())


def report_on(folder, name, scratch):
    path = scratch / f"{name}.dxf"
    path.write_bytes(drawing_bytes(folder, name))
    return calculate_drawing(path, SETTINGS)


def by_size(pairs):
    lengths = Counter()
    for size, length_m in pairs:
        lengths[_SAME_SIZE.get(int(size), int(size))] += length_m
    return lengths


def differences(report, truth):
    """Figures agree within 5 cm, but lengths on a plan within 0.3 m or 2 %, for its symbols."""
    views = [service.calculated for service in report.reading.services]
    networks = [view.network for view in views]
    sections = [s for network in networks for s in network.sections]
    paths = [network.path(f.point) for network in networks for f in network.fixtures]
    devices = [d.kind for s in sections for d in s.devices]

    def far(got, wanted, measured=views[0].kind == "plan"):
        return abs(got - wanted) > (max(0.3, 0.02 * wanted) if measured else 0.051)

    got, wanted = (
        by_size((s.size_mm, s.length_m) for s in sections),
        by_size(truth["length_by_size_m"].items()),
    )
    found = [f"φ{k}: {got[k]:.2f} m, not {wanted[k]}" for k in got | wanted if far(got[k], wanted[k])]
    if len(paths) != len(truth["taps"]):
        found.append(f"{len(paths)} taps, not {len(truth['taps'])}")
    for key, field in (("height_m", "rise_m"), ("path_m", "length_m")):
        stated = sorted((tap[key] for tap in truth["taps"] if key in tap), reverse=True)
        summed = sorted((sum(getattr(s, field) for s in path) for path in paths), reverse=True)
        exact = {"measured": False} if key == "height_m" else {}
        found += [
            f"{key} {a:.2f}, not {b}" for a, b in zip(summed, stated, strict=False) if far(a, b, **exact)
        ]
    meters = sum(
        max(sum(d.kind == kind for d in s.devices) for kind in ("meter", "meter_unit")) for s in sections
    )
    if meters != truth["meters"]:
        found.append(f"{meters} meters, not {truth['meters']}")
    others = [kind for kind in devices if kind not in ("saddle", "split_tee", "meter", "header")]
    if len(others) < sum(bool(_IN_LINE.match(kind)) for kind in truth["devices"]):
        found.append(f"devices {devices}, not {truth['devices']}")
    kinds = " ".join([*devices, *(f.kind for network in networks for f in network.fixtures)])
    found += [f"no {word}" for word in truth.get("kinds", ()) if word not in kinds]
    if truth.get("existing") not in (None, any(s.existing for s in sections)):
        found.append("existing and new pipe are confused")
    if "flow_lpm" in truth and far(report.results[0].sections[0].flow_lpm, truth["flow_lpm"]):
        found.append(f"the flow is not {truth['flow_lpm']} L/min")
    if "highest_above_road_m" in truth:
        top_m = max(sum(s.rise_m for s in path) for path in paths) - report.reading.notes.cover_m
        found += ["the main's cover is wrong"] * far(top_m, truth["highest_above_road_m"], False)
    return found

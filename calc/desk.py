"""Desk calculations, which need no network: one pipe, one demand, one count of branches."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from calc.conditions import Conditions, DemandMethod
from calc.demand import formulas
from calc.findings import Finding, InputError, error, warning
from calc.friction import too_fast, velocity_mps
from calc.kinds import FIXTURES
from calc.losses import Losses, listed_material
from calc.network import Section
from calc.result import Loss
from calc.standards import Standard
from calc.standards.hydraulics import FITTINGS

_MOST_LPM = 1e9
_HALVINGS = 80


@dataclass(frozen=True, slots=True)
class Gradient:
    size_mm: int
    bore_mm: float
    velocity_mps: float
    gradient_permille: float
    loss_m: float | None  # of the straight pipe, where a length is given
    too_fast: bool


class Fitting(NamedTuple):
    kind: str  # of a device, a fixture or a bend or tee
    size_mm: int | None = None  # None: the pipe's
    times: int = 1


@dataclass(frozen=True, slots=True)
class PipeFlow:
    flow_lpm: float
    velocity_mps: float
    gradient_permille: float
    factor: float  # K
    pipe_loss_m: float  # before K
    fittings: tuple[Loss, ...]
    findings: tuple[Finding, ...]


@dataclass(frozen=True, slots=True)
class DemandFlow:
    method: DemandMethod
    load: float  # dwellings, people or load units
    curve: formulas.LoadCurve | None
    flow_lpm: float
    size_mm: int | None  # the smallest within the limit on velocity
    clause: str


@dataclass(frozen=True, slots=True)
class Branches:
    """How many branches of a size carry as much as the main, at the same gradient."""

    size_mm: int
    hazen_williams: float
    darcy: float


def bore_mm(standard: Standard, size_mm: int, material: str = "") -> float:
    """The true bore of a material, or with none, the nominal size."""
    if not material:
        return size_mm
    bores = standard.bore_mm.get(listed_material(standard, material), {})
    if size_mm not in bores:
        known = ", ".join(
            f"{name} φ{min(sizes)}-{max(sizes)}" for name, sizes in standard.bore_mm.items() if sizes
        )
        raise InputError(error("desk-no-bore", material=material, size=size_mm, known=known))
    return bores[size_mm]


def usual_sizes(standard: Standard, material: str = "") -> list[int]:
    return sorted(
        standard.bore_mm.get(listed_material(standard, material)) or standard.supply.sizes.common_mm
    )


def gradient(
    standard: Standard, size_mm: int, flow_lpm: float, length_m: float | None = None, material: str = ""
) -> Gradient:
    bore = bore_mm(standard, size_mm, material)
    losses = Losses(standard, Conditions(true_bores=bool(material)), 1.0)
    permille = losses.gradient_permille(Section("", "", size_mm, 1.0, material=material), flow_lpm)
    velocity, loss_m = velocity_mps(flow_lpm, bore), length_m and permille * length_m / 1000
    return Gradient(size_mm, bore, velocity, permille, loss_m, too_fast(velocity, standard))


def flow_from_head(
    standard: Standard,
    pipe: Section,
    head_m: float,
    fittings: Sequence[Fitting] = (),
    factor: float | None = None,
) -> PipeFlow:
    """The flow that uses up the head over the pipe, its rise and its fittings (kashiwa V 2.2).

    K is the standard's for a house, or 1 where bends or tees are among the fittings.
    """
    bore = bore_mm(standard, pipe.size_mm, pipe.material)
    counted = any(fitting.kind in FITTINGS for fitting in fittings)
    factor = factor or (1.0 if counted else standard.fittings.factor or standard.fittings.house)
    losses = Losses(standard, Conditions(true_bores=bool(pipe.material), count_fittings=counted), factor)
    low, high = 0.0, _MOST_LPM
    for _ in range(_HALVINGS):
        flow_lpm = (low + high) / 2
        parts = tuple(_fitting_loss(losses, fitting, pipe, flow_lpm) for fitting in fittings)
        total_m = losses.total_m(pipe, flow_lpm) + sum(map(losses.factored_m, parts))
        low, high = (low, flow_lpm) if total_m + pipe.rise_m > head_m else (flow_lpm, high)
    if not low:
        raise InputError(error("desk-no-flow", head=head_m, needed=total_m + pipe.rise_m))
    permille, findings = losses.gradient_permille(pipe, low), tuple(_doubts(losses, parts))
    return PipeFlow(
        low, velocity_mps(low, bore), permille, factor, permille * pipe.length_m / 1000, parts, findings
    )


def _fitting_loss(losses: Losses, fitting: Fitting, pipe: Section, flow_lpm: float) -> Loss:
    """A fixture with no figure of its own loses what a tap does."""
    kind, size_mm, standard = fitting.kind, fitting.size_mm or pipe.size_mm, losses.standard
    if kind in FIXTURES and not losses.source(kind, size_mm):
        kind = "tap"
    lined = listed_material(standard, pipe.material) in standard.fittings.lined
    return losses.device(kind, size_mm, flow_lpm, None, fitting.times, lined)


def _doubts(losses: Losses, parts: Sequence[Loss]) -> Iterator[Finding]:
    for loss in parts:
        source = losses.source(loss.kind, loss.size_mm)
        if source is None:
            raise InputError(error("desk-no-loss", kind=loss.kind))
        if source.size_mm != loss.size_mm or loss.basis == "extended":
            yield warning("desk-loss-extended", None, loss.clause, kind=loss.kind, size=loss.size_mm)


def dwellings_demand(standard: Standard, family: int, one_room: int = 0) -> DemandFlow:
    load = family + one_room * standard.demand.one_room_share
    return _demand(standard, "dwellings", load, formulas.dwellings_lpm(standard, load), "demand.dwellings")


def rate_demand(standard: Standard, dwellings: int, each_lpm: float) -> DemandFlow:
    flow_lpm = each_lpm * formulas.dwellings_at_once(standard, dwellings, dwellings)
    return _demand(standard, "dwelling-rate", dwellings, flow_lpm, "demand.rate_percent")


def residents_demand(standard: Standard, people: float) -> DemandFlow:
    return _demand(
        standard, "residents", people, formulas.residents_lpm(standard, people), "demand.residents"
    )


def load_units_demand(standard: Standard, units: float, curve: formulas.LoadCurve) -> DemandFlow:
    flow_lpm = formulas.load_units_lpm(standard, units, curve)
    return _demand(standard, "load-units", units, flow_lpm, f"load_units.{curve}", curve)


def _demand(
    standard: Standard,
    method: DemandMethod,
    load: float,
    flow_lpm: float,
    key: str,
    curve: formulas.LoadCurve | None = None,
) -> DemandFlow:
    slow = (size for size in usual_sizes(standard) if not too_fast(velocity_mps(flow_lpm, size), standard))
    return DemandFlow(method, load, curve, flow_lpm, next(slow, None), standard.clause(key))


def branches(
    standard: Standard, main_mm: int, size_mm: int, main_material: str = "", material: str = ""
) -> Branches:
    """N = (D / d) ^ exponent (town 3(11)①)."""
    ratio = bore_mm(standard, main_mm, main_material) / bore_mm(standard, size_mm, material)
    rule = standard.supply.branch_counts
    return Branches(size_mm, ratio**rule.hazen_williams_exponent, ratio**rule.darcy_exponent)


def main_flow_lpm(standard: Standard, dwellings: int, taps: float | None = None) -> float:
    """A main's design flow: Q = q × (taps in a dwelling × dwellings) ^ 0.475 (town 3(11)③)."""
    rule = standard.supply.main_flow
    if dwellings > rule.most_dwellings:
        clause = standard.clause("supply.main_flow")
        raise InputError(
            error("desk-main-too-large", None, clause, count=dwellings, most=rule.most_dwellings)
        )
    return rule.tap_lpm * math.pow((taps or rule.taps_per_dwelling) * dwellings, rule.exponent)


def conversions(standard: Standard) -> tuple[dict[str, float], ...]:
    """Units of pressure, then of flow: how many of each make the first. A metre is the standard's."""
    return (
        {"MPa": 1, "kPa": 1000, "m": standard.pressure.metres_per_mpa, "kgf/cm2": 1 / 0.0980665, "bar": 10},
        {
            "L/min": 1,
            "L/s": 1 / 60,
            "L/h": 60,
            "m3/s": 1 / 60_000,
            "m3/min": 0.001,
            "m3/h": 0.06,
            "m3/d": 1.44,
        },
    )

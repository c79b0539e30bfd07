"""Friction in a straight pipe. Flows are in L/min, bores in mm, and gradients in ‰ (mm of head a metre)."""

import math
from typing import TYPE_CHECKING, TypeVar

from calc.standards import Standard
from calc.standards.hydraulics import FrictionData

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

F = TypeVar("F", float, "NDArray[np.float64]")  # one pipe's figure, or every pipe's

_GRAVITY_MPS2 = 9.8
_LPM_PER_M3S = 60_000


def velocity_mps(flow_lpm: F, bore_mm: F) -> F:
    """v = 4Q / πD² (town 2(4)).

    >>> round(velocity_mps(36, 20), 2)
    1.91
    """
    return flow_lpm / (bore_mm * bore_mm) * (4e6 / math.pi / _LPM_PER_M3S)


def weston_permille(flow_lpm: F, bore_mm: F) -> F:
    """I = (0.0126 + (0.01739 − 0.1087 D) / √v) × v² / (2 g D), in metres and seconds (town 2(12)①).

    >>> round(weston_permille(36, 20))
    220
    """
    velocity, bore_m = velocity_mps(flow_lpm, bore_mm), bore_mm / 1000
    friction = 0.0126 * velocity * velocity + (0.01739 - 0.1087 * bore_m) * velocity**1.5
    gradient: F = 1000 * friction / (2 * _GRAVITY_MPS2 * bore_m)
    return gradient


def hazen_williams_permille(flow_lpm: F, bore_mm: F, c: float) -> F:
    """I = 10.666 C^−1.85 D^−4.87 Q^1.85, in metres and seconds (town 2(12)②).

    >>> round(hazen_williams_permille(530, 75, 110))
    85
    """
    gradient: F = 10_666 * (flow_lpm / _LPM_PER_M3S / c) ** 1.85 * (bore_mm / 1000) ** -4.87
    return gradient


def gradient_permille(
    flow_lpm: float, size_mm: int, friction: FrictionData, bore_mm: float = 0.0, straight: bool = False
) -> float:
    """By the formula for the nominal size, which is also the bore unless one is given.

    `straight` says that bends and tees are counted apart, so that C need not allow for them.
    """
    if size_mm <= friction.weston_up_to_mm:
        return weston_permille(flow_lpm, bore_mm or size_mm)
    c = friction.c_straight if straight else friction.c
    return hazen_williams_permille(flow_lpm, bore_mm or size_mm, c)


def too_fast(velocity: float, standard: Standard) -> bool:
    """Judged as printed, to 0.01 m/s: the town's tables pass 43 dwellings in φ50, at 2.004."""
    return velocity >= standard.velocity.limit_mps + 0.005

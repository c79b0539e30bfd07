"""Every section's velocity and loss at once: `calc.losses` for a whole tree, with the friction in arrays."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from calc.conditions import Conditions
from calc.friction import hazen_williams_permille, velocity_mps, weston_permille
from calc.losses import Losses
from calc.tree import Tree


def _array(values: Sequence[float]) -> NDArray[np.float64]:
    return np.fromiter(values, np.float64, len(values))


class Pipes:
    """Flows are given by node."""

    def __init__(self, tree: Tree, losses: Losses, conditions: Conditions) -> None:
        self._tree, self._losses = tree, losses
        self._size_mm = _array(tree.size_mm)
        self._bore_mm = (
            _array(list(map(losses.bore_mm, tree.sections))) if conditions.true_bores else self._size_mm
        )
        self._counted = conditions.count_fittings

    def velocities_mps(self, flow_lpm: list[float]) -> NDArray[np.float64]:
        return velocity_mps(_array(flow_lpm)[:-1], self._bore_mm)

    def losses_m(self, flow_lpm: list[float]) -> list[float]:
        tree, total_m = self._tree, self._losses.total_m
        if self._counted:
            return list(map(total_m, tree.sections, flow_lpm, map(tree.feed_mm, tree.nodes)))
        losses = self._friction_m(flow_lpm)
        for node in (*tree.with_devices, *map(tree.node.__getitem__, self._losses.own_factors)):
            losses[node] = total_m(tree.sections[node], flow_lpm[node])
        return losses

    def _friction_m(self, flow_lpm: list[float]) -> list[float]:
        friction, flows = self._losses.standard.friction, _array(flow_lpm)[:-1]
        gradients = np.where(
            self._size_mm <= friction.weston_up_to_mm,
            weston_permille(flows, self._bore_mm),
            hazen_williams_permille(flows, self._bore_mm, friction.c),
        )
        losses: list[float] = (gradients * _array(self._tree.length_m) / 1000 * self._losses.factor).tolist()
        return losses

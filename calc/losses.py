"""The head lost in a section, a device or a fixture at a given flow."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cache, partial

from calc.conditions import Conditions
from calc.friction import gradient_permille
from calc.loss_sources import Source, curve_loss_m, find_source
from calc.network import Section
from calc.result import Loss
from calc.standards import Standard


def listed_material(standard: Standard, material: str) -> str:
    """The code under which the standard's tables list a material."""
    same, family = standard.same_material, material.partition("-")[0]
    if material in same or material in standard.bore_mm or material in standard.fittings.by_material:
        return same.get(material, material)
    return same.get(family, family)


class Losses:
    """The losses under one standard and one set of conditions. `factor` is K, the allowance for fittings.

    `own_factors` has the sections with a K of their own, by their ends.

    >>> from calc.network import Device
    >>> from calc.standards import load_standard
    >>> losses = Losses(load_standard("town"), Conditions(), 1.1)
    >>> round(losses.total_m(Section("A", "B", 20, 10.0, devices=(Device("check_lift"),)), 36), 2)
    5.91
    """

    def __init__(
        self,
        standard: Standard,
        conditions: Conditions,
        factor: float,
        own_factors: Mapping[str, float] | None = None,
    ) -> None:
        self.standard, self.factor, self.own_factors = standard, factor, own_factors or {}
        self._true_bores, self._counted = conditions.true_bores, conditions.count_fittings
        self.source = partial(find_source, standard)
        self.device = cache(self._device)

    def total_m(self, section: Section, flow_lpm: float, feed_mm: int = 0) -> float:
        """Pipe, devices and fittings together, without the rise. `feed_mm` is the size of the pipe before."""
        if not flow_lpm:
            return 0.0
        total = self.gradient_permille(section, flow_lpm) * section.length_m / 1000 * self.factor_of(section)
        if section.devices:
            total += self.devices_m(section, flow_lpm)
        if self._counted:
            total += sum(map(self.factored_m, self.fittings(section, flow_lpm, feed_mm)))
        return total

    def devices_m(self, section: Section, flow_lpm: float) -> float:
        return sum(self.factored_m(loss, section) for loss in self.devices(section, flow_lpm))

    def factor_of(self, section: Section | None) -> float:
        """None stands for a fixture."""
        return self.own_factors.get(section.end, self.factor) if section else self.factor

    def factored_m(self, loss: Loss, section: Section | None = None) -> float:
        return loss.with_factor(self.factor_of(section))

    def true_bore_mm(self, section: Section) -> float | None:
        bores = self.standard.bore_mm.get(listed_material(self.standard, section.material), {})
        return bores.get(section.size_mm)

    def bore_mm(self, section: Section) -> float:
        return (self._true_bores and self.true_bore_mm(section)) or section.size_mm

    def gradient_permille(self, section: Section, flow_lpm: float) -> float:
        friction = self.standard.friction
        return gradient_permille(flow_lpm, section.size_mm, friction, self.bore_mm(section), self._counted)

    def devices(self, section: Section, flow_lpm: float) -> tuple[Loss, ...]:
        size = section.size_mm
        return tuple(self.device(d.kind, d.size_mm or size, flow_lpm, d.loss_m) for d in section.devices)

    def fittings(self, section: Section, flow_lpm: float, feed_mm: int = 0) -> tuple[Loss, ...]:
        """Empty unless fittings are counted."""
        if not self._counted:
            return ()
        lined = listed_material(self.standard, section.material) in self.standard.fittings.lined
        counts = _fitting_counts(section, feed_mm)
        return tuple(self.device(kind, section.size_mm, flow_lpm, None, n, lined) for kind, n in counts if n)

    def fixture(self, kind: str, size_mm: int, flow_lpm: float, stated_m: float | None) -> Loss:
        """A fixture for which no standard has a figure of its own loses what a tap does."""
        return self.device(kind if self.source(kind, size_mm) else "tap", size_mm, flow_lpm, stated_m)

    def dips(self, section: Section) -> bool:
        """Whether a device's table has a stretch where more flow loses less."""
        devices = (d for d in section.devices if d.loss_m is None)
        sources = (self.source(d.kind, d.size_mm or section.size_mm) for d in devices)
        return any(source and source.curve and source.curve.dips for source in sources)

    def _device(
        self,
        kind: str,
        size_mm: int,
        flow_lpm: float,
        stated_m: float | None = None,
        count: int = 1,
        lined: bool = False,
    ) -> Loss:
        rules = self.standard.fittings
        factored = rules.applies_to == "all" and kind not in rules.exempt
        if stated_m is not None:
            return Loss(kind, size_mm, stated_m if flow_lpm else 0.0, "stated", "", factored)
        source = self.source(kind, size_mm, lined)
        if source is None:
            return Loss(kind, size_mm, 0.0, "none", count=count)
        loss = self._from_source(kind, size_mm, flow_lpm, source, count, factored)
        return replace(loss, listed_as=source.kind) if source.kind != kind else loss

    def _from_source(
        self, kind: str, size_mm: int, flow_lpm: float, source: Source, count: int, factored: bool
    ) -> Loss:
        if source.length_m is not None:
            return self._as_pipe(kind, size_mm, flow_lpm, source, count * source.length_m, count)
        if source.curve is None:
            loss_m = count * (source.fixed_m or 0.0) if flow_lpm else 0.0
            return Loss(kind, size_mm, loss_m, "fixed", source.clause, factored, count=count)
        same_velocity_lpm = flow_lpm * (source.size_mm / size_mm) ** 2
        loss_m, beyond = curve_loss_m(source, source.curve, same_velocity_lpm) if flow_lpm else (0.0, False)
        extended = beyond or source.size_mm != size_mm
        return Loss(
            kind,
            size_mm,
            count * loss_m,
            "extended" if extended else "table",
            source.clause,
            factored,
            count=count,
        )

    def _as_pipe(
        self, kind: str, size_mm: int, flow_lpm: float, source: Source, length_m: float, count: int
    ) -> Loss:
        """The length printed for another size is scaled to as many diameters."""
        length_m *= size_mm / source.size_mm
        gradient = gradient_permille(flow_lpm, size_mm, self.standard.friction, straight=self._counted)
        factored = kind not in self.standard.fittings.exempt
        loss_m = gradient * length_m / 1000
        return Loss(
            kind, size_mm, loss_m, "equivalent-length", source.clause, factored, length_m, gradient, count
        )


def _fitting_counts(section: Section, feed_mm: int) -> Iterator[tuple[str, int]]:
    """A branch takes its smaller size from the tee itself, and needs no reducer."""
    if section.tee:
        yield f"tee_{section.tee}", 1
    yield "reducer", int(feed_mm not in (0, section.size_mm) and section.tee != "branch")
    yield "elbow_90", section.bends_90
    yield "elbow_45", section.bends_45

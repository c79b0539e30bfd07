"""Where a figure rests on less than the standard's own tables. Each kind of gap is reported once."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from calc.conditions import DemandMethod
from calc.findings import Finding, Point, note, warning
from calc.heads import Heads
from calc.losses import Losses
from calc.result import Loss


def caveats(heads: Heads) -> Iterator[Finding]:
    yield from _one_for_each_flow(_once(_loss_caveats(heads), ("kind", "size")))
    yield from _once(_pipe_caveats(heads), ("material", "size"))
    yield from _method_caveats(heads)


def _once(findings: Iterable[Finding], names: tuple[str, ...]) -> Iterator[Finding]:
    """The first of those alike in these parameters, placed at the others too."""
    alike: dict[object, list[Finding]] = {}
    for finding in findings:
        alike.setdefault((finding.code, *map(finding.params.get, names)), []).append(finding)
    for first, *others in alike.values():
        places = tuple(other.at for other in others if other.at)
        yield Finding(first.code, first.severity, first.params, first.at, first.clause, places)


def _one_for_each_flow(findings: Iterable[Finding]) -> Iterator[Finding]:
    """One flow that is too much for several devices of one size is one cause. Their losses are added up."""
    alike: dict[object, list[Finding]] = {}
    for n, finding in enumerate(findings):
        beyond = finding.code == "loss-beyond-table"
        alike.setdefault((finding.params["size"], finding.params["flow"]) if beyond else n, []).append(
            finding
        )
    for first, *others in alike.values():
        if others:
            kinds = ", ".join(str(f.params["kind"]) for f in (first, *others))
            loss_m = sum(float(f.params["loss"]) for f in (first, *others))
            places = (*first.also_at, *(at for f in others for at in (f.at, *f.also_at) if at))
            first = replace(first, params={**first.params, "kind": kinds, "loss": loss_m}, also_at=places)
        yield first


def _loss_caveats(heads: Heads) -> Iterator[Finding]:
    service, tree, losses = heads.service, heads.tree, heads.service.losses
    for node in tree.nodes if service.conditions.count_fittings else tree.with_devices:
        section, flow_lpm = tree.sections[node], heads.flow_lpm[node]
        if flow_lpm:
            for device, loss in zip(section.devices, losses.devices(section, flow_lpm), strict=True):
                yield from _doubts(losses, loss, flow_lpm, device.at or section.at)
            for loss in losses.fittings(section, flow_lpm, tree.feed_mm(node)):
                yield from _doubts(losses, loss, flow_lpm, section.at)
    for number in heads.fixtures:
        draw = service.draws[number]
        if draw.loss and draw.loss.basis != "stated":
            yield from _fixture_doubts(losses, draw.loss, draw.flow_lpm, service.network.fixtures[number].at)


def _fixture_doubts(losses: Losses, loss: Loss, flow_lpm: float, at: Point | None) -> Iterator[Finding]:
    """Some flows that a standard lists as usual lie below its own table of losses. That is only noted."""
    kind, size, source = loss.kind, loss.size_mm, losses.source(loss.kind, loss.size_mm)
    first_lpm = source.curve.xs[0] if source and source.curve and source.size_mm == size else 0
    if min(losses.standard.fixtures.flow_lpm.values(), default=0) <= flow_lpm < first_lpm:
        yield note("loss-below-table", at, loss.clause, kind=kind, size=size, flow=flow_lpm, loss=loss.loss_m)
    else:
        yield from _doubts(losses, loss, flow_lpm, at)


def _doubts(losses: Losses, loss: Loss, flow_lpm: float, at: Point | None) -> Iterator[Finding]:
    if loss.basis == "stated":
        return
    kind, size, source = loss.kind, loss.size_mm, losses.source(loss.kind, loss.size_mm)
    if source is None:
        yield warning("loss-unknown", at, kind=kind, size=size)
    elif source.size_mm != size:
        yield warning(
            "loss-other-size", at, loss.clause, kind=kind, size=size, other=source.size_mm, loss=loss.loss_m
        )
    elif loss.basis == "extended":
        yield warning(
            "loss-beyond-table", at, loss.clause, kind=kind, size=size, flow=flow_lpm, loss=loss.loss_m
        )


def _pipe_caveats(heads: Heads) -> Iterator[Finding]:
    service, standard = heads.service, heads.service.standard
    weston_mm, hazen_mm = standard.friction.weston_up_to_mm, standard.friction.hazen_williams_from_mm
    true_bores = service.conditions.true_bores
    if not true_bores and not any(weston_mm < size < hazen_mm for size in set(heads.tree.size_mm)):
        return
    for section in heads.tree.sections:
        if weston_mm < section.size_mm < hazen_mm:
            yield warning(
                "size-between-formulas", section.at, standard.clause("friction"), size=section.size_mm
            )
        if true_bores and service.losses.true_bore_mm(section) is None:
            yield warning("bore-unknown", section.at, material=section.material or "-", size=section.size_mm)


def _method_caveats(heads: Heads) -> Iterator[Finding]:
    service, standard = heads.service, heads.service.standard
    used: list[DemandMethod] = [group.method for group in service.occupancy.groups]
    used += [service.demand.shared.method] if service.demand.shared else []
    for method in dict.fromkeys(used):
        if method not in standard.demand.methods:
            yield warning("method-not-in-standard", method=method, standard=standard.name)
    asked = service.conditions.demand
    if asked and asked not in used and not service.demand.shared:
        yield note("method-not-used", asked=asked, method=used[0])
    if service.conditions.tank and all(group.role != "tank" for group in service.occupancy.groups):
        yield warning("tank-not-drawn")

"""Places on a network, told in its own terms, so that any drawing of that network can show them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from calc.findings import Point
from calc.network import Device, Section
from dxfio.read import plane
from dxfio.reading import Leg

Chain = Sequence[Section]  # sections that follow one another


@dataclass(frozen=True, slots=True)
class Span:
    """A stretch of the section that ends at `section`, in fractions of its length. It may be one spot."""

    section: str
    start: float = 0.0
    end: float = 1.0


@dataclass(frozen=True, slots=True)
class Place:
    """Stretches of pipe, or one device on them. `at` is a spot there in the drawing's coordinates."""

    spans: tuple[Span, ...]
    at: Point | None = None
    device: Device | None = None


def length_of(chain: Chain) -> float:
    return sum(section.length_m for section in chain)


def spans_of(chain: Chain, start: float, end: float) -> tuple[Span, ...]:
    """What lies between two fractions of a chain's length.

    >>> spans_of([Section("A", "B", 20, 1.0), Section("B", "C", 20, 3.0)], 0.125, 0.625)
    (Span(section='B', start=0.5, end=1.0), Span(section='C', start=0.0, end=0.5))
    """
    total_m = length_of(chain)
    from_m, to_m = start * total_m, end * total_m
    spans = []
    for section in chain:
        size_m = section.length_m
        if size_m and from_m <= size_m + 1e-9 and to_m >= 0:
            spans.append(Span(section.end, max(0.0, min(1.0, from_m / size_m)), min(1.0, to_m / size_m)))
        from_m, to_m = from_m - size_m, to_m - size_m
    stretches = [span for span in spans if span.end - span.start > 1e-6]
    return tuple(stretches or spans[:1] or [Span(chain[-1].end, 1.0, 1.0)])


def lines_of(place: Place, legs: Mapping[str, Sequence[Leg]]) -> list[tuple[Point, ...]]:
    """Where a drawing with these legs shows the place: lines, of which a spot has a single point."""
    if place.device:
        spots = [
            (device is not place.device, plane.place(leg.points, fraction * plane.length(leg.points))[0])
            for span in place.spans
            for leg in legs.get(span.section, ())
            for fraction, device in leg.devices
            if device.kind == place.device.kind
        ]
        if spots:
            return [(min(spots, key=lambda spot: spot[0])[1],)]
    return [line for span in place.spans for line in _span_lines(span, legs.get(span.section, ()))]


def _span_lines(span: Span, legs: Sequence[Leg]) -> list[tuple[Point, ...]]:
    total_m = sum(leg.length_m for leg in legs)
    from_m, to_m = span.start * total_m, span.end * total_m
    lines: list[tuple[Point, ...]] = []
    spots: list[tuple[Point, ...]] = []
    for leg in legs:
        low, high = max(0.0, from_m), min(leg.length_m, to_m)
        ratio = plane.length(leg.points) / leg.length_m if leg.length_m else 0.0
        if high - low > 1e-6:
            lines.append(tuple(plane.cut(leg.points, low * ratio, high * ratio)))
        elif high - low > -1e-6:
            spots.append((plane.place(leg.points, low * ratio)[0],))
        from_m, to_m = from_m - leg.length_m, to_m - leg.length_m
    return lines or spots[:1]

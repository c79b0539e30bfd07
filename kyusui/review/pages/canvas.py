"""The drawing on the review page: its layers, the coloured pipes, and the marks that can be clicked."""

from bisect import bisect_left
from collections.abc import Iterator

from calc.result import SectionResult
from dxfio.reading import View
from kyusui.figures import understood
from kyusui.figures.annotations import CRITICAL
from kyusui.figures.svg import Viewport, layers
from kyusui.messages import Lang, text
from kyusui.report import Report
from kyusui.review.pages.markup import Markup, tag
from kyusui.review.pages.scene import Scene

# From safe to unsafe; they differ in lightness too, for eyes that confuse red and green.
_COLOURS = ("#2166ac", "#4fa8d8", "#e8b400", "#f06b00", "#b2001e")
_NO_FLOW = "#9aa0a6"
_VELOCITIES_MPS = (0.5, 1.0, 1.5, 2.0)
_HEADS_M = (0.0, 5.0, 10.0, 15.0)
_OFF_AT_FIRST = {pen.layer for pen in (understood.PIPE, understood.SYMBOL, understood.LABEL, CRITICAL)}


def canvas(report: Report, scene: Scene, lang: Lang) -> Markup:
    viewport = Viewport(scene.window, scene.annotations.scale)
    items = [*scene.drawing, *scene.marks]
    drawing = tag(
        "svg",
        Markup(layers(scene.drawing, viewport)),
        tag("g", _pipes(report, viewport), id="pipes"),
        Markup(layers(scene.marks, viewport)),
        tag("g", _spots(report, viewport), id="spots"),
        id="drawing",
        viewBox=viewport.view_box,
        role="img",
        aria_label=text("review.drawing", lang),
    )
    names = list(dict.fromkeys(item.pen.layer for item in items))
    tools = [
        *_zoom_buttons(lang),
        _layer_switches(names, lang),
        *(_colour_tools(lang) if report.results else ()),
    ]
    return tag("section", tag("div", tools, class_="tools"), drawing, class_="canvas")


def section_id(service: int, index: int) -> str:
    return f"section-{service}-{index}"


def _pipes(report: Report, viewport: Viewport) -> Iterator[Markup]:
    services = report.reading.services if report.reading else ()
    for number, (service, result) in enumerate(zip(services, report.results, strict=False)):
        for index, row in enumerate(result.sections):
            line = _line(service.calculated, row, viewport)
            velocity = _COLOURS[bisect_left(_VELOCITIES_MPS, row.velocity_mps)] if row.flow_lpm else _NO_FLOW
            head = _COLOURS[len(_HEADS_M) - bisect_left(_HEADS_M, row.left_end_m)]
            yield tag(
                "g",
                tag("title", f"{row.section.start}-{row.section.end}"),
                tag("path", d=line, class_="grip"),
                tag("path", d=line, class_="pipe"),
                data_row=section_id(number, index),
                style=f"--velocity:{velocity};--head:{head}",
            )


def _line(view: View, row: SectionResult, viewport: Viewport) -> str:
    """Vertical pipe on a plan is a dot: a line of no length, with round ends."""
    legs = [leg.points for leg in view.legs.get(row.section.end, ())]
    return "".join("M" + "L".join(map(viewport.xy, (*points, points[-1]))) for points in legs)


def _spots(report: Report, viewport: Viewport) -> Iterator[Markup]:
    """The worst findings come last, and so lie on top."""
    for number, finding in reversed(list(enumerate(report.findings, 1))):
        for x, y in (viewport.to_svg(at) for at in (finding.at, *finding.also_at) if at):
            place = {"cx": f"{x:.2f}", "cy": f"{y:.2f}", "r": "3.3"}
            yield tag("circle", class_=finding.severity, data_row=f"finding-{number}", **place)


def _zoom_buttons(lang: Lang) -> Iterator[Markup]:
    yield tag("button", "+", data_zoom="0.6", aria_label=text("review.zoom_in", lang))
    yield tag("button", "−", data_zoom="1.667", aria_label=text("review.zoom_out", lang))
    yield tag("button", text("review.whole", lang), id="whole")


def _layer_switches(names: list[str], lang: Lang) -> Markup:
    switches = [
        tag(
            "label",
            tag("input", type="checkbox", value=name, checked=None if name in _OFF_AT_FIRST else ""),
            name,
        )
        for name in names
    ]
    return tag("details", tag("summary", text("review.layers", lang)), tag("div", switches), id="layers")


def _colour_tools(lang: Lang) -> Iterator[Markup]:
    ways = ("velocity", "head", "none")
    options = [tag("option", text(f"review.by_{way}", lang), value=way) for way in ways]
    yield tag("select", options, id="colouring", aria_label=text("review.colouring", lang))
    yield _key("velocity", _VELOCITIES_MPS, _COLOURS, "m/s")
    yield _key("head", _HEADS_M, _COLOURS[::-1], "m")


def _key(way: str, limits: tuple[float, ...], colours: tuple[str, ...], unit: str) -> Markup:
    """Each colour, with the limit between it and the next."""
    after = [*(f"{limit:g}" for limit in limits), unit]
    steps = [
        (tag("i", style=f"background:{colour}"), words) for colour, words in zip(colours, after, strict=True)
    ]
    return tag("span", *steps, class_=f"key {way}")

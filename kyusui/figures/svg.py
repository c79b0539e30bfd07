"""A figure as SVG: a group for each layer, and text that stays text.

SVG's own coordinates are millimetres of paper from the window's top left corner, because browsers draw in
single precision and a drawing may lie far from its origin.
"""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from html import escape
from itertools import groupby

from calc.findings import Point
from dxfio.figure import Arc, Caption, Item, Path, Pen
from kyusui.figures.colours import on_paper
from kyusui.figures.geometry import polar
from symbols.geometry import Bounds

_FONTS = "IPAexGothic,'Yu Gothic',Meiryo,'MS Gothic','Hiragino Sans','Noto Sans JP',sans-serif"
_NOT_XML = re.compile("[\x00-\x1f\ud800-\udfff\ufffe\uffff]")


@dataclass(frozen=True, slots=True)
class Viewport:
    """The part of a figure that is shown, and the figure units in a millimetre."""

    window: Bounds
    scale: float

    def to_svg(self, point: Point) -> Point:
        return (point[0] - self.window[0]) / self.scale, (self.window[3] - point[1]) / self.scale

    def xy(self, point: Point) -> str:
        return "{:.2f} {:.2f}".format(*self.to_svg(point))

    @property
    def view_box(self) -> str:
        return f"0 0 {self.xy((self.window[2], self.window[1]))}"


def layers(items: Iterable[Item], viewport: Viewport) -> str:
    """A `<g data-layer="…">` for each layer, in the order in which they first appear."""
    by_layer: dict[str, list[Item]] = {}
    for item in items:
        by_layer.setdefault(item.pen.layer, []).append(item)
    style = f'stroke-linecap="round" stroke-linejoin="round" font-family="{_FONTS}"'
    return "\n".join(
        f'<g data-layer="{_escaped(name)}" {style}>{"".join(_elements(found, viewport))}</g>'
        for name, found in by_layer.items()
    )


def _escaped(text: str) -> str:
    return escape(_NOT_XML.sub(" ", text))


def _elements(items: list[Item], viewport: Viewport) -> Iterable[str]:
    """Consecutive lines of one pen become one element."""
    for pen, run in groupby((i for i in items if not isinstance(i, Caption)), key=lambda i: i.pen):
        lines = []
        for item in run:
            if isinstance(item, Path) and item.filled:
                yield f'<path d="{_data(item, viewport)}Z" fill="{on_paper(pen.color)}"/>'
            else:
                lines.append(_data(item, viewport))
        if lines:
            yield f'<path d="{"".join(lines)}" {_stroke(pen)}/>'
    yield from (_text(item, viewport) for item in items if isinstance(item, Caption))


def _stroke(pen: Pen) -> str:
    dashes = f' stroke-dasharray="1.8 {0.8 + pen.weight_mm:g}"' if pen.dashed else ""
    return f'fill="none" stroke="{on_paper(pen.color)}" stroke-width="{pen.weight_mm:g}"{dashes}'


def _data(item: Path | Arc, viewport: Viewport) -> str:
    if isinstance(item, Path):
        return "M" + "L".join(map(viewport.xy, item.points))
    # In thirds, because one SVG arc cannot close on itself and a half is sensitive to rounding.
    sweep = (item.end_deg - item.start_deg) % 360 or 360
    points = (polar(item.centre, item.radius, item.start_deg + sweep * i / 3) for i in range(4))
    radius = item.radius / viewport.scale
    return "M" + f"A{radius:.2f} {radius:.2f} 0 0 0 ".join(map(viewport.xy, points))


def _text(caption: Caption, viewport: Viewport) -> str:
    turn = f" rotate({-caption.angle_deg:.2f})" if caption.angle_deg else ""
    fit = ""
    if caption.width:
        fit = f' textLength="{caption.width / viewport.scale:.2f}" lengthAdjust="spacingAndGlyphs"'
    return (
        f'<text transform="translate({viewport.xy(caption.at)}){turn}" fill="{on_paper(caption.pen.color)}"'
        f' font-size="{caption.height / viewport.scale:.2f}"{fit}>{_escaped(caption.text)}</text>'
    )

"""AutoCAD's colour indices as they are printed on white paper: those made for a black screen are darkened."""

import colorsys
from functools import cache

RED, YELLOW, GREEN, CYAN, BLUE, MAGENTA, BLACK, GREY, PALE = range(1, 10)
DARK = 251
AZURE, FOREST, ORANGE = 150, 94, 30  # these can be read on both a black and a white screen

_NAMED = {
    RED: "#d01010",
    YELLOW: "#a87800",
    GREEN: "#0a7d28",
    CYAN: "#00808c",
    BLUE: "#1040d0",
    MAGENTA: "#b010a8",
    GREY: "#707070",
    PALE: "#a8a8a8",
}
_GREYS = {250: "#333333", 251: "#505050", 252: "#696969", 253: "#828282", 254: "#a8a8a8"}
_BRIGHTEST = 0.55


@cache
def on_paper(color: int) -> str:
    """The colour as #rrggbb.

    >>> on_paper(7), on_paper(10)
    ('#000000', '#ff0000')
    """
    if not 10 <= color < 250:
        return (_NAMED | _GREYS).get(color, "#000000")
    # 24 hues, each in five shades, each of those full and pale.
    hue, shade = divmod(color - 10, 10)
    value = (1.0, 0.8, 0.6, 0.5, 0.3)[shade // 2]
    red, green, blue = colorsys.hsv_to_rgb(hue / 24, 0.5 if shade % 2 else 1.0, value)
    dimming = min(1.0, _BRIGHTEST / (0.3 * red + 0.59 * green + 0.11 * blue))
    return "#" + "".join(f"{round(255 * part * dimming):02x}" for part in (red, green, blue))

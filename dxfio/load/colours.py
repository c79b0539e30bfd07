"""True colours as the nearest AutoCAD colour index."""

import colorsys
import math
from functools import cache, lru_cache

_Rgb = tuple[float, float, float]


@cache
def _palette() -> dict[int, _Rgb]:
    """Indices 10 to 249 are 24 hues, each in five shades, full and pale."""
    palette = {1 + i: colorsys.hsv_to_rgb(i / 6, 1, 255) for i in range(6)}
    palette |= {index: (grey, grey, grey) for index, grey in ((7, 255), (8, 128), (9, 192), (250, 51))}
    for index in range(10, 250):
        shade = (255, 165, 127, 76, 38)[index % 10 // 2]
        palette[index] = colorsys.hsv_to_rgb((index // 10 - 1) / 24, 0.5 if index % 2 else 1, shade)
    return palette


@lru_cache(maxsize=4096)
def nearest_index(rgb: int) -> int:
    """
    >>> nearest_index(0xFA0505), nearest_index(0x0000FF), nearest_index(0x000000)
    (1, 5, 7)
    """
    wanted = (rgb >> 16 & 255, rgb >> 8 & 255, rgb & 255)
    if max(wanted) < 26:
        return 7
    palette = _palette()
    return min(palette, key=lambda index: math.dist(palette[index], wanted))

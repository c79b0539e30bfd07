"""Names for points, in the styles that calculation sheets use."""

from collections.abc import Iterator
from itertools import count
from typing import Literal

NameStyle = Literal["A", "ア", "イロハ", "①"]

_LETTERS = {
    "A": "ABCDEFGHIJKLMNOPQRSTUVWXYZ",
    "ア": "アイウエオカキクケコサシスセソタチツテトナニヌネノハヒフヘホマミムメモヤユヨラリルレロワ",
    "イロハ": "イロハニホヘトチリヌルヲワカヨタレソツネナラムウノオクヤマケフコエテアサキユメミシヒモセス",
    "①": "①②③④⑤⑥⑦⑧⑨⑩⑪⑫⑬⑭⑮⑯⑰⑱⑲⑳",  # cp932 has no more
}


def point_names(style: NameStyle = "A") -> Iterator[str]:
    """Endless distinct names: the letters, then A2, B2 and so on; after ⑳ comes (21).

    >>> from itertools import islice
    >>> list(islice(point_names(), 25, 28)), list(islice(point_names("①"), 19, 21))
    (['Z', 'A2', 'B2'], ['⑳', '(21)'])
    """
    letters = _LETTERS[style]
    yield from letters
    if style == "①":
        yield from (f"({n})" for n in count(len(letters) + 1))
    else:
        yield from (f"{letter}{n}" for n in count(2) for letter in letters)

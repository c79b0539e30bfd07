"""Whether a sheet writes its lengths in millimetres.

One label cannot tell: VP20-300 may be 0.3 m or 300 m.
"""

import re
from collections.abc import Sequence
from dataclasses import replace

from dxfio.sheet import Sheet
from symbols.label import Label
from symbols.words import tidy

_THOUSANDS = re.compile(r"\d,?\d{3}(?![\d.])")


def with_sheet_units(sheet: Sheet, labels: Sequence[Label]) -> tuple[Label, ...]:
    """The labels, with three figures read as millimetres if most other lengths are written so."""
    written = [
        t.text for t, label in zip(sheet.texts, labels, strict=True) if label.length_m and label.size_mm
    ]
    in_mm = sum(bool(_THOUSANDS.search(tidy(words))) for words in written)
    if in_mm < max(2, len(written) / 2):
        return tuple(labels)
    return tuple(
        replace(x, length_m=x.number / 1000, number=None, garbled=False) if x.garbled and x.number else x
        for x in labels
    )

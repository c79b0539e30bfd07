"""A drafter for the tests: seeded drawings in many styles, each with the network that it truly shows.

It is written with ezdxf and shares nothing with the reader but the types of its answer.
"""

from tests.drafting.compare import compare
from tests.drafting.defects import DEFECTS
from tests.drafting.large import flats, house_over_background
from tests.drafting.sheets import Drawing, Truth, generate
from tests.drafting.style import Style

__all__ = [
    "DEFECTS",
    "Drawing",
    "Style",
    "Truth",
    "compare",
    "flats",
    "generate",
    "house_over_background",
]

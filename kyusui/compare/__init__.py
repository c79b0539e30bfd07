"""Two networks compared as trees. Coordinates, point names and the order of sections play no part.

`match` finds which pipe of the one is which pipe of the other, and `changes` says how they differ.
"""

from kyusui.compare.differences import Change, Side, changes
from kyusui.compare.matching import Matching, match, match_services
from kyusui.compare.places import Place, Span, lines_of

__all__ = ["Change", "Matching", "Place", "Side", "Span", "changes", "lines_of", "match", "match_services"]

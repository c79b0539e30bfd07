"""What a plan shows around the service: reference points, boundary, north mark, road and other services."""

import re

from dxfio.reading import Reading, View
from dxfio.site.grounds import Grounds
from dxfio.site.lines import find_boundary, find_buried, find_road_edges
from dxfio.site.marks import Marks, named
from dxfio.site.model import BuriedLine, Reference, Site
from dxfio.site.north import find_north

__all__ = ["BuriedLine", "Reference", "Site", "read_site"]

_ROAD_WORD = re.compile("(?:市区?町村|都道府県|[国都道府県市区町村私])道|位置指定道路")


def read_site(reading: Reading, view: View) -> Site:
    """The site of a plan. What belongs to the sheet's other figures is left out."""
    grounds = Grounds(reading, view)
    around = Marks(grounds)
    boundary = find_boundary(grounds, [m.at for m in around.found() if m.kind.startswith("boundary")])
    around.add_tagged(boundary)
    marks = named([mark for mark in around.found() if grounds.holds(mark.at)])
    road_texts = grounds.own_texts(lambda label: label.road_class or label.road_width_m)
    roads = [reading.labels[i] for i in road_texts]
    words = _ROAD_WORD.search(" ".join(reading.sheet.texts[i].text for i in road_texts))
    width_m = next((label.road_width_m for label in roads if label.road_width_m), None)
    return Site(
        references=tuple(mark for mark in marks if mark.kind != "marker_stake"),
        marker_stakes=tuple(mark for mark in marks if mark.kind == "marker_stake"),
        boundary=grounds.merged(boundary),
        north_deg=find_north(grounds),
        road_class=next((label.road_class for label in roads if label.road_class), None),
        road_width_m=width_m,
        buried=find_buried(grounds, boundary),
        road_edges=grounds.merged(find_road_edges(grounds, boundary, width_m)),
        road_name=words[0] if words else "",
    )

"""Looking at drawn items as a reviewer would, without the layout's own idea of their room."""

from itertools import combinations

import shapely

from dxfio.figure import Caption
from kyusui.figures.geometry import outline

LINES = ("ISO-NEW", "ISO-EXISTING", "ISO-REMOVED", "ISO-MAIN", "ISO-BOUNDARY", "ISO-SYMBOL")


def collisions(items) -> list[str]:
    """Texts that touch another text or a line, at the widest that a CAD program is likely to set them."""
    texts = [
        (i.text, shapely.Polygon(outline(i)))
        for i in items
        if isinstance(i, Caption) and i.pen.layer == "ISO-TEXT"
    ]
    lines = shapely.STRtree(
        [shapely.LineString(outline(i)) for i in items if not isinstance(i, Caption) and i.pen.layer in LINES]
    )
    found = [f"{a} on {b}" for (a, first), (b, second) in combinations(texts, 2) if first.intersects(second)]
    return found + [f"{text} on a line" for text, box in texts if len(lines.query(box, "intersects"))]

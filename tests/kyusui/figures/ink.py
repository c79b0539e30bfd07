"""Where text lies, measured apart from the placer: by the font's own advances, at a CAD program's size."""

import shapely
from shapely import affinity

from dxfio.figure import Caption
from kyusui.figures.font import printed_width

# Some programs take a text's height as that of a capital letter, which enlarges it by a quarter.
_ENLARGED = 1.25


def box_of(text, enlarged=_ENLARGED):
    """Of a caption or of a sheet's text."""
    width = text.width or printed_width(text.text, text.height) * enlarged
    box = affinity.rotate(shapely.box(0, 0, width, text.height), text.angle_deg, origin=(0, 0))
    return affinity.translate(box, *text.at)


def captions(items):
    return [item for item in items if isinstance(item, Caption)]


def words(items):
    return [caption.text for caption in captions(items)]


def overlaps(items, others=(), enlarged=_ENLARGED):
    """The pairs of a caption and another caption or text that overlap."""
    if not (added := captions(items)):
        return []
    texts = [*added, *others]
    boxes = [box_of(text, enlarged) for text in texts]
    pairs = shapely.STRtree(boxes).query(boxes[: len(added)], predicate="intersects").T.tolist()
    return [(texts[a].text, texts[b].text) for a, b in pairs if a < b]

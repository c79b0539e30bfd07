"""What is read as if it were not there. It is blanked and not removed, so every index stays as it was."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace

import numpy as np

from dxfio.read.paper import layer_matches
from dxfio.sheet import Insert, Sheet
from symbols.geometry import Stroke, Text


def without_layers(sheet: Sheet, patterns: Sequence[str]) -> Sheet:
    if not patterns:
        return sheet
    groups: tuple[Sequence[Stroke | Text | Insert], ...] = (sheet.strokes, sheet.texts, sheet.inserts)
    layers = {x.layer for things in groups for x in things}
    gone = {layer for layer in layers if layer_matches(layer, patterns)}
    return _blanked(sheet, *({i for i, x in enumerate(things) if x.layer in gone} for things in groups))


def without_copies(sheet: Sheet) -> Sheet:
    """A line, a text or a block that was pasted onto itself counts once, as it shows once on paper."""
    inserts = _copied_inserts(sheet)
    strokes = {i for i, s in enumerate(sheet.strokes) if s.insert in inserts} if inserts else set()
    strokes |= _repeats(
        (i, (s.points, s.layer, s.color, s.dashed, s.role, s.z))
        for i in _perhaps_copied(sheet.strokes)
        if (s := sheet.strokes[i]).insert is None
    )
    texts = {i for i, t in enumerate(sheet.texts) if t.insert in inserts}
    texts |= _repeats(
        (i, (t.text, t.at, t.height, t.angle_deg)) for i, t in enumerate(sheet.texts) if i not in texts
    )
    return _blanked(sheet, strokes, texts, inserts)


def _perhaps_copied(strokes: Sequence[Stroke]) -> list[int]:
    """By their hashes alone, which take far less memory than a key for each line of a large background."""
    hashes = np.fromiter((hash(s.points) for s in strokes), np.int64, len(strokes))
    _, which, counts = np.unique(hashes, return_inverse=True, return_counts=True)
    return list(np.flatnonzero(counts[which] > 1).tolist())


def _repeats(keyed: Iterable[tuple[int, Hashable]]) -> set[int]:
    """The indices whose key an earlier one has."""
    first: dict[Hashable, int] = {}
    return {i for i, key in keyed if first.setdefault(key, i) != i}


def _copied_inserts(sheet: Sheet) -> set[int]:
    """Two at one point may differ in scale or be mirrored, which only their strokes tell."""
    keys = [(x.name, x.at, x.attributes) for x in sheet.inserts]
    if len(set(keys)) == len(keys):
        return set()
    ink: dict[int | None, list[Hashable]] = defaultdict(list)
    for stroke in sheet.strokes:
        ink[stroke.insert].append(stroke.points)
    for text in sheet.texts:
        ink[text.insert].append((text.text, text.at))
    for i, insert in reversed(list(enumerate(sheet.inserts))):
        ink[insert.parent].append((keys[i], *ink[i]))
    return _repeats((i, (key, *ink[i])) for i, key in enumerate(keys))


def _blanked(sheet: Sheet, strokes: set[int], texts: set[int], inserts: set[int]) -> Sheet:
    if not (strokes or texts or inserts):
        return sheet
    return replace(
        sheet,
        strokes=tuple(
            Stroke(s.points[:1] * 2, role="blank") if i in strokes else s for i, s in enumerate(sheet.strokes)
        ),
        texts=tuple(replace(t, text="") if i in texts else t for i, t in enumerate(sheet.texts)),
        inserts=tuple(
            replace(x, name="", attributes=()) if i in inserts else x for i, x in enumerate(sheet.inserts)
        ),
    )

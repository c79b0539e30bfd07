"""The tables and notes beside the offset diagram, in millimetres of paper."""

from collections.abc import Sequence
from dataclasses import replace

from dxfio.figure import Caption, Item, Pen
from kyusui.figures.geometry import transformed
from kyusui.figures.offset_plan import TEXT, TEXT_MM, point_pen
from kyusui.figures.offset_subject import Subject, point_name
from kyusui.figures.tables import Table, wrap
from kyusui.messages import Lang, term, text
from symbols.geometry import Bounds

Row = tuple[list[str], Pen]

_TABLE = Pen("KYUSUI-OFFSET-TABLE")
_GAP_MM, _NOTE_MM, _NOTE_PITCH_MM = 3.0, 2.2, 3.4
_MOST_COLUMNS = 4  # of distances
_LEAST_SHRINK = 0.72  # which leaves the text 1.8 mm high


def depth_of(subject: Subject, width: float, lang: Lang) -> float:
    """How deep the whole panel is at this width."""
    return _stacked(subject, list(subject.by_point), width, lang)[1]


def panel_items(subject: Subject, box: Bounds, lang: Lang) -> list[Item]:
    """From the top of the box. If too deep, it is made smaller, and then leaves out the last points."""
    left, bottom, right, top = box
    points, shrink = list(subject.by_point), 1.0
    while True:
        items, depth = _stacked(subject, points, (right - left) / shrink, lang)
        excess = depth * shrink / (top - bottom)
        if excess <= 1.001 or (shrink == _LEAST_SHRINK and len(points) <= 3):
            return transformed(items, (left, top), shrink)
        if shrink > _LEAST_SHRINK:
            shrink = max(_LEAST_SHRINK, shrink / excess)
        else:
            points = points[: max(3, int(len(points) / excess))]


def _stacked(subject: Subject, points: Sequence[str], width: float, lang: Lang) -> tuple[list[Item], float]:
    """The tables and notes downwards from the origin, and their depth."""
    items: list[Item] = []
    y = 0.0
    for rows in filter(None, (_distances(subject, points, lang), _checks(subject, points, lang))):
        table = Table([cells for cells, _ in rows], TEXT_MM, "l" + "c" * _MOST_COLUMNS).filling(width)
        items += table.items((0, y), _TABLE, [pen for _, pen in rows])
        y -= table.size[1] + _GAP_MM
    facts = Table(_facts(subject, lang), TEXT_MM, width=width)
    items += facts.items((0, y), _TABLE)
    y -= facts.size[1] + 0.8
    for line in (line for note in _notes(subject, points, lang) for line in wrap(note, width, _NOTE_MM)):
        y -= _NOTE_PITCH_MM
        items.append(Caption(line, (0, y), _NOTE_MM, TEXT))
    return items, 0.7 - y


def _row(point: str, cells: Sequence[str], lang: Lang) -> Row:
    return [point_name(point, lang), *cells], replace(_TABLE, color=point_pen(point).color)


def _distances(subject: Subject, points: Sequence[str], lang: Lang) -> list[Row]:
    """A row for each point, under a heading for each set of references."""
    groups: dict[tuple[str, ...], list[Row]] = {}
    every = [reference.name for reference in subject.references]
    for point in points:
        found = {offset.reference: subject.distance_text(offset) for offset in subject.by_point[point]}
        names = every if len(every) <= _MOST_COLUMNS else sorted(found)
        for some in (names[i : i + _MOST_COLUMNS] for i in range(0, len(names), _MOST_COLUMNS)):
            groups.setdefault(tuple(some), []).append(_row(point, [found.get(n, "-") for n in some], lang))
    rows: list[Row] = []
    for heading, group in groups.items():
        rows += [
            ([text("figures.point", lang), *("\n".join(wrap(n, 7, 1)) for n in heading)], _TABLE),
            *group,
        ]
    columns = max(len(cells) for cells, _ in rows)
    filled = [(cells + [""] * (columns - len(cells)), pen) for cells, pen in rows]
    return [([text("figures.offset_table", lang)], _TABLE), *filled]


def _checks(subject: Subject, points: Sequence[str], lang: Lang) -> list[Row]:
    """For each surveyed point: its cover, its largest residual, and how far it is from its drawn place."""
    rows = []
    for point in (subject.surveyed[name] for name in points if name in subject.surveyed):
        residuals = [abs(tape.residual_m) for tape in point.tapes if tape.residual_m is not None]
        figures = (point.cover_m, max(residuals) if len(residuals) > 2 else None, point.shift_m)
        rows.append(_row(point.name, ["-" if f is None else f"{f:.2f}" for f in figures], lang))
    heading = [text(f"figures.{key}", lang) for key in ("point", "cover", "residual", "shift")]
    return [([text("figures.survey_table", lang)], _TABLE), (heading, _TABLE), *rows] if rows else []


def _facts(subject: Subject, lang: Lang) -> list[list[str]]:
    kinds: dict[str, list[str]] = {}
    for reference in subject.references:
        kinds.setdefault(term(reference.kind, lang), []).append(reference.name)
    facts = {
        "references": "\n".join(f"{kind}: {', '.join(names)}" for kind, names in kinds.items()),
        "main": subject.main_words(),
        "main_cover": f"{subject.cover_m:.2f} m" if subject.cover_m else "",
        "from_boundary": "" if subject.setback_m is None else f"{subject.setback_m:.2f} m",
        "road": subject.road_words(lang),
    }
    blank = text("figures.not_stated", lang)
    return [[text(f"figures.{key}", lang), value or blank] for key, value in facts.items()]


def _notes(subject: Subject, points: Sequence[str], lang: Lang) -> list[str]:
    taped, left_out = any(o.surveyed for o in subject.offsets), len(subject.by_point) - len(points)
    wanted = {
        "more_points": left_out,
        "from_both" if subject.mixed else "from_survey" if taped else "from_plan": True,
        "doubted": any(tape.status != "ok" for point in subject.surveyed.values() for tape in point.tapes),
        "moved": subject.moves,
        "north_assumed": subject.site.north_deg is None,
        "no_boundary": not subject.site.boundary,
    }
    return [text(f"figures.{key}", lang, count=left_out) for key, holds in wanted.items() if holds]

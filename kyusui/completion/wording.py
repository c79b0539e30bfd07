"""The rows of the completion set's lists, which the PDF, the workbook and result.json share."""

from collections import Counter
from collections.abc import Sequence
from itertools import groupby

from calc.network import Fixture, Section
from kyusui.compare import Change, Side
from kyusui.compare.matching import Outlet
from kyusui.completion.comparison import Revision
from kyusui.completion.materials import COLUMNS, Article, Column, Material, Materials
from kyusui.iso import words
from kyusui.messages import Lang, term, text

_MOST_NAMES = 4
_OWN_NAMES = ("pipe", "tee", "adapter")
_NOTHING = "―"


def article_name(article: Article, lang: Lang) -> str:
    return (
        text(f"completion.article_{article.kind}", lang)
        if article.kind in _OWN_NAMES
        else term(article.kind, lang)
    )


def article_size(article: Article) -> str:
    """
    >>> article_size(Article("fitting", "tee", "HIVP", (20, 13)))
    'HIVP φ20×13'
    """
    return f"{article.material} φ{'×'.join(map(str, article.sizes_mm))}".strip()


def unit(line: Material, lang: Lang) -> str:
    return "m" if line.article.group == "pipe" else text("completion.pieces", lang)


def columns_used(materials: Materials) -> list[Column]:
    """Road and private go together; a column that would be empty is left out."""
    used = {column for line in materials.lines for column in COLUMNS if getattr(line, column)}
    return [c for c in COLUMNS if c in used or (c in ("road", "private") and used & {"road", "private"})]


def materials_notes(materials: Materials, lang: Lang) -> list[str]:
    notes = [text("completion.materials_note", lang)]
    if materials.dwellings_not_drawn:
        notes.append(text("completion.not_drawn", lang, count=materials.dwellings_not_drawn))
    return notes


def change_name(change: Change, lang: Lang) -> str:
    return text(f"completion.change_{change.kind.replace('-', '_')}", lang)


def tag(revision: Revision, lang: Lang) -> str:
    return text("completion.tag", lang, number=revision.number, kind=change_name(revision.change, lang))


def change_place(change: Change, lang: Lang) -> str:
    """By the points of the drawing as built, and the outlets that the pipe ends in."""
    sections = change.after.sections
    outlets = _outlet_names(change.after.outlets or change.before.outlets, lang)
    points = f"{sections[0].start}-{sections[-1].end}" if sections else ""
    return f"{points} {outlets}".strip() or _NOTHING


def change_sides(change: Change, lang: Lang) -> tuple[str, str]:
    """What the design had, and what was built."""
    return _state(change, change.before, lang), _state(change, change.after, lang)


def change_line(change: Change, lang: Lang) -> str:
    before, after = change_sides(change, lang)
    return f"{change_name(change, lang)} ({change_place(change, lang)}): {before} → {after}".replace(
        "\n", ", "
    )


def _state(change: Change, side: Side, lang: Lang) -> str:
    if not side.sections:
        return _NOTHING
    if device := side.device:
        loss = "" if device.loss_m is None else text("completion.loss", lang, loss=device.loss_m)
        return f"{term(device.kind, lang)} φ{device.size_mm} {loss}".strip()
    if change.kind == "outlet-changed":
        notes = (words.outlet_note(outlet, "", None, False) for outlet in side.outlets)
        return " ".join(line for note in notes for line in note) or term("plug", lang)
    if change.kind == "height":
        return text("completion.rise", lang, rise=side.rise_m)
    pipes = _pipes(side.sections, lang)
    return (
        text("completion.from_point", lang, point=side.sections[0].start, pipes=pipes)
        if change.kind == "moved"
        else pipes
    )


def _pipes(sections: Sequence[Section], lang: Lang) -> str:
    def name(section: Section) -> str:
        return words.pipe_name(section) + text("completion.existing_mark", lang) * section.existing

    metres: dict[str, float] = {}
    for pipe, same in groupby(sections, name):
        metres[pipe] = metres.get(pipe, 0.0) + sum(section.length_m for section in same)
    return "\n".join(f"{pipe} {length_m:.1f}m" for pipe, length_m in metres.items())


def _outlet_names(outlets: Sequence[Outlet], lang: Lang) -> str:
    counts = Counter(
        (o.name if lang == "ja" and o.name else term(o.kind, lang))
        if isinstance(o, Fixture)
        else term("dwellings", lang)
        for o in outlets
    )
    names = [name if count == 1 else f"{name}×{count}" for name, count in counts.items()]
    return "\n".join([*names[:_MOST_NAMES], *(["…"] if names[_MOST_NAMES:] else [])])

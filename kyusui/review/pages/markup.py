"""HTML in which text stays text: only a `Markup` is taken for markup."""

import re
from collections.abc import Iterable
from functools import cache
from html import escape
from pathlib import Path

_UNPRINTABLE = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff]")


class Markup(str):
    __slots__ = ()


def tag(name: str, /, *children: str | Iterable[str], **attributes: str | None) -> Markup:
    """An element. `class_` and `data_row` become class and data-row; an attribute of None is left out.

    >>> tag("p", "<b>", tag("i", "x"), class_='"')
    '<p class="&quot;">&lt;b&gt;<i>x</i></p>'
    """
    inside = "".join(_safe(part) for c in children for part in ([c] if isinstance(c, str) else c))
    given = {
        key.rstrip("_").replace("_", "-"): value for key, value in attributes.items() if value is not None
    }
    opening = "<" + name + "".join(f' {key}="{_safe(str(value))}"' for key, value in given.items()) + ">"
    return Markup(opening if name in ("input", "meta") else f"{opening}{inside}</{name}>")


def _safe(part: str) -> str:
    return part if isinstance(part, Markup) else escape(_UNPRINTABLE.sub("\ufffd", part))


def table(titles: Iterable[str], rows: Iterable[Markup], name: str) -> Markup:
    head = tag("tr", (tag("th", title, scope="col") for title in titles))
    return tag("table", tag("thead", head), tag("tbody", rows), class_=name)


@cache
def asset(name: str) -> Markup:
    return Markup(Path(__file__).with_name(name).read_text(encoding="utf-8"))


def document(title: str, lang: str, body: Markup) -> bytes:
    head = tag(
        "head",
        tag("meta", charset="utf-8"),
        tag("meta", name="viewport", content="width=device-width, initial-scale=1"),
        tag("title", title),
        tag("style", asset("review.css")),
    )
    return f"<!DOCTYPE html>\n{tag('html', head, body, lang=lang)}\n".encode()

"""A drafter's habits. Each field is one switch, so that a failure can be laid at the door of one of them."""

from dataclasses import dataclass, field, fields, replace
from random import Random
from typing import Any

TEXT_MM = 2.5  # the height of a label on paper


def _one_of(*choices) -> Any:
    """The first choice is the default; a choice that is repeated is drawn more often."""
    return field(default=choices[0], metadata={"choices": choices})


def _one_in(n: int) -> Any:
    return _one_of(*[False] * (n - 1), True)


@dataclass(frozen=True)
class Style:
    # What is drawn.
    building: str = _one_of("house", "house", "house", "header", "flats")
    views: str = _one_of("isometric", "isometric", "plan", "plan", "both")
    two_services: bool = _one_in(10)
    upper_floor: bool = _one_in(3)
    split_run: bool = _one_in(5)  # the pipe changes at the meter, in one straight run
    device_notes: bool = _one_in(4)
    existing: bool = _one_in(6)
    removed: bool = _one_in(7)
    hot_water: bool = _one_in(6)
    other_line: str = _one_of("", "", "", "", "drain", "well")
    sleeve: bool = _one_in(8)
    self_crossing: bool = _one_in(4)

    # The file.
    file: str = _one_of("R2010", "R12", "R2000", "R2004", "R2007", "R2013", "R2018", "jwcad", "jwcad")
    encoding: str = _one_of("declared", "declared", "undeclared", "utf-8", "U+", "M+")  # before R2007
    binary: bool = _one_in(10)
    layers: str = _one_of("named", "numbered", "one")
    frozen_layer: bool = _one_in(6)
    far_off: bool = _one_in(6)
    units: str = _one_of("mm", "mm", "mm", "mm", "mm", "mm", "m", "paper", "other-scale")

    # The views.
    axes_deg: tuple[int, int] = _one_of((0, 45), (-30, 30), (0, 30), (0, 60), (0, 135), (-15, 40), (30, 150))
    turn_deg: int = _one_of(0, 0, 0, 90, 180, 270, 17, -38, 123)
    scale: int = _one_of(100, 100, 50, 200)
    titles: bool = _one_of(True, True, True, True, False)
    walls: bool = _one_of(True, True, True, False)
    stated_lengths: bool = _one_in(4)
    heights: str = _one_of("rise", "rise", "H=")
    floors_joined_by: str = _one_of("tag", "position")
    curves: str = _one_of("", "", "", "arc", "spline")

    # Symbols.
    symbols: str = _one_of(
        "named",
        "named",
        "attribute",
        "dynamic",
        "nested",
        "meaningless",
        "loose",
        "loose",
        "loose",
        "captioned",
    )
    symbol_set: str = _one_of("common", "common", "valves", "invented")
    legend: str = _one_of("", "plain", "ruled")
    symbol_size: float = _one_of(1.0, 1.0, 0.8, 1.3)
    mirrored: bool = _one_in(4)
    sheared: bool = _one_in(3)
    pipe_through: bool = _one_in(2)

    # Text.
    spelling: str = _one_of(
        "{m} φ{s} - {l}", "{short}{s}×{l}", "{m}φ{s}-{l}", "{m} φ{s} L={l}m", "{s}{m} {l}m", "{m} {s}A ({l})",
        "{s} - {l}",
    )  # fmt: skip
    diameter_sign: str = _one_of("φ", "φ", "φ", "Φ", "%%c", "%%C", "ϕ", "Ø", "ø", "∅", "⌀")
    full_width: bool = _one_in(5)
    carried: bool = _one_in(2)  # a size is written only where it changes
    upright: bool = _one_in(4)
    label_parts: str = _one_of("whole", "whole", "whole", "stacked", "split", "astride")
    text_entity: str = _one_of("TEXT", "TEXT", "MTEXT", "ATTRIB")
    anchor: str = _one_of("left", "left", "centre", "right")
    leaders: str = _one_of("", "", "", "entity", "lines")
    dimensions: bool = _one_in(7)
    header_note: bool = _one_in(2)

    # Lines.
    strokes: str = _one_of("runs", "trunks", "pieces", "polylines", "3d-polylines")
    untidy_ends: bool = _one_in(3)
    doubled: bool = _one_in(5)
    crossings: str = _one_of("plain", "hop", "gap")

    def features(self) -> list[str]:
        """The switches that are not at their defaults."""
        return [f"{f.name}={v}" for f in fields(self) if (v := getattr(self, f.name)) != f.default]


def random_style(rng: Random, **fixed) -> Style:
    drawn = {f.name: rng.choice(f.metadata["choices"]) for f in fields(Style)}
    return _readable(_possible(_relevant(Style(**drawn | fixed))))


def _reset(style: Style, names: str) -> Style:
    return replace(style, **{name: getattr(Style, name) for name in names.split()})


def _relevant(style: Style) -> Style:
    """Switches that would change nothing are at their defaults."""
    if style.views == "isometric":
        style = _reset(style, "turn_deg walls stated_lengths heights floors_joined_by")
    if style.views == "plan":
        style = _reset(style, "axes_deg sheared dimensions")
    else:
        style = _reset(style, "curves two_services" if style.views == "both" else "curves")
    if style.building != "header":
        style = _reset(style, "header_note")
    if not style.upper_floor:
        style = _reset(style, "floors_joined_by")
    if not (style.self_crossing or style.other_line):
        style = _reset(style, "crossings")
    return style


def _possible(style: Style) -> Style:
    """Only what the file's format can hold."""
    if style.file == "jwcad":
        style = _reset(style, "binary frozen_layer text_entity anchor far_off")
        style = replace(
            style,
            symbols=style.symbols if style.symbols not in ("attribute", "dynamic") else "loose",
            strokes=style.strokes if "polylines" not in style.strokes else "trunks",
            units=style.units if style.units == "other-scale" else "mm",
        )
    elif style.units == "other-scale":
        style = _reset(style, "units")
    if style.file in ("jwcad", "R12"):
        style = replace(
            style,
            symbols=style.symbols.replace("dynamic", "named"),
            text_entity=style.text_entity.replace("MTEXT", "TEXT"),
            leaders=style.leaders and "lines",
            curves=style.curves and "arc",
        )
    before_unicode = style.file in ("R12", "R2000", "R2004")
    if style.binary or not before_unicode:
        style = _reset(style, "encoding")
    in_cp932 = style.file == "jwcad" or (before_unicode and style.encoding not in ("utf-8", "U+"))
    if in_cp932 and style.diameter_sign in "ϕØø∅⌀":
        style = _reset(style, "diameter_sign")
    return style if style.symbols in ("loose", "captioned") else _reset(style, "sheared")


def _readable(style: Style) -> Style:
    """Enough is on the paper for a reviewer to be in no doubt."""
    if style.symbols == "captioned":
        style = replace(style, legend="", symbol_set="invented")
    elif style.symbols in ("loose", "meaningless") and not style.legend:
        needs_legend = style.symbol_set != "common" or style.building == "header"
        style = replace(style, legend="plain" if needs_legend else "")
    if style.views != "isometric":
        if style.units != "mm" or style.upper_floor:
            style = replace(style, titles=True, walls=True)
        if style.units == "other-scale":
            style = replace(style, stated_lengths=True, curves="")
        if style.two_services:
            style = _reset(style, "upper_floor floors_joined_by")
    return style

"""How the drafter spells things."""

import re

from calc.network import Device
from tests.drafting.service import Homes, Run, Tap
from tests.drafting.style import Style

_FULL_WIDTH = {code: code + 0xFEE0 for code in range(0x21, 0x7F)} | {0x20: 0x3000}


def spelt(style: Style, text: str) -> str:
    """In the drafter's width of character, with the drafter's diameter sign."""
    if style.full_width:
        text = text.translate(_FULL_WIDTH)
    return text.replace("φ", style.diameter_sign)


def pipe_words(style: Style, run: Run, with_length: bool, with_size: bool = False) -> tuple[str, str]:
    """A run's material and size, and its length with what leads up to it. Either may be empty."""
    sized, lead, tail = re.split(r"( - |×|-| L=| \(| )\{l\}", style.spelling)
    before = run.parent.pipe if run.parent else ("", 0)
    if style.header_note and run.material == "XPEP":
        sized = ""
    elif run.material != before[0] and sized == "{s}":
        sized = "{m} {s}"
    elif run.pipe == before and (style.carried or sized == "{s}") and not with_size:
        sized = "" if style.carried else sized
    if sized == "{s}" and not (with_length and style.label_parts in ("whole", "split")):
        sized = "φ{s}"
    sized = sized.format(m=run.material, short=run.material.replace("HIVP", "HI"), s=run.size_mm)
    length = f"{lead}{run.length_m:.1f}{tail}" if with_length else ""
    if not sized or style.label_parts in ("stacked", "astride"):
        length = length.lstrip(" -×")
    return spelt(style, sized), spelt(style, length)


def rise_words(run: Run) -> str:
    return f"{'立上り' if run.rise_m > 0 else '立下り'}{run.length_m:.1f}"


def loss_words(loss_m: float | None) -> list[str]:
    return [] if loss_m is None else [f"損失{loss_m:g}m"]


def device_words(device: Device) -> list[str]:
    return ([f"φ{device.size_mm}"] if device.size_mm else []) + loss_words(device.loss_m)


def end_words(end: Tap | Homes) -> list[str]:
    if isinstance(end, Homes):
        return [f"{end.word} {end.count}戸".strip()]
    use = " ".join(["同時"] * end.marked + ([f"{end.flow_lpm:g}L/min"] if end.flow_lpm else []))
    return [line for line in (end.name, use, *loss_words(end.loss_m)) if line]

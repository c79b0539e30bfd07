"""What the legends teach: the sheet's own, and one given with --symbols."""

import cmath
import math
import re
import statistics
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from calc.findings import Finding, Point, error
from dxfio.recognise.scene import Scene
from dxfio.sheet import Sheet
from symbols.geometry import Stroke, Text
from symbols.grammar import parse
from symbols.legend import Legend, read_legend
from symbols.legend_places import Place, likely_places
from symbols.matching.ink import is_letter
from symbols.matching.plane import Box
from symbols.matching.template import Source, Template, learn
from symbols.names import kind_of, plain_name
from symbols.samples import Page, Sample

_MOST_STROKES = 3000  # round a legend; beyond this the largest layers are a background
_PIPEWORK = re.compile(
    "管|線|交差|寸法|境界|井水|給[水湯]$|排水$|スリーブ|エルボ|チーズ|ソケット|(?i:PIPE|LINE)"
)


@dataclass
class LegendTemplates:
    templates: list[Template] = field(default_factory=list)
    blocks: dict[str, Template] = field(default_factory=dict)  # by the name of the block that is the sample
    strokes: set[int] = field(default_factory=set)
    texts: set[int] = field(default_factory=set)
    findings: list[Finding] = field(default_factory=list)


def own_legend(scene: Scene) -> LegendTemplates:
    known = LegendTemplates()
    for place in likely_places(scene.sheet.texts, scene.labels, scene.h):
        if known.texts.isdisjoint(place.seeds):
            _learn_from(scene, place, "legend", known)
    return known


def supplied_legend(sheet: Sheet, aliases: Mapping[str, str]) -> LegendTemplates:
    """A file of symbols holds a legend, names beside shapes anywhere, or named blocks."""
    labels = [parse(text.text, aliases) for text in sheet.texts]
    names = [i for i, label in enumerate(labels) if label.kind and sheet.texts[i].height > 0]
    known = LegendTemplates()
    if names:
        scene = Scene(sheet, labels, statistics.median(sheet.texts[i].height for i in names))
        for place in likely_places(sheet.texts, labels, scene.h):
            if place.title is not None:
                _learn_from(scene, place, "symbols", known)
        if not known.templates:
            everywhere = Box.around(Box.of_text(sheet.texts[i]) for i in names).grown(40 * scene.h)
            _learn_from(scene, Place(everywhere, 0.0, scene.h, None, tuple(names), 1), "symbols", known)
    known.templates += _named_blocks(sheet, aliases, known)
    if all(template.kind == "unknown" for template in known.templates):
        known.findings.append(error("legend-empty"))
    return known


def _learn_from(scene: Scene, place: Place, source: Source, known: LegendTemplates) -> None:
    page = _page(scene, place)
    legend = read_legend(page, scene.labels, place)
    known.strokes.update(legend.strokes)
    known.texts.update(legend.texts)
    taught: dict[str, list[Template]] = {}
    for template, sample in _templates(scene, page, legend, source):
        known.templates.append(template)
        if (name := _block_of(scene.sheet, sample)) is not None:
            taught.setdefault(name, []).append(template)
    known.blocks |= {name: found[0] for name, found in taught.items() if len({t.kind for t in found}) == 1}


def _templates(scene: Scene, page: Page, legend: Legend, source: Source) -> Iterator[tuple[Template, Sample]]:
    """A shape whose name we do not know is learnt too, so that no built-in shape claims it."""
    for entry in legend.entries:
        label = scene.labels[entry.name]
        if not label.kind and (
            label.status or label.material or _PIPEWORK.search(page.texts[entry.name].text)
        ):
            continue
        for sample in entry.samples:
            strokes = {i: page.strokes[i] for i in sample.strokes}
            letters = {i: page.texts[i] for i in sample.letters}
            name = label.name or page.texts[entry.name].text
            if template := learn(label.kind or "unknown", name, source, strokes, letters, page.text_height):
                yield template, sample


def _block_of(sheet: Sheet, sample: Sample) -> str | None:
    """The name of the block that draws a sample, unless that block draws more."""
    inserts = {sheet.strokes[i].insert for i in sample.strokes} - {None}
    if len(inserts) != 1 or (insert := inserts.pop()) is None:
        return None
    first, last = min(sample.strokes), max(sample.strokes)
    beside = (
        i for i in range(max(first - 1, 0), min(last + 2, len(sheet.strokes))) if i not in sample.strokes
    )
    loose = [i for i in sample.strokes if sheet.strokes[i].insert is None]
    if len(loose) > 2 or any(sheet.strokes[i].insert == insert for i in beside):
        return None
    return sheet.inserts[insert].name


def _page(scene: Scene, place: Place) -> Page:
    sheet, turn = scene.sheet, cmath.rect(1, -math.radians(place.angle_deg))
    near = np.flatnonzero(scene.meeting(place.box)).tolist()
    if len(near) > _MOST_STROKES:
        layers: dict[str, list[int]] = {}
        for i in near:
            layers.setdefault(sheet.strokes[i].layer, []).append(i)
        near = []
        for strokes in sorted(layers.values(), key=len):
            near += strokes if len(near) + len(strokes) <= _MOST_STROKES else []
    texts = {i: t for i, t in scene.free_texts().items() if place.box.holds(complex(*t.at))}
    if not place.angle_deg:
        return Page({i: sheet.strokes[i] for i in near}, texts, place.text_height, place.box)

    def level(point: Point) -> Point:
        z = complex(*point) * turn
        return z.real, z.imag

    return Page(
        {i: replace(sheet.strokes[i], points=tuple(map(level, sheet.strokes[i].points))) for i in near},
        {i: replace(t, at=level(t.at), angle_deg=t.angle_deg - place.angle_deg) for i, t in texts.items()},
        place.text_height,
        Box(place.box.centre * turn, place.box.centre * turn).grown(abs(place.box.extent) / 2),
    )


def _named_blocks(sheet: Sheet, aliases: Mapping[str, str], known: LegendTemplates) -> Iterator[Template]:
    firsts = {insert.name: i for i, insert in reversed(list(enumerate(sheet.inserts)))}
    kinds = {i: kind for name, i in firsts.items() if (kind := kind_of(name, aliases))}
    strokes: dict[int, dict[int, Stroke]] = {}
    for i, stroke in enumerate(sheet.strokes):
        if stroke.insert in kinds and i not in known.strokes and stroke.insert is not None:
            strokes.setdefault(stroke.insert, {})[i] = stroke
    for insert, own in strokes.items():
        letters: dict[int, Text] = {
            i: t for i, t in enumerate(sheet.texts) if t.insert == insert and is_letter(t)
        }
        size = abs(Box.of_points(complex(*p) for s in own.values() for p in s.points).extent)
        name = plain_name(sheet.inserts[insert].name)
        if size and (template := learn(kinds[insert], name, "symbols", own, letters, size / 2)):
            yield template

"""The annotated drawing as the review shows it."""

from dataclasses import dataclass

from dxfio.figure import Figure, Item
from kyusui.figures.annotations import annotation_figure
from kyusui.figures.geometry import bounds, extent, grown
from kyusui.figures.parts import background
from kyusui.figures.summary import PEN as SUMMARY
from kyusui.messages import Lang
from kyusui.report import Report
from symbols.geometry import Bounds

_AROUND = 170  # text heights around the service: enough for the rest of an A3 sheet
_MOST_STROKES = 30_000  # with more, only the service's surroundings are shown


@dataclass(frozen=True)
class Scene:
    drawing: list[Item]
    annotations: Figure
    window: Bounds  # the sheet, less whatever lies far from the service
    text_height: float

    @property
    def marks(self) -> list[Item]:
        """The annotations without their summary, which the review has as text."""
        return [item for item in self.annotations.items if item.pen.layer != SUMMARY.layer]


def scene_of(report: Report, lang: Lang) -> Scene | None:
    """None if the file could not be loaded, or is blank."""
    reading = report.reading
    if reading is None or not (reading.sheet.strokes or reading.sheet.texts):
        return None
    h, sheet = reading.text_height, reading.sheet
    places = [corner for view in reading.views for corner in (view.bounds[:2], view.bounds[2:])]
    places += [at for finding in report.findings for at in (finding.at, *finding.also_at) if at]
    crowded = len(sheet.strokes) > _MOST_STROKES
    near = grown(extent(places), (30 if crowded else _AROUND) * h) if places else None
    if crowded and near is None:
        near = extent(p for stroke in sheet.strokes[:_MOST_STROKES] for p in stroke.points)
    drawing = background(sheet, near if crowded else None)
    left, bottom, right, top = grown(bounds(drawing) if drawing else near or (0, 0, h, h), 2 * h)
    if near:
        left, bottom, right, top = (
            max(left, near[0]),
            max(bottom, near[1]),
            min(right, near[2]),
            min(top, near[3]),
        )
    return Scene(drawing, annotation_figure(report, lang), (left, bottom, right, top), h)

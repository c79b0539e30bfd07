"""What is drawn on a run and at its node, in millimetres of paper, with the room that each thing needs."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field

from calc.findings import Point
from calc.network import Device
from dxfio.figure import Caption, Item, Path, Pen
from dxfio.read import plane
from kyusui.figures import parts
from kyusui.figures.colours import BLUE, GREY, RED
from kyusui.figures.geometry import bounds, cad_width, grown, likely_width, polar, transformed
from kyusui.iso import words
from kyusui.iso.model import UP_DEG, Run
from kyusui.iso.sliding import Rooms, best_slide, clashes, joined, room, shifted
from symbols.geometry import text_width

TEXT_MM = 2.5
PIPE_ROOM_MM = 1.6  # kept clear on each side of a pipe
HEADER_MM = 1.4  # half the thickness of its bar
FAR_MM = 1e5

# The reader passes over layers named KYUSUI, and an isometric is there to be read.
NEW = Pen("ISO-NEW", RED, weight_mm=0.45)
EXISTING = Pen("ISO-EXISTING", dashed=True, weight_mm=0.35)
REMOVED = Pen("ISO-REMOVED", GREY)
MAIN = Pen("ISO-MAIN", BLUE, dashed=True, weight_mm=0.7)
BOUNDARY = Pen("ISO-BOUNDARY", GREY, weight_mm=0.18)
SYMBOL = Pen("ISO-SYMBOL")
TEXT = Pen("ISO-TEXT")

_STUB_MM = 1.6  # to a tap that sits on the pipe: too short to need a length
_OUTLET_MM = 3.6  # kept clear of the notes of other outlets
_PITCH, _PAD_MM, _GAP_MM = 1.35, 0.5, 0.8


@dataclass(frozen=True)
class Mark:
    """Things around the origin."""

    items: Sequence[Item] = ()
    rooms: Rooms = field(default_factory=lambda: joined([]))

    def __add__(self, other: "Mark") -> "Mark":
        return Mark([*self.items, *other.items], joined([self.rooms, other.rooms]))

    def at(self, place: Point) -> "Mark":
        return Mark(transformed(self.items, place), shifted(self.rooms, place))


@dataclass(frozen=True, slots=True)
class Manner:
    """The ways in which a diagram can be made smaller."""

    brief: bool = False  # a label leaves out the material and size that it shares with the pipe before
    notes_deg: float = UP_DEG  # where the note of a tap on a riser goes: above it, or to its right
    turned: bool = False  # that note reads upwards
    crossing_price_mm: float = 90.0  # how much pipe it is worth to avoid a crossing


@dataclass(frozen=True)
class Wording:
    """`named` are the points whose names are written, and `one_room` those in a one-room dwelling."""

    manner: Manner
    named: Collection[str]
    one_room: Collection[str]


def track(run: Run, heading_deg: float, length: float) -> Rooms:
    """The room of a run's line from the origin. No pipe may cross the main or a header."""
    half = PIPE_ROOM_MM + HEADER_MM * (run.form in ("header", "removed"))
    return room((0, 0), heading_deg, (0, -half, length, half), pipe=run.form == "pipe")


def symbol(kind: str, heading_deg: float) -> Mark:
    box = grown(bounds(parts.symbol(kind, (0, 0), 0, 1, SYMBOL), likely_width), _PAD_MM)
    return Mark(parts.symbol(kind, (0, 0), heading_deg, 1, SYMBOL), room((0, 0), heading_deg, box))


def block(lines: Sequence[str], angle_deg: float) -> Mark:
    """Lines of text with one left edge, about the origin."""
    left = -max(likely_width(line, TEXT_MM) for line in lines) / 2
    top = TEXT_MM * (1 + _PITCH * (len(lines) - 1)) / 2
    captions = [
        Caption(line, (left, top - TEXT_MM * (0.9 + _PITCH * i)), TEXT_MM, TEXT)
        for i, line in enumerate(lines)
    ]
    rooms = joined(room((0, 0), angle_deg, grown(bounds([c]), 2 * _PAD_MM)) for c in captions)
    return Mark(transformed(captions, (0, 0), 1, angle_deg), rooms)


def beside(mark: Mark, taken: Rooms, headings_deg: Sequence[float]) -> Mark:
    """The mark slid out in whichever direction is clear soonest; the first by preference."""
    slides = [best_slide([clashes(mark.rooms, taken, heading)], 0.0, 0.0)[1] for heading in headings_deg]
    best = min(range(len(slides)), key=lambda k: slides[k] + 0.5 * k)
    return mark.at(polar((0, 0), slides[best] + 0.01, headings_deg[best]))


def upright(heading_deg: float) -> float:
    """The direction of text along a line, so that it is read from below or from the right."""
    return -((90 - heading_deg) % 180) + 90


def label(run: Run, text: str, side: int, tight: bool) -> Mark:
    """Along the run, about the origin; above it if `side` is 1.

    Text needs more room than it is likely to fill. If `tight`, it is the room that is centred; but where the
    pipe goes straight on, the text's own middle is what tells a reader how far its length reaches.
    """
    angle_deg, room_mm = upright(run.heading_deg), cad_width(text, TEXT_MM)
    heights = (bounds(parts.symbol(d.kind, (0, 0), 0, 1, SYMBOL)) for d in run.devices)
    clear = _GAP_MM + max([HEADER_MM * (run.form == "removed"), *(max(-box[1], box[3]) for box in heights)])
    straight_on = [child.heading_deg for child in run.onward] == [run.heading_deg]
    share = 0.0 if straight_on else 0.9 if tight else 0.5
    left = -(share * room_mm + (1 - share) * text_width(text, TEXT_MM)) / 2
    up = clear + 0.2 if side > 0 else -clear - TEXT_MM
    beyond = side * (clear - _GAP_MM)  # so that no other pipe is as near to it as its own
    box = grown(
        (left, up - 0.15 * TEXT_MM + min(0, beyond), left + room_mm, up + TEXT_MM + max(0, beyond)), _PAD_MM
    )
    caption = Caption(text, (left, up), TEXT_MM, TEXT)
    return Mark(transformed([caption], (0, 0), 1, angle_deg), room((0, 0), angle_deg, box))


def _device_note(run: Run, device: Device, wording: Wording) -> Mark:
    """Along the run, about the origin; empty if the symbol needs none."""
    one_room = device.kind == "meter" and run.section is not None and run.section.end in wording.one_room
    text, angle_deg = words.device_note(device, one_room), upright(run.heading_deg)
    if not text:
        return Mark()
    caption = parts.centred(text, (0, 0), TEXT_MM, TEXT)
    box = grown(bounds([caption]), _PAD_MM)
    return Mark(transformed([caption], (0, 0), 1, angle_deg), room((0, 0), angle_deg, box))


def device_mark(run: Run, device: Device, side: int, wording: Wording) -> Mark:
    """The symbol, with its note on this side of the pipe."""
    mark = symbol(device.kind, run.heading_deg)
    return mark + beside(
        _device_note(run, device, wording), mark.rooms, [upright(run.heading_deg) + 90 * side]
    )


def node_mark(run: Run, wording: Wording) -> Mark:
    """All that stands at a run's node, clear of the lines that meet there."""
    lines = [(child, child.heading_deg) for child in run.onward]
    lines += [(run, run.heading_deg + 180)] if run.feeder else []
    tracks = joined(track(line, heading, FAR_MM) for line, heading in lines)
    free = sorted(range(0, 360, 45), key=lambda h: -min([90, *(plane.turn(h, way) for _, way in lines)]))
    mark = Mark(
        (), room((0, 0), 0, grown((0, 0, 0, 0), PIPE_ROOM_MM + 2 * any(c.curved for c in run.onward)))
    )
    if run.ends_road:
        mark += _boundary(run, tracks)
    if run.fitting and run.form != "header":
        mark += symbol(run.fitting.kind, run.heading_deg)
    if run.end_symbol and run.onward:
        tip = polar((0, 0), _STUB_MM, free[0])
        mark += Mark([Path(((0, 0), tip), pen_of(run))]) + symbol(run.end_symbol, free[0]).at(tip)
    elif run.end_symbol:
        mark += symbol(run.end_symbol, run.heading_deg)
    if run.fitting:
        sides = [upright(run.heading_deg) + turn for turn in (-90, 90, -45, -135, 45, 135)]
        mark += beside(_device_note(run, run.fitting, wording), joined([mark.rooms, tracks]), sides)
    if note := _node_note(run, wording):
        ways = free[:5] if run.onward else [_beyond(run.heading_deg, wording.manner)]
        turned = wording.manner.turned and run.is_vertical and not run.onward
        mark += beside(block(note, UP_DEG * turned), joined([mark.rooms, tracks]), ways)
    if run.outlet:
        mark += Mark((), room((0, 0), run.heading_deg, (0, -_OUTLET_MM, _OUTLET_MM, _OUTLET_MM)))
    return mark


def _beyond(heading_deg: float, manner: Manner) -> float:
    """Where the note of a pipe's end goes. Never to the left: its spare room would lie between the two."""
    if heading_deg == UP_DEG:
        return manner.notes_deg
    return heading_deg if plane.turn(heading_deg, 0) < 10 else UP_DEG + 180 * (heading_deg > 190)


def _node_note(run: Run, wording: Wording) -> list[str]:
    point = run.point if run.point in wording.named else ""
    if run.outlet:
        return words.outlet_note(run.outlet, point, run.floor, run.outlet.point in wording.one_room)
    return [point] if point else []


def _boundary(run: Run, tracks: Rooms) -> Mark:
    """A line across the pipe, parallel to the main if it can be, with each side's name."""
    headings = [run.heading_deg, *(child.heading_deg for child in run.onward)]
    angle_deg = next((a for a in (0, 45, -45, 20) if all(plane.skew(a, h) > 14 for h in headings)), 0)
    private = 1 if (run.heading_deg - angle_deg) % 360 < 180 else -1
    left, up = -likely_width(words.ROAD_SIDE, TEXT_MM) / 2, {1: 1.0, -1: -0.8 - TEXT_MM}
    names = [
        Caption(name, (left, up[side]), TEXT_MM, TEXT)
        for name, side in ((words.PRIVATE_SIDE, private), (words.ROAD_SIDE, -private))
    ]
    pair = Mark(transformed(names, (0, 0), 1, angle_deg), room((0, 0), angle_deg, grown(bounds(names), 2)))
    slides = {way: best_slide([clashes(pair.rooms, tracks, angle_deg, way)], 0, 0)[1] for way in (-1, 1)}
    way = min(slides, key=slides.__getitem__)
    low, high = sorted((way * (slides[way] - left + 2), way * -9.0))
    line = Path((polar((0, 0), low, angle_deg), polar((0, 0), high, angle_deg)), BOUNDARY)
    return Mark([line], room((0, 0), angle_deg, (low, -0.5, high, 0.5))) + pair.at(
        polar((0, 0), way * slides[way], angle_deg)
    )


def pen_of(run: Run) -> Pen:
    if run.form == "pipe":
        return EXISTING if run.section and run.section.existing else NEW
    return {"removed": REMOVED, "main": MAIN, "header": SYMBOL}[run.form]

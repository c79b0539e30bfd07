"""What a line of text says. `symbols.grammar` makes these."""

from collections.abc import Iterable
from dataclasses import dataclass, fields, replace
from functools import lru_cache
from typing import Literal

Utility = Literal["main", "hot", "drain", "well", "gas", "electric", "telecom", "sleeve"]
Status = Literal["new", "existing", "removed"]
ViewName = Literal["plan", "isometric", "legend", "other"]  # other: location map, detail, section, offsets


@dataclass(frozen=True, slots=True)
class Label:
    """Every field that the text does not state is None, empty or False."""

    # A pipe.
    material: str = ""  # the standard code, such as HIVP
    size_mm: int | None = None
    length_m: float | None = None  # written as a length: 3.5, (3.5), 3m, L=3500, 13 - 1.0
    number: float | None = None  # a lone whole number: a size, metres or millimetres, by where it stands
    status: Status | None = None
    utility: Utility | None = None  # it names a line that is not the service
    locked: bool = False  # 口径固定

    # A fixture, device, mark or reference point.
    kind: str = ""  # one of `symbols.names.KINDS`
    name: str = ""  # the words that gave the kind, as written
    marked: bool = False  # 同時
    flow_lpm: float | None = None
    loss_m: float | None = None
    min_head_m: float | None = None  # 必要水頭 7m
    rise_m: float | None = None  # 立上り1.2; 立下り0.6 is negative
    height_m: float | None = None  # H=1.2
    above_floor: bool = False  # the height is written FL+900
    level_m: float | None = None  # from the ground: GL+2.6, GL-600
    rising: bool = False  # the material and size are those of the vertical pipe: 立上り HI13×1.2
    falling: bool = False  # ↓ after a height
    pilot: bool = False  # 副弁, the small ball tap that works a level valve
    tag: str = ""  # a short name: K1, A, ア, ①, PS1, R-2
    to_floor: int | None = None  # 2階へ, 1Fより

    # Dwellings.
    family: int = 0
    one_room: int = 0
    one_room_unit: bool = False  # ワンルーム with no count, on a dwelling that is drawn
    flat: str = ""  # a flat's number: 101号室
    residents: float | None = None

    # A view's title.
    view: ViewName | None = None
    floor: int | None = None  # -1 for the first basement
    scale: float | None = None  # 100 for S=1/100

    # The sheet.
    pressure_mpa: float | None = None
    standard: str = ""
    cover_m: float | None = None
    lot_depth_m: float | None = None  # of the pipe inside the lot, which is not the main's cover
    # The material and size hold beyond this kind (※ヘッダー以降), for "all" pipes (特記なき配管) or for
    # the "vertical" pipe (特記なき立上り管) or the "branch" (器具枝管) that leads to each tap.
    scope: str = ""
    field: str = ""  # a title-block field: project, address, applicant, contractor, engineer, date, number
    value: str = ""  # what follows that field's name, if the same text holds it
    road_class: Literal["national", "prefectural", "municipal", "private"] | None = None
    road_width_m: float | None = None
    boundary: bool = False  # 境界線, 官民境界

    rest: str = ""  # what was not understood, without separators
    garbled: bool = False  # it sets out to state a figure that cannot be right: φ2O, 損失-1m, 設計水圧 0MPa


_FIELDS = tuple(f.name for f in fields(Label))
_BLANK = Label()


@lru_cache(maxsize=65_536)
def stated(label: Label) -> frozenset[str]:
    """The fields that a label fills."""
    return frozenset(name for name in _FIELDS if getattr(label, name) != getattr(_BLANK, name))


def combine(first: Label, second: Label) -> Label:
    """Both labels as one; where both speak, the first stands."""
    return replace(first, **{name: getattr(second, name) for name in stated(second) - stated(first)})


def only(label: Label, names: Iterable[str]) -> Label:
    return Label(**{name: getattr(label, name) for name in names})

"""What a line of text says. `symbols.grammar` makes these."""

from dataclasses import dataclass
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
    tag: str = ""  # a short name: K1, A, ア, ①, PS1, R-2
    to_floor: int | None = None  # 2階へ, 1Fより

    # Dwellings.
    family: int = 0
    one_room: int = 0
    one_room_unit: bool = False  # ワンルーム with no count, on a dwelling that is drawn
    residents: float | None = None

    # A view's title.
    view: ViewName | None = None
    floor: int | None = None  # -1 for the first basement
    scale: float | None = None  # 100 for S=1/100

    # The sheet.
    pressure_mpa: float | None = None
    standard: str = ""
    cover_m: float | None = None
    # The material and size hold beyond this kind (※ヘッダー以降), for "all" pipes (特記なき配管) or for
    # "vertical" ones (特記なき立上り管).
    scope: str = ""
    field: str = ""  # a title-block field: project, address, applicant, contractor, engineer, date, number
    value: str = ""  # what follows that field's name, if the same text holds it
    road_class: Literal["national", "prefectural", "municipal", "private"] | None = None
    road_width_m: float | None = None
    boundary: bool = False  # 境界線, 官民境界

    rest: str = ""  # what was not understood, without separators
    garbled: bool = False  # it sets out to state a figure that cannot be right: φ2O, 損失-1m, 設計水圧 0MPa

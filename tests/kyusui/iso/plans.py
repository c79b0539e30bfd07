"""Plans sketched at 1/100, so that ten units are a metre, and their isometrics."""

from calc.conditions import Conditions
from dxfio.figure import Caption, Figure
from dxfio.load import load_bytes
from dxfio.read import read
from dxfio.site import Site
from dxfio.write import new_dxf
from kyusui.iso.form import form
from kyusui.iso.sheet import draw_isometric
from kyusui.report import Report
from tests.dxfio.read.sketch import Sketch

BOUNDARY = Site(boundary=(((-9000.0, 2500.0), (20000.0, 2500.0)),))  # 2.5 m from the main


def street(meter=(0, 32)) -> Sketch:
    """A main with a saddle at the origin, and a meter where the pipe will pass."""
    sketch = Sketch(100.0).line((-30, 0), (90, 0), layer="M").symbol("サドル分水栓", (0, 0))
    return (
        sketch.symbol("メーター", meter).text("配水管 DIP φ100", (60, -3)).text("平面図 S=1/100", (30, -25))
    )


def house() -> Sketch:
    """
                   洗面器 (φ13)       台所流し (φ13)
                      │ 2.0             │ 3.0
    (0,80) ── 4.0 ────┴────── 5.0 ──────┘      HIVP φ20, and φ13 from the second bend
       │ meter at 6.0, stop cock at 4.0
    - -│- - boundary at 2.5
    ━━━◯━━━ main                               PP φ20, 8.0 m
    """
    sketch = street((0, 60)).pipe((0, 0), (0, 80)).label("PP φ20", (0, 0), (0, 25))
    sketch.symbol("止水栓", (0, 40))
    sketch.pipe((0, 80), (40, 80), "HIVP φ20").pipe((40, 80), (90, 80))
    sketch.pipe((40, 80), (40, 100), "φ13").symbol("給水栓", (40, 100), "洗面器", "立上り0.7")
    sketch.pipe((90, 80), (90, 110), "φ13")
    return sketch.symbol("給水栓", (90, 110), "台所流し 同時", "12L/min 損失0.8m", "立上り1.0")


def report_of(sketch: Sketch, site: Site | None = BOUNDARY) -> Report:
    reading = sketch.read()
    assert reading.readable, reading.findings
    return Report(reading=reading, conditions=Conditions(pressure_mpa=0.25), sites=(site,))


def drawn(report: Report, angle_deg: float = 45):
    sheet = form("立面図", {}, {}, "ISO-FRAME", "ja")
    return draw_isometric(report, [s.calculated for s in report.reading.services], angle_deg, sheet)


def texts(isometric) -> list[str]:
    return [item.text for item in isometric.diagram.items if isinstance(item, Caption)]


def read_again(isometric):
    """The reading of its DXF, which must give no warning."""
    sheet = form("立面図", {}, {}, "ISO-FRAME", "ja")
    reading = read(load_bytes(new_dxf(Figure([*sheet.items, *isometric.items]), version="R12")))
    assert all(f.severity == "note" for f in reading.findings), reading.findings
    return reading

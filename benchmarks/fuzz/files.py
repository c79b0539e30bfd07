"""Fuzz the loader and the writer: every spoilt file must end in a sheet or in findings that can be worded.

python -m benchmarks.fuzz.files [SECONDS] [SEED] [MORE FILES TO SPOIL]
"""

import io
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path as FilePath
from random import Random

import ezdxf
import ezjww
from ezdxf.math import Vec2
from ezdxf.render.mleader import ConnectionSide

from calc.findings import InputError
from dxfio.figure import Caption, Figure, Path, Pen
from dxfio.load import load_bytes
from dxfio.write import add_layers
from kyusui.messages import describe, remedy

JW_CAD = FilePath(__file__).parents[2] / "tests" / "data" / "drawings" / "jwcad-exploded.dxf"
PEN = Pen("KYUSUI-FLOW", dashed=True)
FIGURE = Figure([Path(((0, 0), (1, 1)), PEN), Caption("流量", (0, 0), 1, PEN)])
VALUES = (
    *b"0 1 -1 2 4 5 10 16 70 72 92 101 256 300 302 304 1001 32767 1e15 -1e15 1e-320 1e-9 nan inf".split(),
    *b"SECTION ENDSEC EOF BLOCK ENDBLK TABLE INSERT SEQEND HATCH SPLINE MTEXT DIMENSION valve".split(),
    *rb"\U+D800 \M+5FFFF \H0x;a \H9999999x;a \S^; {{{ %%999 %%000 <> KYUSUI-A".split(),
    *(b"", b"\x83", b"\xff\xfe", b"9" * 5000),
)


def seeds() -> list[bytes]:
    """Every kind of entity, as ASCII and binary DXF; Jw_cad's export; and a .jww."""
    doc = ezdxf.new("R2000")
    doc.encoding = "cp932"
    points = [(0, 0), (10, 14), (25, 3), (30, 20)]
    for space in (doc.blocks.new("valve"), doc.modelspace()):
        space.add_lwpolyline([(0, 0, 0.5), (9, 0, 0), (9, 9, -1)], "xyb", close=True)
        space.add_polyline3d(points)
        space.add_ellipse((5, 6), (12, 5), 0.4, 0.5, 4)
        space.add_arc((1, 1), 4, 10, 80, dxfattribs={"extrusion": (0, 0, -1)})
        space.add_rational_spline(points, [1, 3, 2, 1])
        space.add_spline(points)
        space.add_mline(points)
        space.add_leader(points)
        space.add_mtext("{\\H2x;止水栓}\\P1\\S1/2;", {"width": 9})
        space.add_linear_dim((0, 9), (0, 0), (35, 2), override={"dimlfac": 2}).render()
        edges = space.add_hatch().paths.add_edge_path()
        edges.add_ellipse((0, 5), (0, 5), 0.5, 0, 180)
        edges.add_spline(control_points=points)
    space.add_blockref("valve", (3, 3), {"column_count": 2, "column_spacing": 5}).add_attrib("A", "φ20")
    builder = space.add_multileader_mtext()
    builder.set_content("HIVP20")
    builder.add_leader_line(ConnectionSide.left, [Vec2(20, 0)])
    builder.build(Vec2(40, 20))
    text, binary = io.StringIO(), io.BytesIO()
    doc.write(text)
    doc.write(binary, fmt="bin")
    jww = ezjww.new()
    jww.add_block(
        "弁", [jww.modelspace().add_ellipse((0, 0), 5, 0.5), jww.modelspace().add_text("管", (1, 2))]
    )
    jww.modelspace().add_block_ref("弁", (10, 0))
    return [*[doc.encode(text.getvalue())] * 4, binary.getvalue(), JW_CAD.read_bytes(), jww.to_jww_bytes()]


def spoilt(data: bytes, rng: Random) -> bytes:
    if b"\0" in data or rng.random() < 0.15:
        changed = bytearray(data)
        for _ in range(rng.choice((1, 3, 10))):
            at = len(changed) - 1 - rng.randrange(rng.choice((len(changed), min(600, len(changed)))))
            changed[at : at + rng.choice((1, 1, 1, 8))] = rng.randbytes(1)
        return bytes(changed)
    lines = data.split(b"\n")
    for _ in range(rng.choice((1, 3, 10, 30))):
        at, other, chance = (
            rng.randrange(len(lines) // 2) * 2,
            rng.randrange(len(lines) // 2) * 2,
            rng.random(),
        )
        if chance < 0.6:
            lines[at + 1] = rng.choice(VALUES)
        elif chance < 0.8:
            del lines[at : at + 2]
        else:
            lines[at:at] = lines[other : other + rng.choice((2, 2, 12))]
    return b"\n".join(lines)


def attempt(data: bytes) -> str:
    """How it ended: "sheet", or the code of the refusal."""
    try:
        sheet = load_bytes(data)
        add_layers(sheet, FIGURE)
        ending, findings = "sheet", sheet.findings
    except InputError as refusal:
        ending, findings = refusal.findings[0].code, refusal.findings
    for finding in findings:
        (describe(finding) + remedy(finding, "en")).encode()
    return ending


def main(seconds: str = "60", seed: str = "0", *more: str) -> None:
    rng, files = Random(int(seed)), seeds() + [FilePath(name).read_bytes() for name in more]
    endings: Counter[str] = Counter()
    slowest, stop = 0.0, time.monotonic() + float(seconds)
    while (start := time.monotonic()) < stop:
        data = spoilt(rng.choice(files), rng)
        try:
            endings[attempt(data)] += 1
        except Exception as fault:
            if not endings[repr(fault)]:
                with tempfile.NamedTemporaryFile(prefix="fuzz-", suffix=".dxf", delete=False) as kept:
                    kept.write(data)
                print(f"{fault!r}: {kept.name}")
            endings[repr(fault)] += 1
        slowest = max(slowest, time.monotonic() - start)
    print(f"{endings.total()} files, the slowest in {slowest:.1f} s: {dict(endings)}")


if __name__ == "__main__":
    main(*sys.argv[1:])

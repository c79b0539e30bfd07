"""Fuzz the survey: every spoilt file must end in a survey or in findings that can be worded.

python -m benchmarks.fuzz.survey [SECONDS] [SEED]
"""

import json
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path
from random import Random

from calc.findings import InputError
from dxfio.load import load
from dxfio.read import read
from dxfio.reading import ReadOptions
from dxfio.site import read_site
from kyusui.figures.offset import offset_sheets
from kyusui.messages import describe, remedy
from kyusui.offsets import measure_offsets
from kyusui.report import Report
from kyusui.survey import apply_survey

EXAMPLE = Path(__file__).parents[2] / "drawings" / "completion"
ENCODINGS = ("cp932", "utf-8", "utf-8-sig", "utf-16", "utf-16-be")
PIECES = (
    *',,,\n\n\t;"\r\0 .-0123456789９．，〃²①',
    *(
        "mm",
        "cm",
        "e99",
        "nan",
        "K1",
        "K3",
        "第2",
        "止水栓",
        "単位:mm",
        "距離",
        "系統",
        "(ft)",
        "{0}",
        "9" * 400,
    ),
)


def spoilt(text: str, rng: Random) -> bytes:
    for _ in range(rng.choice((1, 1, 2, 4, 12))):
        start, other = rng.randrange(len(text) + 1), rng.randrange(len(text) + 1)
        piece = rng.choice((rng.choice(PIECES), rng.choice("0123456789"), text[other : other + 20], ""))
        text = text[:start] + piece + text[start + rng.choice((0, 1, 1, 5, 40)) :]
    data = bytearray(text.encode(rng.choice(ENCODINGS), "replace"))
    if data and rng.random() < 0.1:
        data[rng.randrange(len(data))] = rng.randrange(256)
    return bytes(data)


def outcome(report: Report, path: Path, draw: bool) -> str:
    try:
        surveyed = apply_survey(report, path)
    except InputError as refusal:
        findings, name = refusal.findings, refusal.findings[0].code
    else:
        json.dumps(surveyed.survey.as_json(), allow_nan=False)
        assert not draw or offset_sheets(surveyed).sheets
        findings, name = surveyed.findings, "read"
    assert all(describe(f, lang) and remedy(f, lang) for f in findings for lang in ("ja", "en"))
    return name


def main(seconds: int = 120, seed: int = 0) -> None:
    reading = read(load(EXAMPLE / "as-built.dxf"), ReadOptions())
    sites = (read_site(reading, reading.services[0].plan),)
    report = Report(reading=reading, sites=sites, offsets=measure_offsets(reading, sites)[0])
    text, rng, counts = (EXAMPLE / "survey.csv").read_text("cp932"), Random(seed), Counter()
    end = time.monotonic() + seconds
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "survey.csv"
        while time.monotonic() < end:
            path.write_bytes(data := spoilt(text, rng))
            try:
                counts[outcome(report, path, draw=rng.random() < 0.05)] += 1
            except Exception:
                print(data)
                raise
    print(counts.total(), "files:", dict(counts.most_common()))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))

"""Fuzz the job file: with every spoilt one, a drawing must end in a result that can be written as JSON.

python -m benchmarks.fuzz.job [SECONDS] [SEED]
"""

import json
import re
import shutil
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path
from random import Random

import kyusui
from calc.tank_plan import TankPlan
from kyusui.job import read_job
from kyusui.template.job import job_text

ROOT = Path(__file__).parents[2]
DRAWINGS = (ROOT / "tests/data/drawings/kashiwa-house.dxf", ROOT / "drawings/tank.dxf")
ENCODINGS = ("cp932", "utf-8", "utf-8", "utf-8-sig", "utf-16")
PIECES = (*"=[]{},.#'\"\\\n\r\0 -_0９．＝　”", "\\u0000", "[[", "{0}", "[" * 2000, "9" * 5000)
VALUES = (
    *("0", "1", "-1", "2", "3.5", "24", "1e-300", "1e5", "1e7", "1e308", "nan", "inf", "true", "2026-04-01"),
    *(
        '""',
        '" "',
        '"."',
        '"*"',
        '"["',
        '"\\u0000"',
        '"hex"',
        '"utf-16"',
        '"idna"',
        '"止水栓"',
        f'"{"a" * 300}"',
    ),
    *("[]", '["["]', '["-"]', "[[]]", "{}", '{"" = "栓"}', '{"(" = "("}', "[{}]", "[{people = 1}]"),
    *('"town"', '"tome"', '"toyama"', '"toyohashi"', '"residents"', '"load-units"', '"ratio"', '"high-use"'),
)
LINES = re.findall("(?m)^# (.*)$", job_text("en"))
TANK_LINES = [f"{key} = 1" for key in TankPlan.__struct_fields__]


def spoilt(rng: Random) -> bytes:
    """A few of the template's lines, some with other values, some with damaged syntax."""
    lines = [line for line in LINES if line.startswith("[") or rng.random() < 0.1]
    lines += rng.sample(TANK_LINES, rng.choice((0, 0, 1, 2)))
    lines = lines[:-1] if lines[-1] == "[tank]" else lines
    for _ in range(rng.choice((0, 1, 1, 2))):
        index = rng.randrange(len(lines))
        lines[index] = re.sub("(?<== ).*", lambda _: rng.choice(VALUES), lines[index])
    text = "\n".join(lines)
    for _ in range(rng.choice((0, 0, 0, 1, 3))):
        start = rng.randrange(len(text) + 1)
        text = text[:start] + rng.choice(PIECES) + text[start + rng.choice((0, 1, 5)) :]
    data = bytearray(text.encode(rng.choice(ENCODINGS), "replace"))
    if data and rng.random() < 0.05:
        data[rng.randrange(len(data))] = rng.randrange(256)
    return bytes(data)


def outcome(drawing: Path) -> str:
    try:
        read_job(drawing.with_suffix(".toml"))
    except kyusui.InputError as refusal:
        report = kyusui.Report(findings=refusal.findings)
    else:
        report = kyusui.calculate(drawing)
    for lang in ("ja", "en"):
        json.dumps(kyusui.result_json(report, lang), allow_nan=False)
    return report.verdict if report.results else report.findings[0].code


def main(seconds: int = 120, seed: int = 0) -> None:
    rng, counts, end = Random(seed), Counter(), time.monotonic() + seconds
    with tempfile.TemporaryDirectory() as folder:
        drawings = [Path(shutil.copy(drawing, folder)) for drawing in DRAWINGS]
        while time.monotonic() < end:
            drawing = rng.choice(drawings)
            drawing.with_suffix(".toml").write_bytes(data := spoilt(rng))
            try:
                counts[outcome(drawing)] += 1
            except Exception:
                print(drawing.name, data)
                raise
    print(counts.total(), "files:", dict(counts.most_common()))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))

"""How well generated drawings are read: `python benchmarks/reading.py`, from the checkout.

Each seed gives a clean drawing, which should be read exactly, and one with a defect, which should be refused.
The exit status is 1 if under 98 % of the clean ones are exact, or if any drawing is wrong in silence.
"""

import argparse
import os
import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import partial
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from tests.drafting import DEFECTS, save_png
from tests.drafting.trial import CRASHED, EXACT, OUTCOMES, SILENT, trial

TARGET = 0.98
SEEDS = range(12000, 13000)  # the reader was tuned on lower ones


@dataclass(frozen=True)
class Row:
    seed: int
    defect: str | None
    outcome: str
    good: bool
    features: list[str]
    reasons: tuple[str, ...]


def run_one(case: tuple[int, str | None], keep: Path | None, fixed: dict[str, str]) -> Row:
    seed, defect = case
    result = trial(seed, defect, **fixed)
    drawing = result.drawing
    if keep and not result.as_it_should_be:
        stem = keep / f"{seed}-{defect or 'clean'}"
        stem.with_suffix(".dxf").write_bytes(drawing.data)
        notes = [result.outcome, *result.reasons, f"defect at {drawing.defect_at}", *drawing.style.features()]
        stem.with_suffix(".txt").write_text("\n".join(notes) + "\n", encoding="utf-8")
        save_png(drawing.papers, stem.with_suffix(".png"))
    return Row(seed, defect, result.outcome, result.as_it_should_be, drawing.style.features(), result.reasons)


def print_outcomes(rows: list[Row]) -> None:
    print(f"{'':16}{'drawings':>9}" + "".join(f"  {name}" for name in OUTCOMES))
    groups = {"clean": [r for r in rows if not r.defect], "defective": [r for r in rows if r.defect]}
    groups |= {f"  {defect}": [r for r in rows if r.defect == defect] for defect in DEFECTS}
    for name, group in groups.items():
        counts = Counter(row.outcome for row in group)
        if group:
            print(f"{name:16}{len(group):9}" + "".join(f"{counts[o]:{len(o) + 2}}" for o in OUTCOMES))


def print_failures(rows: list[Row]) -> None:
    clean = [row for row in rows if not row.defect]
    drawn = Counter(feature for row in clean for feature in row.features)
    failed = Counter(feature for row in clean if not row.good for feature in row.features)
    if failed:
        print("\nClean drawings not read exactly, by style feature (the worst 15):")
    for feature in sorted(failed, key=lambda f: -failed[f] / (drawn[f] + 2))[:15]:
        print(f"  {feature:36}{failed[feature]:4} of {drawn[feature]}")
    print()
    for row in rows:
        if not row.good:
            print(
                f"seed {row.seed} {row.defect or 'clean'}: {row.outcome}: {'; '.join(row.reasons[:2])[:200]}"
            )


def seed_range(text: str) -> range:
    first, _, last = text.partition("-")
    return range(int(first), int(last) + 1) if last else range(int(first))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=seed_range, default=SEEDS, help="a count, or FIRST-LAST")
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    parser.add_argument("--keep", type=Path, metavar="DIR", help="save each failure as DXF, PNG and text")
    parser.add_argument("--only", choices=("clean", "defective"))
    parser.add_argument("--style", nargs="*", default=[], metavar="SWITCH=WORD", help="such as views=plan")
    options = parser.parse_args()
    if options.keep:
        options.keep.mkdir(parents=True, exist_ok=True)
    defects = list(DEFECTS)
    cases = [(seed, None) for seed in options.seeds if options.only != "defective"]
    cases += [(seed, defects[seed % len(defects)]) for seed in options.seeds if options.only != "clean"]
    run = partial(run_one, keep=options.keep, fixed=dict(pair.split("=", 1) for pair in options.style))
    with ProcessPoolExecutor(options.jobs) as pool:
        rows = list(pool.map(run, cases, chunksize=4))
    print_outcomes(rows)
    print_failures(rows)
    clean = [row.outcome for row in rows if not row.defect]
    return int(clean.count(EXACT) < TARGET * len(clean) or any(r.outcome in (SILENT, CRASHED) for r in rows))


if __name__ == "__main__":
    sys.exit(main())

"""How well a folder of sheets is read: `python -m benchmarks.reading FOLDER...`, from the checkout.

Each folder has NAME.dxf or NAME.dxf.gz for every entry of its truth.json. A sheet measures the reader only
once, before anyone has changed the reader for it. The exit status is 1 if any figure is wrong.
"""

import sys
import tempfile
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from tests.sheet_truth import differences, report_on, truths


def judge(case: tuple[Path, str]) -> tuple[str, str]:
    folder, name = case
    with tempfile.TemporaryDirectory() as scratch:
        report = report_on(folder, name, Path(scratch))
    if not report.results:
        codes = Counter(f.code for f in report.findings if f.severity == "error")
        return "asks", ", ".join(f"{code} ×{count}" for code, count in codes.items())
    wrong = differences(report, truths(folder)[name])
    return "wrong" if wrong else "right", "; ".join(wrong)


def main(folders: list[str]) -> int:
    cases = [(Path(folder), name) for folder in folders for name in truths(Path(folder))]
    with ProcessPoolExecutor() as pool:
        rows = list(pool.map(judge, cases))
    for (_, name), (outcome, details) in zip(cases, rows, strict=True):
        print(f"{name:32}{outcome:7}{details}")
    counts = Counter(outcome for outcome, _ in rows)
    print(f"{counts['right']} right, {counts['asks']} ask, {counts['wrong']} wrong")
    return int(counts["wrong"] > 0)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]) if sys.argv[1:] else __doc__)

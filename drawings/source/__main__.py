"""Write every example drawing, and the survey of the house as built."""

import csv
import io
from pathlib import Path
from random import Random

from drawings.source import buildings, houses
from drawings.source.filing import dxf_of

JOBS = {
    "house": houses.house,
    "house-jwcad": houses.header_house,
    "flats": buildings.flats,
    "office": buildings.office,
    "booster": buildings.booster,
    "tank": buildings.tank,
    "completion/design": houses.design,
    "completion/as-built": houses.as_built,
    "review/findings": houses.with_findings,
}
_COVER_M = {"分岐": "0.82", "止水栓": "0.35", "メーター": "0.30"}


def survey() -> bytes:
    """Distances to three stakes, each off by up to a centimetre, as Japanese Excel saves them."""
    rng, text = Random(0), io.StringIO()
    rows = csv.writer(text)
    rows.writerow(("測点", "基準点", "距離", "土被り"))
    for point, at in houses.BURIED.items():
        for stake in ("K1", "K2", "K4"):
            distance_m = abs(at - houses.PLOT.stakes[stake]) + rng.uniform(-0.01, 0.01)
            rows.writerow(
                (point, stake, f"{distance_m:.2f}", _COVER_M.get(point, "") if stake == "K1" else "")
            )
    return text.getvalue().encode("cp932")


def main() -> None:
    folder = Path(__file__).resolve().parents[1]
    for name, job in JOBS.items():
        (folder / f"{name}.dxf").write_bytes(dxf_of(job()))
    (folder / "completion" / "survey.csv").write_bytes(survey())


if __name__ == "__main__":
    main()

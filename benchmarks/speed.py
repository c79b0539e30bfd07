"""Time whole processes: `python -m benchmarks.speed [PART...]`, from the checkout, on an idle machine.

The yardstick is a process that only loads the same file with ezdxf and saves it. The parts are house,
background, dwellings and folder. It needs a Unix system, for the peak memory. The exit status is 1 if a
target is missed.
"""

import math
import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from tests.drafting import flats, house_over_background

EXAMPLE = Path(__file__).parents[1] / "drawings" / "house.dxf"
COPY = "import sys, ezdxf; ezdxf.readfile(sys.argv[1]).saveas(sys.argv[2])"
HOUSES = 200
SAMPLE = 30  # of the separate calls, which are all alike, this many are timed


@dataclass(frozen=True, order=True)
class Cost:
    seconds: float
    megabytes: float

    def __str__(self) -> str:
        return f"{self.seconds:.2f} s, {self.megabytes:.0f} MB"


Row = tuple[str, str, float, float]  # what, the figures, their ratio, and the most that it may be


def cost(folder: Path, *arguments: object) -> Cost:
    """Bytecode is cached, as it is in an installed package."""
    cached = {"PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": str(folder / "bytecode")}
    command = [sys.executable, *map(str, arguments)]
    start = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, env=os.environ | cached)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode not in (0, 1):
        raise SystemExit(f"{command} ended with {process.returncode}")
    return Cost(time.perf_counter() - start, usage.ru_maxrss / 1024)


def kyusui(folder: Path, command: str, drawing: Path) -> Cost:
    return cost(folder, "-m", "kyusui", command, drawing, "-o", folder / "out")


def beside_ezdxf(folder: Path, drawing: Path, runs: int) -> tuple[Cost, Cost]:
    """The best of each, taking turns."""
    pairs = [
        (kyusui(folder, "calc", drawing), cost(folder, "-c", COPY, drawing, folder / "copy.dxf"))
        for _ in range(runs)
    ]
    return min(ours for ours, _ in pairs), min(theirs for _, theirs in pairs)


def _write(path: Path, draw, count: int) -> None:
    path.write_bytes(draw(count).data)


def drawn(folder: Path, draw, count: int) -> Path:
    """In a process of its own: a child's peak memory would otherwise start from this one's."""
    path = folder / f"{draw.__name__}-{count}.dxf"
    with ProcessPoolExecutor(1) as pool:
        pool.submit(_write, path, draw, count).result()
    return path


def house(folder: Path) -> Iterator[Row]:
    for drawing in (EXAMPLE, drawn(folder, house_over_background, 0)):
        ours, theirs = beside_ezdxf(folder, drawing, 7)
        yield drawing.name, f"{ours} against {theirs}", ours.seconds / theirs.seconds, 1.8


def background(folder: Path) -> Iterator[Row]:
    for count, runs in ((50_000, 3), (500_000, 1)):
        ours, theirs = beside_ezdxf(folder, drawn(folder, house_over_background, count), runs)
        yield f"{count} entities, time", f"{ours} against {theirs}", ours.seconds / theirs.seconds, 1.0
        yield f"{count} entities, memory", "", ours.megabytes / theirs.megabytes, 1.25


def dwellings(folder: Path) -> Iterator[Row]:
    """Start-up is taken off both, so that it cannot hide the growth."""
    drawings = [drawn(folder, flats, count) for count in (1, 60, 599)]
    rounds = [[kyusui(folder, "calc", drawing) for drawing in drawings] for _ in range(5)]
    base, few, many = map(min, zip(*rounds, strict=True))
    most = 599 * math.log(599) / (60 * math.log(60))
    growth = (many.seconds - base.seconds) / (few.seconds - base.seconds)
    yield "599 dwellings, time", f"{many} against {few}, less {base}", growth, most
    yield (
        "599 dwellings, memory",
        "",
        (many.megabytes - base.megabytes) / (few.megabytes - base.megabytes),
        most,
    )


def folder(folder: Path) -> Iterator[Row]:
    """The best of three of each, taking turns."""
    for drawing in (EXAMPLE, drawn(folder, house_over_background, 0)):
        inbox = folder / drawing.stem
        inbox.mkdir()
        copies = [shutil.copy(drawing, inbox / f"{number}.dxf") for number in range(HOUSES)]
        rounds = []
        for _ in range(3):
            sample = sum(kyusui(folder, "check", copy).seconds for copy in copies[:SAMPLE])
            rounds.append((kyusui(folder, "check", inbox).seconds, sample * HOUSES / SAMPLE))
            shutil.rmtree(folder / "out")
        together, separate = map(min, zip(*rounds, strict=True))
        figures = f"{together:.0f} s against {separate:.0f} s"
        yield f"{HOUSES} of {drawing.name}", figures, together / separate, 0.2


def main() -> int:
    parts = {part.__name__: part for part in (house, background, dwellings, folder)}
    missed = False
    with tempfile.TemporaryDirectory() as name:
        kyusui(Path(name), "check", EXAMPLE)
        cost(Path(name), "-c", "import ezdxf")
        for part in sys.argv[1:] or parts:
            for what, figures, ratio, most in parts[part](Path(name)):
                missed |= ratio > most
                print(f"{what:40}{ratio:6.2f}  (at most {most:.2f})  {figures}", flush=True)
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())

"""Time the solver, beside EPANET on the same tree. Run from the project's root: python -m benchmarks.solver

Each figure is the least processor time of several runs.
"""

import tempfile
import time
import warnings
from contextlib import chdir
from pathlib import Path

from epanet import toolkit

import kyusui
from calc import standards
from tests.calc.epanet_model import close, large_tree, open_and_solve, write_input
from tests.calc.services import dwelling, pipe, random_house, service, solved


def seconds(work, after=lambda _: None, runs=25):
    times = []
    for _ in range(runs):
        start = time.process_time()
        made = work()
        times.append(time.process_time() - start)
        after(made)
    return min(times)


def open_and_solve_h(path):
    """EPANET's usual call, which keeps its results in a scratch file in the working folder."""
    with chdir(path.parent):
        project = toolkit.createproject()
        toolkit.open(project, str(path), "tree.rpt", "")
        toolkit.solveH(project)
        toolkit.close(project)
        toolkit.deleteproject(project)


def beside_epanet(count):
    """They take turns, so that a busy spell slows all alike."""
    settings = kyusui.Settings(standard="kashiwa", pressure_mpa=0.3)
    network = large_tree(1, count, leaf_lpm=(1, 5), sizes_mm=(600, 700, 800))
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
        path = Path(folder, "tree.inp")
        write_input(network, solved(network, "kashiwa").design_head_m, path)
        rivals = {
            "EPANET open and solveH": [lambda: open_and_solve_h(path)],
            "EPANET open and runH alone": [lambda: open_and_solve(path), close],
            "solve": [lambda: solved(network, "kashiwa")],
            "kyusui.calculate": [lambda: kyusui.calculate(network, settings)],
            "solve and build every row": [lambda: tuple(solved(network, "kashiwa").sections)],
        }
        rounds = [{name: seconds(*calls, runs=3) for name, calls in rivals.items()} for _ in range(20)]
    for name in rivals:
        yield f"{count:,} sections, {name}", min(times[name] for times in rounds)


def flats(count):
    parts = []
    for n in range(count):
        parts += [pipe(f"r{n}", f"r{n + 1}", 150, 1), *dwelling(f"r{n + 1}", f"d{n}-")]
    return service(*parts)


def timings():
    yield (
        "loading a standard",
        seconds(lambda: standards.load_standard("kashiwa"), lambda _: standards._built_in.cache_clear()),
    )
    yield from beside_epanet(10_000)
    houses = [random_house(seed, 30) for seed in range(20)]
    yield (
        "the worst of 30 fixtures, slowest of 20 trees",
        max(seconds(lambda h=h: solved(h), runs=2) for h in houses),
    )
    for count in (60, 599):
        network = flats(count)
        yield (
            f"{count} drawn dwellings, the worst of 6 fixtures in each",
            seconds(lambda n=network: solved(n), runs=3),
        )


if __name__ == "__main__":
    for name, taken in timings():
        print(f"{1000 * taken:8.1f} ms  {name}")

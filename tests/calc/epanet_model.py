"""EPANET as an independent solver of trees of large pipes."""

import random

from epanet import toolkit

from tests.calc.services import pipe, service, used


def large_tree(seed, count, leaf_lpm=(20, 120), sizes_mm=(75, 100, 150, 200), reach=0):
    """Each section starts at any earlier point, or at one of the last `reach`; each pipe end draws water."""
    draw = random.Random(seed)
    starts = [0, *(draw.randint(max(1, n - reach) if reach else 1, n) for n in range(1, count))]
    sections = [
        pipe(f"n{start}", f"n{end}", draw.choice(sizes_mm), draw.uniform(5, 80), draw.uniform(-1, 1))
        for end, start in enumerate(starts, 1)
    ]
    ends = sorted(set(range(1, count + 1)) - set(starts))
    return service(*sections, *(used(f"n{end}", draw.randint(*leaf_lpm), 0.0) for end in ends))


def write_input(network, head_m, path, roughness=lambda section: 110):
    demand = {fixture.point: fixture.flow_lpm for fixture in network.fixtures}
    height, junctions, pipes = {network.root: 0.0}, [], []
    for s in network.sections:
        height[s.end] = height[s.start] + s.rise_m
        junctions.append(f"{s.end} {height[s.end]:.6f} {demand.get(s.end, 0)}")
        pipes.append(f"{s.end} {s.start} {s.end} {s.length_m:.6f} {s.size_mm} {roughness(s):.6f}")
    lines = ["[JUNCTIONS]", *junctions, "[RESERVOIRS]", f"{network.root} {head_m}", "[PIPES]", *pipes]
    path.write_text("\n".join([*lines, "[OPTIONS]", "UNITS LPM", "HEADLOSS H-W", "[END]", ""]))


def open_and_solve(path):
    project = toolkit.createproject()
    toolkit.open(project, str(path), str(path.with_suffix(".rpt")), "")
    toolkit.openH(project)
    toolkit.initH(project, 0)
    toolkit.runH(project)
    return project


def close(project):
    toolkit.closeH(project)
    toolkit.close(project)
    toolkit.deleteproject(project)


def flows_and_heads(network, path):
    """By each section's end: its flow, and the grade there."""
    project, found = open_and_solve(path), {}
    for section in network.sections:
        link, node = toolkit.getlinkindex(project, section.end), toolkit.getnodeindex(project, section.end)
        found[section.end] = (
            toolkit.getlinkvalue(project, link, toolkit.FLOW),
            toolkit.getnodevalue(project, node, toolkit.HEAD),
        )
    close(project)
    return found

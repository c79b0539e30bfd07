"""EPANET has 10.667 (Q/C)^1.852 D^-4.871 where the standards have 10.666 (Q/C)^1.85 D^-4.87."""

import pytest

from tests.calc.epanet_model import flows_and_heads, large_tree, write_input
from tests.calc.services import solved


@pytest.mark.parametrize("seed", range(8))
def test_flows_and_heads_agree_once_the_exponents_are_accounted_for(seed, tmp_path):
    network = large_tree(seed, 40, reach=seed % 2 * 4)
    result = solved(network, "kashiwa", 1.5)
    write_input(network, result.design_head_m, tmp_path / "tree.inp")
    theirs = flows_and_heads(network, tmp_path / "tree.inp")
    their_grade = {end: head for end, (_, head) in theirs.items()} | {network.root: result.design_head_m}
    grade = {network.root: result.design_head_m}
    for row in result.sections:
        section, flow_lpm = row.section, theirs[row.section.end][0]
        ratio = 10.666 / 10.667 * (flow_lpm / 60_000 / 110) ** -0.002 * (section.size_mm / 1000) ** 0.001
        grade[section.end] = grade[section.start] - ratio * (
            their_grade[section.start] - their_grade[section.end]
        )
        assert 1.01 < ratio < 1.03
        assert row.flow_lpm == pytest.approx(flow_lpm, rel=1e-4)
        lost_m = result.design_head_m - grade[section.end]
        assert row.height_m + row.left_end_m == pytest.approx(grade[section.end], abs=2e-4 * lost_m + 1e-4)

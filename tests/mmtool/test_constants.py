"""The constants on which correctness depends: beyond these limits an answer could be wrong.

The others are marked as `tuned`, and have a budget.
"""

import re
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

import mmtool
from mmtool.cutting.program import LARGEST_ROW
from mmtool.flow.engines.learning.formula import LARGEST_SUM
from mmtool.matching.core.adjacency import adjacency
from mmtool.matching.counting import frontier, tables
from mmtool.matching.engines.balance import loads
from mmtool.matching.engines.balance.engine import HEADROOM
from mmtool.matching.engines.bitset import many
from mmtool.matching.engines.quota import moves, route
from mmtool.matching.engines.quota.engine import ROOM
from mmtool.matching.engines.quota.passes import Pass
from mmtool.matching.orders import bags, by_degree
from mmtool.mip.model import MAX_COEFFICIENT
from reductions.exact import WIDE


def test_the_tuned_constants_are_few_and_each_has_its_sentence():
    source = "".join(path.read_text() for path in Path(mmtool.__file__).parent.rglob("*.py"))
    lines_above = re.findall(r"(?m)^(.*)\n.* = tuned\(", source)
    assert 0 < len(lines_above) <= 114
    assert [line for line in lines_above if not re.fullmatch(r"# .*\.", line)] == []


def test_the_states_of_a_quota_pass_can_be_numbered_in_a_trail():
    assert ROOM <= moves.MOST_STATES
    with pytest.raises(AssertionError, match="ancestor"):
        Pass(None, 0, moves.MOST_STATES + 1)


def test_the_cost_and_the_quotas_of_a_state_fit_their_words():
    assert route.MAX_STEPS << moves.COST_SHIFT < 2**63
    assert 8 * route.QUOTAS <= 64 and route.FULL < 2**7
    assert moves.MOST_MOVES >= bags.MAX_WIDTH + 2


def test_the_loads_of_the_balance_search_add_up_exactly():
    assert by_degree.MOST_VERTICES <= loads.MOST_VERTICES
    assert 4 * loads.MOST_VERTICES * loads.EXACT**2 < 2**63
    assert int(np.float32(2 * loads.EXACT - 1)) == 2 * loads.EXACT - 1
    assert HEADROOM >= 2  # Otherwise the first weight exceeds the heaviest.
    path = nx.path_graph(loads.MOST_VERTICES + 1)
    with pytest.raises(AssertionError, match="overflow"):
        loads.new_loads(adjacency(len(path), np.array(path.edges)), 1)


def test_sets_of_vertices_leave_the_sign_bit_alone():
    assert bags.MAX_WIDTH + 1 <= 63
    assert 2 * (frontier.MAX_WIDTH + 1) <= 63
    assert many.MAX_VERTICES <= 62


def test_sums_stay_within_64_bits():
    assert 4 * WIDE < 2**63
    assert LARGEST_ROW < 2**53  # Floats hold the sums of a row exactly.
    assert 4 * LARGEST_SUM <= 2**61  # The circulation takes the latter for no limit.
    assert 2 * 2**tables.LIMB_BITS - 1 < 2**63


def test_a_unit_of_the_largest_coefficient_is_above_the_tolerance_of_highs():
    assert MAX_COEFFICIENT * 1e-6 < 0.5

import numpy as np
import pytest

from mmtool.matching.core.component import Component
from mmtool.matching.core.cover_model import Cuts
from mmtool.matching.engines.cutting.separation import Separator
from mmtool.matching.engines.integer_program import solve_integer_program
from mmtool.runtime.run import Run
from tests.oracles import cost_of, least_cost, small_components


@pytest.mark.parametrize("weighted", [False, True])
def test_the_model_with_cuts_proves_every_small_optimum(weighted):
    for component, optimum in small_components(weighted):
        x, y = np.full(component.edge_count, 0.4), np.full(component.vertex_count, 0.4)
        cuts = Separator(component, 0).violated(x, y, Cuts())
        solve_integer_program(component, cuts, "cover", Run())
        assert component.best.bound == cost_of(component) == optimum


def test_weights_that_differ_below_the_solvers_tolerance_get_no_false_proof():
    random, proven = np.random.default_rng(0), 0
    for case, _ in small_components(weighted=True, every=25):
        weights = 10**12 * random.integers(1, 4, case.edge_count) + case.weights
        component = Component(case.edges, case.forced, weights)
        solve_integer_program(component, Cuts(), "mip", Run())
        assert (
            component.best.bound <= least_cost(case.edges, weights.tolist()) <= cost_of(component)
        )
        proven += component.best.proven
    assert proven > 35

import numpy as np
import pytest

from mmtool.matching.core.component import Component
from mmtool.matching.engines.integer_program import solve_integer_program
from mmtool.runtime.run import Run
from tests.oracles import cost_of, least_cost, small_components


@pytest.mark.exhaustive
def test_the_model_proves_small_weighted_optima():
    for component, optimum in small_components(weighted=True, every=4):
        sum(solve_integer_program(component, Run()))
        assert component.best.bound == cost_of(component) == optimum


@pytest.mark.exhaustive
def test_weights_that_differ_below_the_solvers_tolerance_get_no_false_proof():
    random, proven = np.random.default_rng(0), 0
    for case, _ in small_components(weighted=True, every=25):
        weights = 10**12 * random.integers(1, 4, case.edge_count) + case.weights
        component = Component(case.edges, case.forced, weights)
        sum(solve_integer_program(component, Run()))
        assert (
            component.best.bound <= least_cost(case.edges, weights.tolist()) <= cost_of(component)
        )
        proven += component.best.proven
    assert proven > 35

"""The run with `NUMBA_BOUNDSCHECK=1`. The marker `bounds` selects some tests of each engine."""

import os

import numpy as np
import pytest

from mmtool.api.compiling import rehearsals, rehearse
from mmtool.matching.core.adjacency import adjacency, components
from mmtool.vertex_sets.greedy import taken_in_order
from mmtool.vertex_sets.system import system_of
from reductions import as_graph

pytestmark = [
    pytest.mark.bounds,
    pytest.mark.skipif(not os.environ.get("NUMBA_BOUNDSCHECK"), reason="needs NUMBA_BOUNDSCHECK=1"),
]


def test_a_stray_index_is_caught():
    arrays = adjacency(3, np.array([[0, 1], [1, 2]]))
    with pytest.raises(IndexError):
        components(arrays, np.ones(2, dtype=np.bool_), large=True)


def test_it_is_caught_inside_a_helper_too():
    system = system_of(as_graph(["ab"]), "dominating-set")
    short = system._replace(rows=system.rows._replace(column=system.rows.column[:1]))
    with pytest.raises(IndexError):
        taken_in_order(short, np.arange(2))


@pytest.mark.parametrize("rehearsal", rehearsals(), ids="-".join)
def test_a_rehearsal_stays_within_its_arrays(rehearsal):
    """Together the rehearsals reach every compiled loop."""
    try:
        rehearse(rehearsal)
    except IndexError as error:
        pytest.fail(f"a compiled loop left its array: {error}")

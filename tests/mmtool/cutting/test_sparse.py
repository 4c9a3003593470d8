import numpy as np
import pytest
from scipy.sparse import csr_array

from mmtool.cutting.sparse import sparse


def dense(rows, width):
    return csr_array((rows.value, rows.column, rows.first), (rows.height, width)).toarray()


@pytest.mark.parametrize("seed", range(20))
def test_sparse_rows_behave_as_their_table_does(seed):
    random = np.random.default_rng(seed)
    height, width = random.integers(1, 8, size=2)
    table = random.integers(-3, 4, size=(height, width)) * (random.random((height, width)) < 0.3)
    rows = sparse((table != 0).sum(axis=1), table.nonzero()[1], table[table != 0])
    point, chosen = random.random(width), random.integers(height, size=random.integers(5))
    assert np.allclose(rows.times(point), table @ point)
    assert np.array_equal(rows.sums(rows.value), table.sum(axis=1))
    assert np.array_equal(dense(rows.transposed(width), height), table.T)
    assert np.array_equal(dense(rows.take(chosen).above(rows), width), [*table[chosen], *table])

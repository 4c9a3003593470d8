"""The reader of .mat files, beside scipy's."""

import contextlib
import warnings
from pathlib import Path

import numpy as np
import pytest
import scipy.io
from scipy import sparse

from mmtool.formats.binary import matlab
from reductions import InputError
from tests.mmtool.formats.support import read
from tests.mmtool.formats.test_binary import MATRIX, saved

# scipy ships files that MATLAB itself wrote, in both byte orders.
SAMPLES = sorted((Path(scipy.io.__file__).parent / "matlab/tests/data").glob("*_[567].*.mat"))


def by_scipy(name, value):
    if sparse.issparse(value):
        yield name, value.toarray()
    elif value.dtype.names and value.size == 1:
        for field in value.dtype.names:
            yield from by_scipy(f"{name}.{field}", value.flat[0][field])
    elif value.dtype.kind in "biuf" and value.size:
        yield name, value


@pytest.mark.skipif(not SAMPLES, reason="this scipy was installed without its test files")
def test_files_from_matlab_give_the_arrays_that_scipy_finds():
    compared = 0
    for path in (path for path in SAMPLES if "hdf5" not in path.name):
        with warnings.catch_warnings(action="ignore"):
            stored = scipy.io.loadmat(path)
        named = (by_scipy(name, value) for name, value in stored.items() if name[0] != "_")
        expected = dict(pair for pairs in named for pair in pairs)
        found = {name: value for name, value in matlab.arrays(path.read_bytes()) if value.size}
        assert found.keys() == expected.keys(), path.name
        for name, value in found.items():
            dense = value.toarray() if sparse.issparse(value) else value
            assert np.array_equal(dense, expected[name]), path.name
            compared += 1
    assert compared > 30


@pytest.mark.parametrize(
    "matrix", [MATRIX, pytest.param({"A": sparse.csc_array(MATRIX)}, marks=pytest.mark.exhaustive)]
)
def test_no_damaged_byte_ends_the_process(matrix):
    content, refused = saved(scipy.io.savemat, {"M": matrix}), 0
    for place in range(128, len(content), 2):
        for byte in 14, 255:
            refused += 1
            with contextlib.suppress(InputError):
                read(content[:place] + bytes([byte]) + content[place + 1 :])
                refused -= 1
    assert refused > 20

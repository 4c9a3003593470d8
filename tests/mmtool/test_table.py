"""A table is written exactly as its rows would be, one by one."""

from fractions import Fraction

import numpy as np
import pytest

from mmtool import table
from mmtool.formats.solutions.writer import row_lines
from mmtool.formats.text.jsontext import dumps
from reductions.exact import Exact


@pytest.mark.parametrize("labels", [["a", "b1", 7], ['"', "é \n", "NA"], [(1, 2), ', ["', ""]])
@pytest.mark.parametrize("amounts", [None, [0, 3], [0.25, 1e3], [Fraction(1, 3), 10**30]])
@pytest.mark.parametrize("count", [0, 1, 8, 9])
def test_json_and_lines(labels, amounts, count, monkeypatch):
    monkeypatch.setattr(table, "_ROWS_AT_ONCE", 4)
    ends = np.random.default_rng(count).integers(3, size=(count, 2))
    numbers = amounts and Exact.of((amounts * 5)[:count])
    whole = table.Table(labels, str, ends, numbers)
    rows = list(whole)
    assert [row[:2] for row in rows] == [[str(labels[v]) for v in pair] for pair in ends]
    assert dumps(whole) == dumps(rows)
    assert list(row_lines(whole)) == list(row_lines(rows))
    assert list(whole.carrying()) == [row for row in rows if row[2:] != [0]]

"""Solution files, typed by people or written by us."""

import tempfile
from decimal import Decimal
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from mmtool.formats.solutions.reader import open_solution, read_claim
from mmtool.formats.solutions.writer import solution_lines
from mmtool.formats.text.quoting import fits_cell
from reductions import InputError
from tests.mmtool.formats.test_round_trips import AMOUNTS, LABELS, SEEDED


def claim_of(content, labels=("a", "b", "c", "New York", "s", "t")):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "solution")
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_claim(path, open_solution(path), labels)


@pytest.mark.parametrize(
    "content",
    [
        'a b\nc "New York"',
        "a,b\r\n\r\nc, New York\r\n".encode("utf-16"),
        "My best matching;\nFrom;To\na;b\n;\nc;New York\n",
        "v\tu\nb\ta\nNew York\tc\n",
        "# mine\na -- b # sure\nc -- New York\n",
        "a-b\nc-New York\n",
        "(a, b)\n(c, New York)\n",
        "{('a', 'b'), ('c', 'New York')}",
        '[["a", "b"], ["c", "New York"]]',
        '{"a": "b", "b": "a", "c": "New York", "New York": "c"}',
        '{"matching": [{"u": "a", "v": "b"}, {"u": "c", "v": "New York"}]}',
    ],
)
def test_matchings_as_people_type_them(content):
    assert claim_of(content).rows == [("a", "b"), ("c", "New York")]


@pytest.mark.parametrize(
    "content",
    [
        "s a 0.1\na t 2\n",
        "s a 0,1\na t 2\n",
        "Flow;Tail;Head\n0,1;s;a\n2;a;t\n",
        "tail,head,capacity,flow\ns,a,9,0.1\na,t,9,2\n",
        "s -> a: 0.1\na -> t 2\n",
        '{"s": {"a": 0.1}, "a": {"t": 2}, "t": {}}',
    ],
)
def test_flows_as_people_type_them(content):
    assert claim_of(content).rows == [("s", "a", Decimal("0.1")), ("a", "t", 2)]


@pytest.mark.parametrize("line", ["value: 7", "# value 7", "Size = 7", "value,7", "7"])
def test_a_value_line(line):
    claim = claim_of(f"{line}\na b\n")
    assert (claim.value, claim.rows) == (7, [("a", "b")])


def test_a_vertex_called_value_is_no_value_line():
    claim = claim_of("value 7\n", labels=("value", "7"))
    assert (claim.value, claim.rows) == (None, [("value", "7")])


def test_a_first_row_of_unknown_vertices_is_no_title():
    assert claim_of("x y\na b\n").rows == [("x", "y"), ("a", "b")]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "empty"),
        ("# nothing\n", "no solution"),
        ("a b\nc\n", "line 2: expected"),
        ("a b c s\n", "line 1: expected"),
        ("s a 1\na t\n", "line 2: .*no amount"),
        ("s a nan\n", "line 1: .*finite"),
        ('{"matching": [["a"]]}', "row 1"),
        ('{"format_version": 2, "matching": []}', "format_version 2"),
        ('{"problem": "matching"}', "has no"),
        ('{"matching": [', "cut short"),
    ],
)
def test_faults(content, message):
    with pytest.raises(InputError, match=message):
        claim_of(content)


@pytest.mark.parametrize("name", ["x.json", "x.csv", "x.tsv", "x.txt"])
@SEEDED
@given(rows=st.lists(st.tuples(LABELS, LABELS, AMOUNTS), max_size=4), is_flow=st.booleans())
def test_every_form_comes_back(name, rows, is_flow):
    rows = [row if is_flow else row[:2] for row in rows]
    rows = [row for row in rows if "sv" not in name or all(map(fits_cell, row[:2]))]
    problem = "flow" if is_flow else "matching"
    result = {"problem": problem, problem: rows, "value": Decimal("0.1"), "status": "optimal"}
    result |= {"instance": {"nodes": 2, "edges": 1}, "method": "m", "seconds": 0.0}
    result |= {"source": "s", "sink": "t"}
    labels = {"s", "t", *(label for row in rows for label in row[:2])}
    claim = claim_of("\n".join(solution_lines(result, None, name)), labels)
    assert claim.rows == rows
    assert claim.value == (None if "sv" in name else Decimal("0.1"))


def test_a_dimacs_answer_is_verified(run):
    Path("net.max").write_text("p max 3 3\nn 1 s\nn 3 t\na 1 2 2\na 1 2 1\na 2 3 3\n")
    answer = "c by hand\ns {}\nc\nf 1 2 2\nf 1 2 1\nf 2 3 3\n"
    for value, status in (3, 0), (2, 1):
        Path("net.sol").write_text(answer.format(value))
        run("verify net.max net.sol", status)
    Path("g.col").write_text("p edge 3 2\ne 1 2\ne 2 3\n")
    Path("g.sol").write_text("s 1\nm 1 2\n")
    run("verify g.col g.sol")


def test_vertices_called_s_f_and_c_make_no_dimacs_answer(run):
    Path("net.txt").write_text("s c 1\nc f 1\nf t 1\n")
    assert "value 1" in run("verify net.txt net.txt --problem flow").stdout

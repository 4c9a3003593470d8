"""DIMACS CNF, in the forms that public sets have."""

import random

import pytest

import mmtool
from reductions import Cnf, InputError

CLAUSES = ((1, -2), (2, 3), (-3,))


def read(tmp_path, content, name="f.txt", **options):
    (path := tmp_path / name).write_bytes(content.encode("latin-1"))
    notes = []
    return mmtool.read(path, note=notes.append, **options), " ".join(notes)


@pytest.mark.parametrize(
    ("content", "note"),
    [
        ("p cnf 3 3\n1 -2 0\n2 3 0\n-3 0\n", ""),
        ("c a\nc\np cnf 3  3 \n 1 -2 0\nc 5 6 0\n2 3 0 c why\n-3 0\n%\n0\n\n", ""),
        ("cFILE: x\r\nP CNF 3 3\r\n1\r\n-2\r\n0 2\t3 0 -3\r\n0", ""),
        ("p cnf 3 3\n+1 -2 1 0 2 3 0 -3 0", ""),
        ("p cnf 3 9\n1 -2 0 2 3 0 -3 0", "declares 9 clauses, but the file has 3"),
        ("p cnf 1 1\n1 -2 0 2 3 0 -3 0", "declares 1 variable, but 3 occurs"),
        ("p cnf 3 3\n1 -2 0 2 3 0 -3", "no closing 0"),
        ("p cnf 3 3\n1 -2 0 2 3 0 -3 0\n0\n", "ignored the last 0"),
    ],
)
def test_a_formula_is_read(tmp_path, content, note):
    formula, said = read(tmp_path, content)
    assert formula == Cnf(3, CLAUSES) and note in said and bool(said) == bool(note)


def test_without_a_problem_line_the_name_or_the_problem_tells(tmp_path):
    content = "1 -2 0\n2 3 0\n-3 0\n"
    assert read(tmp_path, content, "f.cnf")[0] == read(tmp_path, content, problem="sat")[0]
    assert read(tmp_path, content, format="cnf")[0].clauses == CLAUSES


def test_empty_clauses_and_unused_variables_are_kept_and_written(tmp_path):
    formula, said = read(tmp_path, "p cnf 5 2\n0\n1 0\n")
    assert formula == Cnf(5, [[], [1]]) and "clause 1 is empty" in said
    mmtool.write(formula, tmp_path / "g.cnf.gz")
    assert mmtool.read(tmp_path / "g.cnf.gz", note=False) == formula


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("p cnf 2 1\n1 two 0\n", "line 2: expected literals"),
        ("p cnf 2 1\n1 2.5 0\n", "line 2: expected literals"),
        ("p cnf 2 1\nx1 2 0\n", "line 2: .* XOR"),
        ("p cnf 2 1\ne 1 2 0\n1 0\n", "line 2: .* quantifier"),
        ("p cnf 2 1\n1 0\np cnf 2 1\n", "line 3: the problem line must come once"),
        ("p cnf 2\n1 0\n", "line 1: expected 'p cnf"),
        ("p wcnf 2 1 9\n9 1 0\n", "line 1: this is a MaxSAT instance"),
        ("p cnf 2 1\n1 0\n%\n2 0\n", "line 4: .* closing %"),
        ("p cnf 99999999999 1\n1 0\n", "line 1: .* limit"),
        ("p cnf 1 1\n99999999999 0\n", "line 2: the variable"),
        ("c only this\n", "holds no formula"),
    ],
)
def test_a_fault_has_its_line(tmp_path, content, cause):
    with pytest.raises(InputError, match=f"f.txt.*{cause}"):
        read(tmp_path, content, problem="sat")


def test_mutations_end_in_a_formula_or_one_error(tmp_path):
    rng, outcomes = random.Random(0), set()
    for _ in range(300):
        letters = list("c x\np cnf 3 3\n1 -2 0\n2 3 0\n-3 0\n%\n0\n")
        for _ in range(rng.randint(1, 3)):
            letters[rng.randrange(len(letters))] = rng.choice([*"0-%cp \n9\xa0\x85\x1c", ""])
        try:
            outcomes.add(type(read(tmp_path, "".join(letters), problem="sat")[0]))
        except InputError:
            outcomes.add(InputError)
    assert outcomes == {Cnf, InputError}

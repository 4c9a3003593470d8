"""Workbooks, zip archives and stored arrays."""

import datetime
import io
import random
import zipfile

import numpy as np
import openpyxl
import pytest
from scipy import sparse
from scipy.io import savemat

from reductions import InputError
from tests.mmtool.formats.support import edges, read, weights

LIST = [["from", "to", "weight"], [1, "b, c", 0.1 + 0.2], ["b, c", "#d", 2]]
MATRIX = np.array([[0, 2, 0], [2, 0, 5], [0, 5, 0]])


def saved(save, *content, **named):
    save(file := io.BytesIO(), *content, **named)
    return file.getvalue()


def workbook(**sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return saved(book.save)


def zipped(files):
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return file.getvalue()


@pytest.mark.parametrize(
    "rows",
    [
        LIST,
        [["Roads of the county"], [], *([None, *row] for row in LIST), [], []],
        [
            [*row[:2], datetime.date(2020, 1, 2) if k else "built", row[2]]
            for k, row in enumerate(LIST)
        ],
        [["from;to;weight"], ["1;b, c;0,3"], ['b, c;"#d";2']],
    ],
)
def test_a_sheet_is_read_as_it_is_shown(rows):
    found = weights(read(workbook(Data=rows), weighted=True))
    assert {edge: float(weight) for edge, weight in found.items()} == {"1-b, c": 0.3, "#d-b, c": 2}


def test_the_sheet_is_chosen_and_named():
    book, notes = workbook(Nodes=[["id", "name"], [1, "x"]], Roads=LIST, Old=[["p", "q"]]), []
    assert read(book, notes=notes).edge_count == 2 and "took the sheet 'Roads'" in notes[0]
    assert edges(read(book, sheet="old")) == edges(read(book, sheet=4)) == ["p-q"]
    with pytest.raises(InputError, match=r"no sheet 'New'.*'Roads'"):
        read(book, sheet="New")


def test_a_zip_of_one_graph():
    files = {"g/g.sif": "a pp b", "g/README.txt": "hello", "__MACOSX/g/._g.sif": "x"}
    assert edges(read(zipped(files))) == ["a-b"]


@pytest.mark.parametrize(
    ("content", "first"),
    [
        (saved(sparse.save_npz, sparse.csr_array(MATRIX)), 0),
        (saved(np.savez, MATRIX), 0),
        (saved(np.savez, edges=[[0, 1, 2], [1, 2, 5]]), 0),
        (saved(savemat, {"M": MATRIX, "n": 3}), 1),
        (saved(savemat, {"Problem": {"A": sparse.csc_array(MATRIX)}}, do_compression=True), 1),
    ],
    ids=range(5),
)
def test_arrays(content, first):
    expected = {f"{first}-{first + 1}": 2, f"{first + 1}-{first + 2}": 5}
    assert weights(read(content, weighted=True)) == expected


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: zipped({"a.txt": "a b", "b.txt": "a b"}), "2 files"),
        (lambda: zipped({"a.txt": "a b\n" * 10**7}), "expands"),
        (lambda: saved(savemat, {"A": np.zeros((2100, 2100))}, do_compression=True), "expands"),
        (lambda: saved(np.savez, A=np.array([[{}, {}], [{}, {}]])), "pickled"),
        (lambda: saved(np.savez, P=MATRIX, Q=MATRIX), "P, Q"),
        (lambda: workbook(Data=[*LIST, ["x", None, 1]]), "line 4: .*missing"),
        (lambda: workbook(Data=[*[[]] * 4000, {16000: 1}]), "spans"),
    ],
)
def test_faults_are_named(make, cause):
    with pytest.raises(InputError, match=cause):
        read(make())


def test_a_file_that_is_cut_short_is_an_input_error():
    rng = random.Random(1)
    for content in workbook(Data=LIST), saved(np.savez, MATRIX), saved(savemat, {"A": MATRIX}):
        for _ in range(10):
            with pytest.raises(InputError):
                read(content[: rng.randrange(20, len(content) - 10)])

import csv
from collections import Counter
from decimal import Decimal
from pathlib import Path

import networkx as nx
import pytest

import mmtool
from benchmarks import pages

FOLDER = Path(__file__).parent.parent / "datasets"
ROWS = list(csv.DictReader((FOLDER / "optima.tsv").read_text().splitlines(), delimiter="\t"))
SOLVERS = {
    "matching": lambda path: mmtool.minimum_maximal_matching(mmtool.read(path)),
    "weighted": lambda path: mmtool.minimum_maximal_matching(
        mmtool.read(path, weighted=True), True
    ),
    "quotas": lambda path: mmtool.minimum_maximal_matching(
        mmtool.read(path, header=True, capacity=FOLDER / "quotas.csv")
    ),
    "forward": lambda path: mmtool.minimum_maximal_flow(
        mmtool.read(path, source="Gate", sink="Station"), forward="minutes"
    ),
    "flow": lambda path: mmtool.minimum_maximal_flow(mmtool.read(path)),
    "uflow": lambda path: mmtool.minimum_maximal_uflow(mmtool.read(path)),
}


@pytest.mark.parametrize("row", ROWS, ids=lambda row: f"{row['file']}-{row['problem']}")
def test_the_listed_optimum_is_proven(row):
    result = SOLVERS[row["problem"]](FOLDER / row["file"])
    assert (result.status, result.value) == ("optimal", Decimal(row["optimum"]))


def test_the_quartic_graphs_are_as_many_as_published():
    """OEIS A033301."""
    graphs = nx.read_graph6(FOLDER / "quartic.g6")
    assert all(degree == 4 for G in graphs for _, degree in G.degree)
    assert list(Counter(map(len, graphs)).values()) == [1, 1, 2, 6, 16, 60, 266, 1547]


def test_each_record_has_a_maximal_matching_of_its_size():
    sizes = {(row["family"], row["n"]): int(row["value"]) for row in pages.load("record-optima")}
    for path in (FOLDER / "records").iterdir():
        family, sides = path.stem.split("-")
        graph = mmtool.generate(family, *map(int, sides.split("x")))
        size = sizes.pop((family, sides.split("x")[0]))
        assert mmtool.verify("matching", graph, mmtool.read_solution(path), value=size)
    assert not sizes


def test_every_file_is_listed():
    others = {"README.md", "optima.tsv", "quartic.g6", "records"}
    others |= {"quotas.csv", "town-places.csv", "town-plans.csv"}
    files = {path.name for path in FOLDER.iterdir()} - others
    assert files == {row["file"] for row in ROWS}

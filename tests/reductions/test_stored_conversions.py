"""Routes and numberings are a stored format. A change that fails here breaks users' files."""

import hashlib
from decimal import Decimal

import pytest

import mmtool
import reductions
from reductions.chain import steps_between

PROBLEMS = [
    *("matching", "bipartite-matching", "flow", "integral-flow", "uflow", "edge-dominating-set"),
    *("vertex-cover", "independent-dominating-set", "matrix-domination"),
    *("lp", "mps", "wcnf", "qubo"),
]
PATH = reductions.as_graph([("a", "b", 2), ("c", "b", Decimal("-0.5"))], weight=True)
NETWORK = reductions.as_network(
    [("s", "a", 2), ("a", "t", Decimal("1.5")), ("t", "s", 1)], "s", "t"
)


def digest(text):
    return hashlib.sha256(text.encode()).hexdigest()[:16]


def test_the_routes_are_fixed():
    routes = [
        f"{source} {target}: {reductions.route(source, target).name}"
        for source in PROBLEMS
        for target in PROBLEMS
        if steps_between(source, target)
    ]
    assert "uflow mps: acyclic-uflow-to-flow, then flow-to-program" in routes
    assert (len(routes), digest("\n".join(routes))) == (88, "40aea645f0fac10a")


def test_the_numbering_of_graphs_is_fixed():
    def converted(problem, to):
        return " ".join(
            map("".join, reductions.reduce(["ab", "cb", "cd"], to, problem=problem).target.pairs())
        )

    assert converted("matching", "independent-dominating-set") == "12 23"
    assert converted("matching", "matrix-domination") == "11 21 22"
    assert converted("matrix-domination", "matching") == "12 32 34"
    assert converted("vertex-cover", "matching").startswith("12 32 34 56 76 78 19 29 39")


@pytest.mark.parametrize(
    ("instance", "to", "expected"),
    [
        (PATH, "lp", "361dc79037ef8a35"),
        (PATH, "mps", "4223e341e0bb85f7"),
        (PATH, "wcnf", "f1116d333de5bbe4"),
        (PATH, "qubo", "9efa253768f92066"),
        (NETWORK, "lp", "900834991d068c3f"),
    ],
)
def test_the_exports_are_fixed(instance, to, expected, tmp_path):
    path = tmp_path / f"model.{to}"
    mmtool.write(reductions.reduce(instance, to).target, path)
    lines = path.read_text().splitlines(keepends=True)
    model = "".join(line for line in lines if not line.startswith("\\ "))
    assert digest(model) == expected, model


def test_the_routes_and_numberings_from_formulas_are_fixed():
    def converted(to):
        reduced = reductions.reduce([[1, -2], [2]], to, problem="sat")
        return " ".join(map("".join, reduced.target.pairs())), reduced.threshold

    assert converted("vertex-cover") == ("12 34 56 51 64 73", 3)
    assert converted("independent-set") == ("12 34 56 51 64 73", 4)
    assert converted("dominating-set") == ("12 13 23 45 46 56 71 75 84", 2)
    to_flow = "sat-to-cover, then cover-to-bipartite, then bipartite-to-flow"
    assert reductions.route("sat", "flow").name == to_flow

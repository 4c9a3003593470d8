import json
import random
from collections import Counter

import networkx as nx
import pytest
from typer.testing import CliRunner

import mmtool
import reductions
from mmtool.cli.app import app
from mmtool.matching.counting import ordering, search, solve, tables

ROUTES = {
    "tables": [(tables, "INTERPRETED_EDGES", 10**9)],
    "compiled": [(tables, "INTERPRETED_EDGES", 0), (tables, "BLOCK", 3)],
    "ranked": [(tables, "_WORD_BITS", 0), (ordering, "STATES_PER_TRIAL", 0.05)],
    "parts": [(tables, "MEMORY", 0), (tables, "LEAST_MEMORY", 400), (solve, "LISTING_MEMORY", 0)],
    "search": [(ordering, "MAX_WIDTH", 0)],
}


@pytest.fixture(params=ROUTES)
def route(request, monkeypatch):
    for setting in ROUTES[request.param]:
        monkeypatch.setattr(*setting)


def graphs():
    yield from nx.graph_atlas_g()[:209]
    yield from (nx.gnp_random_graph(9, 0.35, seed) for seed in range(8))


@pytest.mark.bounds
def test_counts_agree_with_exhaustive_search(route):
    for G in graphs():
        assert mmtool.count_maximal_matchings(G) == Counter(
            map(len, reductions.maximal_matchings(G))
        )


@pytest.mark.parametrize("weights", [(1,), (-2, 0, 1, 3), (2**61, 2**61 + 1)])
@pytest.mark.parametrize("room", [0, 10**6])
@pytest.mark.sampled
def test_every_optimum_comes_once(weights, room, monkeypatch):
    monkeypatch.setattr(solve, "LISTING_MEMORY", room)
    rng = random.Random(0)
    for G in map(nx.Graph, list(graphs())[1::2]):
        nx.set_edge_attributes(G, {edge: rng.choice(weights) for edge in G.edges}, "w")
        costs = {
            tuple(sorted(M)): sum(G.edges[edge]["w"] for edge in M)
            for M in reductions.maximal_matchings(G)
        }
        found = mmtool.all_minimum_maximal_matchings(G, "w" if G.edges else None, threads=1)
        least = min(costs.values())
        assert sorted(tuple(sorted(one.matching)) for one in found) == sorted(
            M for M, cost in costs.items() if cost == least
        )


@pytest.mark.parametrize(
    ("family", "side", "total"),
    [("grid", 7, 1158560776), ("torus", 6, 39187952), ("knight", 5, 94868)],
)
def test_published_totals(family, side, total):
    """OEIS A287595, A297486 and A289200."""
    counts = mmtool.count_maximal_matchings(mmtool.generate(family, side, side))
    assert sum(counts.values()) == total


def test_counts_of_many_limbs():
    """A path's maximal matchings obey a(n) = a(n - 2) + a(n - 3)."""
    totals = [1, 1, 1]
    while len(totals) <= 700:
        totals.append(totals[-2] + totals[-3])
    counts = mmtool.count_maximal_matchings(nx.path_graph(700))
    assert (sum(counts.values()), min(counts), counts[350]) == (totals[700], 233, 1)


def test_the_commands(tmp_path):
    mmtool.write(nx.path_graph(6), path := str(tmp_path / "path.gml"))
    found = json.loads(CliRunner().invoke(app, ["count", path, "--json"]).stdout)
    assert (found["total"], found["value"], found["counts"]) == (4, 2, {"2": 3, "3": 1})
    assert (
        "maximal matchings: 4\ntime" in CliRunner().invoke(app, ["count", path, "--total"]).stdout
    )
    lines = CliRunner().invoke(app, ["match", path, "--all", "--json"]).stdout.splitlines()
    assert [json.loads(line)["value"] for line in lines] == [2, 2, 2]
    for command in (["count"], ["match", "--all"]):
        late = CliRunner().invoke(app, [*command, path, "--time-limit", "0", "-q"])
        assert (late.exit_code, late.stdout) == (3, "")
        assert "unfinished" in late.stderr


def test_setting_up_a_large_graph_keeps_looking_at_the_clock():
    graph, states = reductions.as_graph(nx.path_graph(10_000)), Counter()

    def tick(state):
        states[state] += 1
        if state.startswith("vertex"):
            raise TimeoutError

    with pytest.raises(TimeoutError):
        solve.count(graph, True, tick)
    phases = "splitting the graph", "ordering the vertices", "planning the steps"
    assert all(states[phase] >= 4 for phase in phases)


@pytest.mark.parametrize("limit", ["SEARCH_MEMORY", "COMPONENT_MEMORY"])
@pytest.mark.parametrize("command", [["count"], ["match", "--all"]])
def test_what_cannot_fit_in_the_memory_is_left_unfinished(limit, command, monkeypatch):
    monkeypatch.setattr(ordering, "MAX_WIDTH", 0)
    monkeypatch.setattr(search if limit == "SEARCH_MEMORY" else ordering, limit, 100)
    result = CliRunner().invoke(app, [*command, "-"], input="a b\nb c\n")
    assert result.exit_code == 3 and "a component of" in result.stderr
    assert "--time-limit" not in result.stderr

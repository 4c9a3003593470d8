"""Forward traffic: which arcs stay, where their lengths come from, and what a result records."""

import itertools
import random
from pathlib import Path

import networkx as nx
import pytest

import mmtool
from reductions import InputError, as_network
from tests.oracles import least_flow_value, random_arcs
from tests.veripb import program

# By time b is farther than s from t, and by length or by the number of arcs it is nearer.
ROADS = "from,to,capacity,time,km\ns,a,2,1,1\na,t,2,1,1\ns,b,3,1,1\nb,t,3,5,1\na,s,2,1,1\n"
TNTP = """<NUMBER OF NODES> 4\n<NUMBER OF LINKS> 4\n<END OF METADATA>
1 2 2 1 0 ;\n2 4 2 1 1.5 ;\n1 3 3 1 1 ;\n3 4 3 1 5 ;\n"""


@pytest.fixture(autouse=True)
def files(run):
    Path("roads.csv").write_text(ROADS)
    Path("roads.tntp").write_text(TNTP)


@pytest.mark.exhaustive
def test_the_open_arcs_follow_the_definition():
    rng = random.Random(0)
    for _ in range(200):
        G = nx.MultiDiGraph()
        for tail, head, capacity in random_arcs(rng, 5, 9):
            G.add_edge(tail, head, capacity=capacity, km=rng.choice([0, 0, 0.1, 0.2, 0.3]))
        roads = nx.MultiDiGraph([arc for arc in G.edges(keys=True) if G.edges[arc]["capacity"]])
        roads.add_nodes_from(G)

        def way(node, G=G, roads=roads):
            paths = nx.all_simple_edge_paths(roads, node, 1)
            ways = [(sum(round(10 * G.edges[a]["km"]) for a in p), len(p)) for p in paths]
            return (0, 0) if node == 1 else min(ways, default=(99, 0))

        arcs = [(u, v, c * (way(v) < way(u))) for u, v, c in G.edges(data="capacity")]
        assert as_network(G, 0, 1, forward="km").capacities.numbers() == [c for *_, c in arcs]
        for solve in (mmtool.minimum_maximal_flow, mmtool.minimum_maximal_uflow):
            assert solve(G, 0, 1, forward="km").value == least_flow_value(arcs)


def test_several_terminals_leave_no_cycle():
    rng = random.Random(1)
    for _ in range(100):
        arcs = [(*pair, 1) for pair in itertools.permutations(range(7), 2) if rng.random() < 0.4]
        network = as_network([*arcs, (0, 2, 0), (1, 3, 0)], [0, 1], [2, 3], forward=True)
        assert nx.is_directed_acyclic_graph(nx.DiGraph(network.arcs[network.is_open].tolist()))


@pytest.mark.parametrize(
    "arguments, value, length",
    [
        ("roads.csv", 5, "arcs"),
        ("roads.csv --length Time", 2, "time"),
        ("roads.csv --length km", 5, "km"),
        ("roads.tntp", 2, "free_flow_time"),
        ("roads.tntp --length length", 5, "length"),
        ("roads.tntp --length arcs", 5, "arcs"),
    ],
)
@pytest.mark.parametrize("command", ["flow", "uflow"])
@pytest.mark.sampled
def test_the_result_records_the_lengths(run, command, arguments, value, length):
    for name in ("a.json", "a.txt", "a.graphml"):
        printed = run(f"{command} {arguments} --forward -o {name}").stdout
        assert f"length: {length}\nvalue: {value}\n" in printed
        verdict = run.json(f"verify {arguments.split()[0]} {name} --optimal")
        assert (verdict["forward"], verdict["length"], verdict["value"]) == (True, length, value)
        network = mmtool.read(arguments.split()[0], note=False)
        assert mmtool.verify(command, network, mmtool.read_solution(name), optimal=True)


def test_a_network_that_was_read_keeps_its_lengths(run):
    network = mmtool.read("roads.tntp", note=False)
    result = mmtool.minimum_maximal_uflow(network, forward=True)
    assert result.value == 2 and mmtool.minimum_maximal_flow(network, forward="length").value == 5
    assert mmtool.verify_uflow(network, None, None, result, forward=True)
    assert not mmtool.verify_uflow(network, None, None, result)
    with pytest.raises(InputError, match="its own terminals"):
        mmtool.minimum_maximal_flow(result.network, "1", "3")
    with pytest.raises(InputError, match=r"roads\.tntp: no column 'speed'"):
        mmtool.minimum_maximal_flow(network, forward="speed")


def test_the_way_back_has_its_own_length(run):
    rows = "source,target,capacity,reverse_capacity,cost,reverse_cost\n"
    Path("pg.csv").write_text(rows + "s,t,1,1,2,2\ns,a,4,4,1,1\nt,a,4,4,9,1\n")
    assert run.json("flow pg.csv --forward --length cost")["value"] == 5


@pytest.mark.parametrize(
    "cell, words",
    [
        ("-1", "the length '-1' is negative"),
        ("", "this arc has no length"),
        ("x", "the length 'x'"),
    ],
)
def test_a_bad_length_has_its_line(run, cell, words):
    Path("bad.csv").write_text(ROADS.replace("3,5,1", f"3,{cell},1"))
    assert f"bad.csv, line 5: {words}" in run("flow bad.csv --forward --length time", 2).stderr


def test_other_faults(run):
    assert "needs that flag" in run("flow roads.csv --length km", 2).stderr
    assert "no column 'miles'" in run("flow roads.csv --forward --length miles", 2).stderr
    assert "for networks" in run("solve path.txt --problem matching --forward", 2).stderr
    G = nx.DiGraph(
        [("s", "a", {"capacity": 1, "km": -1}), ("a", "t", {"capacity": 1, "km": 1, "h": 1})]
    )
    for name, words in (("km", "negative length"), ("h", "has no length"), ("x", "no 'x'")):
        with pytest.raises(InputError, match=words):
            mmtool.minimum_maximal_flow(G, "s", "t", forward=name)


def test_a_network_with_cycles_gets_a_proof_and_a_gap_names_the_flag(run):
    program()
    G = nx.convert_node_labels_to_integers(nx.grid_2d_graph(7, 7)).to_directed()
    Path("grid.txt").write_text("".join(f"{u} {v} {1 + u * v % 7}\n" for u, v in G.edges))
    command = "uflow grid.txt --source 8 --sink 40"
    assert "--forward" in run(f"{command} --time-limit 0").stderr
    run(f"{command} --forward --proof x.pbp -o a.json")
    assert "VeriPB accepts" in run("verify grid.txt a.json --proof x.pbp").stdout


@pytest.mark.exhaustive
def test_a_sweep_resumes_only_with_the_same_lengths(run):
    for name in ("rows.csv", "rows.jsonl"):
        command = f"batch roads.csv --threads 1 --forward -o {name}"
        run(f"{command} --length Time")
        run(f"{command} --length Time --resume")
        for other in ("--length km", ""):
            assert "another problem" in run(f"{command} {other} --resume", 2).stderr

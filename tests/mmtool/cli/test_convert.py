"""`convert`, `lift` and `info`."""

from pathlib import Path

import pytest

from mmtool.formats.catalogue import FORMATS

GRAPH_SUFFIXES = [format.suffixes[0] for format in FORMATS.values() if format.suffixes]
NETWORK_SUFFIXES = [format.suffixes[0] for format in FORMATS.values() if format.networks]
GRAPHS = {
    "shared labels": ("% bip\n2 1\n1 1\n2 2\n3 2\n3 3\n", 2),
    "isolated vertices": ("p edge 7 3\ne 5 2\ne 2 3\ne 3 7\n", 1),
    "odd cycle": ("x y\ny z\nz x\n", 1),
}
# The sides are interleaved, and the labels are numbers that no format would give them.
UNIT_NETWORK = "4 9 1\n0 5 1\n2 9 1\n0 3 1\n0 6 1\n5 4 1\n3 4 1\n3 2 1\n"


@pytest.mark.parametrize("suffix", NETWORK_SUFFIXES)
@pytest.mark.parametrize("name", GRAPHS)
@pytest.mark.exhaustive
def test_a_matching_through_flow(run, name, suffix):
    content, optimum = GRAPHS[name]
    Path("g").write_text(content)
    report = run(f"convert g --to flow -o n{suffix}").stdout
    assert ("offset of 3" in report) == (name == "odd cycle")
    run(f"flow n{suffix} -o f.json")
    assert run.json("lift g f.json --from flow -o m.json")["value"] == optimum
    run("verify g m.json --optimal")


@pytest.mark.parametrize("suffix", GRAPH_SUFFIXES)
@pytest.mark.parametrize("solution", ["m.json", "m.csv"])
@pytest.mark.sampled
def test_a_flow_through_matching(run, suffix, solution):
    Path("n").write_text(UNIT_NETWORK)
    run(f"convert n --to matching --source 0 --sink 9 -o g{suffix}")
    run(f"match g{suffix} -o {solution}")
    lifted = run.json(f"lift n {solution} --from matching --source 0 --sink 9 -o f.txt")
    assert ["3", "4", 1] in lifted["flow"]
    assert run.json("verify n f.txt --optimal")["value"] == 1


def test_through_pipes(run):
    flow = run("flow -", stdin=run("convert path.txt --to flow").stdout).stdout
    assert run.json("lift path.txt - --from flow", stdin=flow)["matching"] == [["b", "c"]]


def test_lift_does_not_adopt_a_files_bound(run):
    Path("n").write_text(UNIT_NETWORK)
    boast = '{"matching": [[5, 4], [3, 2]], "status": "optimal", "lower_bound": 2}'
    lifted = run.json("lift n - --from matching --source 0 --sink 9", stdin=boast)
    assert (lifted["status"], lifted["lower_bound"]) == ("feasible", 1)
    assert lifted["claimed_lower_bound"] == 2


def test_lift_rejects_a_solution_that_is_not_maximal(run):
    verdict = run.json("lift path.txt - --from flow -o m.json", status=1, stdin="value: 0")
    assert verdict["witness"]["kind"] == "unsaturated_path"
    assert not Path("m.json").exists()


def test_a_change_of_format_keeps_the_numbers_or_says_so(run):
    run("convert weighted.txt -o w.csv")
    assert Path("w.csv").read_text() == "source,target,weight\na,b,0.1\nb,c,0.7\nc,d,0.2\n"
    notes = run("convert weighted.txt -o w.gr").stderr
    assert "cannot keep these labels" in notes
    assert "ignored column 3" in notes
    run("convert diamond.txt -o d.max")
    assert run.json("flow d.max")["value"] == 1


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("path.txt -o old.xlsx", "choose from"),
        ("path.txt --to flow -o old.g6", "a network cannot"),
        ("path.txt --to csv -o old.txt", "unknown problem"),
        ("weighted.txt -o old.graph", "whole weights"),
        ("weighted.txt --weighted --to flow -o old.max", "without weights"),
        ("diamond.txt --to matching -o old.txt", "s -> left -> right -> t"),
    ],
)
def test_a_refusal_leaves_the_old_file(run, arguments, message):
    old = Path(arguments.split()[-1])
    old.write_text("old")
    assert message in run(f"convert {arguments}", status=2).stderr
    assert old.read_text() == "old"


def test_info_on_a_graph(run):
    facts = run.json("info -", stdin="p edge 6 3\ne 1 2\ne 1 3\ne 4 5\n")
    expected = {"format": "dimacs", "nodes": 6, "edges": 3, "components": 3, "isolated": 1}
    assert (expected | {"bipartite": True, "cycles": False}).items() <= facts.items()
    shown = run("info -", stdin=GRAPHS["odd cycle"][0]).stdout.splitlines()
    assert {"sides: none (not bipartite)", "cycles: yes"} <= set(shown)
    assert run.json("info -", stdin="% bip\n1 1\n1 2\n")["sides"] == [1, 2]
    assert run.json("info -", stdin="source,target\n")["components"] == 0


def test_info_on_a_network_needs_no_terminals(run):
    facts = run.json("info diamond.txt --problem flow")
    assert (facts["source"], facts["sink"], facts["cycles"]) == ("s", "t", False)
    shown = run("info -", stdin="from,to,capacity\na,b,1\nb,a,2.5\n").stdout.splitlines()
    assert {"source: not named; give --source", "cycles: yes", "capacities: 1 to 2.5"} <= set(shown)


def test_no_return_reaches_conversions_and_their_lifts(run):
    assert "from 1 to 2" in run("convert return.txt --no-return -o closed.max").stdout
    assert run.json("flow closed.max")["value"] == 2
    run("convert return.txt --no-return --to uflow -o paths.max")
    run("uflow paths.max -o paths.json")
    run("lift return.txt paths.json --from uflow --no-return -o lifted.json")
    assert run.json("verify return.txt lifted.json --optimal")["value"] == 2
    assert "for networks" in run("convert weighted.txt --weighted --no-return", 2).stderr

"""`--capacity` in every command that takes it."""

import json
from pathlib import Path

import networkx as nx
import openpyxl
import pytest

import mmtool
from tests.veripb import program

CHOICES = "student,supervisor\n" + "".join(
    f"{student},{supervisor}\n"
    for student, supervisors in {"ann": "12", "bob": "1", "cy": "13", "di": "23", "ed": "2"}.items()
    for supervisor in (f"Dr No {digit}" for digit in supervisors)
)


@pytest.fixture(autouse=True)
def files(run):
    Path("choices.csv").write_text(CHOICES)
    Path("quotas.csv").write_text("supervisor,quota\nDr No 1,2\nDr No 2,2\nDr No 3,0\n")


@pytest.mark.parametrize(
    "content",
    [
        '"Dr No 1" 2\n"Dr No 2" 2\n"Dr No 3" 0\n',
        "# quotas\nDr No 1\t2\r\nDr No 2\t2.0\r\nDr No 3\t0\r\n",
        "\ufeffname;room;Quota (max)\nDr No 1;101;2,0\nDr No 2;102;2\nDr No 3;103;0\n;;\n",
        "who,min quota,max quota\nDr No 1,0,2\nDr No 2,1,2\nDr No 3,0,0\n",
        "Dr No 1 2\nDr No 2 2\nDr No 3 0\n",
        '{"Dr No 1": 2, "Dr No 2": 2, "Dr No 3": 0}',
    ],
)
def test_the_forms_of_a_file(run, content):
    Path("q").write_text(content)
    result = run.json("match choices.csv --capacity q")
    assert result["capacities"] == [["Dr No 1", 2], ["Dr No 2", 2], ["Dr No 3", 0]]
    assert result["value"] == 4


def test_a_doubtful_header_gets_a_note(run):
    Path("q").write_text("zz,three\na,2\n")
    assert "took line 1 as column names" in run("match path.txt --capacity q").stderr


def test_one_workbook_holds_the_choices_and_the_quotas(run):
    book = openpyxl.Workbook()
    for sheet, path in ((book.active, "choices.csv"), (book.create_sheet("staff"), "quotas.csv")):
        for line in Path(path).read_text().splitlines():
            sheet.append([int(cell) if cell.isdigit() else cell for cell in line.split(",")])
    book.save("plan.xlsx")
    assert run.json("match plan.xlsx --capacity plan.xlsx")["value"] == 4


@pytest.mark.parametrize(
    "content, message",
    [
        ("a 2\nzz 1\n", "q, line 2: the graph has no vertex 'zz'"),
        ("zz 1\n", "q, line 1: the graph has no vertex 'zz'"),
        ("a 2\n\nb 1\na 2\n", "q, line 4: the vertex 'a' has two capacities, first on line 1"),
        ("vertex,b\na,-1\n", "q, line 2: the capacity '-1' is negative"),
        ("a 1\nb 1.5\n", "q, line 2: the capacity '1.5' is not a whole number"),
        ("a two\n", "q, line 1: the capacity 'two' is not a number"),
        ("a 1\nb\n", "q, line 2: expected 'vertex number'"),
        ("a 1 2\n", "q, line 1: expected 'vertex number'"),
        ("a inf\n", "q, line 1: the capacity 'inf' is not a finite number"),
        ('{"a": 2, "a": 3}', "q: the vertex 'a' has two capacities"),
        ("zz,three\n", "q, line 1: 'zz three' is no vertex with its number"),
        ("# none\n", "q: the file holds no capacities"),
    ],
)
def test_a_fault_has_its_line(run, content, message):
    Path("q").write_text(content)
    assert message in run("match path.txt --capacity q", 2).stderr


@pytest.mark.parametrize(
    "command, words",
    [
        ("match path.txt --capacity -1", "negative"),
        ("match path.txt --capacity 1.5", "not a whole"),
        ("match path.txt --capacity quota.csv", "no such file, and the vertices have no such"),
        ("match choices.csv --capacity quotas.csv -o quotas.csv", "also the input"),
        ("match path.txt --capacity 2 --all", "--capacity"),
        ("count path.txt --capacity 2", "--capacity"),
        ("solve path.txt --problem ds --capacity 2", "dominating-set takes no capacities"),
        ("solve diamond.txt --problem flow --capacity 2", "--capacity is for a graph"),
        ("convert path.txt --capacity 2 --to qubo", "from b-matching to qubo"),
        ("convert path.txt --capacity 2 -o g.txt", "cannot hold the capacities"),
    ],
)
@pytest.mark.sampled
def test_refusals(run, command, words):
    assert words in run(command, 2).stderr


@pytest.mark.parametrize("suffix", ["graphml", "gml", "json", "dot"])
def test_an_attribute(run, suffix):
    run(f"convert choices.csv --capacity quotas.csv -o g.{suffix}")
    assert "--capacity names it" in run(f"match g.{suffix}").stderr
    assert run.json(f"match g.{suffix} --capacity Capacity")["value"] == 4
    assert mmtool.read(f"g.{suffix}", capacity="capacity").capacities.max() == 2


def test_a_bad_attribute_has_its_line(run):
    G = nx.path_graph(2)
    G.nodes[1]["b"] = -2
    nx.write_gml(G, "g.gml")
    assert "g.gml, line 6: the capacity '-2'" in run("match g.gml --capacity b", 2).stderr


@pytest.mark.parametrize("capacity", ["quotas.csv", "2", "0"])
@pytest.mark.parametrize("name", ["a.json", "a.txt", "a.graphml", "a.gml", None])
@pytest.mark.sampled
def test_a_stored_result_records_the_capacities(run, name, capacity):
    printed = run(f"match choices.csv --capacity {capacity}" + (f" -o {name}" if name else ""))
    if name is None:
        Path(name := "printed").write_text(printed.stdout)
    assert "b-matching" in run(f"verify choices.csv {name} --optimal").stdout
    run(f"verify choices.csv {name} --capacity 1", 1)
    graph = mmtool.read("choices.csv", header=True)
    assert mmtool.verify("matching", graph, mmtool.read_solution(name), optimal=True)


def test_a_label_on_both_sides(run):
    Path("g.txt").write_text("1 1\n1 2\n2 1\n3 1\n")
    Path("q").write_text("1 3\n")
    assert "add left or right" in run("match g.txt --two-sided --capacity q", 2).stderr
    Path("q").write_text("1 3 right\n")
    for name in ("a.json", "a.txt"):
        result = run.json(f"match g.txt --two-sided --capacity q -o {name}")
        assert (result["value"], result["capacities"]) == (3, [["1", 3, "right"]])
        run(f"verify g.txt {name} --optimal")


def test_a_proof_and_a_picture(run):
    program()
    run("match choices.csv --capacity quotas.csv --proof x.pbp -o a.json --plot a.svg")
    assert "VeriPB accepts" in run("verify choices.csv a.json --proof x.pbp").stdout
    assert "b-matching" in Path("a.svg").read_text()


def test_to_flow_and_back(run):
    run("convert choices.csv --capacity quotas.csv --to flow -o n.max")
    run("flow n.max -o flow.json")
    assert run.json("lift choices.csv flow.json --capacity quotas.csv --from flow")["value"] == 4
    run("convert n.max --to b-matching -o g.gml")
    run("match g.gml --capacity capacity -o b.json")
    assert run.json("lift n.max b.json --from b-matching --optimal")["value"] == 4


def test_the_exported_program_has_the_same_optimum(run):
    import highspy

    run("convert choices.csv --capacity quotas.csv -o m.lp")
    highs = highspy.Highs()
    highs.silent()
    highs.readModel("m.lp")
    highs.run()
    highs.writeSolution("m.sol", 0)
    assert run.json("lift choices.csv m.sol --capacity quotas.csv --from lp")["value"] == 4


@pytest.mark.parametrize("name", ["rows.jsonl", "rows.csv"])
@pytest.mark.exhaustive
def test_a_sweep_resumes_only_with_the_same_capacities(run, name):
    Path("s.g6").write_text("C~\nD~{\n")
    rows = map(json.loads, run("batch s.g6 --capacity 2 --threads 1").stdout.splitlines())
    assert [(row["value"], row["capacity"]) for row in rows] == [(3, 2), (4, 2)]
    run(f"batch s.g6 --capacity 2 --threads 1 -o {name}")
    run(f"batch s.g6 --capacity 2 --threads 1 -o {name} --resume")
    for other in ("--capacity 3", ""):
        assert "another problem" in run(f"batch s.g6 {other} -o {name} --resume", 2).stderr
    assert [result.value for result in mmtool.sweep("s.g6", capacity={0: 0})] == [1, 2]

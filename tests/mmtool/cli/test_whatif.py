"""The command `whatif`."""

import json
from pathlib import Path

import pytest


def test_the_greatest_gain_comes_first(run):
    rows = run.json("whatif path.txt")
    assert (rows["value"], len(rows["changes"])) == (1, 3)
    assert {"edge": ["b", "c"], "value": 2, "lower_bound": 2, "status": "optimal"}.items() <= rows[
        "changes"
    ][0].items()
    assert (
        "  +1      2      2  optimal  a -> b\n" in run("whatif diamond.txt --problem flow").stdout
    )
    assert run.json("whatif path.txt --change raise --capacity 0")["changes"][0]["vertex"] == "a"


@pytest.mark.parametrize(
    "content",
    ["s t 3\nb a\n", "from,to,km,capacity\ns,t,9,3\nb,a,9,1\n", "# new\ns;t;3,0\nb;a;1\n"],
)
def test_candidates(run, content):
    Path("new").write_text(content)
    rows = run.json("whatif diamond.txt --problem uflow --add new")["changes"]
    assert [(row["edge"], row["gain"]) for row in rows] == [(["s", "t"], 3), (["b", "a"], 1)]


@pytest.mark.parametrize(
    "content, words",
    [
        ("s t 1\ns z 1\n", "new, line 2: the candidate s z ends at 'z'"),
        ("s t -1\n", "new, line 1: the candidate s t has a negative capacity"),
        ("s t x\n", "new, line 1: the number 'x'"),
        ("s t 1\ns\n", "new, line 2: a candidate needs two ends"),
        ("# none\n", "new: there is no candidate"),
    ],
)
def test_a_bad_candidate_has_its_line(run, content, words):
    Path("new").write_text(content)
    assert words in run("whatif diamond.txt --problem flow --add new", 2).stderr


@pytest.mark.parametrize(
    "content, flags, outcome",
    [
        ("to,from,capacity\nt,s,4\n", "", 5),
        ("from,to,capacity\ns,t,400\n", "--unit", 2),
        ("from,to,capacity,lanes\ns,t,1,50\n", "--column lanes", 52),
        ("from,to,capacity,reverse_capacity\nt,s,4,4\n", "", "a row of its own"),
        ("from,to,minutes\ns,t,3\n", "--column lanes --forward --length minutes", "no column"),
        ("from,to,capacity,length\ns,t,3,1\n", "--forward --length minutes", "has no length"),
    ],
)
def test_a_header_of_candidates_is_read_as_the_network_is(run, content, flags, outcome):
    Path("net.csv").write_text("from,to,capacity,lanes,minutes\ns,t,1,2,1\n")
    Path("new").write_text(content)
    command = f"whatif net.csv --add new {flags}"
    if isinstance(outcome, str):
        assert outcome in run(command, 2).stderr
    else:
        assert run.json(command)["changes"][0]["value"] == outcome


def test_stored_rows_keep_their_labels_as_text(run):
    Path("g.csv").write_text("from,to\n=1+1,b\nb,c\n")
    run("whatif g.csv -o rows.csv")
    assert Path("rows.csv").read_text().splitlines()[:2] == [
        "source,target,gain,value,lower_bound,status",
        '"\'=1+1",b,0,1,1,optimal',
    ]
    run("whatif g.csv -o rows.json")
    assert json.loads(Path("rows.json").read_text())["changes"][0]["edge"] == ["=1+1", "b"]
    assert "also the input" in run("whatif g.csv -o g.csv", 2).stderr
    assert ".json, .csv or .tsv" in run("whatif g.csv -o rows.png", 2).stderr


def test_the_limit_leaves_a_note(run):
    run("generate grid 9 9 -o grid.txt")
    done = run("whatif grid.txt --time-limit 0")
    assert "not tried" in done.stdout and "--time-limit" in done.stderr

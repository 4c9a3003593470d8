"""Sweeps with several problems or a condition, and sweeps over a family."""

import csv
import json
import math
from concurrent.futures import Future
from pathlib import Path

import networkx as nx
import pytest

import mmtool
from mmtool.batch import sweep_files, tasks
from mmtool.batch.hunting import ledger
from mmtool.batch.pools import Ticket
from tests.mmtool.test_problems import optimum

GRAPHS = nx.graph_atlas_g()[1:209]
HUNT = "batch g.g6 --problem ds --problem ids --where 'ids > ds'"
HARD = nx.random_regular_graph(3, 70, 1)


class Here:
    """A pool that solves in this process, and presses Ctrl-C after so many tasks."""

    patience, solved = math.inf, 0

    def __init__(self, work, *_):
        self.work, self.workers, self.close = work, lambda: 1, lambda: None

    def submit(self, task):
        return Ticket(task, Future())

    def wait(self, ticket, seconds):
        if Here.solved >= self.patience:
            raise KeyboardInterrupt
        Here.solved += 1
        return self.work.solve(ticket.task, None)


@pytest.fixture(autouse=True)
def here(run, monkeypatch):
    """The stream is cut into 13 tasks."""
    store("g.g6", GRAPHS)
    monkeypatch.setattr(tasks, "_SHARES", ((32, 1 / 16),))
    monkeypatch.setattr(Here, "solved", 0)
    with monkeypatch.context() as patch:
        patch.setattr(sweep_files, "pool_for", Here)
        yield patch


def store(name, graphs):
    Path(name).write_bytes(b"".join(nx.to_graph6_bytes(G, header=False) for G in graphs))


def rows_of(text):
    return [json.loads(line) for line in text.splitlines()]


def names_in(path):
    with open(path) as file:
        rows = csv.DictReader(file) if path.endswith("csv") else map(json.loads, file)
        return [row["name"] for row in rows]


def summary(done):
    return done.stdout.partition("time:")[0]


@pytest.mark.parametrize("flags", ["", "--method branch"])
def test_the_rows_and_the_summary_agree_with_exhaustive_search(run, flags):
    values = [
        [optimum(f"{kind}dominating-set", G) for kind in ("", "independent-")] for G in GRAPHS
    ]
    done = run(f"{HUNT} {flags}")
    kept = {f"g.g6:{n}": {"ds": a, "ids": b} for n, (a, b) in enumerate(values, 1) if b > a}
    assert {row["name"]: row["values"] for row in rows_of(done.stdout)} == kept != {}
    assert f"208 seen, {len(kept)} kept, 0 undecided, 0 errors" in done.stderr
    assert f"equality in ids > ds: {208 - len(kept)}\n" in done.stderr
    Path("row.json").write_text(done.stdout.splitlines()[0])
    assert "an independent dominating set" in run("verify g.g6 row.json --problem ids").stdout
    assert "--problem chooses" in run("verify g.g6 row.json", 2).stderr


@pytest.mark.parametrize("flags", ["", "--method mip"])
def test_the_facts_of_a_graph_choose_before_anything_is_solved(run, flags):
    done = run(
        f"batch g.g6 --where 'min_degree = 3 and max-degree == 3 and matching*3 >= m' {flags}"
    )
    facts = [tuple(row["instance"].values()) for row in rows_of(done.stdout)]
    assert facts == [(4, 6, 3, 3), (6, 9, 3, 3)]
    assert "equality in matching * 3 >= m: 2\n" in done.stderr


def test_several_problems_without_a_condition_keep_every_row(run):
    rows = rows_of(run("batch g.g6 --problem maximum_matching --problem eds").stdout)
    assert [row["values"]["maximum_matching"] for row in rows] == [
        len(nx.max_weight_matching(G)) for G in GRAPHS
    ]
    assert rows[-1]["results"]["eds"]["problem"] == "edge-dominating-set"
    flows = rows_of(run("batch diamond.txt --problem flow --problem uflow").stdout)
    assert flows[0]["values"] == {"flow": 1, "uflow": 1}


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--problem ds --where 'ds > gamma'", "unknown name 'gamma'"),
        ("--problem ds --where 'ds > matching'", "unknown name 'matching'"),
        ("--where 'matching + 1'", "needs a comparison"),
        ("--where 'open(n) > 1'", "unknown name 'open'"),
        ("--problem ds --problem domination", "one problem twice"),
        ("--problem ds --problem flow", "the same kind"),
    ],
)
def test_a_bad_question_is_refused_before_the_first_graph(run, flags, cause):
    assert cause in run(f"batch g.g6 {flags} -o out.jsonl", 2).stderr
    assert not Here.solved and not Path("out.jsonl").exists()


@pytest.mark.parametrize("name", ["out.jsonl", "out.csv"])
@pytest.mark.exhaustive
def test_what_is_undecided_is_kept_marked_and_retried(run, name):
    double_star = nx.Graph([(0, 1), (0, 2), (0, 3), (1, 4), (1, 5)])
    store("g.g6", [nx.path_graph(3), HARD, double_star])
    Path("g.g6").write_bytes(Path("g.g6").read_bytes() + b"C!\n")
    hunt = f"batch g.g6 --problem ds --problem ids --where 'ids > ds' -o {name}"
    assert "4 seen, 2 kept, 2 undecided, 1 error" in run(f"{hunt} --method local").stdout
    marks = [line.count('"undecided": true') + line.count(",true,") for line in open(name)]  # noqa: SIM115
    assert marks[-3:] == [1, 1, 1] and names_in(name) == ["g.g6:2", "g.g6:3", "g.g6:4"]
    assert "2 undecided" in run(f"{hunt} --retry --method local").stdout
    settled = summary(run(f"{hunt} --retry"))
    assert settled == "4 seen, 1 kept, 0 undecided, 1 error\nequality in ids > ds: 2\n"
    assert names_in(name) == ["g.g6:3", "g.g6:4"] and summary(run(f"{hunt} --resume")) == settled


@pytest.mark.parametrize("name", ["out.jsonl", "out.csv"])
def test_a_retry_keeps_the_row_with_the_smaller_gap(run, name):
    store("g.g6", [HARD])
    hunt = f"batch g.g6 --problem ds --where 'ds / 0 > 1' -o {name}"
    run(f"{hunt} --method local --time-limit 0.2")
    assert "feasible" in Path(name).read_text()
    for flags in ("", "--method local --time-limit 0.2"):
        assert "1 undecided" in run(f"{hunt} --retry {flags}").stdout
        assert "feasible" not in Path(name).read_text()


def test_a_mark_without_its_output_is_ignored(run):
    hunt = "batch g.g6 --problem ds --where 'ds > n' -o out.jsonl --resume"
    run(hunt)
    Path("out.jsonl").unlink()
    store("g.g6", GRAPHS[5:9])
    assert "4 seen" in run(hunt).stdout


def test_bounds_that_decide_need_no_proof(run):
    store("g.g6", [HARD])
    for where, count in ("ds > 5", 1), ("ds > 60", 0):
        rows = rows_of(run(f"batch g.g6 --problem ds --where '{where}' --method local").stdout)
        assert [(row["status"], row["undecided"]) for row in rows] == [("feasible", False)] * count


@pytest.mark.parametrize("name", ["out.jsonl", "out.csv"])
@pytest.mark.parametrize("damage", ["none", "old mark", "no mark", "bad mark", "cut row"])
def test_resuming_gives_the_rows_and_the_summary_of_one_run(run, monkeypatch, name, damage):
    whole = summary(run(f"{HUNT} -o whole-{name}")), names_in(f"whole-{name}")
    mark, out = Path(f".{name}.progress"), Path(name)
    for patience in (3, 9):
        early = mark.read_bytes() if patience == 9 else None
        monkeypatch.setattr(Here, "patience", 13 + patience)
        run(f"{HUNT} -o {name} --resume", 130)
    assert 0 < len(names_in(name)) < len(whole[1])
    if damage == "cut row":
        out.write_bytes(out.read_bytes()[:-9])
    elif damage == "no mark":
        mark.unlink()
    elif damage != "none":
        mark.write_bytes(early if damage == "old mark" else b'{"rows": 1')
    monkeypatch.setattr(Here, "patience", math.inf)
    assert (summary(run(f"{HUNT} -o {name} --resume")), names_in(name)) == whole
    assert Here.solved - 22 == {"none": 4, "old mark": 10}.get(damage, 13)


def test_the_mark_is_written_along_the_way(run, monkeypatch):
    saved = []
    monkeypatch.setattr(ledger, "SECONDS_BETWEEN_MARKS", -1)
    monkeypatch.setattr(ledger.saving, "save", lambda path, lines: saved.extend(lines))
    run(f"{HUNT} -o out.jsonl")
    assert {json.loads(line)["inputs"][0] for line in saved} == set(range(0, 209, 16))


@pytest.mark.parametrize("has_mark", [True, False])
def test_resuming_another_hunt_changes_nothing(run, has_mark):
    run(f"{HUNT} -o out.jsonl")
    before = Path("out.jsonl").read_bytes()
    if not has_mark:
        Path(".out.jsonl.progress").unlink()
    others = HUNT.replace(">", ">="), HUNT.replace("m ds", "m ds --problem vc"), "batch g.g6"
    for command in others:
        assert "--resume needs" in run(f"{command} -o out.jsonl --resume", 2).stderr
    for graphs in GRAPHS[::-1], GRAPHS[:20]:
        store("g.g6", graphs)
        assert "--resume needs" in run(f"{HUNT} -o out.jsonl --resume", 2).stderr
    assert Path("out.jsonl").read_bytes() == before


@pytest.mark.exhaustive
def test_processes_and_dask_give_the_same_rows(run, here):
    distributed = pytest.importorskip("distributed")
    expected = summary(run(f"{HUNT} -o a.csv")), names_in("a.csv")
    here.undo()
    assert (summary(run(f"{HUNT} -o b.csv")), names_in("b.csv")) == expected
    with distributed.LocalCluster(
        n_workers=1, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
    ) as cluster:
        done = run(f"{HUNT} -o c.csv --scheduler {cluster.scheduler_address}")
    assert (summary(done), names_in("c.csv")) == expected


@pytest.mark.parametrize(
    ("arguments", "members"),
    [
        ("grid 2..3 4..5", ["2 4", "2 5", "3 4", "3 5"]),
        ("grid n=2..6..2 n", ["2 2", "4 4", "6 6"]),
        ("kneser 2*k+1 k=1..2", ["3 1", "5 2"]),
        ("cubic 4..7", ["4", "6"]),
        ("gnp 5 0.1..0.3..0.1", ["5 0.1", "5 0.2", "5 0.3"]),
        ("circulant 9 1 2..3", ["9 1 2", "9 1 3"]),
        ("general 5 9 --seed 0..1", ["5 9", "5 9 --seed 1"]),
    ],
)
def test_the_rows_of_a_family_carry_their_parameters(run, arguments, members):
    family = arguments.split()[0]
    run(f"generate {arguments} -o f.jsonl")
    assert run(f"generate {arguments}").stdout == Path("f.jsonl").read_text()
    rows = rows_of(run("batch f.jsonl").stdout)
    assert [row["name"] for row in rows] == [f"{family} {member}" for member in members]
    for row in rows:
        alone = mmtool.generate(row["family"], *row["parameters"].values(), seed=row["seed"])
        assert row["value"] == mmtool.solve(row["problem"], alone).value
    Path("row.json").write_text(json.dumps(rows[-1]))
    run("verify f.jsonl row.json")


def test_a_family_is_resumed_and_hunted(run):
    for last in (5, 7):
        run(f"generate cycle 3..{last} -o f.jsonl")
        run("batch f.jsonl -o out.csv --resume")
        run("batch f.jsonl -o odd.jsonl --resume --where 'matching * 3 > n'")
    assert names_in("out.csv") == [f"cycle {n}" for n in range(3, 8)] and Here.solved == 10
    assert [row["parameters"] for row in rows_of(Path("odd.jsonl").read_text())] == [
        {"n": n} for n in (4, 5, 7)
    ]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("grid 5..2 2", "must ascend"),
        ("grid 2..5..0 2", "must ascend"),
        ("grid 2.. 2", "a range such as"),
        ("grid n=2..3 k", "unknown name 'k'"),
        ("grid n=2..3 n=2..3", "two ranges"),
        ("grid 1..2000 1..2000", "combinations"),
        ("grid 2..3", "takes ROWS COLUMNS"),
        ("cubic 1..3", "cubic 1: N must exceed"),
        ("path 2 --seed 0.5", "whole number"),
        ("path 2..3 -o f.gml", ".jsonl, .g6 or .s6"),
    ],
)
def test_a_bad_range_is_refused(run, arguments, cause):
    assert cause in run(f"generate {arguments}", 2).stderr


def test_the_new_families_are_what_their_names_say():
    def made(*arguments):
        return mmtool.generate(*arguments).to_networkx()

    assert nx.is_isomorphic(made("kneser", 5, 2), nx.petersen_graph())
    assert (len(made("kneser", 5, 3)), made("kneser", 5, 3).size()) == (10, 0)
    assert nx.is_isomorphic(made("permutahedron", 3), made("honeycomb", 1, 1))
    assert sorted(map(len, nx.minimum_cycle_basis(made("honeycomb", 2, 3)))) == [6] * 6
    assert sorted(map(len, nx.minimum_cycle_basis(made("permutahedron", 4)))) == [4] * 6 + [6] * 7

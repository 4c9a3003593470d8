"""`match` and `flow`."""

import gzip
import json
from decimal import Decimal
from pathlib import Path

import pytest

import mmtool
import reductions
from mmtool.cli import solve_and_print
from mmtool.cli.output import terminal


def test_the_summary_gives_the_value_the_status_and_the_solution(run):
    lines = run("match path.txt").stdout.splitlines()
    assert "maximal, not maximum" in lines[0]
    assert {"value: 1", "status: optimal (proven)", "  b c"} <= set(lines)


def test_the_result_object(run):
    result = run.json("match -", stdin=gzip.compress(b"a b\nb c\nc d\n"))
    expected = {"format_version": 1, "problem": "matching", "status": "optimal", "value": 1}
    expected |= {"lower_bound": 1, "matching": [["b", "c"]], "instance": {"nodes": 4, "edges": 3}}
    assert expected.items() <= result.items()


def test_decimals_stay_exact(run):
    assert run.json("match weighted.txt --weighted")["value"] == Decimal("0.3")
    digits = "0.12345678901234567890123"
    assert run.json("flow -", stdin=f"s t {digits}\n")["value"] == Decimal(digits)


def test_a_flow_has_a_row_for_every_arc_and_names_its_terminals(run):
    result = run.json("flow diamond.txt")
    assert [row[2] for row in result["flow"]] == [1, 0, 1, 0, 1]
    assert (result["value"], result["source"], result["sink"]) == (1, "s", "t")


def test_no_return(run):
    assert run.json("flow return.txt")["value"] == 1
    assert run.json("flow return.txt --no-return")["value"] == 2


def test_a_graph_without_edges_has_the_answer_zero(run):
    assert run.json("match -", stdin="p edge 3 0\n")["value"] == 0


def test_notes_go_to_standard_error_unless_quiet(run):
    assert "note: weighted.txt: ignored column 3" in run("match weighted.txt").stderr
    assert run("match weighted.txt --quiet").stderr == ""


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("match absent.txt", "absent.txt: No such file"),
        ("match path.txt --method best", "unknown method"),
        ("match path.txt --time-limit nan", "seconds"),
        ("match path.txt --time-limit -1", "seconds"),
        ("match path.txt --threads 0", "--threads"),
        ("match path.txt --format dto", "unknown format"),
        ("match path.txt --encoding klingon", "unknown encoding"),
        ("match path.txt -o absent/x.json", "cannot write"),
        ("match path.txt -o path.txt", "also the input"),
        ("flow path.txt", "no capacity"),
        ("flow diamond.txt --sink x", "not a node"),
        ("flow diamond.txt --sink s", "same node"),
    ],
)
def test_bad_input_is_refused_before_solving(run, monkeypatch, command, message):
    monkeypatch.setattr(
        solve_and_print, "solve_problem", lambda *_: pytest.fail("the solver was started")
    )
    result = run(command, status=2)
    assert message in result.stderr
    assert result.stdout == ""


def test_labels_cannot_drive_a_terminal_or_a_spreadsheet(run):
    Path("g.txt").write_text("\x1b[2J =1+1\n[red] \x9b31m\n")
    shown = run("match g.txt").stdout + run("match g.txt --json").stdout
    shown += run("verify g.txt -", status=1, stdin="value: 0").stdout
    assert "[red]" in shown
    assert not {"\x1b", "\x9b"} & set(shown)
    run("match g.txt -o m.csv")
    assert '"\'=1+1"' in Path("m.csv").read_text()
    run("verify g.txt m.csv")


def test_a_long_solution_is_shortened_only_on_a_terminal(run, monkeypatch):
    pairs = "".join(f"l{i} r{i}\n" for i in range(50))
    assert "l49 r49" in run("match -", stdin=pairs).stdout
    monkeypatch.setattr(terminal, "is_terminal", lambda stream: True)
    assert "and 30 more" in run("match -", stdin=pairs).stdout


@pytest.fixture
def calls(monkeypatch):
    """Record the solver's arguments; report some progress, and then act as on Ctrl-C."""
    recorded, real = [], mmtool.minimum_maximal_matching

    def interrupted(graph, weight, **settings):
        recorded.append(settings)
        settings["progress"](mmtool.Progress(0.0, None, None, note="compiling"))
        settings["progress"](mmtool.Progress(3.0, 9, 7))
        raise mmtool.Interrupted(real(graph))

    monkeypatch.setattr("mmtool.api.solving.minimum_maximal_matching", interrupted)
    return recorded


def test_ctrl_c_writes_the_best_answer(run, calls):
    run("match path.txt -o best.json", status=130)
    assert json.loads(Path("best.json").read_text())["matching"] == [["b", "c"]]


def test_reading_counts_against_the_time_limit(run, calls):
    for limit in ("", "--time-limit 0", "--time-limit inf"):
        run(f"match path.txt {limit}", status=130)
    default, none_left, unlimited = (call["time_limit"] for call in calls)
    assert 0 < default < 60
    assert (none_left, unlimited) == (0, None)


def test_live_bounds_appear_only_on_a_terminal(run, calls, monkeypatch):
    piped = run("match path.txt", status=130).stderr
    assert "note: compiling" in piped
    assert "lower bound 7" not in piped
    monkeypatch.setattr(terminal, "is_terminal", lambda stream: True)
    assert "best 9, lower bound 7" in run("match path.txt", status=130).stderr
    assert run("match path.txt --quiet", status=130).stderr == ""


def test_the_answer_is_printed_if_its_file_fails_at_the_end(run, monkeypatch):
    def full_disk(descriptor):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("os.fsync", full_disk)
    assert "  b c" in run("match path.txt -o m.json", status=2).stdout


def test_an_answer_is_not_stored_under_the_name_of_a_picture(run):
    assert "--plot" in run("match path.txt -o out.png", 2).stderr
    assert not Path("out.png").exists()


@pytest.mark.parametrize(
    "command",
    [
        "match path.txt -o x.tex",
        "flow diamond.txt -o x.gexf.gz",
        "batch path.txt -o x.tex",
        "convert path.txt --to flow --map x.tex",
    ],
)
def test_plain_lines_are_not_stored_under_another_formats_name(run, command):
    assert "cannot write x." in run(command, status=2).stderr
    assert not list(Path().glob("x.*"))


def test_an_answer_in_json_lines_is_json(run):
    run("match path.txt -o x.jsonl")
    assert json.loads(Path("x.jsonl").read_text())["value"] == 1


@pytest.mark.parametrize(
    "command",
    [
        "solve path.txt --problem ds --problem vc",
        "batch path.txt --where=n>1 --where m>1",
        "match path.txt -o a.json --output b.json",
        "convert path.txt --to lp --to flow",
    ],
)
def test_two_values_for_one_flag_are_refused(run, command):
    assert "takes one value" in run(command, status=2).stderr


def test_a_flag_may_be_repeated_where_nothing_is_lost(run):
    assert not run("solve path.txt --problem ds --problem ds --json --json").stderr
    assert "the last one holds" in run("match path.txt --time-limit 0 --time-limit 9").stderr


@pytest.mark.parametrize("form", ["txt", "csv", "tsv", "json"])
@pytest.mark.exhaustive
def test_the_rows_of_a_long_answer_keep_their_labels_and_amounts(run, form):
    labels = ["NA", "=1", "a b", "x_1", "é", "007"]
    paths = [(f"{label}{v or ''}", v % 7 / 4) for label in labels for v in range(1000)]
    arcs = [arc for v, c in paths for arc in (("s", v, c), (v, "t", c))]
    mmtool.write(reductions.as_network(arcs, "s", "t"), "n.json")
    run(f"flow n.json -o answer.{form}")
    assert run.json(f"verify n.json answer.{form}")["value"] == sum(c for _, c in paths)

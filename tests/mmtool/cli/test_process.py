"""What only a real process shows: its imports, signals and pipes."""

import json
import os
import signal
import subprocess
import sys
import time
from importlib.metadata import version
from pathlib import Path

import pytest

COMMAND = [sys.executable, "-m", "mmtool"]
PIPES = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
posix_only = pytest.mark.skipif(os.name != "posix", reason="needs signals and named pipes")


def imported_by(*arguments):
    command = [sys.executable, "-X", "importtime", *COMMAND[1:], *arguments]
    log = subprocess.run(command, check=True, **PIPES).stderr
    return {line.rpartition("|")[2].strip() for line in log.splitlines()}


def test_help_loads_no_numerical_library():
    modules = imported_by("match", "--help")
    assert "typer" in modules
    assert not modules & {"numpy", "scipy", "networkx", "numba", "highspy"}


def test_a_small_graph_loads_only_numpy(run):
    Path("g.txt").write_text("".join(f"{v} {(v + k) % 30}\n" for v in range(30) for k in (1, 7)))
    modules = imported_by("match", "g.txt")
    assert modules & {"numpy", "scipy", "networkx", "numba"} == {"numpy"}


def test_version(run):
    assert run("--version").stdout == f"mmtool {version('mmtool')}\n"


@posix_only
def test_ctrl_c_while_reading_is_quiet(run):
    os.mkfifo("slow")

    def listen_for_ctrl_c():
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    process = subprocess.Popen([*COMMAND, "match", "slow"], preexec_fn=listen_for_ctrl_c, **PIPES)
    with open("slow", "w"):  # returns once the command has opened its end
        process.send_signal(signal.SIGINT)
    assert process.communicate(timeout=30) == ("", "")
    assert process.returncode == 130


@posix_only
def test_a_closed_pipe_is_quiet(run):
    reading, writing = os.pipe()
    os.close(reading)
    done = subprocess.run([*COMMAND, "convert", "path.txt"], **PIPES | {"stdout": writing})
    os.close(writing)
    assert (done.returncode, done.stderr) == (0, "")


@pytest.mark.parametrize(
    ("typed", "offered"),
    [
        ("ma", "match"),
        ("flow --method cut", "cutting cut cutting-plane"),
        ("lift --from q", "qubo"),
    ],
)
@pytest.mark.sampled
def test_the_shell_completes_commands_and_values(typed, offered):
    words = {"COMP_WORDS": f"mmtool {typed}", "COMP_CWORD": str(len(typed.split()))}
    settings = {**os.environ, "_MMTOOL_COMPLETE": "complete_bash", **words}
    done = subprocess.run(COMMAND, env=settings, capture_output=True)
    assert done.stdout.decode().split() == offered.split()


@posix_only
def test_a_second_interrupt_does_not_lose_the_answer(run):
    script = """
import signal
from mmtool.cli import main
from mmtool.cli.output import answers, progress

def interrupting(function):
    return lambda *arguments: (signal.raise_signal(signal.SIGINT), function(*arguments))

signal.signal(signal.SIGINT, signal.default_int_handler)
progress.ProgressLine.__call__ = interrupting(lambda *_: None)
answers.Outlet.deliver = interrupting(answers.Outlet.deliver)
main()
"""
    run("generate cubic 400 -o hard.txt")
    done = subprocess.run([sys.executable, "-c", script, "match", "hard.txt", "--json"], **PIPES)
    assert done.returncode == 130
    assert run("verify hard.txt -", stdin=done.stdout).stdout.startswith("accepted")


@posix_only
@pytest.mark.parametrize(
    ("name", "moment"),
    [
        ("SIGTERM", "progress.ProgressLine.__call__"),
        ("SIGHUP", "solving.MatchingResult.verified"),
        ("SIGTERM", "answers.Outlet.deliver"),
    ],
)
@pytest.mark.sampled
def test_other_signals_keep_the_answer_whenever_they_come(run, name, moment):
    script = f"""
import signal
from mmtool.api import solving
from mmtool.cli import main
from mmtool.cli.output import answers, progress

original = {moment}
signal.signal(signal.{name}, signal.SIG_DFL)
{moment} = lambda *arguments: (signal.raise_signal(signal.{name}), original(*arguments))[1]
main()
"""
    run("generate cubic 400 -o hard.txt")
    flags = ["match", "hard.txt", "-o", "best.json", "--time-limit", "0.6", "--method", "mip"]
    done = subprocess.run([sys.executable, "-c", script, *flags], **PIPES)
    assert done.returncode == 128 + getattr(signal, name)
    assert run("verify hard.txt best.json").stdout.startswith("accepted")


@posix_only
@pytest.mark.parametrize("name", ["SIGTERM", "SIGHUP"])
@pytest.mark.sampled
def test_a_sweep_that_is_signalled_keeps_its_rows_and_warns_of_nothing(run, name):
    number, rows = getattr(signal, name), Path("rows.jsonl")
    run("generate cubic 400 -o hard.txt")
    flags = ["path.txt", "hard.txt", "-o", rows, "--method", "mip", "--threads", "1"]
    process = subprocess.Popen(
        [*COMMAND, "batch", *flags],
        start_new_session=True,
        preexec_fn=lambda: signal.signal(number, signal.SIG_DFL),
        **PIPES,
    )
    while process.poll() is None and not (rows.exists() and rows.read_text()):
        time.sleep(0.02)
    os.killpg(process.pid, number)
    summary, notes = process.communicate(timeout=30)
    assert (process.returncode, notes) == (128 + number, "note: interrupted; --resume continues\n")
    assert summary.startswith("1 instance: 1 optimal")
    assert json.loads(rows.read_text())["value"] == 1


@posix_only
def test_a_sweep_into_a_closed_pipe_counts_what_it_solved(run):
    reading, writing = os.pipe()
    os.close(reading)
    done = subprocess.run([*COMMAND, "batch", "path.txt"], **PIPES | {"stdout": writing})
    os.close(writing)
    assert "1 instance: 1 optimal" in done.stderr


def test_a_solver_that_is_left_behind_does_not_meet_the_interpreters_exit(run):
    script = """
import atexit, time
from mmtool.cli import main
from mmtool.runtime.run import Run
supervise = Run.supervise
Run.supervise = lambda run, work, bounds: supervise(run, lambda: (work(), time.sleep(600)), bounds)
atexit.register(print, "shutting down")
main()
"""
    flags = ["match", "path.txt", "--json", "--time-limit", "0"]
    done = subprocess.run([sys.executable, "-c", script, *flags], check=True, **PIPES)
    assert json.loads(done.stdout)["problem"] == "matching"


def test_a_narrow_encoding_of_standard_output_loses_no_label(run):
    Path("g.txt").write_text("Łódź 東京\n", encoding="utf-8")
    settings = {**os.environ, "PYTHONIOENCODING": "cp1252"}
    assert (
        "Łódź 東京" in subprocess.check_output([*COMMAND, "match", "g.txt"], env=settings).decode()
    )


def test_an_internal_error_has_a_status_of_its_own(run, monkeypatch):
    monkeypatch.setattr("mmtool.result.MatchingResult.verified", lambda *_: 1 / 0)
    (line,) = run("match path.txt", status=70).stderr.splitlines()
    assert line.startswith("internal error: ZeroDivisionError in test_process.py")
    monkeypatch.setenv("MMTOOL_TRACEBACK", "1")
    assert "Traceback" in run("match path.txt", status=70).stderr

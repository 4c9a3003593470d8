"""`batch`, with real worker processes."""

import asyncio
import csv
import gzip
import io
import json
import os
import queue
import signal
import socket
import subprocess
import sys
import threading
import time
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path

import networkx as nx
import pytest

from mmtool.batch.ordering import outcomes
from mmtool.batch.pools import LocalPool
from mmtool.batch.tasks import File, tasks_of
from mmtool.batch.work import Settings
from mmtool.formats.options import Options
from tests.oracles import atlas_optima

COMMAND = [sys.executable, "-m", "mmtool", "batch"]
TWO_GRAPHS = (
    "graph [ node [ id 1 ] ]\ngraph [ node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 ] ]\n"
)


def stream(graphs):
    return b"".join(nx.to_graph6_bytes(G, header=False) for G in graphs)


def rows_of(text):
    """The rows, without what differs from run to run."""
    is_json = text.startswith("{")
    rows = map(json.loads, text.splitlines()) if is_json else csv.DictReader(io.StringIO(text))
    return [{**row, "seconds": None} for row in rows]


def wait_until(condition):
    for _ in range(2400):
        if condition():
            return
        time.sleep(0.05)
    pytest.fail("waited two minutes in vain")


@pytest.fixture
def folder(run):
    Path("in/deep").mkdir(parents=True)
    Path("in/=a.txt").write_text("a b\nb c\nc d\nd d\n")
    Path("in/b.max").write_text("p max 2 1\nn 1 s\nn 2 t\na 1 2 2.5\n")
    Path("in/broken.col").write_text("p edge 2 5\ne 1 2\n")
    Path("in/deep/many.gz").write_bytes(gzip.compress(b">>graph6<<A_\r\nB!\n\n:An\nBw"))
    Path("in/two.gml").write_text(TWO_GRAPHS)
    Path("in/.hidden").write_text("x")
    return run


@pytest.mark.exhaustive
def test_a_stream_gives_result_objects_in_order(run):
    graphs, optima = zip(*atlas_optima(6), strict=True)
    done = run("batch -", stdin=stream(graphs))
    rows = rows_of(done.stdout)
    assert [row["value"] for row in rows] == list(optima)
    assert f"{len(graphs)} instances: {len(graphs)} optimal" in done.stderr
    assert f"value 2: {optima.count(2)}" in done.stderr
    Path("g.g6").write_text(rows[-1]["graph6"])
    assert rows[-1].keys() == run.json("match g.g6").keys() | {"name", "graph6"}
    run("verify g.g6 - --optimal", stdin=done.stdout.splitlines()[-1])
    slow = rows_of(run("batch - --method mip -q", stdin=stream(graphs[:30])).stdout)
    assert [row["value"] for row in slow] == list(optima[:30])


def test_bad_instances_get_rows_and_the_rest_go_on(folder):
    rows = rows_of(folder("batch in").stdout)
    assert [(row["name"], row.get("value")) for row in rows] == [
        ("in/=a.txt", 1),
        ("in/b.max", 2.5),
        ("in/broken.col", None),
        *(
            (f"in/deep/many.gz:{line}", value)
            for line, value in [(1, 1), (2, None), (4, 1), (5, 1)]
        ),
        ("in/two.gml:1", 0),
        ("in/two.gml:2", 1),
    ]
    assert rows[0]["notes"][0].startswith("dropped 1 loop")
    assert rows[2]["error"].startswith("in/broken.col, line 1: declares 5")
    assert rows[4]["error"].startswith("in/deep/many.gz, line 2:")


@pytest.mark.parametrize("output", ["in/rows.jsonl", "rows.csv"])
@pytest.mark.exhaustive
def test_resume_after_a_cut_anywhere(folder, output):
    summary = folder(f"batch in -o {output} --threads 1").stdout.splitlines()[:-1]
    whole = Path(output).read_text()
    ends = [place + 1 for place, character in enumerate(whole) if character == "\n"]
    for length in (5, ends[0], ends[4] + 9, ends[-2], ends[-1] - 1, ends[-1]):
        Path(output).write_text(whole[:length])
        assert (
            folder(f"batch in -o {output} --resume --threads 1").stdout.splitlines()[:-1] == summary
        )
        assert rows_of(Path(output).read_text()) == rows_of(whole)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("path.txt -o old.jsonl", "give --resume"),
        ("weighted.txt -o old.jsonl --resume", "line 1: this is not the row of weighted.txt"),
        ("path.txt -o old.jsonl --resume --two-sided", "of another problem"),
        ("weighted.txt -o path.txt --resume", "not a row"),
        ("path.txt -o path.txt --resume", "also an input"),
        ("path.txt missing.txt", "No such file"),
        ("path.txt --resume", "that -o names"),
        ("path.txt --problem vertex-cover --method dp", "choose from"),
    ],
)
def test_a_refusal_changes_nothing(run, arguments, message):
    Path("old.jsonl").write_text('{"name": "path.txt", "status": "optimal", "value": 1}\n{"na')
    before = {path: path.read_text() for path in Path().iterdir()}
    assert message in run(f"batch {arguments}", status=2).stderr
    assert {path: path.read_text() for path in Path().iterdir()} == before


def test_the_input_is_read_only_as_fast_as_rows_are_written(run):
    Path("many.g6").write_text("Bw\n" * 200_000)
    taken, pool = [], LocalPool(Settings(), 1, print)
    tasks = (taken.append(task) or task for task in tasks_of(["many.g6"], Options(), True, None))
    try:
        first = next(filter(None, outcomes(tasks, pool)))
    finally:
        pool.close()
    assert len(first.lines) <= 2001 and len(taken) <= 17


class Lethal(bytes):
    """Ends the process that unpickles it."""

    def __reduce__(self):
        return os._exit, (9,)


@pytest.mark.exhaustive
def test_a_dying_worker_costs_only_its_own_instance():
    tasks, pool = (
        [File("a", b"1 2\n"), File("b", Lethal()), File("c", b"1 2\n")],
        LocalPool(Settings(), 2, print),
    )
    try:
        rows = [json.loads(found.lines[0]) for found in outcomes(tasks, pool) if found]
    finally:
        pool.close()
    assert [row["status"] for row in rows] == ["optimal", "error", "optimal"]


@pytest.fixture
def slow_stream(run):
    """Enough tasks that a sweep is still running when its first rows are there."""
    graphs = [nx.gnp_random_graph(9, 0.4, seed) for seed in range(400)]
    Path("g.g6").write_bytes(stream(graphs))
    return ["g.g6", "--method", "mip", "-q"], rows_of(run("batch g.g6 --method mip").stdout)


@pytest.mark.skipif(os.name != "posix", reason="needs signals")
@pytest.mark.exhaustive
def test_resume_after_a_kill(slow_stream):
    (arguments, expected), output = slow_stream, Path("rows.jsonl")
    command = [*COMMAND, *arguments, "-o", output, "--resume"]
    for sign, status in ((signal.SIGKILL, -9), (signal.SIGINT, 130)):
        size = output.stat().st_size if output.exists() else 0
        with subprocess.Popen(
            command,
            stdout=subprocess.PIPE,
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        ) as sweep:
            wait_until(lambda size=size: output.exists() and output.stat().st_size > size)
            sweep.send_signal(sign)
            sweep.communicate(timeout=60)  # The pipe closes only once the workers have gone too.
        assert sweep.returncode == status
    assert output.read_text().count("\n") < len(expected)
    subprocess.run(command, check=True, capture_output=True)
    assert rows_of(output.read_text()) == expected


@pytest.mark.exhaustive
def test_a_cluster_that_loses_a_worker_gives_the_same_rows(slow_stream, tmp_path):
    import distributed

    (arguments, expected), output = slow_stream, Path("rows.jsonl")
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    address, elsewhere = f"tcp://127.0.0.1:{port}", tmp_path / "elsewhere"
    elsewhere.mkdir()
    local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    with ExitStack() as stack:

        def start(*command, **options):
            process = stack.enter_context(
                subprocess.Popen(command, stderr=subprocess.DEVNULL, **options)
            )
            stack.callback(process.kill)
            return process

        dask = [sys.executable, "-m", "dask"]
        start(*dask, "scheduler", "--port", str(port), *local, cwd=elsewhere)
        worker = [*dask, "worker", address, "--nthreads", "1", "--no-nanny", *local]
        workers = [start(*worker, cwd=elsewhere) for _ in range(2)]
        with distributed.Client(address, timeout=120) as client:
            client.wait_for_workers(2, timeout=120)
        sweep = start(
            *COMMAND, *arguments, "-o", output, "--scheduler", address, stdout=subprocess.DEVNULL
        )
        wait_until(lambda: output.exists() and output.stat().st_size)
        workers[0].kill()
        assert output.read_text().count("\n") < len(expected)
        assert sweep.wait(120) == 0
    assert rows_of(output.read_text()) == expected


@pytest.mark.parametrize(
    ("command", "extra"),
    [("batch path.txt --scheduler x", "cluster"), ("match path.txt --plot x.png", "plot")],
)
def test_a_missing_extra_says_how_to_install_it(run, monkeypatch, command, extra):
    monkeypatch.setattr("mmtool.extras.find_spec", lambda name: None)
    assert f"pip install '.[{extra}]'" in run(command, status=2).stderr


def test_an_empty_folder_is_an_error(run):
    Path("empty").mkdir()
    assert "holds no file" in run("batch empty", 2).stderr


@pytest.mark.parametrize("problem", ["matching", "independent-set"])
@pytest.mark.sampled
def test_an_empty_sweep_does_not_block_the_next(run, problem):
    run(f"batch - --problem {problem} -o rows.csv", stdin="")
    run("batch path.txt -o rows.csv --threads 1")
    assert [row["lower_bound"] for row in rows_of(Path("rows.csv").read_text())] == ["1"]
    assert "not empty" in run("batch path.txt -o rows.csv", status=2).stderr


@contextmanager
def slow_relay(port, delay):
    """Yield a local port that passes all it gets on to `port`, and back, each after a delay."""

    async def carry(reader, writer):
        with suppress(OSError), closing(writer):
            while data := await reader.read(1 << 20):
                await asyncio.sleep(delay)
                writer.write(data)

    async def serve(reader, writer):
        far_reader, far_writer = await asyncio.open_connection("127.0.0.1", port)
        await asyncio.gather(carry(reader, far_writer), carry(far_reader, writer))

    async def relay():
        async with await asyncio.start_server(serve, "127.0.0.1", 0) as server:
            ports.put(server.sockets[0].getsockname()[1])
            await asyncio.to_thread(is_over.wait)

    ports, is_over = queue.SimpleQueue(), threading.Event()
    threading.Thread(target=lambda: asyncio.run(relay()), daemon=True).start()
    try:
        yield ports.get(timeout=60)
    finally:
        is_over.set()


@pytest.mark.exhaustive
def test_a_sweep_ends_over_a_slow_link(run):
    import distributed

    local = {"host": "127.0.0.1", "protocol": "tcp", "dashboard_address": None}
    with (
        distributed.LocalCluster(n_workers=1, processes=False, **local) as cluster,
        slow_relay(int(cluster.scheduler_address.rpartition(":")[2]), delay=0.15) as port,
    ):
        command = [*COMMAND, "path.txt", "diamond.txt", "--scheduler", f"tcp://127.0.0.1:{port}"]
        done = subprocess.run(command, capture_output=True, text=True, timeout=120)
    assert [row["status"] for row in rows_of(done.stdout)] == ["optimal"] * 2
    assert done.returncode == 0 and "Traceback" not in done.stderr

import io
import math
import sys
from decimal import Decimal
from types import SimpleNamespace

import networkx as nx
import pytest

import mmtool
from mmtool.runtime.watching import ProgressLines


def columns(result):
    return result.to_frame().to_dict("list")


def test_the_rows_of_each_kind_of_result():
    weighted = [(1, (2, 3), Decimal("0.5")), (2.5, "x", 2)]
    found = columns(mmtool.minimum_maximal_matching(weighted, True))
    assert found == {"source": [1, 2.5], "target": [(2, 3), "x"], "weight": [Decimal("0.5"), 2]}
    assert type(found["source"][0]) is int
    arcs = [("p", "a", 2), ("q", "a", 0), ("a", "t", math.inf)]
    assert columns(mmtool.minimum_maximal_flow(arcs, ["p", "q"], "t")) == {
        "tail": ["p", "q", "a"],
        "head": ["a", "a", "t"],
        "amount": [2, 0, 2],
        "capacity": [2, 0, math.inf],
    }
    paths = columns(mmtool.minimum_maximal_uflow(arcs, "p", "t"))
    assert paths == {"path": [("p", "a", "t")], "amount": [2]}
    assert columns(mmtool.solve("vertex-cover", ["ab", "bc"])) == {"vertex": ["b"]}
    assert columns(mmtool.solve("edge-dominating-set", ["ab"])) == {
        "source": ["a"],
        "target": ["b"],
    }
    assert columns(mmtool.minimum_maximal_matching([])) == {"source": [], "target": []}


def test_keys_and_wide_amounts_are_kept():
    G = nx.MultiDiGraph([("s", "t", "old", {"capacity": 10**400})])
    found = columns(mmtool.minimum_maximal_flow(G, "s", "t"))
    assert (found["key"], found["amount"]) == (["old"], [10**400])


@pytest.mark.parametrize("problem", ["matching", "independent-set", "flow", "uflow"])
def test_the_table_is_short_and_its_labels_are_text(problem):
    if "flow" in problem:
        arcs = [arc for v in range(40) for arc in (("s", f"<i>{v}", 1), (f"<i>{v}", "t", 1))]
        result = mmtool.solve(problem, arcs, source="s", sink="t")
    else:
        result = mmtool.solve(problem, [(f"<i>{v}", f"<i>{v}" * 500) for v in range(40)])
    shown = result._repr_html_()
    assert "&lt;i&gt;" in shown and "<i>" not in shown and len(shown) < 5000
    assert f"{len(result.to_frame()) - 10} more" in shown and "<td>optimal</td>" in shown


def test_without_pandas_only_the_frame_is_refused(monkeypatch):
    monkeypatch.setitem(sys.modules, "pandas", None)
    result = mmtool.minimum_maximal_matching(["ab"])
    for subject in (result, mmtool.compare(result, 1)):
        assert "<table>" in subject._repr_html_()
        with pytest.raises(mmtool.InputError, match="pip install pandas"):
            subject.to_frame()


def report(stream, monkeypatch):
    monkeypatch.setattr(sys, "stderr", stream)
    watcher = ProgressLines()
    for value, note in [(9, None), (8, None), (8, "news"), (7, None)]:
        watcher(mmtool.Progress(0.0, value, 5, note))
    return stream.getvalue().replace("0.0 s: best ", "").replace(", lower bound 5", "")


def test_progress_moves_in_a_terminal_and_not_in_a_log(monkeypatch):
    terminal = type("Terminal", (io.StringIO,), {"isatty": lambda self: True})
    monkeypatch.setenv("TERM", "xterm")
    assert report(terminal(), monkeypatch) == "9\n\r\x1b[A\x1b[K8\nnote: news\n7\n"
    assert report(io.StringIO(), monkeypatch) == "9\nnote: news\n"
    monkeypatch.setenv("TERM", "dumb")
    assert report(terminal(), monkeypatch) == "9\nnote: news\n"


def test_progress_updates_one_output_in_a_kernel(monkeypatch):
    def display(content, **_):
        outputs.append(own := dict(content))
        return SimpleNamespace(update=lambda content, raw: own.update(content))

    outputs, stream = [], type("OutStream", (io.StringIO,), {"__module__": "ipykernel.iostream"})
    monkeypatch.setitem(sys.modules, "IPython.display", SimpleNamespace(display=display))
    assert report(stream(), monkeypatch) == "note: news\n"
    assert [own["text/plain"][7:13] for own in outputs] == ["best 8", "best 7"]

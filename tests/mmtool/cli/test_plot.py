"""`--plot` on each command."""

from pathlib import Path
from xml.etree import ElementTree

import pytest


@pytest.mark.parametrize(
    ("command", "stdin", "status", "shown"),
    [
        ("match weighted.txt --weighted", None, 0, "0.7"),
        ("match -", "p edge 0 0\n", 0, "minimum maximal matching: 0 (optimal)"),
        ("match -", '"$x^$" <b>\n', 0, "$x^$"),
        ("flow -", "s t 2\nt s 1\ns s 1\ns t 1\n", 0, "saturated cut"),
        ("uflow diamond.txt", None, 0, "minimum maximal u-flow: 1 (optimal)"),
        ("verify path.txt -", "a b\n", 1, "witness"),
        ("verify path.txt -", "a z\n", 1, "rejected: the graph has no vertex z"),
        ("verify path.txt - --optimal", "a b\nc d\n", 1, "witness"),
        ("verify path.txt - --problem vc", "b c\n", 0, "chosen vertex"),
        ("verify diamond.txt -", "path: s a t 1\n", 1, "witness"),
        ("convert path.txt --to flow", None, 0, "a network of 6 nodes and 7 arcs"),
        ("convert path.txt --to wcnf", None, 0, "constraint"),
        ("convert path.txt", None, 0, "a graph of 4 vertices and 3 edges"),
    ],
)
@pytest.mark.sampled
def test_each_kind_of_picture(run, command, stdin, status, shown):
    run(f"{command} --plot p.svg", status, stdin)
    assert shown in map(str.strip, ElementTree.parse("p.svg").getroot().itertext())


def test_the_extension_chooses_the_format(run):
    for name, magic in (("p.png", b"\x89PNG"), ("p.PDF", b"%PDF")):
        run(f"match path.txt --plot {name}")
        assert Path(name).read_bytes().startswith(magic)
    for name in ("p.jpg", "missing/p.png"):
        assert run(f"match path.txt --plot {name}", status=2).stdout == ""


def test_positions_and_no_labels(run):
    run("match path.txt --plot p.tex --positions -", stdin="a 0 0\nb 0 1\nc 0 2\nd 0 3\n")
    nodes = [line for line in Path("p.tex").read_text().splitlines() if line.startswith(r"\node")]
    assert len(nodes) == 8
    assert all(" at (0.0," in line for line in nodes)
    run("match path.txt --plot p.tex --no-labels")
    assert Path("p.tex").read_text().count(r"\node") == 4


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("match path.txt --positions xy.tex", "--positions needs --plot"),
        ("convert path.txt --no-labels", "--no-labels needs --plot"),
        ("match path.txt --plot p.tex --positions none", "none: No such file"),
        ("match - --plot p.tex --positions -", "cannot share standard input"),
        ("match path.txt --plot xy.tex --positions xy.tex", "it is also the input"),
        ("convert path.txt --plot p.tex --positions xy.tex -o xy.tex", "it is also the input"),
        ("convert path.txt --plot p.tex --positions xy.tex --map xy.tex", "a file of its own"),
        ("convert path.txt --plot p.tex --positions xy.tex --to flow", "'d' has no place"),
        ("match path.txt --plot p.tex --positions xy.tex", "'d' has no place"),
        ("verify path.txt path.txt --plot p.tex --positions xy.tex", "'d' has no place"),
    ],
)
def test_faulty_positions_are_refused_before_any_output(run, command, message):
    Path("xy.tex").write_text(places := "a 0 0\nb 1 0\nc 2 0\n")
    result = run(command, status=2)
    assert message in result.stderr
    assert (result.stdout, Path("xy.tex").read_text()) == ("", places)

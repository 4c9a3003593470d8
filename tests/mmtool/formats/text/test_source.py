"""Compression, encodings, line ends and limits."""

import bz2
import gzip
import lzma
import tracemalloc

import pytest

import mmtool
from reductions import InputError
from tests.mmtool.formats.support import edges, read

TEXT = "source,target\nZoë,José\nJosé,€\n"
EDGES = ["José-Zoë", "José-€"]
COMPRESSORS = [gzip.compress, bz2.compress, lzma.compress]


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings_and_line_ends(encoding, newline):
    notes = []
    assert edges(read(TEXT.replace("\n", newline).encode(encoding), notes=notes)) == EDGES
    assert any("encoding=" in note for note in notes) == (encoding == "cp1252")


def test_a_named_encoding():
    assert edges(read("да нет\n".encode("cp1251"), encoding="cp1251")) == ["да-нет"]


@pytest.mark.parametrize("compress", COMPRESSORS)
def test_compression_is_found_by_content_and_must_be_whole(compress):
    packed = compress(TEXT.encode())
    assert edges(read(packed, "plain.txt")) == EDGES
    with pytest.raises(InputError, match="cut short"):
        read(packed[:-9])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("p edge 1000000000000 1\ne 1 2\n", "limit"),
        ("p tw 1000000000000 1\n1 2\n", "limit"),
        ("1000000000000 1\n1 2\n", "limit"),
        ("%%MatrixMarket matrix coordinate pattern general\n1000000000000 2 0\n", "limit"),
        ("%%MatrixMarket matrix array real symmetric\n9000000 9000000\n1\n", "cut short"),
        ("*Vertices 1000000000000\n*Edges\n", "limit"),
        ("*Vertices 9000000\n*Matrix\n1\n", "entries"),
        ("<NUMBER OF NODES> 1000000000000\n<NUMBER OF LINKS> 0\n", "limit"),
        (":~~~~~~~~\n", "limit"),
        ("[" * 100_000, "nested"),
        ("graph [ " + "a [ " * 100_000, "nested"),
        ("<graphml>" + "<a>" * 100_000, "nested"),
        ('<!DOCTYPE g [<!ENTITY a "aa"><!ENTITY b "&a;&a;">]><graphml>&b;</graphml>', "entities"),
        (gzip.compress(b"1 2\n" * 2**20, mtime=0) * 1000, "bomb"),
        (b"PK\x03\x04...", "zip"),
        (bytes(range(256)), "not a text file"),
    ],
    ids=lambda value: ascii(value)[:24],
)
def test_excessive_files_are_refused_in_little_memory(content, message):
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match=message):
            read(content)
        assert tracemalloc.get_traced_memory()[1] < 64 * 2**20
    finally:
        tracemalloc.stop()


def test_a_missing_file_and_a_directory_are_input_errors(tmp_path):
    for path in (tmp_path / "absent.txt", tmp_path):
        with pytest.raises(InputError, match=path.name):
            mmtool.read(path)


def test_one_stray_byte_does_not_garble_the_rest():
    assert edges(read(TEXT.encode().replace("é".encode(), b"\xe9", 1))) == EDGES

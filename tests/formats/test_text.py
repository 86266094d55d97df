"""What must change nothing, in every format: encodings, line ends, compression and the cuts between reads."""

import bz2
import gzip
import io
import lzma

import pytest

from nlc2index.formats.detect import detection
from nlc2index.formats.io.streams import Stream
from nlc2index.formats.options import ReadOptions
from nlc2index.formats.reading import graph_batches
from nlc2index.formats.report import Report
from tests.formats.helpers import Result, read, refusal

PATHS = {
    "graph6": "Bg\n",
    "named": "Bg café\n",
    "certificate": "v1:S(vP(2v))\n",
    "csv": "name,graph6\ncafé,Bg\n",
    "edgelist": "# café\nZoë Åsa\nÅsa Ève\n",
    "dimacs": "c café\np edge 3 2\ne 1 2\ne 2 3\n",
    "adjlist": "1: 2\n2: 1 3\n3: 2\n",
    "matrix": "0 1 0\n1 0 1\n0 1 0\n",
    "graphml": '<graphml>\n<graph>\n<node id="é"/><node id="b"/><node id="c"/>\n'
    '<edge source="é" target="b"/><edge source="b" target="c"/>\n</graph>\n</graphml>\n',
    "gml": 'graph [\nname "café"\nnode [id 1] node [id 2] node [id 3]\n'
    "edge [source 1 target 2] edge [source 2 target 3]\n]\n",
    "json": '{\n"nodes": ["é", "b", "c"],\n"links": [["é", "b"], ["b", "c"]]\n}\n',
}
SAVED = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "utf-16 without a mark": lambda text: text.encode("utf-16-be"),
    "utf-32": lambda text: text.encode("utf-32"),
    "cp1252": lambda text: text.encode("cp1252"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "no last line end": lambda text: text.rstrip().encode(),
    "blank lines": lambda text: ("\n" + text.replace("\n", "\n \n")).encode(),
    "stray spaces": lambda text: (" " + text.replace("\n", " \t\n  ")).encode(),
    "gzip": lambda text: gzip.compress(text[:2].encode()) + gzip.compress(text[2:].encode()) + bytes(9),
    "bzip2": lambda text: bz2.compress(text.encode("utf-16")),
    "xz": lambda text: lzma.compress(text.encode(), preset=0),
}


def read_bytewise(content):
    file, report = io.BytesIO(content), Report(tell=lambda _: None)
    items = detection.read(Stream(lambda _: file.read(1)), "f", ReadOptions(), report)
    return Result(list(graph_batches(items, "f", report)), [], [])


@pytest.mark.parametrize("name", PATHS)
@pytest.mark.parametrize("saving", SAVED)
def test_saving_changes_nothing(name, saving):
    expected = read(PATHS[name])
    assert [sorted(graph.degrees) for graph in expected.graphs] == [[1, 1, 2]]
    content = SAVED[saving](PATHS[name])
    for result in (read(content), read_bytewise(content)):
        assert result.shapes == expected.shapes
        assert result.column("metadata") == expected.column("metadata")


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_line_numbers_hold_across_reads(end):
    assert refusal(f"DQc{end}" * 3000 + "DQ").startswith("f:3001: ")


def test_a_code_page_is_told_and_can_be_named():
    content = "a b\nb жук\n".encode("cp1251")
    assert read(content).told == [
        "f:2: not UTF-8, so read as Windows-1252; --encoding names another code page"
    ]
    result = read(content, encoding="cp1251")
    assert (result.shapes, result.told) == (["a-b b-жук"], [])
    assert refusal(content, encoding="ascii").startswith("f:2: the text is not valid ascii")


@pytest.mark.parametrize("options", [{"encoding": "rot13"}, {"format": "leda"}, {"delimiter": "ab"}])
def test_a_bad_option_is_not_skipped(options):
    assert next(iter(options)) in refusal("Bw\n", skip_bad=True, **options)


@pytest.mark.parametrize(
    "content", [b"", b"\n \n", b"\xef\xbb\xbf", b"# none\n", gzip.compress(b"", mtime=0)]
)
@pytest.mark.parametrize("format", [None, "graph6", "csv", "edgelist", "dimacs", "gml", "json", "matrix"])
def test_an_empty_input_is_no_error(content, format):
    assert read(content, format=format) == Result([], [], [])


@pytest.mark.parametrize("compress", [gzip.compress, bz2.compress, lzma.compress])
def test_damaged_compression(compress):
    content = compress(b"DQc\n" * 100)
    assert "cut short" in refusal(content[:-5])
    assert "damaged" in refusal(content + b"and then some other bytes")


@pytest.mark.parametrize(
    ("content", "name"),
    [
        ("version https://git-lfs.github.com/spec/v1\noid sha256:00\nsize 3\n", "Git LFS pointer"),
        ("\n<!DOCTYPE html>\n<html>\n", "web page"),
        ("LEDA.GRAPH\nvoid\nvoid\n", "LEDA"),
        ("% bip unweighted\n1 1\n", "bipartite KONECT"),
        ("graph TD\na --> b\n", "Mermaid"),
        ("```json\n{}\n```\n", "Markdown"),
        (b"\x28\xb5\x2f\xfd....", "zstd"),
        (b"a.g6" + bytes(253) + b"ustar\0", "tar archive"),
    ],
)
def test_foreign_files_are_named(content, name):
    assert name in refusal(content)

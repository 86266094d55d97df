"""Folders, zip archives, TU data sets, ranges and pipes."""

import gzip
import os
import threading
import zipfile
from queue import SimpleQueue

import pytest

from nlc2index.formats.io.sources import Source, expand
from nlc2index.formats.options import ReadOptions
from nlc2index.formats.ranges import read_range, split_ranges
from nlc2index.formats.reading import read_batches
from nlc2index.formats.report import Report
from tests.formats.helpers import Result, read, refusal
from tests.support.cli import run

TU = {
    "DS_A.txt": "4, 5\n1, 2\n2, 1\n5, 4\n3, 3\n",
    "DS_graph_indicator.txt": "1\n1\n1\n2\n2\n2\n",
    "DS_graph_labels.txt": "1\n-1\n",
    "DS_node_labels.txt": "0\n1\n0\n2\n2\n2\n",
    "README.txt": "What these files hold.\n",
}


def folder(path, files):
    for name, content in files.items():
        (path / name).parent.mkdir(parents=True, exist_ok=True)
        (path / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def archive(path, files, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(path / "data", "w", method) as file:
        for name, content in files.items():
            file.writestr(f"top/{name}", content)
        file.writestr("__MACOSX/top/x", b"\0\5\26\7")
    return path / "data"


@pytest.mark.parametrize("store", [folder, archive, lambda path, files: folder(path, files) / "DS_A.txt"])
def test_tu_data_set(tmp_path, store):
    path = store(tmp_path, TU)
    result = read(path)
    assert result.shapes == ["1-2 3-3", "4-5 6"]
    assert result.column("metadata") == [{"target": 1}, {"target": -1}]
    assert {batch.source for batch in result.batches} == {str(path)}
    assert result.summary == []
    assert result.told == ["TU node labels are ignored; --label auto makes them count as vertex labels"]
    assert read(path, label="auto").column("labels") == [["0", "1", "0"], ["2", "2", "2"]]


@pytest.mark.parametrize(
    ("with_edge", "first_doubted"),
    [([1, 2], 3), ([], 1), ([1, 2, 3, 4], None), ([1, 2, 3], None), ([2], None), ([1, 4], None)],
)
def test_a_tu_set_whose_edges_stop_early_gets_a_warning(tmp_path, with_edge, first_doubted):
    edges = "".join(f"{2 * graph - 1}, {2 * graph}\n{2 * graph}, {2 * graph - 1}\n" for graph in with_edge)
    folder(tmp_path, {"DS_A.txt": edges, "DS_graph_indicator.txt": "1\n1\n2\n2\n3\n3\n4\n4\n5\n"})
    warning = f"DS_A.txt: no graph from number {first_doubted} on has an edge, so this file may be cut short"
    assert [told.endswith(warning) for told in read(tmp_path).told] == ([True] if first_doubted else [])
    folder(tmp_path, {"DS_edge_labels.txt": "0\n0\n" * len(with_edge)})
    assert read(tmp_path, edge_label="auto").told == []


def test_the_edges_of_a_tu_set_can_be_read_alone(tmp_path):
    assert read(folder(tmp_path, TU) / "DS_A.txt", format="edgelist").shapes == ["1-2 3-3 4-5"]


def test_tu_with_compressed_parts_and_a_regression_target(tmp_path):
    files = {"DS_A.txt.gz": gzip.compress(b"1,2\r\n"), "DS_graph_indicator.txt": "1\n1\n".encode("utf-16")}
    result = read(folder(tmp_path, files | {"DS_graph_attributes.txt": "0.25\n"}))
    assert (result.shapes, result.column("metadata")) == (["1-2"], [{"target": 0.25}])


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("DS_A.txt", "1, 2\n3, 4\n", "DS_A.txt:2: graph 1: an edge joins graphs 1 and 2"),
        ("DS_A.txt", "1, 7\n", "DS_A.txt:1: '1, 7' has a node outside"),
        ("DS_A.txt", "1, 2\n3\n", "DS_A.txt:2: '3' is not a pair"),
        ("DS_graph_indicator.txt", "0\n", "DS_graph_indicator.txt:1: graphs are numbered from 1"),
        ("DS_graph_indicator.txt", "version https://git-lfs.github.com/spec/v1\n", "Git LFS pointer"),
        ("DS_graph_labels.txt", "1\n", "DS_graph_labels.txt: it has 1 lines for 2 graphs"),
        ("DS_node_labels.txt", "1\n", "DS_node_labels.txt: it has 1 lines for 6 nodes"),
    ],
)
def test_bad_tu_data_set(tmp_path, name, content, message):
    assert message in refusal(folder(tmp_path, TU | {name: content}), label="auto")


def test_a_folder_gives_its_data_files_in_order(tmp_path):
    files = {"b.g6": "Bw\n", "a.txt": "1 2\n", "sub/c": "A_\n", ".git/x": "?", "README.md": "Read me first."}
    folder(tmp_path, files | {f"tu/{name}": content for name, content in TU.items()})
    (tmp_path / "sub" / "loop").symlink_to(tmp_path)
    sources = list(expand([tmp_path]))
    assert [os.path.relpath(source.name, tmp_path) for source in sources] == ["a.txt", "b.g6", "sub/c", "tu"]
    assert [len(source.files) for source in sources] == [1, 1, 1, 4]
    assert read(tmp_path).column("positions") == [1, 1, 1, 1, 2]


def test_a_missing_file_is_not_skipped(tmp_path):
    assert refusal(tmp_path / "nothing", skip_bad=True).endswith("nothing: no such file or folder")


def test_positions_run_on_through_a_zip(tmp_path):
    path = archive(tmp_path, {"a.g6": "Bw\nB!\n", "b.html": "<html>", "c.gz": gzip.compress(b"A_\n")})
    assert refusal(path).startswith(f"{path}/top/a.g6:2: ")
    result = read(path, skip_bad=True)
    assert (result.records, result.column("positions")) == (["Bw", "A_"], [1, 4])
    assert result.column("metadata") == [{"file": "top/a.g6"}, {"file": "top/c.gz"}]


def test_a_zip_on_standard_input(tmp_path):
    assert len(run("cert", stdin=gzip.compress(archive(tmp_path, TU).read_bytes())).lines) == 2


def test_zips_that_are_not_read(tmp_path):
    assert "cut short" in refusal(archive(tmp_path, TU).read_bytes()[:-30])
    assert "other than deflate" in refusal(archive(tmp_path, TU, zipfile.ZIP_BZIP2))
    assert "inside another" in refusal(archive(tmp_path, {"inner": archive(tmp_path, TU).read_bytes()}))


@pytest.mark.parametrize("end", ["\n", "\r\n"])
def test_ranges_give_what_the_whole_file_gives(tmp_path, end):
    lines = [">>graph6<<Bw", *["DQc", ":Fa@x^", "DQ"] * 100, "A_"]
    path = folder(tmp_path, {"g": end.join(lines)}) / "g"
    options, told = ReadOptions(skip_bad=True), []
    parts = split_ranges(Source("as given", (str(path),)), 200, options)
    assert len(parts) > 5
    batches = [batch for part in parts for batch in read_range(part, options, Report(True, told.append))]
    joined, whole = Result(batches, told, []), read(Source("as given", (str(path),)), skip_bad=True)
    assert (joined.records, joined.told) == (whole.records, whole.told)
    assert joined.column("positions") == whole.column("positions")
    assert joined.column("lines") == whole.column("lines")


@pytest.mark.parametrize(
    "content", ["Bw\n;f\n", "Bw\n\nBw\n", "graph\nBw\n", "1 2\n", gzip.compress(b"Bw\n", mtime=0), ""]
)
def test_other_files_have_no_ranges(tmp_path, content):
    assert split_ranges(folder(tmp_path, {"g": content}) / "g", 2, ReadOptions()) is None


@pytest.mark.parametrize(
    "pieces",
    [
        [b"@\n", b"Bw\r\n", b":Ab\n"],
        [b"G???F{ star\n", b"Bw triangle\n"],
        [b"n,graph6\n8,G???F{\n", b"3,Bw\n"],
        [b"v1:v\n", b"v1:E\n"],
        [gzip.compress(b"Bw\n", mtime=0), gzip.compress(b"A_\n")],
        [b">>planar_code<<\1\0", b"\2\2\0\1\0"],
        [b'{"nodes": [0], "links": []}\n'] * 2,
    ],
)
def test_a_slow_pipe_is_answered_as_it_arrives(tmp_path, pieces):
    os.mkfifo(path := tmp_path / "pipe")
    sizes = SimpleQueue()

    def consume():
        for batch in read_batches([path], ReadOptions(simplify=True)):
            sizes.put(batch.size)

    threading.Thread(target=consume, daemon=True).start()
    with open(path, "wb", buffering=0) as pipe:
        for piece in pieces:
            pipe.write(piece)
            assert sizes.get(timeout=30) == 1

"""The meter's share follows the graphs that are done, however the input is stored."""

import bz2
import gzip
import json
import lzma
import os
import random
import zipfile

import networkx as nx
import pytest

from nlc2index.formats.io.sizes import InputSize
from nlc2index.formats.meter import Meter
from nlc2index.formats.reading import read_batches
from nlc2index.formats.report import Report
from tests.support.cli import run

COUNT = 1500


def records(count):
    """Random graph6 lines of one length, so that a share of the graphs is that share of the bytes."""
    rng = random.Random(0)
    return b"".join(b"K" + bytes(rng.choices(range(63, 127), k=11)) + b"\n" for _ in range(count))


def watched_report():
    report = Report(tell=lambda message: None)
    report.meter = Meter(lambda: None)
    return report


def check_shares(paths, count, tolerance=0.08):
    """Read everything ahead, and then compare the share of bytes with that of graphs as they are done."""
    paths, report = list(map(str, paths)), watched_report()
    total = InputSize(paths).total()
    assert sum(batch.size for batch in read_batches(paths, report=report)) == count
    assert report.meter.bytes_done < tolerance * total
    shares = []
    for _ in range(20):
        report.meter.advance(count // 20)
        shares.append(report.meter.bytes_done / total)
    assert shares == sorted(shares)
    assert shares == pytest.approx([step / 20 for step in range(1, 21)], abs=tolerance)
    assert shares[-1] == pytest.approx(1)


@pytest.mark.parametrize(
    "pack",
    [
        bytes,
        gzip.compress,
        lambda data: lzma.compress(data, preset=0),
        lambda data: gzip.compress(data[: len(data) // 2]) + gzip.compress(data[len(data) // 2 :]),
        lambda data: gzip.compress(data.decode().encode("utf-16")),
    ],
    ids=["plain", "gzip", "xz", "two gzip streams", "UTF-16 in gzip"],
)
def test_a_file_counts_by_its_bytes_on_the_disk(tmp_path, pack):
    (tmp_path / "graphs").write_bytes(pack(records(20_000)))
    check_shares([tmp_path / "graphs"], 20_000)


def test_bzip2_moves_by_its_blocks(tmp_path):
    (tmp_path / "graphs").write_bytes(bz2.compress(records(20_000) * 5, 1))
    check_shares([tmp_path / "graphs"], 100_000, tolerance=0.15)


def test_a_file_that_is_smaller_than_one_read_but_expands_to_many(tmp_path):
    (tmp_path / "graphs").write_bytes(gzip.compress(records(10) * 50_000))
    check_shares([tmp_path / "graphs"], 500_000)


def test_files_folders_and_archives_share_one_total(tmp_path):
    (tmp_path / "folder").mkdir()
    for name, count in (("a", 1000), ("empty", 0), ("folder/b", 3000), ("folder/c", 2000)):
        (tmp_path / name).write_bytes(records(count))
    with zipfile.ZipFile(tmp_path / "d.zip", "w") as archive:
        archive.writestr("stored first, read last", records(3000))
        archive.writestr("another", records(1000))
    check_shares([tmp_path / name for name in ("a", "empty", "d.zip", "folder")], 10_000)


@pytest.mark.parametrize("name", ["x.graphml", "x.gml", "x.json", "x.dimacs", "x.dot", "x.zip"])
def test_the_formats_that_can_be_written(tmp_path, name):
    assert run("select", "-o", tmp_path / name, stdin=records(300)).status == 0
    check_shares([tmp_path / name], 300, tolerance=0.12)


def test_a_table_of_the_edges_of_many_graphs(tmp_path):
    rows = (f"g{graph},{v},{v + 1}\n" for v in range(3) for graph in range(COUNT))
    (tmp_path / "x.csv").write_text("graph,source,target\n" + "".join(rows))
    check_shares([tmp_path / "x.csv"], COUNT)


def test_a_table_of_named_graphs(tmp_path):
    rows = (f"g{number:05},{line}\n" for number, line in enumerate(records(COUNT).decode().split()))
    (tmp_path / "x.csv").write_text("name,graph6\n" + "".join(rows))
    check_shares([tmp_path / "x.csv"], COUNT)


@pytest.mark.parametrize("arrays", [1, 3])
def test_json_arrays(tmp_path, arrays):
    array = json.dumps([nx.node_link_data(nx.path_graph(3))] * (COUNT // arrays))
    (tmp_path / "x.json").write_text(f"{array}\n" * arrays)
    check_shares([tmp_path / "x.json"], COUNT)


def test_an_open_graph_benchmark_set(tmp_path):
    for part, rows in (("edge", "0,1\n1,2\n"), ("num-node-list", "3\n"), ("num-edge-list", "2\n")):
        (tmp_path / f"{part}.csv").write_text(rows * 4000)
    check_shares([tmp_path], 4000)


def test_parquet(tmp_path):
    table = pytest.importorskip("pyarrow").table({"edge_index": [[[0, 1], [1, 0]]] * COUNT})
    pytest.importorskip("pyarrow.parquet").write_table(table, tmp_path / "x")
    check_shares([tmp_path / "x"], COUNT)


def test_standard_input_counts_from_where_it_stands_in_its_file(tmp_path, monkeypatch):
    (tmp_path / "x").write_bytes(records(2 * COUNT))
    with open(tmp_path / "x") as file:
        os.lseek(file.fileno(), len(records(COUNT)), os.SEEK_SET)
        monkeypatch.setattr("sys.stdin", file)
        check_shares(["-"], COUNT)


def test_a_pipe_leaves_the_total_unknown(tmp_path, monkeypatch):
    (tmp_path / "x").write_bytes(b"A_\n")
    os.mkfifo(tmp_path / "fifo")
    assert InputSize([str(tmp_path / "x"), "IheA@GUAo"]).total() == 3
    assert InputSize([str(tmp_path / "x"), str(tmp_path / "fifo")]).total() is None
    reading, writing = os.pipe()
    with open(reading) as pipe, open(writing):
        monkeypatch.setattr("sys.stdin", pipe)
        assert InputSize([str(tmp_path / "x"), "-"]).total() is None

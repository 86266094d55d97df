import gzip
import random
from pathlib import Path

import networkx as nx
import pytest

import nlc2index
from nlc2index import cluster
from nlc2index.cluster import chunks
from nlc2index.cluster.workers import Capacity
from nlc2index.core import arc_records
from nlc2index.core.errors import InputError
from nlc2index.formats.options import ReadOptions
from scripts import families
from tests.support.cli import run, run_process


def as_on_one_machine(client, *arguments, stdin=b""):
    """Asserts that status, output and messages are those of one thread, and returns them."""
    expected = run("dedup", "--jobs", 1, *arguments, stdin=stdin)
    assert run("dedup", "--scheduler", client.scheduler.address, *arguments, stdin=stdin) == expected
    return expected


def spoil(name, *numbers):
    lines = Path(name).read_bytes().splitlines(keepends=True)
    for number in numbers:
        lines[number - 1] = b"E?\n"
    Path(name).write_bytes(b"".join(lines))


@pytest.mark.parametrize(
    "flags", ["", "--canonical --duplicates", "--all-duplicates --json", "--classes", "--nlc2-only --classes"]
)
def test_options_give_the_results_of_one_machine(client, files, flags):
    outcome = as_on_one_machine(client, *flags.split(), *files)
    assert outcome.status == 0
    assert len(outcome.lines) > 50


def test_shuffled_copies_leave_exactly_the_enumeration(client, nauty, tmp_path):
    graphs = nauty("geng", "-q", "6")
    path = tmp_path / "copies.g6"
    path.write_bytes(graphs + families.shuffled(graphs * 3))
    with chunks.cut_into_chunks(client, [path], ReadOptions(), shuffled=True) as plan:
        assert len(plan) >= 8
    assert list(cluster.dedup(path, client)) == graphs.decode().split()


def test_chunks_follow_threads_input_and_memory():
    assert chunks.chunk_bytes(8 * 10**5, Capacity(2, None), shuffled=True) == 10**5 + 1
    assert chunks.chunk_bytes(2**34, Capacity(2, None), shuffled=False) == 2**21
    assert chunks.chunk_bytes(2**29, Capacity(2, None), shuffled=True) == 2**24
    assert chunks.chunk_bytes(2**34, Capacity(2, 80 * 10**6), shuffled=True) == 10**6


def test_the_library_takes_graphs_and_a_client(client):
    graphs = [nx.path_graph("abc"), nx.cycle_graph(3), nx.star_graph(2)]
    assert list(nlc2index.dedup(graphs, client=client)) == graphs[:2]


@pytest.mark.parametrize("flags", ["", "--duplicates", "--skip-bad --classes"])
def test_bad_records_are_met_in_input_order_with_file_and_line(client, files, flags):
    spoil("first.g6", 120, 149)
    spoil("second.g6", 90)
    outcome = as_on_one_machine(client, *flags.split(), *files)
    assert "first.g6:120: graph6 record of 6 vertices" in outcome.err
    assert ("second.g6:90:" in outcome.err) == ("--skip-bad" in flags) == (outcome.status == 0)


@pytest.mark.parametrize("flags", ["", "--skip-bad"])
def test_a_graph_out_of_time_is_a_bad_record(client, files, flags):
    Path("slow.g6").write_bytes(b"A_\n" + families.lines("latin-random", 2500) + b"A?\n")
    outcome = as_on_one_machine(client, "--timeout", 0.1, *flags.split(), "slow.g6", "path.edges")
    assert "slow.g6:2: no result within the timeout" in outcome.err
    assert len(outcome.lines) == (3 if flags else 1)


def test_labels_count_when_asked(client, files):
    for name, label in (("a", 1), ("b", 2), ("c", 1)):
        Path(f"{name}.dimacs").write_text(f"p edge 2 1\nn 1 {label}\nn 2 1\ne 1 2\n")
    arguments = ("--label", "auto", "--classes", "a.dimacs", "b.dimacs", "c.dimacs")
    assert len(as_on_one_machine(client, *arguments).lines) == 2


def test_standard_input_and_empty_input(client, files):
    assert as_on_one_machine(client, "--classes", stdin=Path("second.g6").read_bytes()).lines
    assert as_on_one_machine(client, "--count", "empty.g6").lines == ["0"]


def test_a_large_compressed_file_is_cut_too(client, files, monkeypatch):
    monkeypatch.setattr(chunks, "CHUNK_BYTES", 200)
    packed = gzip.compress(Path("first.g6").read_bytes())
    Path("first.gz").write_bytes(packed)
    with chunks.cut_into_chunks(client, ["first.gz"], ReadOptions(), shuffled=True) as plan:
        assert len(plan) > 1
    assert as_on_one_machine(client, "--json", "first.gz").status == 0
    Path("first.gz").write_bytes(packed[:-20])
    assert "cut short" in as_on_one_machine(client, "first.gz").err


def test_a_file_that_changed_between_runs_is_read_again(client, tmp_path):
    path = tmp_path / "graphs.g6"
    path.write_text("A_\nA?\n")
    earlier = cluster.dedup(path, client)
    assert next(earlier) == "A_"
    path.write_text("A?\nA?\n")
    assert list(cluster.dedup(path, client)) == ["A?"]


def test_a_missing_file_is_named(client, files):
    with pytest.raises(InputError, match=r"absent\.g6: no such file"):
        list(cluster.dedup([*files, "absent.g6"], client))


@pytest.mark.usefixtures("client")
def test_local_starts_its_own_cluster_and_says_nothing_of_it(files):
    assert run_process("dedup", "--scheduler", "local", "--jobs", 2, *files) == run("dedup", *files)


@pytest.mark.parametrize("flags", ["", "--canonical", "--class-ids"])
def test_rich_graphs_give_the_results_of_one_machine(client, tmp_path, flags):
    rng = random.Random(0)
    arcs = [(u, v, label) for u in range(3) for v in range(3) for label in (None, "x")]
    records = [arc_records.write(3, rng.choices(arcs, k=2)) for _ in range(150)] + [b"&BP_", b"&BX?"] * 20
    (tmp_path / "rich.txt").write_bytes(b"\n".join(records))
    assert len(set(as_on_one_machine(client, *flags.split(), tmp_path / "rich.txt").lines)) > 20


def test_class_ids_of_digraphs_in_memory(client):
    graphs = [nx.gnp_random_graph(3, 0.5, seed=seed, directed=True) for seed in range(40)]
    expected = [next(at for at, H in enumerate(graphs) if nx.is_isomorphic(G, H)) for G in graphs]
    assert nlc2index.class_ids(graphs, client=client) == expected

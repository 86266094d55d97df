import os
import socket
import time
from contextlib import contextmanager
from functools import partial
from pathlib import Path

import pytest

from nlc2index import Index, cluster
from nlc2index.canon import keys
from nlc2index.cluster import connection, workers
from nlc2index.cluster.chunk_log import Job, certify_chunk
from nlc2index.core.batch import Batch
from nlc2index.core.errors import SetupError
from nlc2index.engine import Want
from nlc2index.formats.options import ReadOptions
from scripts import families
from tests.support.cli import run

distributed = pytest.importorskip("distributed")


class DiesOnce(distributed.WorkerPlugin):
    """Ends the first worker that comes to a second task with this word in its name."""

    name = "dies-once"

    def __init__(self, word, grave):
        self.word, self.grave, self.seen = word, grave, 0

    def transition(self, key, start, finish, **details):
        if finish == "executing" and self.word in str(key):
            self.seen += 1
            if self.seen == 2 and not self.grave.exists():
                self.grave.touch()
                os._exit(1)


@contextmanager
def a_worker_dying_at(client, word):
    grave = Path("grave").resolve()
    client.register_plugin(DiesOnce(word, grave))
    try:
        yield
    finally:
        client.wait_for_workers(2, timeout=60)  # a worker that is still starting cannot drop a plugin
        client.unregister_worker_plugin(DiesOnce.name)
    assert grave.exists()


@pytest.mark.parametrize("word", ["shuffle-transfer", "conclude"])
def test_dedup_outlives_a_worker(client, files, word):
    with a_worker_dying_at(client, word):
        outcome = run("dedup", "--classes", "--scheduler", client.scheduler.address, *files)
    assert outcome == run("dedup", "--classes", *files)


@pytest.mark.filterwarnings("ignore:some pairs are listed both ways")
def test_ingest_outlives_a_worker(client, files):
    files = files[:-1]
    with Index("cluster.db") as index, Index("alone.db") as alone:
        with a_worker_dying_at(client, "certify_chunk"):
            assert index.ingest(files, certifier=cluster.certifier(client)) == alone.ingest(files)
        assert list(index.classes(members=None)) == list(alone.classes(members=None))


def test_verdicts_from_before_and_after_a_file_changed_are_not_mixed(client, files):
    graphs = cluster.dedup("first.g6", client)
    next(graphs)
    Path("first.g6").write_bytes(b"E???\n" * 150)
    client.restart_workers(list(client.nthreads()))
    with pytest.raises(SetupError, match="gave another result"):
        list(graphs)


def busy_threads(dask_worker):
    return len(dask_worker.state.executing)


def test_a_worker_drops_a_hard_graph_when_its_client_leaves(client, files):
    def wait_until(busy):
        deadline = time.monotonic() + 60
        while sum(client.run(busy_threads).values()) != busy:
            assert time.monotonic() < deadline
            time.sleep(0.05)

    batch = Batch(families.lines("latin-random", 2500) * 9, "hard.g6", range(1, 10))
    future = client.submit(partial(certify_chunk, [batch], Job(ReadOptions(), Want.CERTIFICATES, None)))
    wait_until(busy=1)
    future.cancel()
    wait_until(busy=0)


def set_pause(fraction, dask_worker):
    dask_worker.memory_manager.memory_pause_fraction = fraction


def test_workers_that_stay_paused_for_memory_are_an_error_and_no_hang(client, monkeypatch):
    monkeypatch.setattr(workers, "_QUIET_WAIT_SECONDS", 0.02)
    client.run(set_pause, 1e-9)
    try:
        never_started = client.submit(abs, -1, resources={"absent": 1})
        with pytest.raises(SetupError, match="for want of memory"):
            workers.finished(never_started)
    finally:
        client.run(set_pause, 0.8)


def set_format(number):
    keys.FORMAT = number


@pytest.mark.parametrize("command", ["dedup", "ingest"])
def test_a_worker_of_another_format_is_refused(client, files, command):
    worker = min(client.nthreads())
    client.run(set_format, keys.FORMAT + 1, workers=[worker])
    try:
        outcome = run(command, "--scheduler", client.scheduler.address, *files)
    finally:
        client.run(set_format, keys.FORMAT)
    assert (outcome.status, outcome.out) == (2, "")
    assert f"worker {worker} writes certificate format {keys.FORMAT + 1}" in outcome.err


def test_a_task_checks_the_format_too_for_a_worker_that_joins_late():
    with pytest.raises(SetupError, match="certificate format"):
        certify_chunk([], Job(ReadOptions(), 0, None, versions=(keys.FORMAT + 1, "9.0")))


def test_a_scheduler_that_does_not_answer_is_named(files, monkeypatch):
    monkeypatch.setattr(connection, "_CONNECT_SECONDS", 0.2)
    with socket.socket() as unanswered:
        unanswered.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{unanswered.getsockname()[1]}"
        outcome = run("dedup", "--scheduler", address, *files)
    assert outcome.status == 2
    assert f"cannot reach a Dask scheduler at {address}" in outcome.err


def test_the_missing_extra_is_named(files, monkeypatch):
    monkeypatch.setattr(connection, "find_spec", lambda name: None)
    outcome = run("dedup", "--scheduler", "local", *files)
    assert outcome.status == 2
    assert "extra `cluster`" in outcome.err

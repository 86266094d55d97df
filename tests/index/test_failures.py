"""Real processes that are killed, run out of disk, lose their server or get in each other's way."""

import os
import resource
import shutil
import signal
import threading

import pytest

from nlc2index import DatabaseError, Index
from nlc2index.index.ingest import commit
from nlc2index.index.store.dialects.sqlite import backend as sqlite
from nlc2index.index.store.sources import Sources
from tests.index.support import atlas, graphs_in, shuffled, sizes, start, text_of, wait_until, write
from tests.support.cli import run


@pytest.fixture(scope="module")
def records():
    """Several batches, so several transactions."""
    return shuffled(atlas(7, 7) * 12)


def finish(db, records, *arguments):
    """The index is sound and unfinished, and the same command completes it."""
    with Index(db, create=False) as index:
        before = sizes(index)[0]
        assert before < len(records)
        (done,) = run(*arguments, "--json", stdin=text_of(records)).json
        assert (done["already_filed"], done["graphs"]) == (before, len(records) - before)
        assert index.count(min_count=12, max_count=12) == 1044
        assert sizes(index) == (len(records), 1044)


@pytest.mark.parametrize("how", [signal.SIGKILL, signal.SIGINT])
def test_a_pipe_that_is_stopped(db, records, how):
    with start("ingest") as process:
        process.stdin.write(text_of(records[:-1]))
        process.stdin.flush()
        wait_until(lambda: graphs_in(db))
        process.send_signal(how)
        assert process.wait(60) == (130 if how == signal.SIGINT else -how)
        assert "Traceback" not in process.stderr.read()
    finish(db, records, "ingest")


def test_a_kill_inside_a_transaction(db, records):
    dying = """
import os, signal
from nlc2index.index.store.sources import Sources
update = Sources.update
def dying(sources, source_id, **values):
    if values["last_position"] > 10_000:
        os.kill(os.getpid(), signal.SIGKILL)
    update(sources, source_id, **values)
Sources.update = dying
"""
    with start("ingest", write("a.g6", records), prelude=dying) as process:
        assert process.wait(120) == -signal.SIGKILL
    assert graphs_in(db) > 0
    finish(db, records, "ingest", "a.g6")


def test_the_log_of_a_deleted_index_is_not_replayed():
    with Index() as index:
        index.ingest(["Bw"])
        shutil.copy("graphs.db-wal", "new.db-wal")
    with Index("new.db") as index:
        assert sizes(index) == (0, 0)


@pytest.mark.parametrize("step", ["sqlalchemy.inspect", "sqlalchemy.insert"])
def test_a_kill_while_the_index_is_created(step):
    dying = f"import os, {step.partition('.')[0]}; {step} = lambda _: os.kill(os.getpid(), 9)"
    with start("ingest", write("a.g6", ["Bw"]), prelude=dying) as process:
        assert process.wait(120) == -signal.SIGKILL
    assert run("check").status == run("ingest", "a.g6").status == 0


def test_a_disk_that_takes_no_more_bytes(records):
    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (500_000, 500_000))

    with start("ingest", write("a.g6", records), preexec_fn=limit) as process:
        assert process.wait(120) == 2
        assert "graphs.db: the disk failed or is full" in process.stderr.read()
    finish("graphs.db", records, "ingest", "a.g6")


def test_a_database_that_is_full(records, small_commits, monkeypatch):
    connect = sqlite.Sqlite._connect

    def limited(self):
        driver = connect(self)
        driver.execute("PRAGMA max_page_count = 45")
        return driver

    with monkeypatch.context() as patch:
        patch.setattr(sqlite.Sqlite, "_connect", limited)
        outcome = run("ingest", write("a.g6", records))
    assert outcome.status == 2 and "the disk is full" in outcome.err
    finish("graphs.db", records, "ingest", "a.g6")


@pytest.mark.parametrize("step", ["insert_members", "ledger"])
def test_a_server_that_restarts(server, records, small_commits, monkeypatch, step):
    db = server.new_schema()
    owner, name = (commit, step) if step == "insert_members" else (Sources, "update")
    real, calls = getattr(owner, name), []

    def restarting(*arguments, **values):
        calls.append(None)
        if len(calls) == 2:
            server.stop()
            server.start()
        return real(*arguments, **values)

    monkeypatch.setattr(owner, name, restarting)
    outcome = run("ingest", "--db", db, write("a.g6", records))
    assert outcome.status == 2 and "the connection to the server was lost" in outcome.err
    assert server.password not in outcome.err
    finish(db, records, "ingest", "--db", db, "a.g6")


def test_four_writers_and_a_reader(db, records):
    write("shared.g6", records)
    names = [write(f"{part}.g6", shuffled(atlas(6, 7)[part * 200 :], part)) for part in range(4)]
    writers = [start("ingest", "shared.g6", name, "--json") for name in names]
    wait_until(lambda: graphs_in(db) or all(writer.poll() is not None for writer in writers))
    with Index(db, create=False) as index:
        while any(writer.poll() is None for writer in writers):
            stats = index.stats()
            assert stats.graphs == sum(collection.graphs for collection in stats.collections)
            threading.Event().wait(0.01)
        outputs = [writer.communicate() for writer in writers]
        assert [writer.returncode for writer in writers] == [0] * 4, outputs
        assert sizes(index) == (len(records) + 1200 + 1000 + 800 + 600, 1200)


def test_a_writer_waits_its_turn_and_a_reader_does_not(index, db):
    index.ingest(["Bw"], "first")
    waiting = threading.Thread(target=index.ingest, args=(["Bg"], "second"))
    unread = index.classes()
    next(unread)
    with index._database.writing():
        waiting.start()
        waiting.join(0.6)  # longer than SQLite itself waits
        assert waiting.is_alive() and index.count() == 1
    waiting.join()
    assert sizes(index) == (2, 2) and list(unread) == []


def test_ctrl_c_ends_a_wait(index):
    with index._database.writing():
        threading.Timer(0.3, signal.raise_signal, [signal.SIGINT]).start()  # which goes to the timer's thread
        assert run("ingest", stdin="Bw").status == 130
    assert sizes(index) == (0, 0)


# Once Datasette is imported, sqlite3 reports the KeyboardInterrupt in its progress handler as ignored.
@pytest.mark.filterwarnings("ignore::pytest.PytestUnraisableExceptionWarning")
def test_ctrl_c_ends_a_long_statement():
    endless = "WITH RECURSIVE n(i) AS (VALUES (1) UNION ALL SELECT i FROM n) SELECT count(*) FROM n"
    with Index() as index, pytest.raises(KeyboardInterrupt), index._database.reading() as store:
        threading.Timer(0.1, os.kill, (os.getpid(), signal.SIGINT)).start()
        store._transaction.driver.execute(endless)


def test_a_server_that_is_down(server):
    server.stop()
    try:
        with pytest.raises(DatabaseError, match="cannot connect"):
            Index(server.url("postgres"))
    finally:
        server.start()

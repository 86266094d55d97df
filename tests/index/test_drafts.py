"""A new index that is built as a draft is whole or absent, and never replaces another writer's."""

import errno
import os
import signal
import threading
from pathlib import Path

import pytest

from nlc2index import Index
from nlc2index.cli.commands.index import ingest
from nlc2index.index.ingest import commit
from nlc2index.index.store import drafts
from tests.index.support import atlas, contents, sizes, sql, start, write
from tests.support.cli import run


@pytest.fixture(autouse=True)
def _always_a_draft(monkeypatch):
    monkeypatch.setattr(ingest, "_WORTH_A_DRAFT", 1)
    write("a.g6", atlas(3, 5))


def before_linking(monkeypatch, action):
    sync = drafts._sync_path

    def act_and_sync(path):
        if os.path.isfile(path):
            action()
        sync(path)

    monkeypatch.setattr(drafts, "_sync_path", act_and_sync)


@pytest.mark.usefixtures("small_commits")
def test_a_draft_gives_the_ordinary_index(monkeypatch):
    seen = []
    before_linking(monkeypatch, lambda: seen.append(os.path.exists("graphs.db")))
    files = ["a.g6", write("b.g6", atlas(5, 6))]
    assert run("ingest", *files).status == 0 and seen == [False]
    assert sorted(os.listdir()) == [*files, "graphs.db"] and os.stat("graphs.db").st_nlink == 1
    assert sql("graphs.db", "PRAGMA journal_mode") == [("wal",)]
    with Index() as index, Index("plain.db") as plain:
        plain.ingest(files)
        assert contents(index) == contents(plain) and index.check() == []


@pytest.mark.parametrize(("theirs", "added"), [("a.g6", 0), ("b.g6", 49)])
def test_a_writer_that_was_first_keeps_its_index(monkeypatch, theirs, added):
    def overtake():
        with Index() as index:
            index.ingest(theirs)

    write("b.g6", ["Bw"])
    before_linking(monkeypatch, overtake)
    assert run("ingest", "a.g6", "--json").json[0]["graphs"] == added
    with Index() as index:
        assert sizes(index) == (50 if added else 49, 49)


@pytest.mark.parametrize("mishap", ["no links", "swept away", "made while reading"])
def test_a_lost_draft_loses_no_graph(monkeypatch, mishap):
    def refuse(*_paths):
        raise PermissionError

    if mishap == "no links":
        monkeypatch.setattr(os, "link", refuse)
    elif mishap == "swept away":
        before_linking(monkeypatch, lambda: drafts.remove_drafts("graphs.db"))
    else:
        answers = iter([True, False])
        monkeypatch.setattr(drafts, "is_absent", lambda _db: next(answers))
    assert run("ingest", "a.g6", "--json").json[0]["graphs"] == 49
    with Index() as index:
        assert sizes(index) == (49, 49) and not Path(".graphs.db-drafts").exists()


@pytest.mark.parametrize(("records", "kept"), [(["Bw", "Bg", "D?"], 2), (["D?"], 0)])
def test_the_graphs_before_a_bad_record_are_committed(records, kept):
    assert run("ingest", write("bad.g6", records)).status == 2
    with Index(create=False) as index:
        assert sizes(index) == (kept, kept)


def test_the_same_command_recovers_from_a_kill():
    prelude = """
import os
from nlc2index.cli.commands.index import ingest
from nlc2index.index.store import drafts
ingest._WORTH_A_DRAFT, drafts._sync_path = 1, lambda path: os.kill(os.getpid(), 9)
"""
    with start("ingest", "a.g6", prelude=prelude) as process:
        assert process.wait() == -signal.SIGKILL
    assert sorted(os.listdir()) == [".graphs.db-drafts", "a.g6"]
    assert run("ingest", "a.g6", "--json").json[0]["graphs"] == 49
    assert sorted(os.listdir()) == ["a.g6", "graphs.db"]


def test_a_draft_that_the_disk_failed_to_take_is_not_linked(monkeypatch):
    def fail(_descriptor):
        failed.set()
        raise OSError(errno.EIO, "lost write")

    def insert_after_the_failure(*arguments):
        assert failed.wait(60)
        return insert(*arguments)

    failed, linked, insert = threading.Event(), [], commit.insert_members
    monkeypatch.setattr(os, "fsync", fail)
    monkeypatch.setattr(commit, "insert_members", insert_after_the_failure)
    monkeypatch.setattr(drafts, "_sync_path", linked.append)
    assert run("ingest", "a.g6", "--json").json[0]["graphs"] == 49 and linked == []
    with Index() as index:
        assert sizes(index) == (49, 49)

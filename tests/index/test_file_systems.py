"""SQLite on disks that are full, have no locks or lie on a network, and in versions that have faults."""

import errno
import os
import resource
import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path, PurePosixPath, PureWindowsPath

import pytest

from nlc2index import Index, SetupError
from nlc2index.index.store.dialects import base
from nlc2index.index.store.dialects.sqlite import backend as sqlite
from nlc2index.index.store.dialects.sqlite.files import file_uri
from tests.index.support import atlas, sizes, start, write

_FAILING_LOCKS = """
#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#define REFUSE_LOCKS(name) \\
  int name(int file, int command, ...) { \\
    __builtin_va_list rest; \\
    __builtin_va_start(rest, command); \\
    void *argument = __builtin_va_arg(rest, void *); \\
    if (command == F_SETLK || command == F_SETLKW || command == F_GETLK) { \\
      errno = atoi(getenv("LOCK_ERROR")); \\
      return -1; \\
    } \\
    return ((int (*)(int, int, ...))dlsym(RTLD_NEXT, #name))(file, command, argument); \\
  }
REFUSE_LOCKS(fcntl)
REFUSE_LOCKS(fcntl64)
"""


@pytest.fixture(scope="module")
def failing_locks(tmp_path_factory):
    """A library that makes every lock of a process fail."""
    if sys.platform != "linux" or not shutil.which("cc"):
        pytest.skip("needs Linux and a C compiler")
    library = tmp_path_factory.mktemp("locks") / "locks.so"
    command = ["cc", "-shared", "-fPIC", "-x", "c", "-", "-o", library, "-ldl"]
    subprocess.run(command, input=_FAILING_LOCKS, text=True, check=True)
    return library


def outcome_of(*arguments, **options):
    with start(*arguments, **options) as process:
        try:
            out, err = process.communicate("", timeout=120)
        finally:
            process.kill()
    return process.returncode, out, err


@pytest.mark.parametrize("code", [errno.ENOLCK, errno.ENOSYS], ids=errno.errorcode.get)
def test_missing_locks_are_an_error_that_says_what_to_do(failing_locks, code):
    with Index() as index:
        index.ingest(["Bw"])
    preloaded = f"{os.environ.get('LD_PRELOAD', '')} {failing_locks}"
    environment = {**os.environ, "LD_PRELOAD": preloaded, "LOCK_ERROR": str(code)}
    for command in (["stats"], ["ingest", write("a.g6", ["Bg"]), "--db", "new.db"]):
        status, _, err = outcome_of(*command, env=environment)
        assert status == 2 and "has no locks" in err and "local disk" in err, err


@pytest.mark.parametrize("crashed", [False, True])
def test_queries_need_no_free_byte(crashed):
    def forbid_writing():
        resource.setrlimit(resource.RLIMIT_FSIZE, (0, 0))

    with Index("live.db") as index:
        index.ingest(atlas(3, 4))
        if crashed:  # the graphs are in the log alone
            subprocess.run(["cp", "live.db", "graphs.db"], check=True)
            subprocess.run(["cp", "live.db-wal", "graphs.db-wal"], check=True)
    if not crashed:
        os.rename("live.db", "graphs.db")
    write("a.g6", ["Bw"])
    status, out, err = outcome_of("stats", preexec_fn=forbid_writing)
    assert status == 0 and out.startswith("15 graphs"), err
    status, out, err = outcome_of("lookup", "a.g6", preexec_fn=forbid_writing)
    assert status == 0 and out.startswith("found"), err
    status, _, err = outcome_of("ingest", "a.g6", preexec_fn=forbid_writing)
    assert status == 2 and "is full" in err
    with Index() as index:
        assert sizes(index) == (15, 15)


def test_no_commit_can_meet_a_checkpoint(monkeypatch):
    """SQLite's WAL-reset bug needs a commit by one connection during the checkpoint of another."""
    connect, rivals = sqlite.Sqlite._connect, []

    def try_to_write(statement):
        if "wal_checkpoint" in statement:
            with closing(sqlite3.connect("graphs.db", timeout=0, isolation_level=None)) as rival:
                try:
                    rival.execute("BEGIN IMMEDIATE")
                    rivals.append("could write")
                except sqlite3.OperationalError as error:
                    rivals.append(error.sqlite_errorname)

    def watched(self):
        driver = connect(self)
        driver.set_trace_callback(try_to_write)
        return driver

    monkeypatch.setattr(sqlite.Sqlite, "_connect", watched)
    monkeypatch.setattr(sqlite, "_LONGEST_LOG", 1)
    with Index() as index:
        index.ingest(atlas(3, 4))
        with index._database.writing() as store:
            assert store._transaction.driver.execute("PRAGMA wal_autocheckpoint").fetchall() == [(0,)]
    assert set(rivals) == {"SQLITE_BUSY"}


@pytest.mark.parametrize("writers_leave_gaps", [True, False])
def test_the_log_does_not_grow_without_end(monkeypatch, writers_leave_gaps):
    if not writers_leave_gaps:
        monkeypatch.setattr(sqlite.Sqlite, "_checkpoint_if_free", lambda *_: None)
    with Index() as index:
        for number in range(30):
            with index._database.writing() as store:
                store.collections.ensure(f"{number}{'x' * (1 << 19)}")
        assert Path("graphs.db-wal").stat().st_size < 12 << 20 < Path("graphs.db").stat().st_size


def test_a_writer_that_waits_says_so(index, monkeypatch):
    class GaveUp(Exception):
        pass

    def give_up(message):
        raise GaveUp(message)

    monkeypatch.setattr(base, "LONG_WAIT", 0.05)
    waiting = pytest.raises(GaveUp, match="waiting for another writer")
    with index._database.writing(), waiting, index._database.writing(tell=give_up):
        pass


def test_a_command_that_waits_says_so_and_goes_on():
    impatient = "from nlc2index.index.store.dialects import base; base.LONG_WAIT = 0"
    with Index() as index:
        with index._database.writing():
            process = start("ingest", write("a.g6", ["Bw"]), prelude=impatient)
            assert "graphs.db: waiting for another writer" in process.stderr.readline()
        assert process.communicate()[1] == "" and sizes(index) == (1, 1)


def test_an_old_sqlite_is_refused(monkeypatch):
    monkeypatch.setattr(sqlite3, "sqlite_version_info", (3, 7, 17))
    with pytest.raises(SetupError, match=r"needs SQLite 3\.24\.0 or later.* has 3\.7\.17"):
        Index()
    assert os.listdir() == []


def test_a_uri_names_no_host(tmp_path):
    assert file_uri(PureWindowsPath(r"\\server\share\a b.db")) == "file:////server/share/a%20b.db"
    assert file_uri(PureWindowsPath(r"C:\data\é?.db")) == "file:///C:/data/%C3%A9%3F.db"
    # Here two leading slashes mean the root, so SQLite itself can say whether it takes the network form.
    sqlite3.connect(file_uri(PurePosixPath(f"/{tmp_path}/a b.db")), uri=True).close()
    assert os.listdir() == ["a b.db"]

"""One PostgreSQL index and several roles, none of them a superuser, and the manual's recipes for clusters."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from nlc2index import DatabaseError, Index
from nlc2index.index.store.dialects import base
from tests.index.support import sizes, sql
from tests.support.cli import run

MANUAL = Path(__file__).resolve().parents[2] / "docs" / "cluster.md"


def recipe(language, words):
    blocks = re.findall(rf"```{language}\n(.*?)```", MANUAL.read_text(encoding="utf-8"), re.DOTALL)
    (block,) = (block for block in blocks if words in block)
    return block


def schemas_with_an_index(db):
    return sorted(row[0] for row in sql(db, "SELECT schemaname FROM pg_tables WHERE tablename = 'classes'"))


def test_the_recipe_for_a_shared_server(server):
    server.psql(recipe("sql", "CREATE DATABASE"))
    server.admit("ada", "ben", "cleo")
    ada, ben, cleo = (server.url("graphs", role) for role in ("ada", "ben", "cleo"))
    assert run("ingest", "--db", ada, "-c", "a", stdin="Bw\nBg\n").status == 0
    assert run("ingest", "--db", ben, "-c", "b", stdin="BW\nC~\n").status == 0
    assert run("compare", "a", "b", "--db", cleo, "--json").json[0]["both"] == 1
    for command in ("stats", "classes", "check", "lookup"):
        assert run(command, "--db", cleo, stdin="Bw\n").status == 0
    assert len(sql(cleo, "SELECT * FROM member_list")) == 4
    refused = run("ingest", "--db", cleo, stdin="A_\n")
    assert refused.status == 2 and "permission denied" in refused.err
    assert run("remove", "a", "--db", ben).status == run("reindex", "--db", ada).status == 0
    with Index(cleo) as index:
        assert sizes(index) == (2, 2)


def test_a_role_with_a_schema_of_its_own_takes_the_lock_of_the_shared_index(server, monkeypatch):
    db = server.new_database()
    database = db.rpartition("/")[2]
    with Index(db) as first:
        first.ingest(["Bw"])
        server.psql(
            "CREATE ROLE dora LOGIN; CREATE SCHEMA AUTHORIZATION dora;"
            " GRANT ALL ON ALL TABLES IN SCHEMA public TO dora;",
            database,
        )
        server.admit("dora")
        monkeypatch.setattr(base, "LONG_WAIT", 0)
        with Index(server.url(database, "dora")) as second:
            waiting = pytest.raises(SystemExit, match="waiting")
            with first._database.writing(), waiting, second._database.writing(tell=sys.exit):
                pass
            second.ingest(["Bg"], "more")
        assert sizes(first) == (2, 2)
    assert schemas_with_an_index(db) == ["public"]


def test_a_schema_that_is_named_first_gets_an_index_of_its_own(server):
    db = server.new_database()
    mine = f"{db}?options=-csearch_path%3DMine,public"
    with Index(db) as shared:
        shared.ingest(["Bw"])
        with pytest.raises(DatabaseError, match="the schema Mine does not exist"):
            Index(mine)
        sql(db, "CREATE SCHEMA mine")
        with pytest.raises(DatabaseError, match="no index here"):
            Index(mine, create=False)
        with Index(mine) as own:
            own.ingest(["Bg", "C~"])
            assert (sizes(own), sizes(shared)) == ((2, 2), (1, 1))
    assert schemas_with_an_index(db) == ["mine", "public"]


@pytest.mark.skipif(not shutil.which("nauty-geng"), reason="needs nauty")
def test_the_recipe_for_an_array_job(tmp_path):
    script = recipe("bash", "#SBATCH").replace("-q 11 $part/100", "-q 6 $part/2")
    script = script.replace("nlc2index ingest", f'"{sys.executable}" -m nlc2index ingest')
    (scratch := tmp_path / "scratch").mkdir()
    for part in "010":
        environment = {**os.environ, "SLURM_ARRAY_TASK_ID": part, "TMPDIR": str(scratch)}
        subprocess.run(["bash", "-c", script], env=environment, check=True, capture_output=True)
    assert sorted(os.listdir()) == ["part0.db", "part1.db", "scratch"] and os.listdir(scratch) == []
    assert run("merge", "part0.db", "part1.db").status == 0
    with Index() as index:
        assert sizes(index) == (156, 156)

"""An index of release 1.0 is read as it is, and upgraded by its first write."""

import shutil
import sqlite3
from contextlib import closing

import pytest
from sqlalchemy import MetaData, NullPool, create_engine

from nlc2index import DatabaseError, Index
from nlc2index.index.store import schema
from tests.index import fixtures
from tests.index.support import contents, sizes, sql
from tests.support.cli import run

RELEASED = fixtures.FOLDER / "schema-0001.sqlite"
QUERIES = (
    "stats",
    "stats --html report.html",
    "lookup",
    "lookup --json -c shapes",
    "lookup --missing",
    "classes --json --members 2",
    "classes --vertices 3 --connected --group-by kind",
    "compare table shapes",
    "compare table molecules --show only-b --to json",
    "check",
)


def restore_released(db):
    """Makes the stored index at this address. PostgreSQL gets its rows under the first migration."""
    if "://" not in db:
        shutil.copy(RELEASED, db)
        return
    engine = create_engine(db.replace("postgresql:", "postgresql+psycopg:"), poolclass=NullPool)
    with engine.begin() as connection, closing(sqlite3.connect(shutil.copy(RELEASED, "copy.db"))) as stored:
        stored.row_factory = sqlite3.Row
        fixtures.migrate(connection, "0001")
        tables = MetaData()
        tables.reflect(connection)
        for table in tables.sorted_tables:
            if table.name != "alembic_version":
                rows = stored.execute(f"SELECT * FROM {table.name}")
                connection.execute(table.insert(), [dict(row) for row in rows])


def revision_of(db):
    return sql(db, "SELECT version_num FROM alembic_version")[0][0]


def answers(db):
    outcomes = [run(*query.split(), "--db", db, stdin="Bg\n") for query in QUERIES]
    assert [outcome.status for outcome in outcomes] == [0] * len(QUERIES), outcomes
    return [outcome.out for outcome in outcomes]


def test_queries_leave_the_schema_and_a_write_upgrades_it(db):
    restore_released(db)
    before = answers(db)
    with Index(db) as reader, Index(db) as writer, Index("merged.db") as merged:
        merged.merge(reader)
        assert contents(merged) == contents(reader) and revision_of(db) == "0001"
        with pytest.warns(UserWarning, match="molecules was read with vertex labels"):
            writer.ingest(["&BP_"], "arcs")
        assert revision_of(db) == schema.REVISIONS[-1]
        assert "&BP_" in reader and sizes(reader) == (13, 10)
        writer.remove("arcs")
    assert answers(db) == before


def test_the_first_write_may_be_one_that_also_reads(db):
    restore_released(db)
    with Index(db) as index:
        assert index.reindex().graphs == 12 and sizes(index) == (12, 9)


def test_an_upgrade_does_not_rewrite_the_large_tables(server):
    restore_released(db := server.new_schema())
    files = "SELECT pg_relation_filenode(name) FROM unnest(ARRAY['classes', 'members', 'details']) AS name"
    before = sql(db, files), sql(db, "SELECT xmin::text, ctid::text FROM classes")
    with Index(db) as index, index._database.writing():
        pass
    assert revision_of(db) == schema.REVISIONS[-1]
    assert (sql(db, files), sql(db, "SELECT xmin::text, ctid::text FROM classes")) == before


def test_other_roles_keep_their_rights_through_an_upgrade(server):
    restore_released(db := server.new_database())
    database = db.rpartition("/")[2]
    server.psql(
        "CREATE ROLE eve LOGIN; GRANT SELECT ON ALL TABLES IN SCHEMA public TO eve;"
        " CREATE ROLE finn LOGIN; GRANT ALL ON ALL TABLES IN SCHEMA public TO finn;",
        database,
    )
    server.admit("eve", "finn")
    reader, writer = server.url(database, "eve"), server.url(database, "finn")
    before = answers(reader)
    with Index(writer) as index, Index(db) as owner:
        with pytest.raises(DatabaseError, match="only its owner tester may upgrade"):
            index.ingest(["C~"], "more")
        with pytest.warns(UserWarning, match="molecules was read with vertex labels"):
            owner.ingest(["C~"], "more")
        index.remove("more")
    assert answers(reader) == before
    for name in (*schema.metadata.tables, *schema.VIEWS):
        assert sql(reader, f"SELECT count(*) >= 0 FROM {name}") == [(True,)]

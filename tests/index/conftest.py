import pytest

from nlc2index import Index
from nlc2index.index.ingest import writer
from tests.support.postgres import Server


@pytest.fixture(scope="session")
def server():
    if not Server.available():
        pytest.skip("PostgreSQL or psycopg is not installed")
    with Server() as running:
        yield running


@pytest.fixture(autouse=True)
def _own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("NLC2INDEX_DB", raising=False)


@pytest.fixture(params=["sqlite", "postgres"])
def db(request, tmp_path, monkeypatch):
    """The address of an index that does not exist yet, on each database. Commands use it by default."""
    if request.param == "sqlite":
        address = str(tmp_path / "index.db")
    else:
        address = request.getfixturevalue("server").new_schema()
    monkeypatch.setenv("NLC2INDEX_DB", address)
    return address


@pytest.fixture
def index(db):
    with Index(db) as opened:
        yield opened


@pytest.fixture
def small_commits(monkeypatch):
    """Makes each batch a transaction of its own."""
    monkeypatch.setattr(writer, "FULL", 2)

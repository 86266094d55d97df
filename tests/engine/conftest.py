import pytest

from nlc2index import engine as engines


@pytest.fixture(params=[pytest.param("python", marks=pytest.mark.mostly_python), "kernel"])
def engine(request):
    """Each engine in turn."""
    return request.getfixturevalue("kernel") if request.param == "kernel" else engines.load("python")


@pytest.fixture
def current_engine(engine, monkeypatch):
    """Makes each engine in turn the one that the package chooses."""
    monkeypatch.setenv("NLC2INDEX_ENGINE", engine.NAME)

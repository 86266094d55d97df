"""An output's ending tells the truth, no input is replaced by another format, and errors leave no file."""

import shutil
import zipfile
from pathlib import Path

import pytest

from tests.cli.small_graphs import SAMPLE
from tests.support.cli import run

LABELS = ("--label", "auto", "--edge-label", "auto")


@pytest.fixture(autouse=True)
def in_sample(tmp_path, monkeypatch):
    shutil.copytree(SAMPLE, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    Path("path.txt").write_text("a b\nb c\nc d\n")


def contents():
    return {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}


def targets(name):
    with zipfile.ZipFile(name) as archive:
        (part,) = [part for part in archive.namelist() if part.endswith("_graph_labels.txt")]
        return archive.read(part).decode().split()


@pytest.mark.parametrize(
    "line",
    [
        "dedup sample.g6 -o new.csv",
        "dedup sample.g6 -o new.sdf",
        "dedup sample.g6 --to gml -o new.g6",
        "dedup path.txt -o path.txt",
        "dedup named.csv --canonical -o named.csv",
        "dedup named.csv --to graph6 -o named.csv",
        "dedup named.csv --count -o named.csv",
        "select path.txt -o ./path.txt",
        "select named.csv --count -o named.csv",
        "select sample.g6 -o new.csv",
        "decode path.txt -o path.txt",
        "cert path.txt -o path.txt",
        "cert . -o path.txt",
        "cert sample.g6 -o new.g6",
        "cert sample.g6 -o new.json",
        "cert sample.g6 --json -o new.csv",
        "info sample.g6 -o new.csv",
        "dedup sample.g6 missing.g6 -o new.zip",
        "dedup sample.g6 missing.g6 --to tu -o folder",
        "decode missing.g6 --to graphml",
    ],
)
def test_a_refused_output_changes_nothing(line):
    before = contents()
    outcome = run(*line.split())
    assert (outcome.status, outcome.out) == (2, "")
    assert ("missing.g6" if "missing" in line else line.split()[-1]) in outcome.err
    assert contents() == before


def test_a_table_stays_a_table_in_place():
    rows = Path("named.csv").read_text().splitlines()
    assert run("dedup", "named.csv", "-o", "named.csv").status == 0
    assert Path("named.csv").read_text().splitlines() == rows[:7] + rows[13:]


def test_the_ending_of_graph6_gets_graph6_and_a_warning_of_what_is_lost():
    assert "'name'" in run("dedup", "named.csv", "-o", "new.g6").err
    assert Path("new.g6").read_text() == run("dedup", "sample.g6").out


@pytest.mark.parametrize("flags", [(), ("--canonical",)])
@pytest.mark.parametrize("name", ["clean.zip", "shapes.zip"])
def test_a_tu_set_keeps_its_labels_and_targets(name, flags):
    certificates = run("cert", "shapes.zip", *LABELS).lines
    kept = [certificates.index(text) for text in dict.fromkeys(certificates)]
    expected = [targets("shapes.zip")[at] for at in kept]
    assert run("dedup", "shapes.zip", *LABELS, *flags, "-o", name).status == 0
    assert targets(name) == expected
    assert run("cert", name, *LABELS).lines == [certificates[at] for at in kept]


def test_labels_that_do_not_count_stay_with_their_vertices_or_get_a_warning():
    labelled = set(run("cert", "shapes.zip", *LABELS).lines)
    run("dedup", "shapes.zip", "-o", "as-given.zip")
    assert set(run("cert", "as-given.zip", *LABELS).lines) < labelled
    outcome = run("dedup", "shapes.zip", "--canonical", "-o", "canonical.zip")
    assert "left out" in outcome.err or set(run("cert", "canonical.zip", *LABELS).lines) < labelled


def test_lookup_gives_back_a_tu_set_and_keys():
    certificates = run("cert", "shapes.zip", *LABELS).lines
    run("ingest", "--db", "x.db", *LABELS, stdin=certificates[1])
    assert run("lookup", "--missing", "shapes.zip", *LABELS, "--db", "x.db", "-o", "unseen.zip").status == 0
    pairs = zip(targets("shapes.zip"), certificates, strict=True)
    assert targets("unseen.zip") == [target for target, text in pairs if text != certificates[1]]
    keys = run("cert", "--key", "sample.g6").out
    for name in ("keys", "keys.txt", "keys.g6"):
        run("lookup", "--missing", "--db", "x.db", "-o", name, stdin=keys)
        assert Path(name).read_text() == keys
    assert run("lookup", "--missing", "--db", "x.db", "-o", "keys.gml", stdin=keys).status == 2

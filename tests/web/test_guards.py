"""What the server refuses, and what it outlives."""

import csv
import io
import socket
import subprocess
from concurrent.futures import ThreadPoolExecutor
from http.client import IncompleteRead
from pathlib import Path
from xml.etree import ElementTree

import networkx as nx
import pytest

import nlc2index
from nlc2index import Index
from scripts.serving import Served
from tests.support.cli import run
from tests.test_layout import imported_by
from tests.web.conftest import ATLAS, HOSTILE, LABELLED, ODD_COLLECTION, Page, graph6, key_of

pytest.importorskip("starlette")
PETERSEN = key_of(nx.petersen_graph())


def test_the_pages_use_only_the_public_library():
    sources = (Path(nlc2index.__file__).parent / "web").rglob("*.py")
    imported = {name for path in sources for name in imported_by(path.read_text(encoding="utf-8"))}
    # `fields` is a public function, and also the name of a folder.
    assert {name.split(".")[1] for name in imported} == {
        "web",
        "fields",
    } and "nlc2index.fields.table" not in imported


def test_the_host_header_is_checked(site):
    for host in ("localhost", "127.0.0.1:9", "[::1]:8000", "graphs.test"):
        assert site.get("/api/count", host=host).status == 200
    for host in ("other.test", "localhost.other.test", "localhost:80@other.test", "192.0.2.1", ""):
        assert [site.get(path, host=host).status for path in ("/api/count", "/static/site.css")] == [400, 400]


def test_another_host_gets_a_warning(db, monkeypatch):
    """The socket is on 127.0.0.1 whatever is asked for, and nothing is served."""
    from nlc2index.web import application

    asked, create = [], socket.create_server
    monkeypatch.setattr(socket, "create_server", lambda at, **_: asked.append(at) or create(("127.0.0.1", 0)))
    monkeypatch.setattr(
        application, "run", lambda _listener, _db, hosts, *_: asked.append(hosts.allow("192.0.2.1"))
    )
    assert run("serve", "--db", db).err == ""
    assert "can read the whole index" in run("serve", "--db", db, "--host", "0.0.0.0", "--port", 81).err
    assert asked == [("127.0.0.1", 8000), False, ("0.0.0.0", 81), True]


def test_what_stops_it_from_starting_is_explained(site, db, tmp_path):
    assert "see --host and --port" in run("serve", "--db", db, "--port", site.port).err
    assert run("serve", "--db", tmp_path / "none.db").status == 2 and not list(tmp_path.iterdir())


def test_nothing_is_written(site, db):
    before = db.read_bytes()
    assert {site.get("/", method=method).status for method in ("POST", "PUT", "DELETE")} == {405}
    assert (
        site.get(f"/class/{PETERSEN}", compute="radius").status
        == site.get("/", where="radius > 1").status
        == 200
    )
    with Index(db, read_only=True) as index:
        assert "radius" not in [each.name for each in index.fields()] and db.read_bytes() == before


def test_no_request_names_a_file(site, db):
    """Each answer is the same whether the file is there or not."""
    graphs, code, by_name = db.parent / "some.g6", db.parent / "some.py", db.parent / "claw"
    texts = [str(graphs), "claw", "some.py:f", "f=some.py:f", "-"]
    names = [
        "induced",
        "free_of",
        "subgraph",
        "module",
        "where",
        "sort",
        "fields",
        "maximise",
        "smarts",
        "define",
    ]
    requests = [("/api/classes", name) for name in names]
    requests += [
        ("/api/lookup", "graph"),
        ("/picture.svg", "graph"),
        (f"/class/{PETERSEN}", "compute"),
        ("/plot", "x"),
    ]

    def answers():
        replies = [site.get(path, **{name: text}) for path, name in requests for text in texts]
        replies += (site.get(path) for path in ("/some.g6", "/static/../site.py", "/class/some.g6"))
        return [(reply.status, reply.text) for reply in replies]

    absent = answers()
    graphs.write_text("Bw\n")
    by_name.write_text("Bw\n")
    code.write_text("open('ran', 'w')\ndef f(G):\n    return 1\n")
    assert answers() == absent and not (db.parent / "ran").exists()
    assert max(status for status, _ in absent) == 404


def test_a_large_request_is_refused(site):
    assert "too large" in Page(site.get("/lookup", graph="a b\n" * 60_000), 414).text
    assert site.get("/api/classes", where=["planar"] * 300).status == 414
    assert (
        site.get("/api/lookup", graph="K100000").status == site.get("/api/classes", limit=10**6).status == 400
    )


def test_users_text_stays_text(site):
    labelled = key_of(LABELLED, "label", edge_label="label")
    pages = [site.get(path) for path in ("/overview", f"/class/{PETERSEN}", f"/class/{labelled}")]
    pages += [site.get("/", view=view, collection=ODD_COLLECTION) for view in ("table", "")]
    pages += [
        site.get(path, **{name: HOSTILE[1]})
        for path, name in [("/", "where"), ("/lookup", "graph"), ("/plot", "x")]
    ]
    for reply in pages:
        page = Page(reply, reply.status)
        assert [given for tag, given in page.elements if tag == "script"] == [
            {"type": "module", "src": "/static/site.js"}
        ]
        assert not any("onerror" in given for _, given in page.elements)
        assert "script-src 'self'" in reply.headers["content-security-policy"]
    for kind in ("picture", "decomposition"):
        svg = ElementTree.fromstring(site.get(f"/{kind}.svg", graph=labelled).text)
        assert "<svg/>" in "".join(svg.itertext()) and svg.find(".//{*}a") is None
    rows = csv.DictReader(
        io.StringIO(site.get("/download", to="csv", collection=ODD_COLLECTION, vertices=3).text)
    )
    assert [row["names"] for row in rows] == ["'=1+1"]


def test_a_download_tells_a_signed_number_from_a_formula(tmp_path):
    numbers, formulas = ["-3.5", "+2", "-1e-3", "-.5", "-inf"], ["-1+1", "+A1", "=2", "-3.5e"]
    with Index(tmp_path / "measured.db") as index:
        for vertices, value in enumerate(numbers + formulas, start=1):
            path = tmp_path / f"{vertices}.csv"
            path.write_text(f"graph6,measured\n{graph6(nx.path_graph(vertices))},{value}\n")
            index.ingest([path])
    with Served(tmp_path / "measured.db") as site:
        text = site.get("/download", to="csv", sort="vertices", fields="meta.measured").text
    found = [row["meta.measured"] for row in csv.DictReader(io.StringIO(text))]
    assert found == numbers + [f"'{formula}" for formula in formulas]


def test_the_shell_takes_a_shown_command_as_it_was_meant(site, db):
    names = [*HOSTILE, "-x", "two\nlines \x1b[201~ é\\"]
    command = Page(site.get("/", name=names, collection=ODD_COLLECTION)).command
    assert command.isprintable()
    script = 'nlc2index() { printf "%s\\0" "$@"; }\n' + command
    words = subprocess.run(["bash", "-c", script], capture_output=True, text=True, check=True).stdout.split(
        "\0"
    )
    flags = [word for name in HOSTILE for word in ("--name", name)] + ["--name=-x", "--name", names[-1]]
    assert words == ["classes", "--db", str(db), *flags, f"--collection={ODD_COLLECTION}", ""]


def test_a_hard_query_is_ended_and_the_server_goes_on(tmp_path):
    import psutil

    with Index(tmp_path / "hard.db") as index:
        index.ingest([nx.gnp_random_graph(200, 0.5, seed=1)])
    with Served(tmp_path / "hard.db", "--timeout", 2) as site, ThreadPoolExecutor() as threads:
        hard = [threads.submit(site.get, path, where="chromatic_number > 20") for path in ("/", "/download")]
        assert site.get("/api/count").json() == {"count": 1} and not any(each.done() for each in hard)
        search, download = (Page(each.result(), 422) for each in hard)
        assert "limit of 2 seconds" in search.text and "limit of 2 seconds" in download.text
        assert any(given.get("value") == "chromatic_number > 20" for _, given in search.elements)
        assert site.get("/api/count").json() == {"count": 1}
        others = psutil.Process(site.process.pid).children(recursive=True)
        assert all(each.cpu_percent(0.1) < 10 for each in others)
    assert site.process.returncode == 0
    assert [each for each in psutil.wait_procs(others, 10)[1] if each.status() != psutil.STATUS_ZOMBIE] == []


def test_a_download_that_fails_does_not_pass_for_whole(tmp_path):
    """The hard graph comes after more rows than one part holds, and more than one batch."""
    with Index(tmp_path / "late.db") as index:
        index.ingest([*map(graph6, ATLAS), graph6(nx.gnp_random_graph(200, 0.5, seed=1))])
    with Served(tmp_path / "late.db", "--timeout", 2) as site, pytest.raises(IncompleteRead):
        site.get("/download", to="jsonl", sort="vertices", fields=["chromatic_number", "10 ** 4000 + edges"])


@pytest.mark.parametrize("kind", ["sqlite", "postgres"])
def test_it_answers_while_an_ingest_runs(kind, request, tmp_path):
    db = tmp_path / "growing.db" if kind == "sqlite" else request.getfixturevalue("server").new_schema()
    paths = [
        "/",
        "/?where=girth+>+3&view=table",
        "/plot",
        "/overview",
        f"/class/{key_of('@')}",
        "/download?to=csv",
    ]
    with Index(db) as index, Served(db, "--timeout", 60) as site, ThreadPoolExecutor(3) as threads:
        assert "0 isomorphism classes" in Page(site.get("/overview")).text
        index.ingest(["@"], "first")
        with index._database.writing():
            replies = list(threads.map(site.get, paths))
        writing = threads.submit(
            lambda: [index.ingest(map(graph6, ATLAS[at::8]), f"part {at}") for at in range(8)]
        )
        replies += threads.map(site.get, paths)
        writing.result()
        assert {reply.status for reply in replies} == {200}
        assert site.get("/api/count").json() == {"count": len(ATLAS)}
        if kind == "postgres":
            assert not any(request.getfixturevalue("server").password in reply.text for reply in replies)

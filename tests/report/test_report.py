import re
import shutil
import subprocess
import sys
from html.parser import HTMLParser

import pytest

from nlc2index.core import graph6
from nlc2index.core.graph import Graph
from tests.support.cli import run

AWKWARD = "</title><script>x()</script><img src=y>\"'&amp;"
TRIANGLE, PATH, OTHER_PATH, PETERSEN = "Bw", "Bg", "BW", "IheA@GUAo"


class Page(HTMLParser):
    """The elements of a page, and the text and table rows of each section."""

    def __init__(self, html):
        super().__init__()
        self.elements, self.text, self.rows, self._section, self._in_cell = [], {}, {}, "top", False
        self.feed(html)

    def handle_starttag(self, tag, attrs):
        self.elements.append((tag, dict(attrs)))
        if tag == "section":
            self._section = dict(attrs)["id"]
        elif tag == "tr":
            self.rows.setdefault(self._section, []).append([])
        elif tag in ("td", "th"):
            self.rows[self._section][-1].append("")
            self._in_cell = True

    def handle_endtag(self, tag):
        self._in_cell &= tag not in ("td", "th")

    def handle_data(self, data):
        self.text[self._section] = self.text.get(self._section, "") + data
        if self._in_cell:
            self.rows[self._section][-1][-1] += data


def report(folder, collections):
    db, path = folder / "a&<b>.db", folder / "report.html"
    for name, content in collections.items():
        assert run("ingest", "--db", db, "--collection", name, stdin=content).status == 0
    assert run("stats", "--db", db, "--html", path).status == 0
    return path


def page_of(path):
    return Page(path.read_text(encoding="utf-8"))


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    cell = '"' + AWKWARD.replace('"', '""') + '"'
    train = f"graph,target,{cell}\n{PATH},yes,{cell}\n{OTHER_PATH},no,b\n{PATH},no,b\n{TRIANGLE},yes,b\n"
    test = f"graph,target\n{TRIANGLE},yes\n{PETERSEN},no\nCh,no\n"
    return report(tmp_path_factory.mktemp("report"), {"train": train, AWKWARD: test})


def assert_complete(page):
    assert page.rows["sizes"][1:] == [
        ["3", "5", "2", "2", "0", "0", ""],
        ["4", "1", "1", "0", "1", "0", ""],
        ["10", "1", "1", "0", "0", "1", ""],
    ]
    assert page.rows["collections"][-2:] == [[AWKWARD, "3", "1 (33.3%)"], ["train", "1 (50.0%)", "2"]]
    assert re.findall(r"(\d) graphs · cograph3 vertices, (\d) edges", page.text["repeated"]) == [
        ("3", "2"),
        ("2", "3"),
    ]
    assert ["target", "1", "2", "7"] in page.rows["disagreements"]
    assert {"no (×2), yes (×1)", f"b (×2), {AWKWARD} (×1)"} <= {
        row[-1].strip() for row in page.rows["disagreements"]
    }
    tags = [tag for tag, _ in page.elements]
    assert tags.count("svg") == tags.count("figure") == 4
    assert not {"script", "img", "iframe"} & set(tags)


def test_the_page_holds_the_figures_and_names_stay_text(written):
    assert_complete(page_of(written))


def test_the_page_refers_to_nothing_outside_itself(written):
    links = [
        value
        for _, given in page_of(written).elements
        for name, value in given.items()
        if name in ("src", "href")
    ]
    assert all(link.startswith("data:") for link in links)
    assert not re.search(r"url\(|@import", written.read_text(encoding="utf-8"))


def test_a_browser_sees_the_same(written, tmp_path):
    browser = shutil.which("chromium") or pytest.skip("Chromium is not installed")
    flags = ["--headless", "--no-sandbox", "--disable-gpu", "--disable-background-networking"]
    flags += [
        "--host-resolver-rules=MAP * ~NOTFOUND",
        f"--user-data-dir={tmp_path}",
        "--enable-logging=stderr",
    ]
    done = subprocess.run([browser, *flags, "--dump-dom", written.as_uri()], capture_output=True, timeout=120)
    assert_complete(Page(done.stdout.decode()))
    assert b":CONSOLE" not in done.stderr


def test_an_empty_index(tmp_path):
    assert "0isomorphism classes" in page_of(report(tmp_path, {"nothing": ""})).text["top"]


def test_many_sizes_and_collections_need_no_extra(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    monkeypatch.setitem(sys.modules, "numpy", None)
    sizes = b"".join(graph6.encode(Graph(n)) + b"\n" for n in [*range(30), 200, 6000] * 2)
    large = b"".join(graph6.encode(Graph(n)) + b"\n" for n in (0, 200, 6000))
    page = page_of(report(tmp_path, {"sizes": sizes, **{f"part {k}": large for k in range(10)}}))
    assert page.rows["sizes"][1][:3] == ["0–1", "14", "2"]
    assert "55 pairs" in page.text["collections"]
    assert "too large to draw" in page.text["repeated"]
    assert "image" in [tag for tag, _ in page.elements]


def test_a_card_of_a_disagreement_names_the_graphs_of_each_value(written):
    rows = [row[0] for row in page_of(written).rows["disagreements"]]
    assert rows[rows.index("no") :][:4] == ["no", "train, <stdin>: #2, #3", "yes", "train, <stdin>: #1"]


def test_rich_classes_are_called_what_they_are(tmp_path):
    page = page_of(report(tmp_path, {"rich": "v1:T(3v)\nv1:C{e[%3Cimg%3E]}(2v)\nv1:T(700v)\n" * 2}))
    assert "digraph3 vertices, 3 arcs" in page.text["repeated"]
    assert "graph with edge labels2 vertices, 1 edgeedge '<img>'" in page.text["repeated"]
    assert "too large to draw" in page.text["repeated"]
    assert "img" not in [tag for tag, _ in page.elements]

"""The manual's paths for Datasette, which answers in this process."""

import asyncio
import re

import pytest

from nlc2index import Index
from tests.manual.pages import PAGES, ROOT

PATHS = re.findall(r"^\| `(/graphs/.*?)`", PAGES["docs/classes.md"], re.MULTILINE)


def test_the_recipe():
    app = pytest.importorskip("datasette.app")
    with Index("graphs.db") as index:
        index.ingest(ROOT / "docs" / "sample" / "named.csv")
        index.compute("girth", "planar", "automorphisms")

    async def fetch(paths):
        client = app.Datasette(["graphs.db"]).client
        return [await client.get(path) for path in paths]

    as_json = [path.replace("?", ".json?_shape=objects&") for path in PATHS]
    responses = asyncio.run(fetch([*as_json, *PATHS]))
    assert [response.status_code for response in responses] == [200] * 6
    by_girth, facets, members = (response.json() for response in responses[:3])
    assert [row["automorphisms"] for row in by_girth["rows"]] == [120, 120, 10]  # Petersen, star and pentagon
    assert {one["value"]: one["count"] for one in facets["facet_results"]["planar"]["results"]} == {
        1: 7,
        0: 1,
    }
    assert [row["position"] for row in members["rows"]] == [1]

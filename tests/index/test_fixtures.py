import shutil
from pathlib import Path

import pytest

from nlc2index import Index
from tests.index import fixtures
from tests.index.support import sizes


@pytest.mark.parametrize("fixture", sorted(fixtures.FOLDER.glob("*.sqlite")), ids=lambda path: path.stem)
def test_an_index_of_every_released_schema_still_serves(fixture, index):
    shutil.copy(fixture, "old.db")
    with Index("old.db", create=False) as old:
        index.merge(old)
        for one in (old, index):
            assert sizes(one) == (12, 9)
            assert [match.count for match in one.lookup_many(fixtures.SHAPES)] == [1, 1, 3, 1, 1, 1]
            first, second = one.lookup(fixtures.MOLECULES[0], label="atom").members
            assert (first.labels, first.names) == (["C", "C", "O"], ["C0", "C1", "O2"])
            assert (first.metadata, second.metadata) == ({"name": "ethanol"}, {"toxic": True})
            assert one.compare("table", "shapes").both == 1
            Path("table.csv").write_bytes(fixtures.TABLE.encode())
            with pytest.warns(UserWarning, match="already ingested"):
                assert one.ingest("table.csv", "table").graphs == 0
                assert one.ingest(fixtures.MOLECULES, "molecules", label="atom").graphs == 0
            with pytest.warns(UserWarning, match="molecules was read with (vertex labels|--label atom)"):
                assert one.ingest(["Bw", "A?"], "new").new_classes == 1


def test_the_stored_fields_of_release_1_2_still_serve(index):
    shutil.copy(fixtures.FOLDER / "schema-0006.sqlite", "old.db")
    fields = ["girth", "chordal", "spanning_trees", "known_as", "size", "density"]
    with Index("old.db", create=False) as old:
        index.merge(old)
        for one in (old, index):
            assert {field.name: field.classes for field in one.fields()}.items() >= {(f, 9) for f in fields}
            (found,) = one.classes(where="size == 10 and density == 15 / 11", fields=fields)
            assert [found.fields[name] for name in fields] == [5, False, 2000, "Petersen", 10, 15 / 11]
            assert one.check() == []

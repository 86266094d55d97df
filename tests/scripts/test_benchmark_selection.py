"""The benchmark's rows for `select`, on tiny inputs. No test here depends on how fast anything is."""

import pytest

from scripts.bench import selection
from scripts.bench.main import main
from tests.support.fields import COUNTG


def test_there_is_a_row_for_each_field_that_pickg_has():
    assert selection.TESTS.keys() >= COUNTG.keys()


@pytest.mark.parametrize(("flag", "is_wrong"), [("-b", False), ("-~b", True)])
def test_our_graphs_are_compared_with_the_peers(flag, is_wrong, nauty, monkeypatch, tmp_path, capsys):
    nauty("geng", "-q", "1")
    monkeypatch.setitem(selection.TESTS, "bipartite", ("bipartite", flag))
    main(["select/bipartite-j1", "--cache", str(tmp_path), "--order", "6", "--repeats", "1"])
    row = capsys.readouterr().out.splitlines()[-1]
    if "skipped" in row:
        pytest.skip(row)
    assert "FAILED" not in row and ("WRONG" in row) == is_wrong

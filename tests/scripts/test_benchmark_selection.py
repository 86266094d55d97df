"""The benchmark's rows for `select`, on tiny inputs. No test here depends on how fast anything is."""

import pytest

from scripts.bench.main import main
from scripts.bench.rows import selection
from tests.support.fields import COUNTG


def test_there_is_a_row_for_each_field_that_pickg_has():
    assert selection.TESTS.keys() >= COUNTG.keys()


@pytest.mark.parametrize(("flag", "is_wrong"), [("-b", False), ("-~b", True)])
def test_our_graphs_are_compared_with_the_peers(
    flag, is_wrong, benchmark_peer, monkeypatch, tmp_path, capsys
):
    monkeypatch.setitem(selection.TESTS, "bipartite", ("bipartite", flag))
    main(["select/bipartite-j1", "--cache", str(tmp_path), "--order", "6", "--repeats", "1"])
    row = capsys.readouterr().out.splitlines()[-1]
    assert "skipped" not in row
    assert "FAILED" not in row and ("WRONG" in row) == is_wrong

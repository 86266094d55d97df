"""The rows for molecules, `info`, `decode` and `lookup` pass right answers and catch wrong ones."""

import pytest

from scripts.bench.bench import Bench
from scripts.bench.rows import answering, molecules


@pytest.fixture
def bench(tmp_path):
    (tmp_path / "scratch").mkdir()
    return Bench(tmp_path, tmp_path / "scratch", 1, 0.001, 5, True, False, False, None, ())


def fault_of(module, bench, name):
    (row,) = (row for row in module.rows(bench) if row.name == name)
    return row.measure().fault


def test_certificates_that_lose_the_atoms_are_caught(bench, monkeypatch):
    monkeypatch.setattr(molecules, "_MOLECULES", 24)
    assert fault_of(molecules, bench, "atoms") is None
    monkeypatch.setattr(molecules, "_with_atoms", molecules._without_labels)
    assert fault_of(molecules, bench, "atoms") == "a certificate does not decode to its molecule"


@pytest.mark.parametrize("name", ["info", "decode", "lookup"])
def test_answers_in_the_wrong_order_are_caught(bench, benchmark_peer, monkeypatch, name):
    assert fault_of(answering, bench, name) is None
    compared = answering._compared

    def reversing(*arguments):
        result, output = compared(*arguments), bench.scratch / "ours"
        output.write_bytes(b"".join(reversed(output.read_bytes().splitlines(keepends=True))))
        return result

    monkeypatch.setattr(answering, "_compared", reversing)
    assert fault_of(answering, bench, name)

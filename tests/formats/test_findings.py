"""What the fuzzer has found, and a short round of it."""

from itertools import islice
from unittest.mock import Mock

import pytest

from nlc2index import engine
from nlc2index.core.errors import SetupError
from nlc2index.formats.codecs import runs
from nlc2index.formats.options import ReadOptions
from scripts.fuzzing import fast_paths, main, targets
from tests.formats.helpers import read
from tests.formats.test_text import read_bytewise


def test_a_line_of_a_form_feed_is_blank():
    assert read("a b\n\f\nb c\n").shapes == ["a-b b-c"]
    assert read("b\n\f", skip_bad=True).summary == ["skipped 1 bad record"]


def test_utf16_without_a_mark_may_start_with_a_blank_line():
    for encoding in ("utf-16-be", "utf-16-le"):
        assert read_bytewise("\nBw\n".encode(encoding)).records == ["Bw"]


@pytest.mark.parametrize("name", targets.TARGETS)
def test_a_short_round_finds_nothing(name):
    if name in targets.KERNEL_TARGETS:
        try:
            engine.load("kernel")
        except SetupError:
            pytest.skip("the kernel is not built")
    assert [finding for finding in islice(main.fuzz(name, seed=0), 250) if finding] == []


def test_each_first_input_of_rows_has_a_run(kernel, monkeypatch):
    monkeypatch.setenv("NLC2INDEX_ENGINE", "kernel")
    monkeypatch.setattr(fast_paths, "random_options", lambda _: ReadOptions())
    skip, taken = runs.Lines.skip, []
    monkeypatch.setattr(runs.Lines, "skip", lambda lines, run: (taken.append(run), skip(lines, run)))
    for data in fast_paths.files_of_rows():
        taken.clear()
        fast_paths.rows(data)
        assert taken, data


@pytest.mark.parametrize(
    ("name", "function", "wrong"),
    [
        ("certificate-runs", "decode_run", (0, b"Bw\n")),
        ("objects", "pack_labelled", (b"Bw\n", None, None, False)),
    ],
)
def test_a_wrong_fast_path_is_found(kernel, monkeypatch, name, function, wrong):
    monkeypatch.setenv("NLC2INDEX_ENGINE", "kernel")
    monkeypatch.setattr(kernel, function, Mock(return_value=wrong))
    assert next(main.fuzz(name, seed=0))[0].startswith("AssertionError")


def test_the_fuzzer_finds_and_shrinks_a_planted_fault(monkeypatch):
    def target(data):
        assert b"\xff" not in data
        return ""

    monkeypatch.setitem(targets.TARGETS, "planted", (target, lambda: [b"some harmless bytes"]))
    assert next(filter(None, islice(main.fuzz("planted", seed=0), 10_000)))[1] == b"\xff"

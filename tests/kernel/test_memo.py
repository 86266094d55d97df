"""A memo must give the results that certifying gives, whatever it has seen before."""

import random
from concurrent.futures import ThreadPoolExecutor

import pytest

from nlc2index.core import graph6
from nlc2index.engine import Want
from nlc2index.index.new_members import WANT
from tests.support import rich


def batches_of(lines, size):
    return [b"".join(line + b"\n" for line in lines[at : at + size]) for at in range(0, len(lines), size)]


@pytest.mark.parametrize("threads", [1, 4])
def test_copies_among_rich_large_and_bad_records(kernel, threads):
    rng = random.Random(threads)
    graphs = [rich.mixed(rng.randint(1, 19), rng) for _ in range(600)]
    lines = [graph6.encode(rich.shuffled(graph, rng)) for graph in graphs * 4] + [b"D?", b"?", b"!"] * 20
    rng.shuffle(lines)
    batches, memo = [b"", *batches_of(lines, 50)], kernel.native.Memo()
    with ThreadPoolExecutor(threads) as pool:
        results = list(pool.map(lambda text: kernel.certify(text, None, WANT, memo=memo), batches))
    assert results == [kernel.certify(text, None, WANT) for text in batches]
    assert 100 < memo.recalled < 1800


def test_each_class_on_8_vertices_is_certified_once(kernel, nauty):
    text, memo = nauty("geng", "-q", "8"), kernel.native.Memo()
    first = kernel.certify(text, None, WANT, memo=memo)
    assert memo.recalled == 0 and first == kernel.certify(text, None, WANT)
    assert kernel.certify(nauty("ranlabg", "-q", "-S1", stdin=text), None, WANT, memo=memo) == first
    assert memo.recalled > 12_000


@pytest.mark.parametrize(
    ("labels", "want"),
    [([["a", "b", "a"]], WANT), (None, WANT | Want.FORMS), (None, WANT | Want.NLC2_ONLY), (None, Want.KEYS)],
)
def test_labels_and_other_columns_pass_it_by(kernel, labels, want):
    memo = kernel.native.Memo()
    kernel.certify(b"Bg\n", None, WANT, memo=memo)
    assert kernel.certify(b"Bg\n", labels, want, memo=memo) == kernel.certify(b"Bg\n", labels, want)
    assert memo.recalled == 0


def test_it_gives_up_where_nothing_repeats(kernel, nauty):
    memo = kernel.native.Memo()
    batches = batches_of(nauty("geng", "-q", "9").split()[:150_000], 50_000)
    results = [kernel.certify(text, None, WANT, memo=memo) for text in [*batches, batches[0]]]
    assert memo.recalled == 0
    assert results[0] == results[3] and results[2] == kernel.certify(batches[2], None, WANT)

"""The grammar of rich graphs: other spellings are refused, and the limits hold before anything is built."""

import random

import pytest

from nlc2index.canon.canonical import canonise
from nlc2index.canon.grammar.decoding import decode
from nlc2index.core.errors import Code, InputError
from tests.support import rich


@pytest.mark.parametrize(
    ("tree", "cause"),
    [
        ("o{e}", "left out"),
        ("o{}", "left out"),
        ("v{2e}", "the end of the certificate"),
        ("o{ee}", "with a count for repeats"),
        ("o{1e[a]}", "with a count for repeats"),
        ("o{e[a]e}", "order of texts"),
        ("C{e}(2v)", "with P or S"),
        ("C{2e}(v)", "two items or more"),
        ("C{2e}(vC{2e}(2v))", "cannot be the child"),
        ("T(vT(2v))", "cannot be the child"),
        ("T{e}{}(2v)", "left out"),
        ("T{}{2e}(2v)", "other order"),
        ("R{}{e}Nx8(2x2(ab))", "left out"),
        ("R{2e}{e}Nx8(2x2(ab))", "other order"),
        ("R{}{2e}S(2v)", "expected"),
        ("D2[W]", "three modules or more"),
        ("D3{e}[c]", "left out"),
        ("D3{e}{2e}[H4]", "no pair uses"),
        ("D3[cc]", "has 1 digits"),
        ("D3[_]", "D is for a directed quotient"),
        ("D3[01.0111.]", "as a matrix"),
        ("U3{e}{2e}[_]", "beyond the palette"),
        ("U3{2e}{e}[O]", "must ascend"),
    ],
)
def test_other_spellings_are_refused(tree, cause):
    with pytest.raises(InputError, match=cause):
        decode("v1:" + tree)


@pytest.mark.parametrize(
    "tree", ["o{999999999999e}", "C{900e}(900v)", "T(9000v)", "R{e}{2e}Nx8(2x2(aP(900v)b))"]
)
def test_a_short_text_cannot_pass_the_limit(tree):
    with pytest.raises(InputError) as raised:
        decode("v1:" + tree, max_edges=100_000)
    assert raised.value.code == Code.TOO_MANY_EDGES


def test_the_limit_never_refuses_a_graph_within_it():
    rng = random.Random(1)
    for _ in range(150):
        graph = rich.mixed(rng.randint(2, 16), rng)
        certificate, size = canonise(graph).certificate, graph.m + graph.loop_count
        assert decode(certificate, max_edges=size).m == graph.m
        if graph.m:
            with pytest.raises(InputError, match="more edges than the limit"):
                decode(certificate, max_edges=(graph.m - 1) // 2)

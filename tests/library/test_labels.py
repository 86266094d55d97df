"""A label keeps its whole value, and the library warns where labels are probably not what was meant."""

import dataclasses
import datetime
import os
import subprocess
import sys
import warnings
from collections import Counter, OrderedDict, defaultdict, deque, namedtuple
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

import nlc2index
from nlc2index import InputError, certificate, certificates
from nlc2index.formats.labels import label_text

Pair = namedtuple("Pair", "left right")


@dataclasses.dataclass
class Atom:
    features: object


def edge(*values):
    G = nx.path_graph(2)
    nx.set_node_attributes(G, dict(enumerate(values)), "x")
    return G


FAITHFUL = [
    *("C", "wait...", 7, 10**30, 2.5, True, b"x", 1j, Fraction(1, 3), datetime.date(2020, 1, 2), range(3)),
    *([1, "a", None], (1,), (), set(), {1, 2, 3}, frozenset({2}), {"a": [1.0], "b": {}}, deque([1])),
    *(Pair(1, "b"), Atom((1, 2)), Counter("abb"), np.int64(3), np.float32(0.1), np.float64(1e-7), np.True_),
    *(np.str_("a"), np.array([1, 0]), np.arange(1000), np.eye(3), np.array([0.5, np.nan, -np.inf])),
    *(np.array([0.1, 2], "f4"), np.array([1e-9, 1]), np.array(["a", "b"]), np.array([True]), np.array(3)),
    *(np.array([1 + 2j]), [np.array([0.1], "f4")]),
]


@pytest.mark.parametrize("value", FAITHFUL, ids=lambda value: type(value).__name__)
def test_a_faithful_str_stays_under_any_print_options(value):
    released = str(value)
    with np.printoptions(precision=0, threshold=1, linewidth=9, legacy="1.13", formatter={"all": hex}):
        assert label_text(value) == released


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (np.array([0.5, 10]), "[ 0.5 10. ]"),
        (np.array([1 / 3]), "[0.3333333333333333]"),
        (np.array([1e7], "f4"), "[10000000.0]"),
        (np.float32(1e7), "1e+07"),
        ((np.int64(1), np.float64(2), np.False_), "(np.int64(1), np.float64(2.0), np.False_)"),
        ({"b", 10, "a", 9, (1,)}, "{9, 10, 'a', 'b', (1,)}"),
        (defaultdict(int, b=1, a=2), "{'a': 2, 'b': 1}"),
        (OrderedDict(b=1, a=2), "OrderedDict([('b', 1), ('a', 2)])"),
    ],
)
def test_texts_that_must_not_move_with_a_package(value, text):
    assert label_text(value) == text


@pytest.mark.parametrize(
    "wrap", [lambda v: v, lambda v: [v], lambda v: {"k": (v,)}, Atom, lambda v: Pair(v, 1)]
)
def test_different_arrays_get_different_texts(wrap):
    rng = np.random.default_rng(0)
    arrays = list(np.eye(1433)[700:703])
    for dtype in ("f2", "f4", "f8"):
        for array in (rng.random((6, 3)).round(2) * 10.0 ** rng.integers(-3, 4, (6, 1))).astype(dtype):
            arrays += [array, np.nextafter(array, np.inf, dtype=dtype)]
    assert len({label_text(wrap(array)) for array in arrays}) == len(arrays)


def test_sets_and_dictionaries_have_one_text_in_every_process():
    script = "from nlc2index.formats.labels import *; print(label_text([dict.fromkeys({*'abc'}, {*'xyz'})]))"
    environments = ({**os.environ, "PYTHONHASHSEED": seed} for seed in "123")
    texts = {subprocess.check_output([sys.executable, "-c", script], env=env) for env in environments}
    assert texts == {b"[{'a': {'x', 'y', 'z'}, 'b': {'x', 'y', 'z'}, 'c': {'x', 'y', 'z'}}]\n"}


def test_values_without_a_faithful_text_are_refused():
    class Shortened:
        def __repr__(self):
            return "Shortened(1, 2, ...)"

    endless = []
    endless.append(endless)
    for value in (object(), [edge], Shortened(), nx.path_graph(2), endless, Atom(object())):
        with pytest.raises(InputError, match=r"attribute 'x'.*cannot be a label"):
            certificate(edge(value), "x")


@pytest.mark.parametrize("values", [(1, 1.0), ([1, 2], [1.0, 2.0]), ((1,), (np.int64(1),))])
def test_one_number_in_two_spellings_gets_one_warning(values):
    with pytest.warns(UserWarning, match="both occur") as caught:
        assert len(set(certificates([edge(value) for value in values] * 2, "x"))) == 2
    assert len(caught) == 1


def test_spellings_are_compared_across_two_graphs_and_in_an_edge_index():
    with pytest.warns(UserWarning, match="both occur"):
        assert not nlc2index.is_isomorphic(edge(1), edge(1.0), "x")
    with pytest.warns(UserWarning, match="both occur"):
        certificate({"edge_index": [[], []], "x": [1, 1.0]}, "x")


def test_tensors_keep_all_their_values():
    class Tensor:
        def __init__(self, values):
            self.shape, self.tolist = values.shape, values.tolist

    assert [label_text(Tensor(row)) for row in np.eye(2)] == ["[1.0, 0.0]", "[0.0, 1.0]"]


def test_no_warning_without_cause():
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        certificates([edge(1, 10), edge(1.05, 100.0), edge("1.0.0", "1.0.1")], "x")
        certificate(nx.karate_club_graph(), [], edge_label=[])
        nlc2index.is_nlc2(nx.karate_club_graph())


@pytest.mark.parametrize(
    "call",
    [
        certificate,
        nlc2index.orbits,
        lambda G: nlc2index.is_isomorphic(G, G),
        lambda G: certificate(nx.DiGraph(G)),
        lambda G: list(nlc2index.dedup([nx.path_graph(3), *[G] * 50])),
    ],
)
def test_ignored_attributes_get_one_warning_each_at_the_callers_line(call):
    with pytest.warns(UserWarning) as caught:
        call(nx.karate_club_graph())
    messages = sorted(str(warning.message).partition(" are ignored")[0] for warning in caught)
    assert messages == ["edge attributes ('weight')", "node attributes ('club')"]
    assert {warning.filename for warning in caught} == {__file__}


def test_a_readers_warning_is_at_the_callers_line(tmp_path):
    (tmp_path / "bad.g6").write_text("Bw\nDQ\nBw\n")
    with pytest.warns(UserWarning, match="skipped") as caught:
        list(nlc2index.read_graphs(tmp_path / "bad.g6", skip_bad=True))
    assert caught[0].filename == __file__


def test_a_warning_from_a_readers_thread_is_at_the_callers_line(tmp_path):
    (tmp_path / "bad.g6").write_text("Bw\n" * 500 + "DQ\nBw\n")
    with nlc2index.Index(":memory:") as index, pytest.warns(UserWarning, match="skipped") as caught:
        index.ingest(tmp_path / "bad.g6", skip_bad=True, jobs=2)
    assert {warning.filename for warning in caught} == {__file__}

"""No false "no leaks": graphs that were read with other settings are never compared without a warning."""

import warnings
from pathlib import Path

import networkx as nx
import pytest

from nlc2index import Index, certificate
from tests.index import fixtures
from tests.index.fixtures import MOLECULES
from tests.index.support import write
from tests.index.test_upgrade import restore_released
from tests.support.cli import run

DIFFERENCES = [
    (["--label", "atom"], "with --label atom", "without vertex labels"),
    (["--edge-label", "bond"], "with --edge-label bond", "without edge labels"),
    *(([flag], f"with {flag}", f"without {flag}") for flag in ("--simplify", "--directed", "--multigraph")),
]


def mismatches_of(action):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        action()
    found = [warning for warning in caught if "may not be recognised" in str(warning.message)]
    assert all(warning.filename == __file__ for warning in found)
    return [str(warning.message) for warning in found]


def graphml(name, size):
    graph = nx.path_graph(size)
    nx.set_node_attributes(graph, "C", "atom")
    nx.set_edge_attributes(graph, "single", "bond")
    nx.write_graphml(graph, name)
    return name


@pytest.mark.parametrize("piped", [False, True])
@pytest.mark.parametrize(("flags", "one", "other"), DIFFERENCES)
def test_each_command_names_both_settings(flags, one, other, piped):
    def ingest(name, *more):
        source = [] if piped else [name]
        return run("ingest", *source, *more, stdin=Path(name).read_bytes())

    assert one not in ingest(graphml("a.graphml", 3), "-c", "train", *flags).err
    outcomes = [
        run("lookup", graphml("b.graphml", 4)),
        run("lookup", "--missing", "b.graphml"),
        ingest("b.graphml", "-c", "test"),
        run("compare", "train", "test"),
        run("compare", "train", "test", "--show", "both"),
        run("stats", "--html", "report.html"),
    ]
    for outcome in outcomes:
        assert f"collection train was read {one}, but " in outcome.err and other in outcome.err, outcome
    assert f"collection train was read {one}, but collection test {other}" in Path("report.html").read_text()


def test_the_library_warns_at_the_callers_line(index):
    index.ingest(MOLECULES, "labelled", label="atom")
    graph = MOLECULES[0]
    for action in (
        lambda: graph in index,
        lambda: index.lookup(certificate(graph)),
        lambda: list(index.lookup_many([graph] * 3)),
        lambda: index.ingest(MOLECULES, "plain"),
        lambda: index.compare("plain", "labelled"),
        lambda: index.overlaps(),
    ):
        (message,) = mismatches_of(action)
        assert "with --label atom" in message and "without vertex labels" in message


def test_like_settings_and_found_graphs_get_no_warning(index):
    def use():
        index.ingest(MOLECULES[:1], "a", label="atom")
        index.ingest(MOLECULES[2:], "b", label=["atom"])
        assert index.compare("a", "b").both == 1
        assert not index.lookup(MOLECULES[1], label="atom")
        assert certificate(MOLECULES[1], label="atom") not in index

    assert mismatches_of(use) == []
    assert mismatches_of(lambda: index.ingest(["Bw"], "plain"))
    assert mismatches_of(lambda: ("Bw" in index, index.lookup("C~", collection="plain"))) == []
    assert index.mismatches("a", "b") == [] != index.mismatches()


def test_a_digraph_needs_no_flag_to_meet_arcs_that_did():
    Path("arcs.txt").write_text("source,target\n1,2\n2,3\n")
    with Index() as index:
        index.ingest("arcs.txt", directed=True)
        assert mismatches_of(lambda: nx.DiGraph([(0, 1)]) in index) == []
        assert mismatches_of(lambda: nx.Graph([(0, 1)]) in index)


def test_an_open_index_notices_what_others_add_and_remove(db, index):
    index.ingest(["Bw"], "plain")
    with Index(db) as other:
        assert mismatches_of(lambda: "C~" in index) == []
        mismatches_of(lambda: other.ingest(MOLECULES, "labelled", label="atom"))
        assert mismatches_of(lambda: "C~" in index)
        other.remove("labelled")
        assert mismatches_of(lambda: "C~" in index) == []


def test_a_merge_keeps_the_settings(index):
    with Index("part.db") as part:
        part.ingest(MOLECULES, "labelled", label="atom")
    index.ingest(["Bw"], "plain")
    with pytest.warns(UserWarning, match="but collection labelled of part.db with --label atom"):
        index.merge("part.db")
    assert "with --label atom" in index.mismatches()[0]


def test_molecules_always_have_labels():
    chem = pytest.importorskip("rdkit.Chem")
    run("ingest", write("a.smi", ["CCO", "C"]), "-c", "a")
    assert "recognised" not in run("lookup", write("b.smi", ["N"])).err
    assert "recognised" not in run("lookup", write("b.csv", ["smiles,y", "CN,1"]), "--label", "auto").err
    with Index() as index:
        assert mismatches_of(lambda: index.lookup(chem.MolFromSmiles("CN"), label="auto")) == []
    assert "labels that its format always counts" in run("lookup", write("a.g6", ["Bg"])).err


def test_the_labels_of_a_released_stream_are_found_in_its_members(db):
    restore_released(db)
    with Index(db) as index:
        assert index.mismatches("table", "shapes") == []
        assert "collection molecules with vertex labels" in index.mismatches("table", "molecules")[0]
        unseen = fixtures.molecule("NN")
        assert mismatches_of(lambda: index.lookup(unseen, label="atom", collection="molecules")) == []


def test_a_merge_warns_of_other_settings():
    for db, flags in (("plain.db", ()), ("arcs.db", ("--directed",)), ("alike.db", ())):
        assert run("ingest", "--db", db, write(f"{db}.edges", ["0 1", "1 2"]), *flags).status == 0
    alike, unlike = (run("merge", db, "--db", "plain.db").err for db in ("alike.db", "arcs.db"))
    assert alike == "" and "but collection default of arcs.db with --directed" in unlike

"""The readers give the same graphs, notices and errors with runs of rows as they do line by line."""

import gzip
import io
import random
import sys
import zipfile
from array import array
from collections import Counter

import pytest

from nlc2index.core.errors import InputError
from nlc2index.engine import reading
from nlc2index.engine.reading.pairs import census_of
from nlc2index.engine.reading.rows import RowScanner
from nlc2index.formats.codecs import edges, runs
from nlc2index.formats.codecs.cells import cells_of
from nlc2index.formats.codecs.edge_lists import edge_list
from nlc2index.formats.codecs.edges import EdgeSet
from nlc2index.formats.codecs.listed_edges import ListedEdges
from nlc2index.formats.io import text
from nlc2index.formats.options import ReadOptions
from nlc2index.formats.reading import read_text
from nlc2index.formats.report import Report

ODD_PIECES = [
    *" \t,;|\"#%{}-+.0:'\r\n\0\x0b\x1a\x1c\x85\xa0\u2003\u3000\ufeff\u0663\u00e9\udcff",
    *(
        "//",
        '""',
        "{}",
        " {}",
        " {'w': 1}",
        "\n\n",
        "\n# a b\n",
        "\n#a b\n",
        " # b",
        ".0",
        "x",
        "e",
        " 7",
        ",7",
    ),
    "9" * 19,
]
FLAGS = [
    *({"directed": True}, {"multigraph": True}, {"simplify": True}, {"skip_bad": True}, {"header": True}),
    *({"header": False}, {"edge_label": "auto"}, {"label": "auto"}, {"max_vertices": 25}, {"max_edges": 40}),
]


@pytest.fixture
def agree(kernel, monkeypatch):
    """Return a check that a file is read alike both ways. Its `taken` counts the rows taken in runs."""
    monkeypatch.setenv("NLC2INDEX_ENGINE", "kernel")
    monkeypatch.setattr(edge_list, "_SAMPLE", 6)  # The first rows are never taken at once.
    monkeypatch.setattr(text, "_FIRST_CHUNK", 400)
    skip = runs.Lines.skip

    def counting_skip(lines, run):
        check.taken += run.size
        skip(lines, run)

    def check(content, **options):
        quick = outcome(content, options)
        with monkeypatch.context() as patch:
            patch.setattr(reading, "kernel", lambda: None)
            assert quick == outcome(content, options), (content, options)
        return quick

    check.taken = 0
    monkeypatch.setattr(runs.Lines, "skip", counting_skip)
    return check


def outcome(content, options):
    """Return all that a caller can see, in order: each graph with its place, each notice, and any error."""
    seen, told, options = [], [], ReadOptions(**options)
    report = Report(options.skip_bad, told.append)
    try:
        for batch in read_text(content, options, report, "f"):
            seen += zip(batch.positions, batch.records(), strict=True)
    except InputError as error:
        told.append((str(error), error.code))
    return seen, told, report.summary()


def random_pairs(rng, n, m):
    pairs = [(rng.randrange(n), rng.randrange(n)) for _ in range(m)]
    shape = rng.randrange(6)
    if shape == 0:
        return [(v, rng.randrange(v)) for v in range(1, m + 1)]
    if shape == 1:
        return pairs + [(v, u) for u, v in pairs]
    if shape == 2:
        return sorted({(min(pair), max(pair)) for pair in pairs if pair[0] != pair[1]})
    return [(u, v + n) for u, v in pairs] if shape == 3 else pairs


def mutated(rng, lines):
    """Return the file of these lines, with a few faults or oddities, or with none."""
    lines = list(lines)
    for _ in range(rng.choice([0, 0, 1, 1, 2, 4]) if lines else 0):
        at = rng.randrange(len(lines))
        line, way = lines[at], rng.randrange(6)
        cut = rng.choice([0, len(line), rng.randint(0, len(line))])
        if way == 0:
            lines.insert(at, rng.choice([lines[0], "", line[:cut]]))
        else:
            lines[at] = line[:cut] + rng.choice(ODD_PIECES) * (way > 1) + line[cut + (way < 3) :]
    end = rng.choice(["\n", "\n", "\r\n", "\r"])
    return (end.join(lines) + end * rng.randrange(3)).encode(errors="surrogateescape")


def random_flags(rng, *more):
    flags = {}
    for _ in range(rng.choice([0, 0, 1, 1, 2])):
        flags |= rng.choice([*FLAGS, *more])
    return flags if not (flags.get("simplify") and flags.get("edge_label")) else {}


def edge_table(rng, with_ids):
    """Return the lines of an edge list in one of the many shapes that files have."""
    spelling = rng.choice(
        ["{}", "{}", "{}", "1{}0", "-{}", "n{}", "Node number {}.", '"{}"', "é{}", "{}.0", "0{}"]
    )
    delimiter = rng.choice([" ", "\t", ",", ", ", ";", "|", "  "])
    ends = rng.choice([None, None, ("source", "target"), ("u", "v"), ("child", "parent"), ("x", "y")])
    others = {
        "weight": lambda index: f"{rng.random():.2f}",
        "time": lambda index: str(index // 9),
        "id": lambda index: str(index + 1000),
        "Type": lambda index: "Directed" if index < 45 else "Undirected",
        "note": lambda index: rng.choice(["", "", "", "", "a"]) * (index > 20),
        "": lambda index: "",
    }
    extra = rng.sample(sorted(others), rng.choice([0, 0, 1, 2]))
    closing = rng.choice([""] * 6 + [" {}", " {'weight': 2}", ";", " "])
    lines = rng.choice(
        [[], [], ["# a comment"], ["% directed"], ["# undirected graph", ""], ["20 60"], ["20"]]
    )
    if ends or with_ids:
        lines.append(delimiter.join(["graph_id"] * with_ids + [*(ends or ("from", "to")), *extra]))
    stretch = rng.choice([1, 9, 9, 18])
    for index, pair in enumerate(random_pairs(rng, 20, 60)):
        cells = [*map(spelling.format, pair), *(others[name](index) for name in extra)]
        lines.append(delimiter.join([f"g{index // stretch % 5}"] * with_ids + cells) + closing)
    return lines


@pytest.mark.parametrize(("with_ids", "files"), [(False, 350), (True, 120)])
def test_edge_lists(agree, with_ids, files):
    rng = random.Random(1)
    more = [{"format": "edgelist"}, {"columns": "2,1"}, {"columns": "1,3"}, {"columns": "1,2,3"}]
    read = sum(
        bool(agree(mutated(rng, edge_table(rng, with_ids)), **random_flags(rng, *more))[0])
        for _ in range(files)
    )
    assert read > files // 3
    assert agree.taken > 10 * files


def test_dimacs(agree):
    rng = random.Random(2)
    for _ in range(200):
        lines = ["c two graphs"]
        for _ in range(2):
            pairs, start = random_pairs(rng, 12, 30), rng.choice(["e ", "e ", "a ", "", "E\t"])
            weight = rng.choice(["", "", " 5"])
            lines.append(f"p edge {max(map(max, pairs)) + rng.choice([0, 1, 1, 1, 1, 60])} {len(pairs)}")
            lines += [f"{start}{u + 1} {v + 1}{weight}" for u, v in pairs]
            lines.insert(len(lines) - 9, rng.choice(["c", "c 1 2", "n 1 2", "n 2 2", "v 1 2"]))
        agree(mutated(rng, lines), **random_flags(rng))
    assert agree.taken > 3000


def test_tables_of_graphs(agree):
    rng = random.Random(3)
    graphs = ["Ia?otDgb?", "El~o", "DdW", "D]S", "D{c", ":Fa@x^", "&DI?AO?", "a1:2/0>1", ":Ab"]
    odd_graphs = [";o", "'DdW", ">>graph6<<DdW", "v1:P2(vv)", "Dd", "", ":@N"]
    for _ in range(200):
        delimiter, order = rng.choice([",", ",", "\t", ";", " , "]), rng.sample(range(3), rng.randint(2, 3))
        rows = [("graph6", "Name", "size")] * rng.randrange(2)
        for index in range(50):
            graph = rng.choice(graphs if rng.random() < 0.99 else odd_graphs)
            name = rng.choice([f"g {index}", f'"a, {index}"', "é"]) if rng.random() < 0.95 else ""
            rows.append((graph, name, str(index)))
        lines = [delimiter.join(row[column] for column in order) for row in rows]
        agree(mutated(rng, lines), **random_flags(rng, {"skip_bad": True}, {"max_vertices": 8}))
    assert agree.taken > 1000


def zipped(files):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return content.getvalue()


def test_tu_sets(agree):
    rng = random.Random(4)
    for _ in range(150):
        graph_of, pairs = [], []
        for graph in range(1, 5):
            own = random_pairs(rng, 6, rng.choice([0, 8, 8, 8])) * rng.choice([1, 1, 2])
            pairs += [(u + len(graph_of) + 1, v + len(graph_of) + 1) for u, v in own]
            graph_of += [graph] * (max(map(max, own), default=-1) + rng.choice([1, 1, 2]))
        for listed in (graph_of, pairs):
            if rng.random() < 0.1:
                rng.shuffle(listed)
        form = rng.choice(["{}, {}", "{}, {}", "{},{}", "{} {}"])
        parts = {
            "A": [form.format(*pair) for pair in pairs],
            "graph_indicator": list(map(str, graph_of)),
            "graph_labels": ["1", "-1", "2.5", "x"],
            "node_labels": [rng.choice("ab") for _ in graph_of],
            "edge_labels": [rng.choice("01") for _ in pairs],
        }
        odd = rng.choice(["A", "A", "A", *parts])
        files = {
            f"DS_{part}.txt": mutated(rng, lines) if part == odd else "\n".join(lines)
            for part, lines in parts.items()
        }
        agree(zipped(files), **random_flags(rng, {"skip_bad": True}))
    assert agree.taken > 2000


def test_the_rows_of_a_table_in_an_archive_keep_their_own_metadata(agree):
    table = "graph6,name\n" + "".join(f"Ia?otDgb?,g{index}\n" for index in range(20))
    seen = agree(zipped({"a.csv": table, "b.csv": table}))[0]
    assert seen[-1][1].metadata == {"file": "b.csv", "name": "g19"}
    assert agree.taken


@pytest.mark.parametrize(
    ("top", "row"),
    [
        ("", "{} {}\n"),
        ("# Nodes: 500\n# FromNodeId\tToNodeId\n", "{}0\t{}0\r\n"),
        ("source,target,weight\n", "{},{},0.5\n"),
        ('"from","to"\n', '"Zoë, no. {}","Zoë, no. {}"\n'),
        ("", "user_number_{} user_number_{} {{'weight': 2}}\n"),
        ("p edge 500 3000\n", "e {} {}\n"),
    ],
)
def test_usual_files_are_taken_at_once(agree, top, row):
    rng = random.Random(5)
    rows = "".join(row.format(rng.randint(1, 500), rng.randint(1, 500)) for _ in range(3000))
    seen = agree(gzip.compress((top + rows).encode()))[0]
    assert seen[0][1].graph().n == 500
    assert agree.taken > 2800


def test_a_row_with_any_blank_is_split_as_python_does_or_left_alone(agree):
    blanks = [chr(code) for code in range(sys.maxunicode) if chr(code).isspace()]
    near = {chr(ord(blank) + step) for blank in blanks for step in (-1, 0, 1)} - {"\n"}
    taken = 0
    for delimiter in " \t,":
        for character in sorted(near):
            for form in ("{0}a{0}b{0}{1}c{0}", '"{0}a{0}"{1}c', '{0}"a"{1}c', '"a"{0}{1}c'):
                line = form.format(character, delimiter)
                if run := RowScanner(delimiter).run_at(f"{line}\n".encode(), 0, 1):
                    assert [run.column(column)[0] for column in range(run.width)] == cells_of(line, delimiter)
                    taken += 1
    assert taken > 50


@pytest.mark.parametrize("most_built", [10, 1000])
def test_listed_edges_give_the_record_that_an_edge_set_does(agree, monkeypatch, most_built):
    monkeypatch.setattr(edges, "MOST_ARCS_TO_BUILD", most_built)
    rng, forms = random.Random(6), set()
    for _ in range(250):
        options = ReadOptions(multigraph=rng.random() < 0.3, simplify=rng.random() < 0.2)
        pairs = random_pairs(rng, rng.choice([1, 2, 5, 32, 65, 70]), rng.choice([0, 2, 20, 120]))
        kind = {"directed": rng.random() < 0.5, "counts": rng.random() < 0.2}
        n = max(map(max, pairs), default=0) + rng.choice([1, 2])
        results = []
        for collection in (ListedEdges(options), EdgeSet(options)):
            for u, v in pairs:
                collection.add(u, v, **kind)
            results.append((len(collection), collection.repeats, collection.simplified, collection.record(n)))
        assert results[0] == results[1]
        forms.add(results[0][-1][:1])
    assert {b":", b"&", b"a", b"D"} <= forms


@pytest.mark.parametrize("engine", ["kernel", "python"])
def test_the_census_counts_what_it_says(agree, monkeypatch, engine):
    monkeypatch.setenv("NLC2INDEX_ENGINE", engine)
    rng = random.Random(7)
    for _ in range(100):
        pairs = random_pairs(rng, 5, rng.randrange(12))
        listed = Counter(pairs)
        census = census_of(array("I", (u for u, _ in pairs)), array("I", (v for _, v in pairs)))
        assert census.loops == sum(u == v for u, v in pairs)
        assert census.one_way == sum((v, u) not in listed for u, v in listed)
        assert census.distinct(ordered=True) == len(listed)
        assert census.distinct(ordered=False) == len(set(map(frozenset, pairs)))
        assert census.balanced == (listed == Counter((v, u) for u, v in pairs))

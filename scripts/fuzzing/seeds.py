"""Small valid inputs of every format, from which the fuzzer starts."""

import bz2
import gzip
import io
import lzma
import random
import zipfile

from nlc2index import engine
from nlc2index.core import graph6
from nlc2index.core.batch import Batch
from nlc2index.core.graph import Graph
from nlc2index.formats.registry import OUTPUT_FORMATS
from nlc2index.formats.report import Report
from nlc2index.formats.writing import GraphWriter

# On both sides of each size at which a parser or the kernel changes its ways.
_ORDERS = (0, 1, 2, 3, 4, 5, 7, 8, 9, 15, 16, 17, 32, 33, 62, 63, 64, 65, 130)

_TEXTS = (
    ">>graph6<<DQc\n>>sparse6<<:Fa@x^\n;oN\n&DI?AO?\n:Ab\n:@N\n",
    "G???F{ a star\nBw triangle\n# done\nv1:S(3v) again\n",
    'A title\nname,graph6,girth\n"a, ""b""\nc",Bw,3\nd,:Fa@x^,\n',
    "id\tcertificate\n1\tv1:P(vo[x])\n2\tk1-0123456789abcdef01234567\n",
    "# edges\n1 2 0.5\n2 3 {'w': 1}\n3 3\n4\n",
    "5 3\n1 3\n3 4\n4 2\n",
    'Source;Target;Type\nZoë;"Ann Lee";Undirected\nBob;Zoë;Undirected\n',
    "c comment\np edge 4 3\nn 1 5\ne 1 2\ne 2 1\ne 4 4\np tw 2 1\n1 2\np sp 2 1\na 1 2 7\n",
    "1: 2 3\n2: 1\n3: 1\n\nAcyclic: Yes\nNumber of Vertices: 3\n\n1:\n",
    "ann: bob\nbob: ann eve\neve: bob\n",
    "# GMT Mon Jan\n0 1 2\n1 2\n2\n",
    "0 1 0\n1 0 1\n0 1 0\n\n01\n10\n",
    ",a,b,c\na,0,1,2\nb,1,0,0.5\nc,2,0.5,0\n",
    '<?xml version="1.0" encoding="latin-1"?>\n<graphml><key id="k" for="node" attr.name="label" '
    'attr.type="int"><default>1</default></key>\n<graph edgedefault="undirected">'
    '<edge source="a" target="b"/>'
    '<node id="a"><data key="k"><y:NodeLabel>2</y:NodeLabel></data><graph><node id="b"/></graph></node>'
    "</graph></graphml>",
    'Creator "x" graph [ name "a\nb &amp;" node [id 1 label 1.5 graphics [x 1]] edge [source 1 target 1] ]',
    '[{"graph": {"x": NaN}, "nodes": [{"id": [1, 2]}, {"id": "b"}],\n'
    '"links": [{"source": [1, 2], "target": "b"}]}]',
    '{"nodes": [{"name": "a"}, {"name": "b"}], "links": [[0, 1]]}\n{"nodes": [], "edges": []}\n',
)
_PLANAR = (b">>planar_code<<\3\2\3\0\3\1\0\1\2\0", b">>planar_code le<<\0\2\0\2\0\0\0\1\0\0\0")
_TU = {
    "A": "1, 2\n2, 1\n3, 3\n",
    "graph_indicator": "1\n1\n2\n",
    "graph_labels": "1\n0\n",
    "node_labels": "1\n2\n3\n",
}


def graphs(orders=_ORDERS):
    """Sparse and dense graphs, some with loops and labels."""
    rng = random.Random(0)
    for n in orders:
        for density in (1.5 / (n + 1), 0.5):
            edges = [(u, v) for v in range(n) for u in range(v) if rng.random() < density]
            yield Graph(n, edges)
            if n < 20:
                labels = [rng.choice((None, "1", "é %")) for _ in range(n)]
                yield Graph(n, edges, loops=range(0, n, 3), labels=labels)


def records():
    """graph6 and sparse6 records, each with its line feed."""
    encoders = (graph6.encode_graph6, graph6.encode_sparse6)
    return [encode(graph) + b"\n" for graph in graphs() for encode in encoders]


def certificates():
    """Certificates with every kind of node."""
    return [engine.canonical(graph).certificate.encode() for graph in graphs(range(0, 34, 2))]


def files():
    """Whole files, in text and in binary."""
    texts = [text.encode() for text in _TEXTS]
    for format in OUTPUT_FORMATS:
        with GraphWriter(out := io.BytesIO(), format, Report(tell=lambda _: None)) as writer:
            writer.write(Batch.of_graphs(list(graphs((0, 3)))))
        texts.append(out.getvalue())
    packed = [gzip.compress(texts[0], mtime=0), bz2.compress(texts[2]), lzma.compress(texts[4], preset=0)]
    return [*texts, *_PLANAR, *packed, _TEXTS[6].encode("utf-16"), zipped(tu_parts()), tu_parts()]


def tu_parts():
    """The files of a TU data set in one text, parted by form feeds, so that a mutation needs no checksum."""
    return "".join(f"\f{part}\n{content}" for part, content in _TU.items()).encode()


def zipped(parts):
    """The zip archive of what `tu_parts` gives."""
    with zipfile.ZipFile(out := io.BytesIO(), "w") as archive:
        for part, content in dict(piece.partition(b"\n")[::2] for piece in parts.split(b"\f")[1:]).items():
            archive.writestr(
                zipfile.ZipInfo(f"DS_{part.decode('latin-1').replace(chr(0), '')[:50]}.txt"), content
            )
    return out.getvalue()

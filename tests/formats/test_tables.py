import networkx as nx
import pytest

import nlc2index
from tests.formats.helpers import read, refusal


@pytest.mark.parametrize(
    "content",
    [
        "name,graph6,girth\ntriangle,Bw,3\nBo,DQc,0\n",
        "name\tgraph6\tgirth\ntriangle\tBw\t3\nBo\tDQc\t0\n",
        "Graphs\nname,graph6,girth\ntriangle,Bw,3\nBo,DQc,0\n",
        "name graph6 girth\ntriangle Bw 3\nBo DQc 0\n",
        "sep=;\nNAME; Graph6 ;girth\n;;\ntriangle; Bw;3;\nBo;DQc ;0\n",
        'Graphs of the week\n\n"name","graph6","girth"\n"triangle", "Bw",3\n"Bo","DQc",0\n',
        "name,graph6,girth\ntriangle,Bw,3\nname,graph6,girth\nBo,>>graph6<<DQc,0\n",
    ],
)
def test_other_columns_become_metadata(content):
    result = read(content)
    assert result.records == ["Bw", "DQc"]
    assert result.column("metadata") == [{"name": "triangle", "girth": "3"}, {"name": "Bo", "girth": "0"}]
    assert result.told == []


def test_rows_keep_their_own_text():
    rows = ['"one, ""two""\nthree",G???F{', "plain,Bw"]
    result = read("\n".join(["note,g6", *rows]))
    assert result.column("metadata")[0] == {"note": 'one, "two"\nthree'}
    assert (result.column("given"), result.column("lines")) == (rows, [2, 4])
    assert result.batches[0].header == "note,g6"


@pytest.mark.parametrize("content", ["graph6\nBw\n@\n", '"Bw"\n"@"\n', "Bw;\n@;\n", "n,graph6\n3,Bw\n1,'@\n"])
def test_the_graph_alone(content):
    assert read(content).records == ["Bw", "@"]


def test_a_header_of_unknown_words_is_told():
    result = read("order,string\n8,G???F{\n")
    assert result.column("metadata") == [{"order": "8"}]
    assert "--no-header" in result.told[0]


def test_a_cell_may_be_larger_than_the_csv_module_allows():
    record = "~?~?" + "?" * (4032 * 4031 // 12)
    assert read(f'id,graph,note\n1,"{record}",x\n').records == [record]


def test_two_columns_of_graphs_need_a_choice():
    content = "left,right\nG???F{,G??CF{\n"
    assert "--columns" in refusal(content)
    assert read(content, columns="RIGHT").records == read(content, columns="2").records == ["G??CF{"]
    assert "the columns are 'left', 'right'" in refusal(content, columns="middle")


@pytest.mark.parametrize(
    ("row", "cause"), [("2,DQ", "needs 2 characters"), ("2,", "column 2 has no graph"), ("2,Bw,x", "3 cells")]
)
def test_a_bad_row(row, cause):
    assert cause in refusal(f"id,graph6\n{row}\n3,A_\n")
    result = read(f"id,graph6\n{row}\n3,A_\n", skip_bad=True)
    assert (result.records, result.column("positions")) == (["A_"], [2])
    assert result.told[0].startswith("skipped f:2: ")


def test_a_damaged_first_row_is_no_header():
    assert refusal("1,G???F\n2,G??CF{\n").startswith("f:1: ")


def test_an_open_quote():
    assert refusal('id,graph6\n1,Bw\n"2,Bw\n3,Bw\n') == "f:3: a quote is never closed"


@pytest.mark.parametrize("column", ["digraph6", "graph", "code"])
def test_a_column_of_rich_graphs(column):
    cells = ["&BP?", "a1:3/0-1[x]/1>2", nlc2index.certificate(nx.MultiDiGraph([(0, 1), (0, 1), (1, 2)]))]
    result = read("\n".join([f"id,{column}", *(f"{index},{cell}" for index, cell in enumerate(cells))]))
    kinds = [(graph.directed, graph.has_edge_labels, graph.has_parallel_edges) for graph in result.graphs]
    assert kinds == [(True, False, False), (True, True, False), (True, False, True)]
    assert result.column("given") == [f"{index},{cell}" for index, cell in enumerate(cells)]

"""What a comment says has no bearing on the format of the text around it."""

import pytest

from tests.formats.helpers import read, refusal

PATHS = {
    "metis": "3 2\n2\n1 3\n2\n",
    "numbered edges": "1 2\n2 3\n",
    "edges between atoms' letters": "A B\nB C\n",
    "csv": "source,target\na,b\nb,c\n",
    "dimacs": "p edge 3 2\ne 1 2\ne 2 3\n",
    "adjacency list": "0: 1\n1: 0 2\n2: 1\n",
    "matrix": "0 1 0\n1 0 1\n0 1 0\n",
}
COMMENTS = [
    ["smiles", "CCO"],
    ["smiles: CCO"],
    ["name,smiles", "ethanol,CCO"],
    ["IheA@GUAo"],
    ["graph6: IheA@GUAo"],
    [":Fa@x^"],
]


@pytest.mark.parametrize("mark", ["#", "%", "%%"])
@pytest.mark.parametrize("path", PATHS.values(), ids=PATHS)
def test_a_comment_that_shows_a_molecule_or_a_graph_is_not_read_as_one(path, mark):
    for lines in COMMENTS:
        content = "".join(f"{mark} {line}\n" for line in lines) + path
        assert read(content).records == ["Bg"], content


def test_comments_may_outnumber_the_edges_or_stand_between_them():
    assert read("".join(f"% CCO{'C' * n}\n" for n in range(20)) + "1 2\n2 3\n").records == ["Bg"]
    assert read("1 2\n// IheA@GUAo\n2 3\n").records == ["Bg"]


@pytest.mark.parametrize("mark", ["%", "//"])
def test_the_mark_of_a_comment_is_not_taken_for_the_name_of_a_graph(mark):
    cause = f"f:2: '{mark} IheA@GUAo' looks like a comment, but among graphs only # starts one"
    assert refusal(f"Bw\n{mark} IheA@GUAo\nDQc\n") == cause


def test_a_graph_may_have_a_name_that_starts_like_a_comment():
    assert read("//host/a,IheA@GUAo\n//host/b,Bw\n").records == ["IheA@GUAo", "Bw"]
    assert read("%1 IheA@GUAo\n%2 Bw\n").records == ["IheA@GUAo", "Bw"]

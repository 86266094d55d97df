import random

import pytest

from nlc2index import SetupError, engine
from nlc2index.engine import columns as rows
from nlc2index.index.columns import numbers, packed


@pytest.fixture(params=["python", "kernel"])
def functions(request):
    try:
        return rows if request.param == "python" else engine.load("kernel").native
    except SetupError:
        pytest.skip("the kernel is not built")


@pytest.mark.parametrize("count", [0, 1, 2, 17, 3000])
@pytest.mark.parametrize("certified", [True, False])
def test_groups_are_the_rows_with_equal_digest_and_certificate(functions, count, certified):
    rng = random.Random(count)
    heads = [rng.randbytes(8) for _ in range(count // 8 + 1)]
    digests = [rng.choice(heads) + rng.choice([b"\0\0\0\n", b"\xff\0\0\0"]) for _ in range(count)]
    texts = [rng.choice([b"a\n", b"ab\n", b"b\n"]) if certified else b"" for _ in range(count)]
    expected = {}
    for row, identity in enumerate(zip(digests, texts, strict=True)):
        expected.setdefault(identity, []).append(row)
    groups = [expected[identity] for identity in sorted(expected)]
    assert [list(numbers(column)) for column in functions.group_rows(b"".join(digests), b"".join(texts))] == [
        [row for group in groups for row in group],
        [number for number, group in enumerate(groups) for _ in group],
        [group[0] for group in groups],
        [len(group) for group in groups],
    ]


def test_gathering(functions):
    assert functions.gather_rows(b"aabbcc", 2, packed([2, 0, 2] * 9)) == b"ccaacc" * 9
    assert functions.gather_rows(b"abc", 1, packed([1])) == b"b"
    assert functions.gather_rows(b"", 8, b"") == b""
    assert functions.gather_lines(b"a\n\nccc\n", packed([2, 1, 0])) == (
        b"ccc\n\na\n",
        packed([0, 4, 5, 7]),
        3,
    )
    assert functions.gather_lines(b"", b"") == (b"", packed([0]), 0)


@pytest.mark.parametrize("row", [-1, 3])
def test_the_kernel_refuses_a_row_out_of_range(functions, row):
    if functions is rows:
        pytest.skip("Python cannot read outside a column")
    with pytest.raises(IndexError):
        functions.gather_rows(b"abc", 1, packed([row]))
    with pytest.raises(IndexError):
        functions.gather_lines(b"a\nb\nc\n", packed([row]))

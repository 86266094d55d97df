"""The kernel's fast path for small certificates, against the parser that reads them all."""

import random

import pytest

from nlc2index.canon.grammar.decoding import decode
from nlc2index.core import graph6
from nlc2index.core.errors import InputError
from nlc2index.engine import Want, python
from scripts import families
from tests.support.cli import run

ALPHABET = b"vvvSPNGLxaabb(())[].0123456789ABCF"


@pytest.fixture(scope="module")
def certificates(kernel):
    shapes = ("cograph", "nlc2", "symmetric", "wide", "deep", "nlc3", "gnp", "tree", "threshold")
    text = b"".join(families.lines(shape, n, 3) for shape in shapes for n in (8, 9, 20, 40, 63, 64))
    return kernel.certify(text, None, Want.CERTIFICATES).certificates.splitlines(keepends=True)


def plainly(line):
    return graph6.encode_graph6(decode(line.decode().strip())) + b"\n"


def test_it_gives_the_graphs_that_the_parser_gives(kernel, certificates):
    text = b"".join(certificates)
    assert all(letter in text for letter in b"SPNGL")
    assert kernel.decode_run(text, 0) == (len(text), b"".join(map(plainly, certificates)))


def changed(rng, line):
    """The line with a few characters replaced, or with a piece repeated, dropped or moved."""
    line = bytearray(line.strip())
    at = rng.randrange(3, len(line))
    if rng.random() < 0.7:
        line[at : at + rng.randint(0, 2)] = rng.choices(ALPHABET, k=rng.randint(0, 2))
    else:
        piece = line[at : at + rng.randint(1, 8)]
        del line[at : at + rng.choice([0, len(piece)])]
        at = max(3, at + rng.randint(-8, 8))
        line[at:at] = piece * rng.randint(0, 1)
    return bytes(line) + b"\n"


def expected_run(line):
    """What the parser makes of the line, if that is a plain small graph."""
    try:
        graph = decode(line.decode().strip())
    except InputError:
        return 0, b""
    is_plain = 0 < graph.n <= 64 and not (graph.rich or graph.labels or graph.loops)
    return (len(line), plainly(line)) if is_plain else (0, b"")


def test_it_accepts_a_changed_certificate_exactly_if_the_parser_does(kernel, certificates):
    rng, accepted = random.Random(1), 0
    short = [line for line in certificates if len(line) < 80]
    for _ in range(6000):
        line = changed(rng, rng.choice(short if rng.random() < 0.97 else certificates))
        found = kernel.decode_run(line, 0)
        assert found == expected_run(line), line
        accepted += found[0] > 0
    assert 500 < accepted < 3000


@pytest.mark.parametrize(
    "other",
    [
        "v1:E",
        "v1:o",
        "v1:v[a]",
        "v1:T(3v)",
        "v1:P(65v)",
        "v1:S(P(2v)v)",
        "v1:S(vv)",
        "v1:S(1vP(2v))",
        "v1:S(02v)",
        "v1:S(vS(2v))",
        "v1:Nx2(ab)",
        "v1:Nx4(2a2b)",
        "v1:Nx2(av2ba)",
        "v1:G4[e](4v)",
        "v1:G4[e](P(2v)3v)",
        "v1:G4[e](2vP(2v))",
        "v1:G3[e]",
        "v1:G5[e1]",
        "v1:L4[0.1.2.]",
        "v1:v ",
        "v1:" + "S(64" * 200,
        "v1:",
    ],
)
def test_a_run_stops_at_any_other_line(kernel, other):
    assert kernel.decode_run(f"?\nv1:S(2v)\n{other}\nv1:v\n".encode(), 2) == (11, b"A_\n")


@pytest.mark.parametrize(
    "command", [["decode"], ["dedup"], ["cert", "--json"], ["cert", "--max-edges", "20"]]
)
def test_commands_give_the_same_without_it(kernel, certificates, command, monkeypatch):
    lines = [
        *certificates[:40],
        b"v1:S(v)\n",
        b"v1:o\n",
        *certificates[:5],
        b";o\n",
        b"Bg\n",
        certificates[0],
        b";o\n",
        *certificates[:30],
    ]
    fast = run(*command, "--skip-bad", stdin=b"".join(lines))
    monkeypatch.setattr(kernel, "decode_run", python.decode_run)
    assert run(*command, "--skip-bad", stdin=b"".join(lines)) == fast
    assert ":41:" in fast.err

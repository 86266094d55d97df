"""The kernel's fast path for small certificates, against the parser that reads them all."""

import random

import pytest

from nlc2index.canon.grammar.decoding import decode
from nlc2index.core import graph6
from nlc2index.engine import Want, python
from scripts import families
from tests.support.cli import run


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


def test_a_changed_certificate_is_left_to_the_parser_or_is_valid(kernel, certificates):
    rng, accepted = random.Random(1), 0
    for _ in range(5000):
        line = bytearray(rng.choice(certificates))
        at = rng.randrange(3, len(line) - 1)
        line[at : at + rng.randint(0, 2)] = rng.choices(b"vSPNGLxab()[].0123456789", k=rng.randint(0, 2))
        line = bytes(line).rstrip(b"\n") + b"\n"
        end, records = kernel.decode_run(line, 0)
        assert (end, records) == ((len(line), plainly(line)) if end else (0, b""))
        accepted += end > 0
    assert 0 < accepted < 2500


@pytest.mark.parametrize(
    "other",
    [
        "v1:E",
        "v1:o",
        "v1:v[a]",
        "v1:T(3v)",
        "v1:P(65v)",
        "v1:S(P(2v)v)",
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
        *certificates[:30],
    ]
    fast = run(*command, "--skip-bad", stdin=b"".join(lines))
    monkeypatch.setattr(kernel, "decode_run", python.decode_run)
    assert run(*command, "--skip-bad", stdin=b"".join(lines)) == fast
    assert ":41:" in fast.err

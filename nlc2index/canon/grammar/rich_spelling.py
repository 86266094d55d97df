"""Writes the tokens of a certificate that hold bundles: leaves, links, and rich quotients."""

from __future__ import annotations

from functools import lru_cache
from typing import NamedTuple

from nlc2index.canon.grammar.spelling import DIGITS, list_text, number_width
from nlc2index.core.graph import NO_ARC, PLAIN_ARC, Bundle, Graph
from nlc2index.core.labels import bracketed, text_order


@lru_cache(maxsize=1024)
def bundle_text(bundle: Bundle) -> str:
    """Spell a bundle in braces, as in `{}` for no arc and `{2ee[red]}` for three."""
    arcs = sorted(("e" + bracketed(label) for label in bundle), key=text_order)
    return "{" + list_text(arcs)[1:-1] + "}"


def bundle_order(bundle: Bundle) -> tuple[int, str]:
    """Return the sort key of a bundle. `NO_ARC` comes first, and `PLAIN_ARC` next."""
    return text_order(bundle_text(bundle))


def leaf_text(loops: Bundle, label: str | None) -> str:
    """Spell one vertex, with the bundle of its loops."""
    letter = {NO_ARC: "v", PLAIN_ARC: "o"}.get(loops) or "o" + bundle_text(loops)
    return letter + bracketed(label)


def link_opening(forward: Bundle, backward: Bundle) -> str:
    """Spell what stands before the list of a complete or a linear node that has this link."""
    if forward == backward:
        return {NO_ARC: "P", PLAIN_ARC: "S"}.get(forward) or "C" + bundle_text(forward)
    if (forward, backward) == (PLAIN_ARC, NO_ARC):
        return "T"
    return "T" + bundle_text(forward) + bundle_text(backward)


def palette_of(quotient: Graph) -> list[Bundle]:
    """Return the distinct bundles between distinct vertices, without `NO_ARC`, in ascending order."""
    pairs = ((u, v) for u, around in enumerate(quotient.neighbours) for v in around)
    return sorted({quotient.bundle(u, v) for u, v in pairs} - {NO_ARC}, key=bundle_order)


def numbered_bundles(quotient: Graph) -> dict[Bundle, int]:
    """Number the bundles of the palette from 1. `NO_ARC` has the number 0."""
    return {bundle: number for number, bundle in enumerate([NO_ARC, *palette_of(quotient)])}


class LinkLayout(NamedTuple):
    """The sizes that decide how the links of a `D` or a `U` node are written."""

    n: int
    palette_size: int
    directed: bool

    @property
    def number_bits(self) -> int:
        """The bits of one bundle's number."""
        return self.palette_size.bit_length()

    @property
    def code_bits(self) -> int:
        """The bits of one pair's code, which holds two numbers in a directed graph and one in any other."""
        return self.number_bits * (2 if self.directed else 1)

    @property
    def code_width(self) -> int:
        """The digits of a code in the lists."""
        return (self.code_bits + 5) // 6

    @property
    def matrix_length(self) -> int:
        """The digits of the matrix."""
        return (self.n * (self.n - 1) // 2 * self.code_bits + 5) // 6

    def prefers_lists(self, adjacent_pairs: int) -> bool:
        """Say whether the lists are shorter than the matrix."""
        return adjacent_pairs * (number_width(self.n) + self.code_width) + self.n - 1 < self.matrix_length


def rich_general_text(quotient: Graph) -> str:
    """Spell a `D` or a `U` node without its list of modules, from the quotient in canonical order."""
    n, number_of = quotient.n, numbered_bundles(quotient)
    palette = list(number_of)[1:]
    layout = LinkLayout(n, len(palette), quotient.directed)

    def code(u: int, v: int) -> int:
        back = number_of[quotient.bundle(v, u)]
        return number_of[quotient.bundle(u, v)] << layout.number_bits | back if layout.directed else back

    def entry(u: int, v: int) -> str:
        return _digits(u, number_width(n)) + _digits(code(u, v), layout.code_width)

    if layout.prefers_lists(sum(map(len, quotient.neighbours)) // 2):
        links = "".join(
            "".join(entry(u, v) for u in quotient.neighbours[v] if u < v) + "." for v in range(1, n)
        )
    else:
        bits = (
            "".join(format(code(u, v), f"0{layout.code_bits}b") for v in range(n) for u in range(v)) + "00000"
        )
        links = "".join(
            DIGITS[int(bits[6 * place : 6 * place + 6], 2)] for place in range(layout.matrix_length)
        )
    bundles = "" if palette == [PLAIN_ARC] else "".join(map(bundle_text, palette))
    return f"{'D' if layout.directed else 'U'}{n}{bundles}[{links}]"


def _digits(number: int, width: int) -> str:
    return "".join(DIGITS[number >> shift & 63] for shift in range(6 * width - 6, -1, -6))

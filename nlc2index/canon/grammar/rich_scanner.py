"""Reads the parts of a certificate that only rich graphs use. It is the inverse of `rich_spelling`."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import pairwise

from nlc2index.canon.grammar.rich_spelling import LinkLayout, bundle_order, bundle_text, palette_of
from nlc2index.canon.grammar.scanner import Scanner
from nlc2index.canon.grammar.spelling import DIGITS, number_width
from nlc2index.core.errors import Code
from nlc2index.core.graph import NO_ARC, PLAIN_ARC, Bundle, Graph, bundle_of

_LINKS = re.compile(r"[A-Za-z0-9_.-]*")
_BITS_OF = {ord(digit): f"{value:06b}" for value, digit in enumerate(DIGITS)}

_CodedPair = tuple[int, int, int]
"""Two vertices u < v, and the code of their link."""


class RichScanner(Scanner):
    """A scanner that also reads bundles, and the links of `D` and `U` nodes."""

    def __init__(self, text: str, at: int, max_edges: int) -> None:
        super().__init__(text, at)
        self._max_edges = max_edges
        self._arcs_read = 0

    def bundle(self) -> Bundle:
        """Read a bundle with its braces."""
        begin = self.at
        self.expect("{")
        labels: list[str | None] = []
        while not self.accept("}"):
            copies = self.number() or 1
            self.expect("e")
            # Every bundle that is written occurs in the graph, so the limit also bounds the memory here.
            self._arcs_read += copies
            self._check_size(self._arcs_read, begin)
            labels += [self.label()] * copies
        bundle = bundle_of(labels)
        if bundle_text(bundle) != self.text[begin : self.at]:
            raise self.fault("a bundle lists its arcs in the order of texts, with a count for repeats", begin)
        return bundle

    def complete_link(self) -> tuple[Bundle, Bundle]:
        """Read what follows the letter `C`."""
        begin, bundle = self.at, self.bundle()
        if bundle in (NO_ARC, PLAIN_ARC):
            raise self.fault("a node with this bundle must be written with P or S", begin)
        return bundle, bundle

    def linear_link(self) -> tuple[Bundle, Bundle]:
        """Read what follows the letter `T`, and return the bundles that lead forwards and backwards."""
        if self.peek() != "{":
            return PLAIN_ARC, NO_ARC
        begin, forward, backward = self.at, self.bundle(), self.bundle()
        self._check_pair(backward, forward, begin)
        return forward, backward

    def renamed_bundles(self) -> tuple[Bundle, Bundle]:
        """Read what follows the letter `R`, and return the bundles of the non-edges and of the edges."""
        begin, lesser, greater = self.at, self.bundle(), self.bundle()
        self._check_pair(lesser, greater, begin)
        return lesser, greater

    def rich_quotient(self, directed: bool, n: int) -> Graph:
        """Read the palette and the links of a `D` or a `U` node."""
        palette_begin, palette = self.at, self._palette()
        layout = LinkLayout(n, len(palette), directed)
        self.expect("[")
        begin, digits = self.at, self._run(_LINKS)
        self.expect("]")
        has_lists = "." in digits
        pairs = (
            self._coded_lists(digits, layout, begin)
            if has_lists
            else self._coded_matrix(digits, layout, begin)
        )
        quotient = self._graph_of(pairs, [NO_ARC, *palette], layout, begin)
        adjacent_pairs = sum(map(len, quotient.neighbours)) // 2
        if layout.prefers_lists(adjacent_pairs) != has_lists:
            raise self.fault(f"these links must be written as {'a matrix' if has_lists else 'lists'}", begin)
        if palette_of(quotient) != palette:
            raise self.fault("the palette has a bundle that no pair uses", palette_begin)
        has_gaps = adjacent_pairs < n * (n - 1) // 2
        if quotient.directed != directed or (not directed and len(palette) + has_gaps < 3):
            raise self.fault("D is for a directed quotient, and U for one with three bundles or more", begin)
        return quotient

    def _check_pair(self, lesser: Bundle, greater: Bundle, at: int) -> None:
        if bundle_order(lesser) >= bundle_order(greater):
            raise self.fault("these two bundles must differ, and stand in the other order", at)
        if greater == PLAIN_ARC:
            raise self.fault("the bundles {} and {e} must be left out here", at)

    def _check_size(self, arcs: int, at: int) -> None:
        if arcs > 2 * self._max_edges:
            cause = f"the graph has more edges than the limit of {self._max_edges:,}"
            raise self.fault(cause, at, Code.TOO_MANY_EDGES)

    def _palette(self) -> list[Bundle]:
        begin, palette = self.at, []
        while self.peek() == "{":
            palette.append(self.bundle())
        if any(bundle_order(one) >= bundle_order(other) for one, other in pairwise([NO_ARC, *palette])):
            raise self.fault("the bundles of a palette must ascend in the order of texts, after {}", begin)
        if palette == [PLAIN_ARC]:
            raise self.fault("the palette {e} must be left out", begin)
        return palette or [PLAIN_ARC]

    def _coded_matrix(self, digits: str, layout: LinkLayout, begin: int) -> Iterator[_CodedPair]:
        if len(digits) != layout.matrix_length:
            raise self.fault(f"this matrix has {layout.matrix_length} digits, not {len(digits)}", begin)
        bits, width, at = digits.translate(_BITS_OF), layout.code_bits, 0
        for v in range(layout.n):
            for u in range(v):
                if code := int(bits[at : at + width], 2):
                    yield u, v, code
                at += width
        if "1" in bits[at:]:
            raise self.fault("the padding of the matrix is not zero", begin + len(digits) - 1)

    def _coded_lists(self, digits: str, layout: LinkLayout, begin: int) -> Iterator[_CodedPair]:
        n = layout.n
        if digits.count(".") != n - 1 or not digits.endswith("."):
            raise self.fault(f"a graph of {n} vertices has {n - 1} lists, each ended by '.'", begin)
        width = number_width(n) + layout.code_width
        for v, entries in enumerate(digits[:-1].split("."), 1):
            if len(entries) % width:
                raise self.fault(f"the list of vertex {v} is not made of entries of {width} digits", begin)
            last = -1
            for offset in range(0, len(entries), width):
                entry = int(entries[offset : offset + width].translate(_BITS_OF), 2)
                u, code = divmod(entry, 64**layout.code_width)
                if not last < u < v or not code:
                    cause = f"the list of vertex {v} must ascend, stay below {v} and have no code 0"
                    raise self.fault(cause, begin + offset)
                yield u, v, code
                last = u
            begin += len(entries) + 1

    def _graph_of(
        self, pairs: Iterator[_CodedPair], bundle_at: list[Bundle], layout: LinkLayout, at: int
    ) -> Graph:
        bundles: dict[tuple[int, int], Bundle] = {}
        for u, v, code in pairs:
            forward, backward = divmod(code, 1 << layout.number_bits) if layout.directed else (code, code)
            if max(forward, backward) >= len(bundle_at):
                raise self.fault(f"the code of the pair ({u},{v}) is beyond the palette", at)
            if forward:
                bundles[u, v] = bundle_at[forward]
            if backward:
                bundles[v, u] = bundle_at[backward]
            self._check_size(len(bundles), at)
        return Graph.from_bundles(layout.n, bundles)

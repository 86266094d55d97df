"""Parses a certificate to its tree.

The first pass checks the text and counts vertices and edges, with repeats left as counts. Only a text
within the limits is then written out. Neither pass recurses.
"""

from __future__ import annotations

import sys

from nlc2index.canon.grammar.counting import CountedNode, expanded
from nlc2index.canon.grammar.rich_scanner import RichScanner
from nlc2index.canon.grammar.syntax import SyntaxNode, SyntaxTree
from nlc2index.canon.keys import CERTIFICATE_PREFIX, version_fault, version_in
from nlc2index.core.errors import Code, InputError
from nlc2index.core.graph import NO_ARC, PLAIN_ARC
from nlc2index.decomposition.relations import ORDER, is_symmetric

MAX_VERTICES = 10**7
MAX_EDGES = 10**9
MAX_NESTING = 10**5

_MODULE_LETTERS = frozenset("voSPNGLCTRDU")
_UNIFORM_KINDS = ("series", "parallel", "complete", "linear")
_JOIN_OF = {f"{relation:X}": SyntaxNode("join", relation=relation) for relation in ORDER}
_PLAIN_LEAF = SyntaxNode("leaf")
_NODE_OF = {
    "S": SyntaxNode("series"),
    "P": SyntaxNode("parallel"),
    "N": SyntaxNode("nlc2"),
    "a": SyntaxNode("end", nlc_label=1),
    "b": SyntaxNode("end", nlc_label=2),
}


def parse(
    text: str,
    *,
    max_vertices: int | None = MAX_VERTICES,
    max_edges: int | None = MAX_EDGES,
    max_nesting: int | None = MAX_NESTING,
) -> SyntaxTree:
    """Return the tree of a certificate.

    Raises InputError, with column and cause, for a bad certificate or one over a limit. Nesting counts open
    parentheses. A limit of None is no limit.

    This checks the grammar, the runs and the order of children. It does not check that a prime node is prime
    and canonical: to be sure that a text is a graph's certificate, decode it and certify the graph.
    """
    if not text.startswith(CERTIFICATE_PREFIX):
        version = version_in(text, "v", ":")
        cause = version_fault("certificate", version) if version else None
        raise InputError(f"column 1: {cause or f'a certificate starts with {CERTIFICATE_PREFIX}'}")
    limits = [sys.maxsize if limit is None else limit for limit in (max_vertices, max_edges, max_nesting)]
    scanner = RichScanner(text, len(CERTIFICATE_PREFIX), max_edges=limits[1])
    parser = _Parser(scanner, *limits)
    root = None if scanner.accept("E") else parser.whole()
    if scanner.peek():
        raise scanner.unexpected("the end of the certificate")
    return SyntaxTree(root.n, root.m, expanded(root), parser.is_rich) if root else SyntaxTree(0, 0, [])


class _Parser:
    """The first pass, which checks the text and builds a tree of counted nodes."""

    def __init__(self, scanner: RichScanner, max_vertices: int, max_edges: int, max_nesting: int) -> None:
        self.scanner = scanner
        self.max_vertices = max_vertices
        self.max_edges = max_edges
        self.max_nesting = max_nesting
        self.nesting = 0
        self.is_rich = False

    def whole(self) -> CountedNode:
        """Read the root module with everything below it."""
        scanner = self.scanner
        path: list[CountedNode] = []
        while True:
            item, is_open = self._read_item(path[-1] if path else None)
            while not is_open:
                self._close(item)
                if not path:
                    return item
                child, item = item, path.pop()
                self._check_place(item, child)
                item.add(child)
                self._check_limits(item, child.begin)
                if item.node.kind not in ("nlc2", "end"):
                    is_open = not scanner.accept(")")
                    if not is_open:
                        self.nesting -= 1
            path.append(item)

    def _read_item(self, parent: CountedNode | None) -> tuple[CountedNode, bool]:
        """Read an item up to its first child. Return it, and whether a child follows."""
        scanner, context = self.scanner, parent.node.kind if parent else None
        count, before = 1, scanner.at
        if context not in (None, "nlc2", "end") and (number := scanner.number()) is not None:
            if number == 1:
                raise scanner.fault("a count must be 2 or more", before)
            if number > self.max_vertices:
                raise self._over_limit("vertices", self.max_vertices, before)
            count = number
        begin, letter = scanner.at, scanner.peek()
        if context == "nlc2" and letter != "x":
            raise scanner.unexpected("'x'")
        if context == "join" and letter not in ("x", "a", "b"):
            raise scanner.unexpected("'x', 'a' or 'b'")
        if context not in ("nlc2", "join") and letter not in _MODULE_LETTERS:
            raise scanner.unexpected("a module (v, o, S, P, N, G, L, C, T, R, D or U)")
        scanner.at += 1
        item = CountedNode(self._read_node(letter, begin), count, begin)
        self.is_rich |= bool(item.node.bundles) or letter in "DU"
        return item, self._open_children(item)

    def _read_node(self, letter: str, begin: int) -> SyntaxNode:
        """Read what follows a node's letter: a label, a relation, bundles or a quotient."""
        scanner = self.scanner
        if letter in _NODE_OF:
            return _NODE_OF[letter]
        if letter in "vo":
            return self._read_leaf(has_loop=letter == "o")
        if letter == "C":
            return SyntaxNode("complete", bundles=scanner.complete_link())
        if letter == "T":
            return SyntaxNode("linear", bundles=scanner.linear_link())
        if letter == "R":
            bundles, letter = scanner.renamed_bundles(), scanner.peek()
            if letter not in ("N", "G", "L"):
                raise scanner.unexpected("'N', 'G' or 'L'")
            scanner.at += 1
            return self._read_node(letter, begin)._replace(bundles=bundles)
        if letter == "x":
            join = _JOIN_OF.get(scanner.peek())
            if join is None:
                raise scanner.unexpected(f"a relation ({' '.join(sorted(_JOIN_OF))})")
            scanner.at += 1
            return join
        return self._read_quotient(letter, begin)

    def _read_leaf(self, has_loop: bool) -> SyntaxNode:
        scanner, begin = self.scanner, self.scanner.at
        bundles = (scanner.bundle(),) if has_loop and scanner.peek() == "{" else ()
        if NO_ARC in bundles or PLAIN_ARC in bundles:
            raise scanner.fault("the bundles {} and {e} must be left out here", begin)
        label = scanner.label()
        if not has_loop and label is None:
            return _PLAIN_LEAF
        return SyntaxNode("leaf", loop=has_loop, label=label, bundles=bundles)

    def _read_quotient(self, letter: str, begin: int) -> SyntaxNode:
        scanner = self.scanner
        size = scanner.number()
        if size is None:
            raise scanner.unexpected("a number of vertices")
        if size > self.max_vertices:
            raise self._over_limit("vertices", self.max_vertices, begin)
        if letter in "DU":
            if size < 3:
                raise scanner.fault("a rich prime node has three modules or more", begin)
            return SyntaxNode("general", quotient=scanner.rich_quotient(letter == "D", size))
        self._check_prime(size, begin)
        quotient = scanner.quotient(letter, size, self.max_edges)
        if quotient is None:
            raise self._over_limit("edges", self.max_edges, begin)
        return SyntaxNode("general", quotient=quotient)

    def _open_children(self, item: CountedNode) -> bool:
        """Return whether children follow, and skip their "(". Supply the plain leaves that are left out."""
        scanner, node = self.scanner, item.node
        if node.kind in ("leaf", "nlc2"):
            return node.kind == "nlc2"
        if node.kind == "end" and scanner.peek() in _MODULE_LETTERS:
            return True
        if node.kind == "end" or (node.quotient and scanner.peek() != "("):
            item.add(CountedNode(_PLAIN_LEAF, node.quotient.n if node.quotient else 1, scanner.at))
            return False
        scanner.expect("(")
        self.nesting += 1
        if self.nesting > self.max_nesting:
            raise scanner.fault(
                f"the nesting is deeper than the limit of {self.max_nesting:,}", item.begin, Code.TOO_DEEP
            )
        return True

    def _close(self, item: CountedNode) -> None:
        """Check an item whose last child has been read."""
        scanner, node = self.scanner, item.node
        first = item.children[0] if item.children else None
        item.end = scanner.at
        if first is not None and len(item.children) == 1:
            if node.kind in (*_UNIFORM_KINDS, "join") and first.count == 1:
                raise scanner.fault("a list must have two items or more", item.begin)
            if node.kind in ("end", "general") and first.node == _PLAIN_LEAF and first.end > first.begin:
                raise scanner.fault("the plain leaf v must be left out here", first.begin)
        if node.kind == "nlc2":
            self._check_prime(item.width, item.begin)
        if node.quotient and item.width != node.quotient.n:
            raise scanner.fault(f"expected {node.quotient.n} modules, found {item.width}", item.begin)
        if node.kind in ("nlc2", "general"):
            item.count_prime_edges()
        self._check_limits(item, item.begin)

    def _check_place(self, parent: CountedNode, child: CountedNode) -> None:
        """Check that a child may stand under this parent, and after its previous sibling."""
        scanner, kind = self.scanner, parent.node.kind
        if kind in _UNIFORM_KINDS and (child.node.kind, child.node.bundles) == (kind, parent.node.bundles):
            raise scanner.fault(f"a {kind} node cannot be the child of another", child.begin)
        if not parent.children:
            return
        last = parent.children[-1]
        growth = (child.end - child.begin) - (last.end - last.begin)
        if growth == 0:
            one, other = scanner.text[last.begin : last.end], scanner.text[child.begin : child.end]
            if one == other:
                raise scanner.fault("equal items in a row must be written once, after a count", child.begin)
            growth = 1 if one < other else -1
        is_ordered = kind == "linear" or (kind == "join" and not is_symmetric(parent.node.relation))
        if growth < 0 and not is_ordered:
            raise scanner.fault("this item must come before the last, in the order of texts", child.begin)

    def _check_prime(self, size: int, at: int) -> None:
        if size < 4:
            raise self.scanner.fault("a prime node has four modules or more", at)

    def _check_limits(self, item: CountedNode, at: int) -> None:
        if item.n > self.max_vertices:
            raise self._over_limit("vertices", self.max_vertices, at)
        if item.m + (item.crossing if item.node.kind == "join" else 0) > self.max_edges:
            raise self._over_limit("edges", self.max_edges, at)

    def _over_limit(self, what: str, limit: int, at: int) -> InputError:
        code = Code.TOO_MANY_VERTICES if what == "vertices" else Code.TOO_MANY_EDGES
        return self.scanner.fault(f"the graph has more {what} than the limit of {limit:,}", at, code)

"""Reads the tokens of a certificate: the inverse of `spelling`. Each error names its column."""

from __future__ import annotations

import re

from nlc2index.canon.grammar.spelling import DIGITS, matrix_length, number_width, prefers_lists
from nlc2index.core.errors import Code, InputError
from nlc2index.core.graph import Graph
from nlc2index.core.labels import label_of

_NUMBER = re.compile(r"[0-9]{1,19}")
# Without the last branch, which never matches, Python 3.11.2 keeps the start of an escape that is cut short.
_LABEL = re.compile(r"(?:[A-Za-z0-9_.-]++|%[0-9A-F]{2}|(?!))*+")
_MATRIX = re.compile(r"[A-Za-z0-9_-]*")
_LISTS = re.compile(r"[A-Za-z0-9_.-]*")
_VALUE_OF = {digit: value for value, digit in enumerate(DIGITS)}
_BITS_OF = {ord(digit): f"{value:06b}" for digit, value in _VALUE_OF.items()}


class Scanner:
    """Reads a text from left to right. `at` is the index of the next character."""

    def __init__(self, text: str, at: int) -> None:
        self.text = text
        self.at = at

    def fault(self, cause: str, at: int | None = None, code: Code | None = None) -> InputError:
        """Return the error for a fault at this index, or else at the next character."""
        return InputError(f"column {(self.at if at is None else at) + 1}: {cause}", code=code)

    def unexpected(self, wanted: str) -> InputError:
        """Return the error for a next character that is not the one wanted."""
        found = f"found {self.peek()!a}" if self.peek() else "but the certificate ends"
        return self.fault(f"expected {wanted}, {found}")

    def peek(self) -> str:
        """Return the next character, or "" at the end."""
        return self.text[self.at : self.at + 1]

    def accept(self, character: str) -> bool:
        """Skip this character if it is next, and return whether it was."""
        found = self.text.startswith(character, self.at)
        self.at += found
        return found

    def expect(self, character: str) -> None:
        """Skip this character, and raise InputError if it is not next."""
        if not self.accept(character):
            raise self.unexpected(repr(character))

    def number(self) -> int | None:
        """Read a count or a size. Return None if none is next."""
        match = _NUMBER.match(self.text, self.at)
        if match is None:
            return None
        if match[0].startswith("0"):
            raise self.fault("a number must not start with 0")
        self.at = match.end()
        return int(match[0])

    def label(self) -> str | None:
        """Read a label with its brackets. Return None if none is next."""
        if not self.accept("["):
            return None
        begin = self.at
        spelt = self._run(_LABEL)
        if self.peek() == "%":
            raise self.fault("'%' needs two upper-case hexadecimal digits")
        self.expect("]")
        try:
            return label_of(spelt)
        except InputError as error:
            raise self.fault(error.cause, begin) from None

    def quotient(self, letter: str, n: int, max_edges: int) -> Graph | None:
        """Read the bracketed edges of a `G` or `L` node. Return None if there are more than `max_edges`."""
        self.expect("[")
        begin = self.at
        digits = self._run(_MATRIX if letter == "G" else _LISTS)
        self.expect("]")
        read = self._matrix if letter == "G" else self._lists
        graph = read(digits, n, begin, max_edges)
        if graph is not None and prefers_lists(n, graph.m) != (letter == "L"):
            raise self.fault(f"these edges must be written with {'L' if letter == 'G' else 'G'}", begin)
        return graph

    def _run(self, pattern: re.Pattern[str]) -> str:
        match = pattern.match(self.text, self.at)
        run = match[0] if match else ""
        self.at += len(run)
        return run

    def _matrix(self, digits: str, n: int, begin: int, max_edges: int) -> Graph | None:
        if len(digits) != matrix_length(n):
            raise self.fault(
                f"a matrix of {n} vertices has {matrix_length(n)} digits, not {len(digits)}", begin
            )
        if 6 * len(digits) > max_edges:  # A shorter matrix cannot be over the limit.
            edge_count = sum(digits.count(digit) * value.bit_count() for digit, value in _VALUE_OF.items())
            if edge_count > max_edges:
                return None
        bits = digits.translate(_BITS_OF)
        if "1" in bits[n * (n - 1) // 2 :]:
            raise self.fault("the padding of the matrix is not zero", begin + len(digits) - 1)
        # Pad the lower triangle to a square. Row v is then its row up to the diagonal, and its column after.
        lower = "".join(bits[v * (v - 1) // 2 : v * (v + 1) // 2].ljust(n, "0") for v in range(n))
        rows = [int((lower[v * n : v * n + v] + lower[v * n + v :: n])[::-1], 2) for v in range(n)]
        return Graph.from_rows(rows)

    def _lists(self, digits: str, n: int, begin: int, max_edges: int) -> Graph | None:
        if digits.count(".") != n - 1 or not digits.endswith("."):
            raise self.fault(f"a graph of {n} vertices has {n - 1} lists, each ended by '.'", begin)
        width = number_width(n)
        if (len(digits) - (n - 1)) // width > max_edges:
            return None
        edges = []
        for v, numbers in enumerate(digits[:-1].split("."), 1):
            if len(numbers) % width:
                raise self.fault(f"the list of vertex {v} is not made of numbers of {width} digits", begin)
            last = -1
            for offset in range(0, len(numbers), width):
                u = int(numbers[offset : offset + width].translate(_BITS_OF), 2)
                if not last < u < v:
                    raise self.fault(f"the list of vertex {v} must ascend and stay below {v}", begin + offset)
                edges.append((u, v))
                last = u
            begin += len(numbers) + 1
        return Graph(n, edges)

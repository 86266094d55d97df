"""Looks for signs that an edge list is misread: in its first row, in its names, or where it starts again."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Collection, Sequence
from contextlib import suppress
from decimal import Decimal, InvalidOperation
from itertools import chain, compress, filterfalse, islice, pairwise, starmap
from operator import le, or_

from nlc2index.core.errors import InputError
from nlc2index.core.wording import quoted
from nlc2index.engine.reading.pairs import vertex_flags
from nlc2index.formats.codecs.cells import BLANK, all_start_with_letters, is_number
from nlc2index.formats.codecs.edge_lists.edge_layout import INTEGER, EdgeRow, Layout, name_pattern, named_ends
from nlc2index.formats.codecs.edge_lists.named_graphs import NamedGraph

Bounds = Sequence[tuple[int, int]]
"""The index of the first pair of each run, and of the pair after its last."""

_LEADING_ZERO = re.compile(r"\x000[0-9]")
_NAMES_COMPARED = 200
_LONGEST = 100  # At most this many digits of a name are taken as a number.
_FEW_EDGES = 4  # With no more edges than this, a first row fits as their count by chance too often.


def check_first_row(graph: NamedGraph, first: EdgeRow, delimiter: str) -> None:
    """Warn or refuse if the first row, which was read as an edge, may be a header."""
    if len(first.cells) < 2 or _is_like_the_rest(first.cells[:2], graph):
        return
    doubt = f"{quoted(first.text)} may be a header or an edge; --header or --no-header settles it"
    own = {graph.firsts[0], graph.seconds[0]}
    recurs = not (own.isdisjoint(graph.firsts[1:]) and own.isdisjoint(graph.seconds[1:]))
    if not recurs and not named_ends(first.cells) and delimiter != BLANK and len(graph.firsts) > 1:
        raise InputError(doubt, line=first.line)
    if not recurs or named_ends(first.cells):
        graph.text.notice(f"{doubt}. It is read as an edge", first.line)


def check_counts(graph: NamedGraph, top: Sequence[EdgeRow]) -> None:
    """Warn or refuse if the first rows of integers may count the vertices and the edges."""
    first = top[0]
    counts = _counts_that_fit(graph)
    mostly_have_edges = 2 * sum(m > 0 for _, m in counts) > len(counts)
    are_several = len(counts) > 1 and len(graph.firsts) > _FEW_EDGES + 1
    if mostly_have_edges and (are_several or first.cells == [str(len(counts))]):
        raise InputError(
            "the rows may be several graphs, each under its numbers of vertices and edges; "
            "--format counted reads them so, and --no-header reads each row as an edge",
            line=first.line,
        )
    if len(first.cells) == 1:
        _check_lone_count(graph, first)
        return
    if len(first.cells) > 2 or len(graph.firsts) < 2 or not any(m for _, m in counts):
        _check_matrix_size(graph, first)
        return
    flags = "--header or --no-header" if len(counts) == 1 else "--format counted or --no-header"
    doubt = f"{quoted(first.text)} may be an edge, but could count vertices and edges; {flags} settles it"
    n, m = counts[0]
    starts_a_path = m == n - 1 and graph.firsts[1] == graph.seconds[0]
    if len(counts) == 1 and (m > _FEW_EDGES or m > n) and not starts_a_path:
        raise InputError(doubt, line=first.line)
    graph.text.notice(f"{doubt}. It is read as an edge", first.line)


def _check_lone_count(graph: NamedGraph, first: EdgeRow) -> None:
    """Refuse a number alone on the first row if it fits as a count, and no edge has it for an end."""
    values = _values(graph)
    has_edges = map(or_, *(vertex_flags(column, len(values)) for column in (graph.firsts, graph.seconds)))
    count, ends = values[0], set(compress(values, has_edges))
    if not ends:
        return
    counts_edges = count == len(graph.firsts) and count not in ends
    counts_vertices = max(ends) <= count and len(values) != count
    if counts_edges or counts_vertices:
        raise InputError(
            f"{quoted(first.text)} may be a vertex, or count the vertices or the edges; "
            "--header reads it as the number of vertices, and --no-header as a vertex",
            line=first.line,
        )


def _check_matrix_size(graph: NamedGraph, first: EdgeRow) -> None:
    """Refuse a first row `n n m`, as a sparse matrix has that has lost its banner."""
    rows = len(graph.firsts) - 1
    if first.cells[1:] != [first.cells[0], str(rows)] or rows <= 1:
        return
    values = _values(graph)
    if max(values) == values[0]:
        doubt = f"{quoted(first.text)} may be a loop, or the size of a sparse matrix"
        raise InputError(f"{doubt}; --header or --no-header settles it", line=first.line)


def _counts_that_fit(graph: NamedGraph) -> list[tuple[int, int]]:
    """Return each graph's n and m if the pairs split exactly into rows `n m` and the m edges under each."""
    names = list(graph.number_of)
    counts, start = [], 0
    while start < len(graph.firsts):
        n, m = (int(names[column[start]][:_LONGEST]) for column in (graph.firsts, graph.seconds))
        end = start + 1 + m
        if m < 0 or end > len(graph.firsts):
            return []
        ends = set()
        for v in chain(graph.firsts[start + 1 : end], graph.seconds[start + 1 : end]):
            ends.add(value := int(names[v][:_LONGEST]))
            if not 0 <= value <= n or (0 in ends and n in ends):
                return []
        counts.append((n, m))
        start = end
    return counts


def _values(graph: NamedGraph) -> list[int]:
    return [int(name[:_LONGEST]) for name in graph.number_of]


def declared_vertices(graph: NamedGraph, above: Sequence[EdgeRow]) -> range:
    """Return the vertices that the header rows declare, as `n`, `n m` or `n n m`, if they fit the edges."""
    cells = [cell for row in above for cell in row.cells]
    if not cells or not all(cell.isdecimal() and len(cell) < _LONGEST for cell in cells):
        return range(0)
    n, m = cells[0], str(len(graph.firsts))
    values = _values(graph)
    start = 0 if 0 in values else 1
    vertices = range(start, start + int(n))
    fits = cells in ([n], [n, m], [n, n, m]) and all(value in vertices for value in values)
    return vertices if fits else range(0)


def check_spellings(graph: NamedGraph, layout: Layout) -> None:
    """Look for two names that may be one vertex, spelled in two ways."""
    if _are_plainly_distinct(graph.number_of):
        return
    spelled: dict[object, str] = {}
    for name in graph.number_of:
        if layout.numbered:
            if (other := spelled.setdefault(int(name[:_LONGEST]), name)) != name and len(name) < _LONGEST:
                cause = f"{quoted(other)} and {quoted(name)} may be one vertex or two"
                raise InputError(
                    f"{cause}; {layout.columns_flag()} takes names as text, so as two", line=graph.line
                )
        elif (other := spelled.setdefault(_meaning_of(name), name)) != name:
            graph.text.notice(f"{quoted(other)} and {quoted(name)} are read as two vertices", graph.line)
            return


def _are_plainly_distinct(names: Collection[str]) -> bool:
    """Return True if a quick look at all the names at once shows that no two can mean the same."""
    text = "\0".join(names)
    if text.count("\0") + 1 != len(names):
        return False
    if text.encode().translate(None, b"\0").isdigit():
        return not _LEADING_ZERO.search(f"\0{text}")
    if not all_start_with_letters(names):
        return False
    # No name is a number. Whatever `_folded` would make equal, this makes equal too.
    keys = _folded(text).replace(".", "").replace(" ", "")
    return keys == text or len(set(keys.split("\0"))) == len(names)


def _meaning_of(name: str) -> object:
    """Return what the spellings of one name have in common. Short words such as `a` and `A` stay apart."""
    if is_number(name):
        with suppress(InvalidOperation):
            return Decimal(name)
    return _folded(name) if len(name) > 2 else (name,)


def check_stray_words(graph: NamedGraph) -> None:
    """Warn of a word among vertices that are mostly integers. It may stand for a missing value."""
    if all_start_with_letters(graph.number_of):
        return
    words = list(filterfalse(INTEGER.fullmatch, graph.number_of))
    if words and 3 * len(words) <= len(graph.number_of):
        graph.text.notice(
            f"{quoted(words[0])} is read as a vertex, among others that are integers", graph.line
        )


def starts_again(graph: NamedGraph, starts: Sequence[int]) -> bool:
    """Return whether the runs of pairs that begin at `starts` look like graphs of their own.

    They do if they list the same pairs again, if each numbers its vertices from the same 0 or 1, or if each
    is sorted by itself.
    """
    bounds = list(pairwise(sorted({*starts, len(graph.firsts)})))
    if len(bounds) < 2 or len(bounds) == len(graph.firsts):
        return False
    if _are_neighbourhoods(graph, bounds):
        return False
    return any(sign(graph, bounds) for sign in (_are_sorted_apart, _all_count_afresh, _list_pairs_again))


def _are_neighbourhoods(graph: NamedGraph, bounds: Bounds) -> bool:
    """Return whether each run lists the neighbours of another vertex."""
    firsts = graph.firsts
    have_one_source = all(firsts[start:end].count(firsts[start]) == end - start for start, end in bounds)
    return have_one_source and len({firsts[start] for start, _ in bounds}) == len(bounds)


def _are_sorted_apart(graph: NamedGraph, bounds: Bounds) -> bool:
    """Return whether the numbers rise within each run, and fall back at the start of the next."""
    names = list(graph.number_of)

    def number_at(index: int) -> int:
        name = names[graph.firsts[index]]
        return int(name[:_LONGEST]) if name.isdecimal() else -1

    def rises(start: int, end: int) -> bool:
        return number_at(start) >= 0 and all(starmap(le, pairwise(map(number_at, range(start, end)))))

    if any(end - start <= _FEW_EDGES for start, end in bounds):
        return False
    falls_back = all(2 * number_at(start) < number_at(start - 1) for start, _ in bounds[1:])
    return falls_back and all(starmap(rises, bounds))


def _all_count_afresh(graph: NamedGraph, bounds: Bounds) -> bool:
    """Return whether each run numbers its vertices without a gap, from the same 0 or 1."""
    if len(bounds) == 2 and any(end - start == 1 for start, end in bounds):
        return False  # One edge above or below a stray blank line counts afresh by chance.
    lowest = 0 if "0" in graph.number_of else 1
    for start, end in sorted(bounds, key=lambda bound: bound[1] - bound[0]):  # Short runs fail soonest.
        vertices = {*graph.firsts[start:end], *graph.seconds[start:end]}
        numerals = map(str, range(lowest, lowest + len(vertices)))
        if not vertices.issuperset(map(graph.number_of.get, numerals)):
            return False
    return True


def _list_pairs_again(graph: NamedGraph, bounds: Bounds) -> bool:
    """Return whether a fifth of the pairs after the first run were listed in an earlier one."""
    later = len(graph.firsts) - bounds[0][1]
    if 5 * (len(graph.firsts) - graph.edges.census().distinct(ordered=True)) < later:
        return False  # There are too few repeats in all.
    seen: set[tuple[int, int]] = set()
    repeated = 0
    for start, end in bounds:
        pairs = set(graph.pairs(start, end))
        repeated += len(pairs & seen)
        seen |= pairs
    return 5 * repeated >= later


def _is_like_the_rest(ends: Sequence[str], graph: NamedGraph) -> bool:
    """Return whether the names are numbers, or have the pattern of later names, as n1 has of n7."""
    patterns = {_pattern(name) for name in islice(graph.number_of, 2, _NAMES_COMPARED)}
    return all(is_number(name) or _pattern(name) in patterns for name in ends)


def _pattern(name: str) -> str:
    return "a" if len(name) == 1 else name_pattern(name)


def _folded(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split()).rstrip(".")

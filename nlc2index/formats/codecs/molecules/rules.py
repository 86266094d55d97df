"""The detection rules for molecules. They stand apart from the readers so that they do not load RDKit."""

from __future__ import annotations

import re
from itertools import islice, pairwise

from nlc2index.formats.codecs.cells import BLANK, plain_name
from nlc2index.formats.codecs.edge_lists.edge_layout import named_ends
from nlc2index.formats.codecs.graph6 import tokens
from nlc2index.formats.codecs.molecules.smiles_layout import (
    BRACKET_ATOM,
    Layout,
    is_surely_smiles,
    layout_of,
    looks_like_smiles,
)
from nlc2index.formats.detect.sample import Sample
from nlc2index.formats.detect.signatures import is_dimacs, is_gml
from nlc2index.formats.io.text import is_remark

COUNTS_LINE = re.compile(r"[ \d]{5,40}\sV[23]000\s*|(?:[ \d]{2}\d){2,10}999\s*", re.IGNORECASE)
"""The fourth line of a molfile. Old files leave out the version."""

_GRAPH_COLUMNS = frozenset(("certificate", "graph6", "sparse6", "digraph6", "g6", "s6", "canonicalform"))
_ATOM_LINE = re.compile(r"(\s*-?\d+\.\d+){3}\s+[A-Z*]|M  ")
_LINES_SEARCHED = 12


def is_sdf(sample: Sample) -> bool:
    """Return whether one of the first lines is a molfile's counts line, with an atom or a property below."""
    lines = [line[:100] for line in islice(sample.text.preview(), _LINES_SEARCHED)]
    pairs = pairwise(lines)
    return any(COUNTS_LINE.fullmatch(line) and _ATOM_LINE.match(below) for line, below in pairs)


def opens_with_smiles(sample: Sample) -> bool:
    """Return whether the text holds SMILES and its first line shows so. `[Na+]` would pass for JSON."""
    first = sample.first[:10_000]
    is_bracketed = re.match(BRACKET_ATOM, first) and not tokens.is_graph(first.split()[0])
    is_header = "smiles" in first.lower() and not first.startswith(("{", "[", "<"))
    return bool(is_bracketed or is_header) and is_smiles(sample)


def is_smiles(sample: Sample) -> bool:
    """Return whether a column holds SMILES, by its name or else by its content."""
    options = sample.text.options
    if "," in (options.columns or ""):
        return False
    layout = layout_of(sample.text)
    if options.columns is None and _is_misled_by_remarks(layout):
        layout = layout_of(sample.text, skip_remarks=True)
    if not layout.columns or (options.columns is None and _is_table_of_graphs_or_edges(layout)):
        return False
    if is_gml(sample) or is_dimacs(sample):  # Their labels and comments may be SMILES.
        return False
    if layout.named:
        return True
    # Two such columns, or one that repeats a single word, are the ends of a network's edges.
    cells = layout.cells
    if len(layout.columns) > 1 or 3 * sum(map(looks_like_smiles, cells)) < 2 * len(cells):
        return False
    sure = set(filter(is_surely_smiles, cells))
    is_hub = len(set(cells)) == 1 and cells[0].isalpha() and len(layout.rows[-1]) > 1 and len(cells) > 1
    return bool(sure) and not is_hub


def _is_misled_by_remarks(layout: Layout) -> bool:
    """Return whether the rows have remarks, unless the last is a true header such as `% yield,smiles`."""
    remarks = [index for index, cells in enumerate(layout.rows) if is_remark(cells[0])]
    if remarks and remarks[-1] == layout.header and layout.delimiter != BLANK:
        return not any(map(looks_like_smiles, layout.cells))
    return bool(remarks)


def _is_table_of_graphs_or_edges(layout: Layout) -> bool:
    header = layout.rows[layout.header or 0]
    return bool(named_ends(header)) or any(plain_name(cell[:50]) in _GRAPH_COLUMNS for cell in header)

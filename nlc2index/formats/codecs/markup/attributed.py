"""A graph of declared nodes and edges with attributes, as GraphML, GML and node-link JSON all hold."""

from __future__ import annotations

import math
from collections.abc import Hashable, Mapping

from nlc2index.core.batch import Record
from nlc2index.core.errors import Code, InputError
from nlc2index.core.wording import quoted
from nlc2index.formats.codecs.edges import (
    EdgeSet,
    check_order,
    ignoring_labels,
    ignoring_weights,
    parallel_edges,
    refuse_or_simplify,
)
from nlc2index.formats.labels import attribute_names
from nlc2index.formats.options import ReadOptions
from nlc2index.formats.report import REPEATED_EDGES, Report

OWN_LABEL = "label"
"""The attribute that `--label auto` reads, and that writers put labels in."""

_NAMED_ATTRIBUTES = 6


def label_attribute(options: ReadOptions) -> str | None:
    """Return the name of the attribute that holds vertex labels, or None if labels are ignored."""
    return next(iter(attribute_names(options.label, OWN_LABEL)), None)


def check_depth(depth: int, options: ReadOptions, line: int | None = None) -> None:
    """Refuse nesting beyond the limit."""
    if depth > options.max_depth:
        raise InputError(
            f"the nesting is too deep, over the limit of {options.max_depth}", line=line, code=Code.TOO_DEEP
        )


def real(text: str) -> float | str:
    """Parse a real number. Infinity and NaN stay text, since JSON cannot hold them."""
    value = float(text)
    return value if math.isfinite(value) else str(value)


class AttributedGraph:
    """Collects one graph. Passing a limit raises at once, and `finish` reports other errors."""

    def __init__(self, options: ReadOptions, report: Report, line: int) -> None:
        self.metadata: dict[str, object] = {}
        self.merges_repeats = False
        """Whether the file says that it is no multigraph, so that an edge listed again is the same edge."""
        self._options = options
        self._report = report
        self._line = line
        self._label = label_attribute(options)
        self._number_of: dict[Hashable, int] = {}
        self._labels: list[str | None] = []
        self._attributes: dict[str, None] = {}
        self._edges = EdgeSet(options)
        self._early: list[tuple[Hashable, Hashable, int]] = []
        self._fault: InputError | None = None
        self._directed: InputError | None = None
        self._parallel: InputError | None = None

    def fail(self, cause: str, line: int) -> None:
        """Make the graph a bad record."""
        self._fault = self._fault or InputError(cause, line=line)

    def direct(self, evidence: str, line: int) -> None:
        """Note that the graph, or an edge of it, has a direction."""
        self._directed = self._directed or InputError(
            f"directed graph: {evidence}", line=line, code=Code.DIRECTED
        )

    def add_node(self, name: Hashable, attributes: Mapping[str, object], line: int) -> None:
        """Declare a vertex."""
        if name in self._number_of:
            self.fail(f"the node {quoted(name)} is declared twice", line)
            return
        self._number_of[name] = len(self._number_of)
        check_order(len(self._number_of), self._options)
        label = None if self._label is None else attributes.get(self._label)
        self._labels.append(None if label is None else str(label))
        if len(self._attributes) < _NAMED_ATTRIBUTES:
            self._attributes.update(dict.fromkeys(name for name in attributes if name != "id"))

    def add_edge(self, source: Hashable, target: Hashable, weighted: bool, line: int) -> None:
        """Add an edge, whose ends may be declared later."""
        if weighted:
            ignoring_weights(self._report)
        if source in self._number_of and target in self._number_of:
            if not self._edges.add(self._number_of[source], self._number_of[target]):
                self._parallel = self._parallel or parallel_edges(source, target, line)
        else:
            self._early.append((source, target, line))
            self._edges.check_size(len(self._early))

    def finish(self) -> Record | InputError:
        """Return the graph's record, or the error that makes it a bad record."""
        try:
            self._add_early_edges()
            if self._fault:
                raise self._fault
            labels = self._counted_labels()
            parallel = None if self.merges_repeats else self._parallel
            refuse_or_simplify(self._directed or parallel, self._options, self._report)
        except InputError as error:
            return InputError(error.cause, line=error.line or self._line)
        if self.merges_repeats and not self._directed:
            self._report.count(REPEATED_EDGES, self._edges.repeats)
        names = list(self._number_of)
        return Record(self._edges.record(len(names)), self._line, labels, names, self.metadata)

    def _add_early_edges(self) -> None:
        """Add the edges that came before their nodes. The end 7 also matches the node "7"."""
        by_text = {str(name): name for name in self._number_of} if self._early else {}
        for *ends, line in self._early:
            for end in ends:
                if end not in self._number_of and str(end) not in by_text:
                    self.fail(f"an edge ends at {quoted(end)}, which is not declared as a node", line)
                    return
            source, target = (end if end in self._number_of else by_text[str(end)] for end in ends)
            self.add_edge(source, target, False, line)

    def _counted_labels(self) -> list[str | None] | None:
        present = ", ".join(map(quoted, list(self._attributes)[:_NAMED_ATTRIBUTES]))
        if any(label is not None for label in self._labels):
            return self._labels
        if self._label not in (None, OWN_LABEL) and self._labels:
            others = f"they have {present}" if present else "they have none"
            raise InputError(
                f"--label asks for {quoted(self._label)}, but no node has that attribute: {others}"
            )
        if present:
            ignoring_labels(f"node attributes ({present})", "--label NAME", self._report)
        return None

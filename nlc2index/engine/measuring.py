"""Computes fields, and tests a condition, on each record of a batch.

A timeout bounds each field of each graph. A field that runs out of time is unknown, and so is a condition
that depends on it. Every graph with an unknown result has a cause in `failures`.
"""

from __future__ import annotations

from array import array
from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple

from nlc2index.core import graph6
from nlc2index.core.errors import Cause, InputError
from nlc2index.core.polling import carry_on, poller
from nlc2index.invariants.table import FIELDS, Value
from nlc2index.invariants.where.evaluation import holds
from nlc2index.invariants.where.syntax import Constant, Expression, cheapest_first

if TYPE_CHECKING:
    from nlc2index.core.graph import Labels

Row = tuple[Value, ...]
"""The values of some fields for one graph."""


class Measured(NamedTuple):
    """The fields of each graph of a batch."""

    rows: list[Row]
    """One row per graph. A value that is not known is None, as are all those of a bad record."""
    failures: Mapping[int, Cause]
    """The cause for each row that has a None, by its index in the batch."""


class Survey(NamedTuple):
    """Which graphs of a batch meet a condition, and the fields of those that do."""

    flags: bytes
    """One byte per graph: 1 if it meets the condition, and 0 if it does not or if that is not known."""
    rows: Sequence[Row]
    """The distinct rows of the flagged graphs."""
    counts: Sequence[int]
    """How many flagged graphs have each of those rows."""
    row_numbers: Sequence[int]
    """For each flagged graph, the index of its row."""
    failures: Mapping[int, Cause]
    """The cause for each graph that is a bad record, is undecided, or has a None in its row."""


def measure(
    text: bytes,
    labels: Sequence[Labels | None] | None,
    fields: Sequence[str],
    timeout: float | None = None,
    interrupted: Callable[[], bool] | None = None,
) -> Measured:
    """Return these fields of each record of a text. The other arguments are those of `Engine.certify`."""
    found = survey(text, labels, None, fields, timeout, interrupted)
    rows = [found.rows[number] for number in found.row_numbers]
    if len(rows) < len(found.flags):
        flagged = iter(rows)
        rows = [next(flagged) if flag else (None,) * len(fields) for flag in found.flags]
    return Measured(rows, found.failures)


def survey(
    text: bytes,
    labels: Sequence[Labels | None] | None,
    condition: Expression | None,
    fields: Sequence[str] = (),
    timeout: float | None = None,
    interrupted: Callable[[], bool] | None = None,
) -> Survey:
    """Test a condition on each record of a text, cheapest test first, and measure the graphs that meet it."""
    ordered = Constant(True) if condition is None else cheapest_first(condition)
    return _survey_in_python(text, labels, ordered, fields, timeout, interrupted)


def _survey_in_python(
    text: bytes,
    labels: Sequence[Labels | None] | None,
    condition: Expression,
    fields: Sequence[str],
    timeout: float | None,
    interrupted: Callable[[], bool] | None,
) -> Survey:
    flags = bytearray()
    number_of: dict[Row, int] = {}
    row_numbers = array("I")
    failures = {}
    for index, record in enumerate(text.split(b"\n")[:-1]):
        try:
            graph = _PythonMeasurer(record, labels[index] if labels else None, timeout, interrupted)
        except InputError as error:
            flags.append(0)
            failures[index] = error.cause
            continue
        verdict = holds(condition, graph.value_of)
        flags.append(verdict is True)
        row = tuple(map(graph.value_of, fields)) if verdict else ()
        if verdict:
            row_numbers.append(number_of.setdefault(row, len(number_of)))
        if verdict is None or None in row:
            failures[index] = graph.last_failure
    counts = [0] * len(number_of)
    for number in row_numbers:
        counts[number] += 1
    return Survey(bytes(flags), list(number_of), counts, row_numbers, failures)


class _PythonMeasurer:
    """The fields of one record in the Python engine, each with a timeout of its own."""

    def __init__(
        self,
        record: bytes,
        labels: Labels | None,
        timeout: float | None,
        interrupted: Callable[[], bool] | None,
    ) -> None:
        from nlc2index.invariants.definitions import Invariants

        graph = graph6.decode(record)
        if labels is not None and len(labels) != graph.n:
            raise InputError(f"the graph has {graph.n} vertices but {len(labels)} labels")
        graph.labels = labels
        self.last_failure = Cause("")
        self._limits = timeout, interrupted
        self._poll: Callable[[], None] = carry_on
        self._invariants = Invariants(graph, lambda: self._poll())
        self._values: dict[str, Value] = {}

    def value_of(self, name: str) -> Value:
        if name not in self._values:
            self._poll = poller(*self._limits)
            poller(None, self._limits[1])()
            try:
                self._values[name] = getattr(self._invariants, FIELDS[name].name)
            except InputError as error:
                self._values[name] = None
                self.last_failure = error.cause.reworded(f"{name}: {error.cause}")
        return self._values[name]

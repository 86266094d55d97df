"""The one table of facts. The engines' results, the index's columns, filters and flags all follow from it.

An entry here is enough for the Python engine. The kernel computes the same values in the same order, and a
fact that the index stores also needs a migration that adds its column.
"""

from collections.abc import Callable
from typing import TYPE_CHECKING, Literal, NamedTuple

if TYPE_CHECKING:
    from nlc2index.canon.canonical import Form
    from nlc2index.core.graph import Graph


class Fact(NamedTuple):
    """A whole number or a truth value that all the graphs of an isomorphism class share."""

    name: str
    type: type[int] | type[bool]
    about: str
    """What the fact is, in a few words, for help and for the manual."""
    compute: "Callable[[Graph, Form], int]"
    """How the Python engine finds the value, from a graph and its canonical form."""
    one_number: Literal["exactly", "at least", "at most"] = "exactly"
    """What a filter on the fact means when it is given one number and not a range."""
    filter_help: str | None = None
    """The help for the fact's flag, where `about` will not do."""


FACT_TABLE = (
    Fact("vertices", int, "the number of vertices", lambda graph, _: graph.n),
    Fact("edges", int, "the number of edges, loops left out", lambda graph, _: graph.m),
    Fact(
        "min_degree",
        int,
        "the least degree, loops left out",
        lambda graph, _: min(graph.degrees, default=0),
        one_number="at least",
        filter_help="every degree is N or more; or the least is in a RANGE",
    ),
    Fact(
        "max_degree",
        int,
        "the greatest degree, loops left out",
        lambda graph, _: max(graph.degrees, default=0),
        one_number="at most",
        filter_help="every degree is N or less; or the greatest is in a RANGE",
    ),
    Fact(
        "connected",
        bool,
        "it has a vertex, and a path between any two",
        lambda _, form: form.connected,
        filter_help="connected, or not",
    ),
    Fact(
        "prime",
        bool,
        "it has three vertices or more, and only trivial modules",
        lambda _, form: form.prime,
        filter_help="prime, or not",
    ),
)

FACTS = tuple(fact.name for fact in FACT_TABLE)
"""The names of the facts, in the order in which the engines return them."""

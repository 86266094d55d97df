"""NLC-2 expressions: the proof that a graph is NLC-2."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from typing import TYPE_CHECKING

from nlc2index.proofs import notation
from nlc2index.proofs.steps import Step, evaluate

if TYPE_CHECKING:
    import networkx as nx


class Expression:
    """A way to build a graph from vertices with NLC label 1 or 2, by joins ×_S and relabellings ρ_R.

    Get one from `nlc2_expression` or `Expression.parse`. `str` gives the notation of Limouzy, de Montgolfier
    and Rao. Two expressions are equal if they apply the same operations to the same vertices. Every method
    works at any depth of nesting.

    >>> path = Expression.parse("(a(1) x{(1,2)} b(2)) x{(2,1)} c(1)")
    >>> print(path)
    (a(1) ×{(1,2)} b(2)) ×{(2,1)} c(1)
    >>> list(path.evaluate().edges)
    [('a', 'b'), ('b', 'c')]
    """

    __slots__ = ("_steps",)

    def __init__(self, steps: Iterable[Step]) -> None:
        self._steps = tuple(steps)

    @classmethod
    def parse(cls, text: str) -> Expression:
        """Read either notation. Raise InputError, with the column, if the text is not an expression."""
        return cls(notation.read(text))

    def ascii(self) -> str:
        """Return the expression with `x`, `rho` and `->` for ×, ρ and →, and with escapes in names.

        >>> Expression.parse("ρ{2→1}(a(1) ×{} b(2))").ascii()
        'rho{2->1}(a(1) x{} b(2))'
        """
        return notation.write(self._steps, ascii=True)

    def evaluate(self, label: str = "label") -> nx.Graph[Hashable]:
        """Return the networkx graph that the expression builds, with its loops.

        A vertex's own label, if it has one, becomes the node attribute that `label` names. The NLC labels
        are not kept.
        """
        from nlc2index.formats.objects.conversion import to_networkx

        graph: nx.Graph[Hashable] = to_networkx(evaluate(self._steps), label=label)
        return graph

    def __str__(self) -> str:
        return notation.write(self._steps, ascii=False)

    def __repr__(self) -> str:
        return f"Expression.parse({str(self)!r})"

    def __eq__(self, other: object) -> bool:
        return self._steps == other._steps if isinstance(other, Expression) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._steps)

"""The S-cuts of a 2-labelled graph (section 3.1, Algorithm 2)."""

from __future__ import annotations

from nlc2index.decomposition.relations import has_pair, is_symmetric, transpose
from nlc2index.decomposition.search import Rows, Step, all_of, components, components_of, unreached
from nlc2index.decomposition.trigraph import points, semi_join_parts


class LabelledGraph:
    """A graph with the labels 1 and 2. The labelling is given by `ones`, the set V₁ of label 1."""

    def __init__(self, rows: Rows, ones: int) -> None:
        self.rows = rows
        self.ones = ones
        self._mismatches_of: dict[int, Step] = {}

    def partition(self, vertices: int, relation: int) -> list[int]:
        """Return the partition that Algorithm 2 gives for the subgraph on these vertices.

        The subgraph must have no mono-coloured module. For a symmetric S the result is P_S, and the S-cuts
        are the unions of its parts (Lemma 3). For any other it is P'_S, and they are its prefixes (Lemma 4).
        """
        forwards = self._mismatches(relation)
        if is_symmetric(relation):
            # These are the components of the trigraph or its bi-complement, found without building it.
            return components(vertices, forwards)
        # No mismatch leads out of the first side of an S-cut. So there is no cut if the mismatches are
        # strongly connected, as they are for most relations, and two searches show that.
        start = vertices & -vertices
        if unreached(start, vertices, forwards):
            return self._linear_partition(vertices, relation)
        backwards = self._mismatches(transpose(relation))
        if unreached(start, vertices, backwards):
            return self._linear_partition(vertices, relation)
        return [vertices]

    def _linear_partition(self, vertices: int, relation: int) -> list[int]:
        """Return P'_S for a non-symmetric S, from the semi-joins of the bipartite trigraph."""
        first = components_of(self.rows, vertices & self.ones, complemented=has_pair(relation, 1, 1))
        second = components_of(self.rows, vertices & ~self.ones, complemented=has_pair(relation, 2, 2))
        parts = semi_join_parts(points(self.rows, first, second), points(self.rows, second, first))
        return parts if has_pair(relation, 1, 2) else parts[::-1]

    def _mismatches(self, relation: int) -> Step:
        """Return the function that gives, for u, each v whose adjacency to u is not what S says.

        For a symmetric S this is the partly complemented graph in the proof of Lemma 3.
        """
        if relation not in self._mismatches_of:
            ones, everything = self.ones, all_of(self.rows)
            with_labels = (0, ones, everything ^ ones, everything)
            from_one, from_two = with_labels[relation & 0b11], with_labels[relation >> 2]
            mismatches = [row ^ (from_one if ones >> u & 1 else from_two) for u, row in enumerate(self.rows)]
            self._mismatches_of[relation] = mismatches.__getitem__
        return self._mismatches_of[relation]

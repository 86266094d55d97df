// The one digraph behind S-cuts, modules, splits, co-splits and bi-joins.
//
// It has an arc u -> v where the adjacency of u and v differs from S(label of u as a tail, label of v as a
// head). The sets that no arc leaves are the cuts, and its strongly connected components are their parts.
// Parts always come in an order in which no arc leads from an earlier to a later one.
#pragma once

#include "decomposition/postfix_tree.hpp"

namespace nlc2 {

// The definition of such a digraph: S, and the vertices that have label 1 as tails and as heads. `Set` is a
// word, or a pointer to the words of a larger set.
template <class Set>
struct Arcs {
    Relation relation;
    Set tail_ones;
    Set head_ones;

    Arcs backwards() const { return {reversed(relation), head_ones, tail_ones}; }
    bool undirected() const { return symmetric(relation) && tail_ones == head_ones; }
};

// With v's neighbours as the heads of label 1, the sets that no arc leaves are the modules that hold v.
constexpr Relation module_relation = 0x5;

// With b's neighbours as the tails of label 1 and a's as the heads, they are the bipartitions between a
// and b of one kind. a and b must be adjacent for splits, and not adjacent for co-splits. For bi-joins,
// the heads of label 1 are a's non-neighbours if b is one of those.
constexpr Relation split_relation = 0x1;
constexpr Relation cosplit_relation = 0x7;
constexpr Relation bijoin_relation = 0x9;

// Returns the heads that S expects a tail of this label to be adjacent to. The exclusive or of this and the
// tail's row is the set of heads of its arcs.
constexpr Word expected(Relation s, bool tail_is_one, Word head_ones) {
    return (all_if(joins(s, tail_is_one, true)) & head_ones) |
           (all_if(joins(s, tail_is_one, false)) & ~head_ones);
}

// Returns the role of a vertex: one of four bits, for its labels as a tail and as a head. The roles of a part
// are the union of those of its vertices.
constexpr unsigned role(bool tail_is_one, bool head_is_one) { return 1u << (2 * tail_is_one + head_is_one); }

// Returns whether an arc leads from a part to the one before it, which makes the cut between them strong. No
// arc leads the other way, so the adjacency between the two parts is known from their roles.
constexpr bool linked(Relation s, unsigned earlier_roles, unsigned later_roles) {
    for (Vertex x : Members{earlier_roles})
        for (Vertex y : Members{later_roles})
            if (joins(s, x & 2, y & 1) != joins(s, y & 2, x & 1)) return true;
    return false;
}

// Returns the vertices of `within` that can be reached from its subset `from`.
inline Word reach(const WordGraph& graph, const Arcs<Word>& arcs, Word from, Word within) {
    NLC2_ASSERT((from & ~within) == 0 && (within & ~graph.vertices()) == 0);
    const Word flips[] = {expected(arcs.relation, false, arcs.head_ones),
                          expected(arcs.relation, true, arcs.head_ones)};
    Word open = within & ~from;
    for (Word pending = from; pending != 0 && open != 0;) {
        const Vertex u = lowest(pending);
        const Word found = (graph.rows[u] ^ (arcs.tail_ones >> u & 1 ? flips[1] : flips[0])) & open;
        open ^= found;
        pending = (pending & (pending - 1)) | found;
    }
    return within & ~open;
}

// Returns the set of just the least member.
constexpr Word first_of(Word set) { return set & (0 - set); }
constexpr bool at_most_one(Word set) { return (set & (set - 1)) == 0; }

// Returns the component of the set's least vertex, in the graph or in its complement.
inline Word component(const WordGraph& graph, bool complement, Word set) {
    return reach(graph, {complement ? all_pairs : no_pairs, 0, 0}, first_of(set), set);
}

// Writes the parts of a set from `out` on, and returns where they end.
inline Word* write_parts(const WordGraph& graph, const Arcs<Word>& arcs, Word set, Word* out) {
    while (!at_most_one(set)) {
        const Word below = reach(graph, arcs, first_of(set), set);
        const Word part = arcs.undirected() ? below : reach(graph, arcs.backwards(), first_of(set), below);
        if (part != below) out = write_parts(graph, arcs, below ^ part, out);
        *out++ = part;
        set ^= below;
    }
    if (set != 0) *out++ = set;
    return out;
}

}  // namespace nlc2

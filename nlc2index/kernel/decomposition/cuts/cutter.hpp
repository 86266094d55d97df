// Cuts a set of vertices in a large graph, either into the parts of the digraph of arcs.hpp or into modules.
// There is one cutter for bit matrices and one for adjacency lists, with the same interface.
//
// A set is a span of vertices. Cutting it reorders the span and lists the offset at which each part ends.
#pragma once

#include <random>

#include "decomposition/cuts/arcs.hpp"
#include "graph/watch.hpp"

namespace nlc2 {

using Bits = std::vector<Word>;    // a set with a bit for each vertex
using Ends = std::vector<Vertex>;  // the offset at which each part of a set ends

constexpr Vertex nowhere = ~Vertex{0};

// Returns one part of a set that has been cut.
inline std::span<Vertex> part_at(std::span<Vertex> set, const Ends& ends, std::size_t index) {
    NLC2_ASSERT(index < ends.size() && ends.back() == set.size());
    const Vertex start = index == 0 ? 0 : ends[index - 1];
    return set.subspan(start, ends[index] - start);
}

inline bool has(const Word* set, Vertex v) { return set[v / word_bits] >> (v % word_bits) & 1; }
inline void insert(Bits& set, Vertex v) { set[v / word_bits] |= bit(v); }
inline void erase(Bits& set, Vertex v) { set[v / word_bits] &= ~bit(v); }

template <class Visit>
void for_each_member(const Bits& set, Visit visit) {
    for (std::size_t k = 0; k < set.size(); ++k)
        for (Vertex v : Members{set[k]}) visit(static_cast<Vertex>(k * word_bits + v));
}

template <class Graph>
class Cutter;

template <>
class Cutter<BitMatrix> {
public:
    Cutter(const BitMatrix& graph, Watch& watch);

    // Returns an empty set with the number of words that every set of this graph must have.
    Bits empty_set() const { return Bits(graph_.stride); }
    // Returns the neighbours of v. The result is valid until the next call.
    const Word* neighbours(Vertex v) const { return graph_.row(v); }

    // Chooses the set that `into_parts` cuts. It must be chosen again once it has been cut into several
    // parts.
    void choose(std::span<Vertex> set);
    // Cuts the chosen set into strongly connected components, with no arc from an earlier to a later one.
    void into_parts(const Arcs<const Word*>& arcs, Ends& ends);
    // Cuts a set into the largest subsets that neither `pivot` nor any other vertex of the set tells apart.
    void into_modules(std::span<Vertex> set, Vertex pivot, Ends& ends);

private:
    // A pile is a union of parts that waits to be cut. Its vertices are in `pile_words_`.
    struct Pile {
        Vertex size;
        bool whole;  // known to be one part
    };

    Vertex reach(const Arcs<const Word*>& arcs, Vertex from, const Bits& within, Vertex size, Bits& open);
    Vertex spread(const Arcs<const Word*>& arcs, Vertex tail, Bits& open);
    Vertex gather(const Arcs<const Word*>& arcs, Bits& open);
    Vertex random_member(const Bits& set, Vertex size);
    Vertex find_splitter(std::span<const Vertex> part);
    template <class WordAt>
    void push(WordAt word_at, bool whole);

    const BitMatrix& graph_;
    Watch& watch_;
    std::minstd_rand random_;
    std::span<Vertex> set_;
    Bits chosen_, current_, not_below_, not_above_, pending_, gathered_;
    Bits pile_words_;
    std::vector<Pile> piles_;
};

template <>
class Cutter<AdjacencyLists> {
public:
    Cutter(const AdjacencyLists& graph, Watch& watch);

    Bits empty_set() const { return Bits((std::size_t{graph_.n} + word_bits - 1) / word_bits); }
    const Word* neighbours(Vertex v);

    void choose(std::span<Vertex> set) { set_ = set; }
    void into_parts(const Arcs<const Word*>& arcs, Ends& ends);
    void into_modules(std::span<Vertex> set, Vertex pivot, Ends& ends);

private:
    // A vertex on the path of a depth-first search. It has arcs to its non-neighbours in the slots of `line_`
    // from `first_slot` to `end_slot`, and to its neighbours in all other slots.
    struct Visit {
        Vertex vertex, next_neighbour, next_slot, first_slot, end_slot;
    };
    // A range of slots that no vertex has told apart yet. Its first `marked` vertices are about to split off.
    struct Cell {
        Vertex first, end, marked;
    };
    // The two halves of a cell that was split, which have yet to refine each other.
    struct Border {
        Vertex first, middle, end;
    };
    // An entry in a linked list of the neighbours that a vertex has across a border.
    struct Link {
        Vertex vertex, next;
    };

    void line_up(const Word* head_ones);
    Vertex unvisited_from(Vertex slot);
    Vertex next_head(Visit& visit);
    void search(const Arcs<const Word*>& arcs, Vertex root, std::vector<Vertex>& finished);

    void mark(Vertex v);
    void split_marked();
    void settle(Border border);

    const AdjacencyLists& graph_;
    Watch& watch_;
    std::span<Vertex> set_;
    Bits row_;
    std::span<const Vertex> in_row_;
    std::vector<Vertex> slot_of_;  // a vertex's place in `line_` or in the set; `nowhere` between calls

    std::vector<Vertex> line_;  // the set, heads of label 1 first
    Vertex ones_ = 0;
    std::vector<Vertex> skip_;  // for each slot of `line_`, a link towards the next unvisited slot
    std::vector<Visit> path_;
    std::vector<Vertex> first_order_, second_order_;

    std::vector<Cell> cells_;
    std::vector<Vertex> cell_of_, touched_, far_ends_, first_link_;
    std::vector<Border> borders_;
    std::vector<Link> links_;
};

}  // namespace nlc2

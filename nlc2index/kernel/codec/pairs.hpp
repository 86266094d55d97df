// Turns the pairs of vertices that a file lists into a record. The twin of `EdgeSet` in
// formats/codecs/edges.py, for pairs without labels that are all edges or all arcs.
#pragma once

#include "codec/graph6.hpp"

namespace nlc2 {

// The fields are those of `Census` in engine/reading/pairs.py.
struct PairCensus {
    std::size_t loops = 0, distinct_loops = 0, both_ways = 0, one_way = 0;
    bool balanced = true;
};

class PairList {
public:
    // Each vertex must be less than `most_vertices`.
    PairList(std::span<const Vertex> firsts, std::span<const Vertex> seconds);

    const PairCensus& census() const { return census_; }
    // Returns one more than the greatest vertex.
    Vertex least_order() const { return least_order_; }

    // Appends the record of a graph on n vertices, with its line feed. A rich graph of more than `most_built`
    // edges gets an arc record in the order of `EdgeSet`. Returns false for a smaller one with parallel
    // edges.
    bool write(Vertex n, bool directed, bool counts_repeats, std::size_t most_built, Buffer& out) const;

private:
    struct Pair {
        Vertex first, second;
        auto operator<=>(const Pair&) const = default;
    };

    std::vector<Pair> distinct_pairs(bool directed) const;
    std::vector<Pair> repeats(std::span<const Pair> distinct, bool directed) const;
    void write_simple(Vertex n, Buffer& out) const;
    void write_small_digraph(Vertex n, Buffer& out) const;
    void write_large_rich(Vertex n, bool directed, bool counts_repeats, Buffer& out) const;

    std::vector<Pair> listed_;
    std::vector<Edge> edges_;  // each unordered pair once, ascending
    Vertex least_order_ = 0;
    PairCensus census_;
};

}  // namespace nlc2

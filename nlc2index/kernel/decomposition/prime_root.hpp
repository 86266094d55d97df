// Finds the children of the modular tree's root in a tiny graph, if the root is a prime node.
//
// That is so in most graphs, and most of the children are single vertices. `decompose` finds the same, but
// here all vertices are searched from at once, which leaves the processor few branches to guess.
#pragma once

#include "graph/per_vertex.hpp"

namespace nlc2 {

class PrimeRoot {
public:
    explicit PrimeRoot(const WordGraph& graph) {
        NLC2_ASSERT(graph.n >= 1);
        const Word all = graph.vertices();
        const auto [with_zero, without_zero] = find_modules(graph);
        // Below a prime root, the child that holds vertex 0 has the vertices that share a proper module with
        // it. The other children are the largest modules without vertex 0.
        first_child_ = (filled_vertices(with_zero ^ in_all_lanes(all)) & all) | 1;
        const Word others = all ^ first_child_;
        leaders_ = (others & ~filled_vertices(without_zero & (own_bits - 1))) | 1;
        singles_ = (others & ~filled_vertices(without_zero ^ own_bits)) | (first_child_ == 1);
        child_with_ = as_array(without_zero);
    }

    // Says whether the root is a prime node. If it is not, the other results mean nothing.
    //
    // A series or parallel root with two children gives just those two. With more, every vertex shares a
    // proper module with vertex 0, so it gives one.
    bool exists() const { return count(leaders_) > 2; }
    // Returns the least vertex of each child.
    Word leaders() const { return leaders_; }
    // Returns the vertices that are children by themselves.
    Word singles() const { return singles_; }
    Word child_of(Vertex leader) const { return leader == 0 ? first_child_ : child_with_[leader]; }

private:
    struct Modules {
        PerVertex with_zero;     // for each vertex, the least module that holds it and vertex 0
        PerVertex without_zero;  // for each other vertex, the largest module that holds it and not vertex 0
    };

    // Sweeps over the vertices until both kinds of set are modules. A set with vertex 0 takes in whatever
    // tells one of its members from vertex 0. A set without it loses whatever some outsider tells from the
    // lane's own vertex.
    static Modules find_modules(const WordGraph& graph) {
        const PerVertex rows = rows_of(graph), all = in_all_lanes(graph.vertices());
        const PerVertex first_row = in_all_lanes(graph.rows[0]);
        const Word all_but_zero = graph.vertices() ^ 1;
        PerVertex grown = own_bits | 1 | (rows ^ first_row);
        PerVertex shrunk = (first_row ^ ~lanes_holding(rows, 0)) & in_all_lanes(all_but_zero);
        while (true) {
            const PerVertex grown_before = grown, shrunk_before = shrunk;
#pragma GCC unroll 16
            for (Vertex v = 1; v < tiny_limit; ++v) {
                if (v == graph.n) break;
                const PerVertex row = in_all_lanes(graph.rows[v]);
                grown |= lanes_holding(grown, v) & (row ^ first_row);
                shrunk &= lanes_holding(shrunk, v) | (row ^ ~lanes_holding(rows, v));
            }
            // Each lane works alone, and is finished if it has stopped changing or holds a trivial module.
            const PerVertex growing = filled_lanes(grown ^ grown_before) & (grown ^ all);
            const PerVertex shrinking = filled_lanes(shrunk ^ shrunk_before) & (shrunk ^ own_bits);
            if ((filled_vertices(growing | shrinking) & all_but_zero) == 0) return {grown, shrunk};
        }
    }

    Word leaders_, singles_, first_child_;
    PerVertexArray child_with_;  // for each vertex outside the first child
};

}  // namespace nlc2

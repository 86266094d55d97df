// What the kernel keeps of an automorphism group: its orbits, its order and, on request, generators.
#pragma once

#include <utility>

#include "graph/graph.hpp"

namespace nlc2 {

// Disjoint sets of vertices, held as a union-find forest. The root of each set is its least vertex.
class Orbits {
public:
    // Makes room for n vertices. Each must be isolated before it is used.
    void resize(Vertex n) { entries_.resize(n); }
    // Puts v in a set of its own. The rest of its old set must be isolated too before it is used again.
    void isolate(Vertex v) { entries_[v] = {v, 1}; }

    bool is_least(Vertex v) const { return entries_[v].parent == v; }
    // Returns the number of vertices in the set of v.
    Vertex size(Vertex v) { return entries_[least(v)].size; }

    // Returns the least vertex in the set of v, and halves the path to it.
    Vertex least(Vertex v) {
        NLC2_ASSERT(v < entries_.size());
        while (!is_least(v)) {
            const Vertex grandparent = entries_[entries_[v].parent].parent;
            NLC2_ASSERT(grandparent < v);
            entries_[v].parent = grandparent;
            v = grandparent;
        }
        return v;
    }

    // Merges the sets of u and v, and says whether they were apart.
    bool join(Vertex u, Vertex v) {
        u = least(u);
        v = least(v);
        if (u == v) return false;
        if (v < u) std::swap(u, v);
        entries_[v].parent = u;
        entries_[u].size += entries_[v].size;
        return true;
    }

private:
    struct Entry {
        Vertex parent;
        Vertex size;  // valid at a root only
    };
    std::vector<Entry> entries_;
};

// A permutation is held as the vertices that it moves, each with its image.
struct Move {
    Vertex from, to;
};
using Permutation = std::vector<Move>;

struct AutomorphismGroup {
    Orbits orbits;
    std::vector<Vertex> factors;  // Their product is the group's order, which may not fit a word.
    // Generators can take far more memory than the graph, so they are kept only if the group's owner asks.
    bool wants_generators = false;
    std::vector<Permutation> generators;

    // Makes this the trivial group on n vertices.
    void reset(Vertex n) {
        factors.clear();
        generators.clear();
        orbits.resize(n);
        for (Vertex v = 0; v < n; ++v) orbits.isolate(v);
    }

    // Joins the orbits that an automorphism links, and keeps it as a generator if any were apart.
    //
    // That is enough for a search that works its way up a chain of stabilisers: at each step, the generators
    // so far give the stabiliser below and the whole orbit, and so they give the stabiliser above.
    void absorb(std::span<const Move> automorphism) {
        bool joined = false;
        for (const Move move : automorphism) joined |= orbits.join(move.from, move.to);
        if (joined && wants_generators) generators.emplace_back(automorphism.begin(), automorphism.end());
    }

    // Adds generators for all permutations of `count` equal blocks: a swap, and a cycle through them all.
    // `block_at(i)` lists the vertices of a block, in an order that matches that of the other blocks.
    template <class BlockAt>
    void generate_permutations(std::size_t count, BlockAt block_at) {
        if (!wants_generators || count < 2) return;
        const auto add_cycle = [&](std::size_t length) {
            Permutation& cycle = generators.emplace_back();
            for (std::size_t i = 0; i < length; ++i)
                map_block(block_at(i), block_at((i + 1) % length), cycle);
        };
        add_cycle(2);
        if (count > 2) add_cycle(count);
    }

    // Adds to a permutation the moves that take one list of vertices to another, place by place.
    static void map_block(std::span<const Vertex> from, std::span<const Vertex> to,
                          Permutation& permutation) {
        NLC2_ASSERT(from.size() == to.size());
        for (std::size_t k = 0; k < from.size(); ++k)
            if (from[k] != to[k]) permutation.push_back({from[k], to[k]});
    }
};

}  // namespace nlc2

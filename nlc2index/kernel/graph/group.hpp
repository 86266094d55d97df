// What the kernel keeps of an automorphism group: its orbits and its order.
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

    // Merges the sets of u and v.
    void join(Vertex u, Vertex v) {
        u = least(u);
        v = least(v);
        if (u == v) return;
        if (v < u) std::swap(u, v);
        entries_[v].parent = u;
        entries_[u].size += entries_[v].size;
    }

private:
    struct Entry {
        Vertex parent;
        Vertex size;  // valid at a root only
    };
    std::vector<Entry> entries_;
};

struct AutomorphismGroup {
    Orbits orbits;
    std::vector<Vertex> factors;  // Their product is the group's order, which may not fit a word.

    // Makes this the trivial group on n vertices.
    void reset(Vertex n) {
        factors.clear();
        orbits.resize(n);
        for (Vertex v = 0; v < n; ++v) orbits.isolate(v);
    }
};

}  // namespace nlc2

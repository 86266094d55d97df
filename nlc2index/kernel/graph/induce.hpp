// Induced subgraphs. Each `induce` writes to `out` the subgraph on the given vertices, which must be in
// ascending order, and numbers them from 0 in that order.
#pragma once

#ifdef __BMI2__
#include <immintrin.h>
#endif

#include "graph/graph.hpp"

namespace nlc2 {

// Returns the bits of `word` that `mask` selects, packed together at the low end.
inline Word pick(Word word, Word mask) {
#ifdef __BMI2__
    return _pext_u64(word, mask);
#else
    Word picked = 0;
    Vertex at = 0;
    for (Vertex v : Members{mask}) picked |= (word >> v & 1) << at++;
    return picked;
#endif
}

inline void induce(const WordGraph& graph, Word vertices, WordGraph& out) {
    out.n = 0;
    for (Vertex v : Members{vertices}) out.rows[out.n++] = pick(graph.rows[v], vertices);
}

inline void induce(const WordGraph& graph, std::span<const Vertex> vertices, WordGraph& out) {
    NLC2_ASSERT(std::ranges::is_sorted(vertices));
    Word mask = 0;
    for (Vertex v : vertices) mask |= bit(v);
    induce(graph, mask, out);
}

// Extends `out`, the subgraph on the first `out.n` of the vertices, by the next one. Here the vertices may be
// in any order.
template <class Graph>
void append_vertex(const Graph& graph, std::span<const Vertex> vertices, WordGraph& out) {
    NLC2_ASSERT(out.n < word_bits && out.n < vertices.size());
    const Vertex j = out.n++;
    out.rows[j] = 0;
    for (Vertex i = 0; i < j; ++i) {
        const Word edge = graph.adjacent(vertices[j], vertices[i]);
        out.rows[j] |= edge << i;
        out.rows[i] |= edge << j;
    }
}

template <class Graph>
void induce(const Graph& graph, std::span<const Vertex> vertices, WordGraph& out) {
    out.n = 0;
    while (out.n < vertices.size()) append_vertex(graph, vertices, out);
}

inline void induce(const BitMatrix& graph, std::span<const Vertex> vertices, BitMatrix& out) {
    NLC2_ASSERT(std::ranges::is_sorted(vertices));
    std::vector<Word> mask(graph.stride);
    for (Vertex v : vertices) mask[v / word_bits] |= bit(v);
    out.reset(static_cast<Vertex>(vertices.size()));
    for (Vertex i = 0; i < out.n; ++i) {
        Word* row = out.row(i);
        Vertex at = 0;
        for (std::size_t k = 0; k < graph.stride; ++k) {
            if (mask[k] == 0) continue;
            const Word picked = pick(graph.row(vertices[i])[k], mask[k]);
            const Vertex shift = at % word_bits;
            row[at / word_bits] |= picked << shift;
            if (shift + count(mask[k]) > word_bits) row[at / word_bits + 1] = picked >> (word_bits - shift);
            at += count(mask[k]);
        }
    }
}

// `position_of` is scratch space with an entry for each vertex of the graph, of any value.
inline void induce(const AdjacencyLists& graph, std::span<const Vertex> vertices,
                   std::span<Vertex> position_of, AdjacencyLists& out) {
    NLC2_ASSERT(std::ranges::is_sorted(vertices) && position_of.size() >= graph.n);
    out.n = static_cast<Vertex>(vertices.size());
    for (Vertex i = 0; i < out.n; ++i) position_of[vertices[i]] = i;
    out.start.assign(1, 0);
    out.ends.clear();
    for (Vertex v : vertices) {
        for (Vertex u : graph.neighbours(v))
            if (const Vertex i = position_of[u]; i < out.n && vertices[i] == u) out.ends.push_back(i);
        out.start.push_back(out.ends.size());
    }
}

}  // namespace nlc2

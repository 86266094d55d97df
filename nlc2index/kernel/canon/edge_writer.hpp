// Writes the edges of a graph under a new vertex order: for a canonical form, and for the text of a prime
// quotient that is not NLC-2.
#pragma once

#include <type_traits>

#include "codec/graph6.hpp"

namespace nlc2 {

inline constexpr char certificate_digits[] =
    "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz-_";

template <class Graph>
std::uint64_t edge_count(const Graph& graph) {
    std::uint64_t ends = 0;
    for (Vertex v = 0; v < graph.n; ++v) ends += graph.degree(v);
    return ends / 2;
}

// Fills `edges` with the graph's edges and the given loops, renumbered and sorted. `position_of` is scratch
// space.
template <class Graph>
void renumber_edges(const Graph& graph, std::span<const Vertex> vertex_at, std::span<const Vertex> loops,
                    std::vector<Vertex>& position_of, std::vector<Edge>& edges) {
    NLC2_ASSERT(vertex_at.size() == graph.n);
    position_of.resize(graph.n);
    for (Vertex i = 0; i < graph.n; ++i) position_of[vertex_at[i]] = i;
    edges.clear();
    for (Vertex j = 0; j < graph.n; ++j) {
        const std::size_t first = edges.size();
        if constexpr (std::is_same_v<Graph, AdjacencyLists>) {
            for (Vertex u : graph.neighbours(vertex_at[j]))
                if (position_of[u] < j) edges.push_back({j, position_of[u]});
            std::ranges::sort(std::span(edges).subspan(first), {}, &Edge::lesser);
        } else {
            // Every pair is written and only an edge is kept, which needs a spare place but no branch.
            edges.resize(first + std::min(j, graph.degree(vertex_at[j])) + 1);
            std::size_t end = first;
            for (Vertex i = 0; i < j; ++i) {
                edges[end] = {j, i};
                end += graph.adjacent(vertex_at[j], vertex_at[i]);
            }
            edges.resize(end);
        }
        if (std::ranges::binary_search(loops, vertex_at[j])) edges.push_back({j, j});
    }
}

class EdgeWriter {
public:
    // Appends `G` or `L`, the size and the edges.
    template <class Graph>
    void write(const Graph& graph, std::span<const Vertex> vertex_at, Buffer& out) {
        const Vertex n = graph.n, width = (vertex_width(n) + 5) / 6;
        // A prime graph is connected, so its lists have at least 2(n - 1) characters. That often saves
        // counting its edges.
        const bool lists_may_win = 2 * (n - 1) < matrix_digits(n);
        const bool lists = lists_may_win && edge_count(graph) * width + (n - 1) < matrix_digits(n);
        out.append(lists ? 'L' : 'G');
        out.append_number(n);
        out.append('[');
        if (lists) {
            renumber_edges(graph, vertex_at, {}, position_of_, edges_);
            write_lists(n, width, out.extend(edges_.size() * width + (n - 1)));
        } else {
            write_matrix(graph, vertex_at, out.extend(matrix_digits(n)));
        }
        out.append(']');
    }

private:
    void write_lists(Vertex n, Vertex width, char* out) const {
        auto edge = edges_.begin();
        for (Vertex v = 1; v < n; ++v) {
            for (; edge != edges_.end() && edge->greater == v; ++edge)
                for (Vertex digit = width; digit-- > 0;)
                    *out++ = certificate_digits[edge->lesser >> 6 * digit & 63];
            *out++ = '.';
        }
        NLC2_ASSERT(edge == edges_.end());
    }

    template <class Graph>
    static void write_matrix(const Graph& graph, std::span<const Vertex> vertex_at, char* out) {
        constexpr Vertex run = word_bits - 6;  // The window always has room for this many more bits.
        Word window = 0;                       // Its lowest `held` bits are yet to be written.
        Vertex held = 0;
        for (Vertex j = 1; j < graph.n; ++j)
            for (Vertex first = 0; first < j; first += run) {
                const Vertex v = vertex_at[j], length = std::min(run, j - first);
                if (held + length > word_bits)
                    for (; held >= 6; held -= 6) *out++ = certificate_digits[window >> (held - 6) & 63];
                for (Vertex u : vertex_at.subspan(first, length)) window = 2 * window + graph.adjacent(v, u);
                held += length;
            }
        for (; held >= 6; held -= 6) *out++ = certificate_digits[window >> (held - 6) & 63];
        if (held != 0) *out = certificate_digits[window << (6 - held) & 63];
    }

    std::vector<Vertex> position_of_;
    std::vector<Edge> edges_;
};

}  // namespace nlc2

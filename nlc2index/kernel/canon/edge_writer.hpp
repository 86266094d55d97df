// Writes the edges of a graph under a new vertex order: for a canonical form, and for the text of a prime
// quotient that is not NLC-2.
#pragma once

#include <type_traits>

#include "codec/graph6.hpp"
#include "graph/per_vertex.hpp"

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
            write_lists(graph, vertex_at, width, out.extend(edge_count(graph) * width + (n - 1)));
        } else {
            write_matrix(graph, vertex_at, out.extend(matrix_digits(n)));
        }
        out.append(']');
    }

private:
    // Writes the earlier neighbours of each position from 1 on, each in `width` digits.
    template <class Graph>
    void write_lists(const Graph& graph, std::span<const Vertex> vertex_at, Vertex width, char* out) {
        position_of_.resize(graph.n);
        earlier_.resize(graph.n);
        Vertex *const position_of = position_of_.data(), *const earlier = earlier_.data();
        for (Vertex i = 0; i < graph.n; ++i) position_of[vertex_at[i]] = i;
        for (Vertex j = 1; j < graph.n; ++j) {
            if constexpr (std::is_same_v<Graph, AdjacencyLists>) prefetch_lists(graph, vertex_at.subspan(j));
            // Every neighbour is written and only an earlier one is kept, which needs no branch.
            Vertex* end = earlier;
            const auto note = [&](Vertex u) {
                *end = position_of[u];
                end += position_of[u] < j;
            };
            if constexpr (std::is_same_v<Graph, WordGraph>)
                for (Vertex u : Members{graph.rows[vertex_at[j]]}) note(u);
            else
                graph.for_each_neighbour(vertex_at[j], note);
            if (end - earlier > 1) std::sort(earlier, end);
            for (Vertex i : std::span(earlier, end))
                for (Vertex digit = width; digit-- > 0;) *out++ = certificate_digits[i >> 6 * digit & 63];
            *out++ = '.';
        }
    }

    // Starts to load the lists of vertices that will soon be written, since they lie all over the memory.
    static void prefetch_lists(const AdjacencyLists& graph, std::span<const Vertex> coming) {
        constexpr std::size_t lookahead = 8;
        if (coming.size() <= 2 * lookahead) return;
        __builtin_prefetch(&graph.start[coming[2 * lookahead]]);
        __builtin_prefetch(graph.neighbours(coming[lookahead]).data());
    }

    // Does what `write_matrix` does, but renumbers all rows at once.
    static void write_tiny_matrix(const WordGraph& graph, std::span<const Vertex> vertex_at, char* out) {
        const PerVertex rows = rows_of(graph);
        PerVertex renumbered{};  // Position 0 ends up in the highest of n bits.
        for (Vertex v : vertex_at) renumbered += renumbered - lanes_holding(rows, v);
        const PerVertexArray row_of = as_array(renumbered);
        Word window = 0;  // Its lowest `held` bits are yet to be written.
        Vertex held = 0;
#pragma GCC unroll 16
        for (Vertex j = 1; j < tiny_limit; ++j) {
            if (j == graph.n) break;
            window = window << j | row_of[vertex_at[j]] >> (graph.n - j);
            for (held += j; held >= 6; held -= 6) *out++ = certificate_digits[window >> (held - 6) & 63];
        }
        if (held != 0) *out = certificate_digits[window << (6 - held) & 63];
    }

    template <class Graph>
    static void write_matrix(const Graph& graph, std::span<const Vertex> vertex_at, char* out) {
        if constexpr (std::is_same_v<Graph, WordGraph>)
            if (graph.n <= tiny_limit) return write_tiny_matrix(graph, vertex_at, out);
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

    std::vector<Vertex> position_of_, earlier_;
};

}  // namespace nlc2

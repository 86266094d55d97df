// The three forms in which the kernel holds a graph. None of them holds loops.
#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "graph/assert.hpp"

namespace nlc2 {

using Vertex = std::uint32_t;
using Word = std::uint64_t;

constexpr Vertex word_bits = 64;

// A word serves as a set of up to 64 vertices. `bit` is the place of v in whichever word holds it,
// `first_bits` is the set of 0 to n - 1, `all_if` is the full or the empty set, and `lowest` is a set's least
// member.
constexpr Word bit(Vertex v) { return Word{1} << (v % word_bits); }
constexpr Word first_bits(Vertex n) { return n >= word_bits ? ~Word{0} : bit(n) - 1; }
constexpr Word all_if(bool condition) { return Word{0} - condition; }
constexpr Vertex lowest(Word set) { return static_cast<Vertex>(std::countr_zero(set)); }
constexpr Vertex count(Word set) { return static_cast<Vertex>(std::popcount(set)); }

// Visits the members of a word in ascending order: for (Vertex v : Members{set}).
struct Members {
    Word set;
    constexpr Members begin() const { return *this; }
    constexpr Members end() const { return {0}; }
    constexpr Vertex operator*() const { return lowest(set); }
    constexpr void operator++() { set &= set - 1; }
    constexpr bool operator!=(Members) const { return set != 0; }
};

// A graph of up to 64 vertices, in which each row of the adjacency matrix is one word. The rows from n on may
// hold anything.
struct WordGraph {
    Vertex n = 0;
    alignas(32) Word rows[word_bits];

    Word vertices() const { return first_bits(n); }
    bool adjacent(Vertex u, Vertex v) const {
        NLC2_ASSERT(u < n && v < n);
        return rows[u] >> v & 1;
    }
    Vertex degree(Vertex v) const { return count(rows[v]); }
};

// A dense graph of any size. A row is a whole number of 256-bit vectors, padded with zeros.
struct BitMatrix {
    Vertex n = 0;
    std::size_t stride = 0;  // the number of words per row
    std::vector<Word> words;

    // Makes this the graph of `size` vertices and no edges.
    void reset(Vertex size) {
        n = size;
        stride = (std::size_t{size} + 255) / 256 * 4;
        // Spare rows complete the last block of 64, so that the matrix can be transposed block by block.
        const std::size_t padded_rows = (std::size_t{size} + 63) / 64 * 64;
        words.assign(stride * padded_rows, 0);
    }
    Word* row(Vertex v) { return words.data() + v * stride; }
    const Word* row(Vertex v) const { return words.data() + v * stride; }
    bool adjacent(Vertex u, Vertex v) const {
        NLC2_ASSERT(u < n && v < n);
        return row(u)[v / word_bits] >> (v % word_bits) & 1;
    }
    Vertex degree(Vertex v) const {
        Vertex total = 0;
        for (Word word : std::span(row(v), stride)) total += count(word);
        return total;
    }
    template <class Visit>
    void for_each_neighbour(Vertex v, Visit visit) const {
        for (std::size_t k = 0; k < stride; ++k)
            for (Vertex u : Members{row(v)[k]}) visit(static_cast<Vertex>(k * word_bits + u));
    }
};

// A sparse graph of any size, in O(n + m) memory. Each list is in ascending order.
struct AdjacencyLists {
    Vertex n = 0;
    std::vector<std::size_t> start;  // n + 1 offsets into `ends`
    std::vector<Vertex> ends;

    std::span<const Vertex> neighbours(Vertex v) const { return {ends.data() + start[v], degree(v)}; }
    bool adjacent(Vertex u, Vertex v) const { return std::ranges::binary_search(neighbours(u), v); }
    Vertex degree(Vertex v) const { return static_cast<Vertex>(start[v + 1] - start[v]); }
    template <class Visit>
    void for_each_neighbour(Vertex v, Visit visit) const {
        for (Vertex u : neighbours(v)) visit(u);
    }
};

// Says whether a BitMatrix is no larger than AdjacencyLists, which take 64 bits per edge.
constexpr bool suits_matrix(Vertex n, std::uint64_t m) { return std::uint64_t{n} * n / 64 <= m; }

}  // namespace nlc2

// A vector with a 16-bit lane for each vertex, which lets one instruction work on all of a tiny graph.
//
// Only arithmetic, shifts and bitwise operations are used on it. Where the processor's registers are narrower
// than the vector, compilers split those well, but compare lane by lane.
#pragma once

#include <array>
#include <cstring>
#ifdef __AVX2__
#include <immintrin.h>
#endif

#include "graph/graph.hpp"

namespace nlc2 {

// A graph is tiny if it has at most this many vertices.
constexpr Vertex tiny_limit = 16;

// One number for each vertex, such as a colour, a position or a set of vertices.
using PerVertex = std::uint16_t __attribute__((vector_size(2 * tiny_limit)));
using PerVertexArray = std::array<std::uint16_t, tiny_limit>;

// For each vertex, the set of just that vertex.
inline constexpr PerVertex own_bits = {1,   2,   4,    8,    16,   32,   64,    128,
                                       256, 512, 1024, 2048, 4096, 8192, 16384, 32768};

// Returns the same set in every lane.
inline PerVertex in_all_lanes(Word set) { return PerVertex{} + static_cast<std::uint16_t>(set); }

// Returns all ones in the lanes whose top bit is set, and zero in the others.
inline PerVertex top_bit_masks(PerVertex lanes) {
    using Signed = std::int16_t __attribute__((vector_size(sizeof(PerVertex))));
    return PerVertex(Signed(lanes) >> 15);
}

// Returns all ones in the lanes whose set holds v, and zero in the others.
inline PerVertex lanes_holding(PerVertex sets, Vertex v) {
    NLC2_ASSERT(v < tiny_limit);
    return top_bit_masks(sets << static_cast<int>(tiny_limit - 1 - v));
}

// Returns all ones in the lanes that are not zero, and zero in the others.
inline PerVertex filled_lanes(PerVertex lanes) { return top_bit_masks(lanes | -lanes); }

// Returns all ones in the lanes of these vertices, and zero in the others.
inline PerVertex lanes_of(Word vertices) { return filled_lanes(own_bits & in_all_lanes(vertices)); }

// Returns the vertices whose lanes are not zero.
inline Word filled_vertices(PerVertex lanes) {
#ifdef __AVX2__
    const __m256i empty = _mm256_cmpeq_epi16(__m256i(lanes), _mm256_setzero_si256());
    const __m128i bytes = _mm_packs_epi16(_mm256_castsi256_si128(empty), _mm256_extracti128_si256(empty, 1));
    return static_cast<Word>(_mm_movemask_epi8(bytes) ^ 0xFFFF);
#else
    using Words = Word __attribute__((vector_size(sizeof(PerVertex))));
    const Words words = Words(filled_lanes(lanes) & own_bits);
    Word all = words[0] | words[1] | words[2] | words[3];
    all |= all >> 32;
    return (all | all >> 16) & first_bits(tiny_limit);
#endif
}

// These two convert by copying, since with std::bit_cast GCC keeps the vector out of registers altogether.
inline PerVertex as_lanes(const PerVertexArray& array) {
    PerVertex lanes;
    std::memcpy(&lanes, array.data(), sizeof lanes);
    return lanes;
}

inline PerVertexArray as_array(PerVertex lanes) {
    PerVertexArray array;
    std::memcpy(array.data(), &lanes, sizeof lanes);
    return array;
}

// Returns the rows of a tiny graph, with zero in the lanes from n on.
inline PerVertex rows_of(const WordGraph& graph) {
    NLC2_ASSERT(graph.n <= tiny_limit);
    PerVertexArray rows;
    for (Vertex v = 0; v < tiny_limit; ++v) rows[v] = static_cast<std::uint16_t>(graph.rows[v]);
    return as_lanes(rows) & lanes_of(graph.vertices());
}

}  // namespace nlc2

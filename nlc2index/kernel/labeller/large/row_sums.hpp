// Adds up rows of a bit matrix, for all columns at once.
#pragma once

#include <array>
#include <cstring>

#include "graph/graph.hpp"

namespace nlc2::labeller {

constexpr std::size_t most_summed_rows = 255;  // so that each sum fits a byte

// For each byte, its eight bits, each in a byte of its own.
inline constexpr auto bits_as_bytes = [] {
    std::array<std::array<std::uint8_t, 8>, 256> table{};
    for (unsigned value = 0; value < 256; ++value)
        for (unsigned k = 0; k < 8; ++k) table[value][k] = value >> k & 1;
    return table;
}();

// Writes to `sums`, for each vertex, the number of its neighbours among `rows`. There must be room for every
// column of the matrix, its padding included.
//
// The sums are first held in binary, in "planes": plane p has bit p of the sum of each of 256 columns. Adding
// a row to them takes two operations for each plane.
inline void sum_rows(const BitMatrix& matrix, std::span<const Vertex> rows, std::uint8_t* sums) {
    NLC2_ASSERT(rows.size() <= most_summed_rows);
    constexpr std::size_t block_words = 4;
    using Block = Word __attribute__((vector_size(block_words * sizeof(Word))));
    const auto plane_count = static_cast<unsigned>(std::bit_width(rows.size()));
    for (std::size_t first = 0; first < matrix.stride; first += block_words) {
        Block planes[8] = {};
        for (Vertex v : rows) {
            Block carry;
            std::memcpy(&carry, matrix.row(v) + first, sizeof carry);
            for (Block& plane : planes) {
                const Block overflow = plane & carry;
                plane ^= carry;
                carry = overflow;
            }
        }
        Word eights[sizeof(Block)] = {};  // each holds eight sums
        for (unsigned p = 0; p < plane_count; ++p)
            for (std::size_t k = 0; k < sizeof(Block); ++k)
                eights[k] |= std::bit_cast<Word>(bits_as_bytes[planes[p][k / 8] >> k % 8 * 8 & 255]) << p;
        std::memcpy(sums + first * word_bits, eights, sizeof eights);
    }
}

}  // namespace nlc2::labeller

// Reads the bits that graph6 and digraph6 pack six to a character. The twin of core/sixbit.py.
#pragma once

#include <array>
#include <cstring>
#include <string_view>

#include "graph/graph.hpp"

namespace nlc2 {

constexpr char digit_offset = 63;

constexpr unsigned value_of(char digit) { return static_cast<std::uint8_t>(digit - digit_offset); }

// Says whether every character is a digit. It tests eight at a time: a byte from 63 to 126, and no other, has
// 01 as its top bits once it is raised by one. A carry can come only from a byte that fails the test itself.
inline bool are_digits(std::string_view text) {
    constexpr Word ones = 0x0101010101010101;
    if (text.size() < 8) return std::ranges::all_of(text, [](char c) { return value_of(c) < 64; });
    const auto faults_at = [&](std::size_t at) {
        Word eight;
        std::memcpy(&eight, text.data() + at, 8);
        return ((eight + ones) ^ 0x40 * ones) & 0xC0 * ones;
    };
    Word faults = faults_at(text.size() - 8);
    for (std::size_t at = 0; at + 8 < text.size(); at += 8) faults |= faults_at(at);
    return faults == 0;
}

// For each graph6 digit, its six bits in reverse order.
inline constexpr auto reversed_digit = [] {
    std::array<std::uint8_t, 256> table{};
    for (unsigned value = 0; value < 64; ++value)
        for (unsigned k = 0; k < 6; ++k)
            table[value + digit_offset] |= static_cast<std::uint8_t>((value >> k & 1) << (5 - k));
    return table;
}();

// Takes bits from graph6 digits, the first bit lowest.
class LowFirstBits {
public:
    explicit LowFirstBits(std::string_view digits) : next_(digits.data()), end_(next_ + digits.size()) {}

    Word take(Vertex bits) { return bits <= 32 ? take_few(bits) : take_many(bits); }

private:
    Word take_many(Vertex bits) {
        const Word low = take_few(32);
        return low | take_few(bits - 32) << 32;
    }

    Word take_few(Vertex bits) {
        NLC2_ASSERT(bits <= 32);
        if (held_ < bits)
            for (; held_ <= word_bits - 6 && next_ != end_; held_ += 6)
                word_ |= Word{reversed_digit[static_cast<std::uint8_t>(*next_++)]} << held_;
        NLC2_ASSERT(held_ >= bits);
        const Word taken = word_ & (bit(bits) - 1);
        word_ >>= bits;
        held_ -= bits;
        return taken;
    }

    const char *next_, *end_;
    Word word_ = 0;
    Vertex held_ = 0;
};

// Transposes a square of bits by swapping ever smaller blocks across the diagonal.
template <Vertex size, Vertex half = size / 2>
void transpose(Word* rows) {
    constexpr Word low_halves = ~Word{0} / (bit(half) + 1);
    for (Vertex block = 0; block < size; block += 2 * half)
        for (Vertex i = block; i < block + half; ++i) {
            const Word swapped = (rows[i] >> half ^ rows[i + half]) & low_halves;
            rows[i] ^= swapped << half;
            rows[i + half] ^= swapped;
        }
    if constexpr (half > 1) transpose<size, half / 2>(rows);
}

// Returns the number of bits that are set in these digits.
inline std::uint64_t count_ones(std::string_view body) {
    std::uint64_t total = 0;
    std::size_t at = 0;
    for (Word eight; at + 8 <= body.size(); at += 8) {
        std::memcpy(&eight, body.data() + at, 8);
        total += count(eight - 0x3F3F3F3F3F3F3F3F);
    }
    for (; at < body.size(); ++at) total += count(value_of(body[at]));
    return total;
}

}  // namespace nlc2

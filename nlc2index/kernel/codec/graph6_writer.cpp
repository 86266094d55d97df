// Writes graph6 and sparse6 records.
#include "codec/graph6.hpp"

namespace nlc2 {
namespace {

// Puts bits into digits, the first bit highest.
class HighFirstBits {
public:
    explicit HighFirstBits(Buffer& out) : out_(out) {}

    void put(std::uint64_t value, unsigned bits) {
        window_ = window_ << bits | value;
        for (held_ += bits; held_ >= 6; held_ -= 6)
            out_.append(static_cast<char>(digit_offset + (window_ >> (held_ - 6) & 63)));
    }
    // Returns the number of bits that the last digit still lacks.
    unsigned spare() const { return (6 - held_) % 6; }

private:
    Buffer& out_;
    std::uint64_t window_ = 0;
    unsigned held_ = 0;
};

}  // namespace

void write_size(Vertex n, Buffer& out) {
    out.append(n < 63 ? "" : n < 258048 ? "~" : "~~");
    HighFirstBits(out).put(n, n < 63 ? 6 : n < 258048 ? 18 : 36);
}

void write_graph6(Vertex n, std::span<const Edge> edges, Buffer& out) {
    write_size(n, out);
    char* digits = out.extend(matrix_digits(n));
    std::fill_n(digits, matrix_digits(n), 0);
    for (const auto [v, u] : edges) {
        NLC2_ASSERT(u < v && v < n);
        const std::uint64_t index = pair_index(v, u);
        digits[index / 6] |= static_cast<char>(32 >> index % 6);
    }
    for (char& digit : std::span(digits, matrix_digits(n))) digit += digit_offset;
    out.append('\n');
}

void write_sparse6(Vertex n, std::span<const Edge> edges, Buffer& out) {
    out.append(':');
    write_size(n, out);
    const unsigned width = vertex_width(n);
    HighFirstBits bits(out);
    Vertex current = 0;
    for (const auto [v, u] : edges) {
        NLC2_ASSERT(u <= v && current <= v && v < n);
        if (v > current + 1) bits.put(bit(width) | v, width + 1);
        bits.put(Word{v == current + 1} << width | u, width + 1);
        current = v;
    }
    // Padding of ones alone would read as a loop on the last vertex in this one case.
    if (n == bit(width) && current + 2 == n && bits.spare() > width) bits.put(0, 1);
    bits.put(first_bits(bits.spare()), bits.spare());
    out.append('\n');
}

}  // namespace nlc2

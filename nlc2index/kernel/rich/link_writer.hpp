// The text of a `D` or a `U` node, without its list of modules. The twin of canon/grammar/rich_spelling.py.
#pragma once

#include "canon/edge_writer.hpp"
#include "rich/quotient.hpp"

namespace nlc2 {

// Owns its scratch space.
class LinkWriter {
public:
    void write(const RichQuotient& quotient, std::span<const Vertex> vertex_at, Buffer& out) {
        const Vertex n = quotient.order();
        const auto palette = quotient.palette();
        out.append(quotient.directed() ? 'D' : 'U');
        out.append_number(n);
        if (palette.back() != plain_arc)
            for (const BundleId bundle : palette) out.append(quotient.text_of(bundle));

        position_of_.resize(n);
        for (Vertex i = 0; i < n; ++i) position_of_[vertex_at[i]] = i;
        const unsigned code_bits = find_codes(quotient);
        // The pairs of a huge quotient times its code's bits may not fit a word, and then the lists are
        // shorter.
        const std::uint64_t pairs = std::min(pair_index(n, 0), std::uint64_t{1} << 57);
        const std::uint64_t matrix_length = (pairs * code_bits + 5) / 6;
        const unsigned vertex_digits = (vertex_width(n) + 5) / 6, code_digits = (code_bits + 5) / 6;
        const std::uint64_t lists_length =
            quotient.lists().adjacent_pairs() * (vertex_digits + code_digits) + n - 1;
        out.append('[');
        if (lists_length < matrix_length)
            write_lists(quotient.lists(), vertex_at, vertex_digits, code_digits, out.extend(lists_length));
        else
            write_matrix(quotient.lists(), vertex_at, code_bits, out.extend(matrix_length));
        out.append(']');
    }

private:
    using Code = std::uint64_t;

    // Finds the code of a pair for each link from its later vertex to its earlier one. Returns a code's bits.
    unsigned find_codes(const RichQuotient& quotient) {
        const auto number_bits = static_cast<unsigned>(std::bit_width(quotient.palette().size()));
        if (number_bits > 29) throw std::bad_alloc();  // A code and five more bits must fit a word.
        if (code_of_.size() < quotient.link_id_limit()) code_of_.resize(quotient.link_id_limit());
        for (const LinkId link : quotient.links()) {
            const auto [to_earlier, to_later] = quotient.numbers_of(link);
            code_of_[link] = quotient.directed() ? Code{to_later} << number_bits | to_earlier : to_earlier;
        }
        return quotient.directed() ? 2 * number_bits : number_bits;
    }

    static char* write_digits(std::uint64_t number, unsigned digits, char* out) {
        while (digits-- > 0) *out++ = certificate_digits[number >> 6 * digits & 63];
        return out;
    }

    void write_lists(const LinkLists& lists, std::span<const Vertex> vertex_at, unsigned vertex_digits,
                     unsigned code_digits, char* out) {
        for (Vertex j = 1; j < lists.n; ++j) {
            earlier_.clear();
            for (const auto [u, link] : lists.neighbours(vertex_at[j]))
                if (position_of_[u] < j) earlier_.push_back({position_of_[u], link});
            std::ranges::sort(earlier_, {}, &Neighbour::vertex);
            for (const auto [i, link] : earlier_)
                out = write_digits(code_of_[link], code_digits, write_digits(i, vertex_digits, out));
            *out++ = '.';
        }
    }

    void write_matrix(const LinkLists& lists, std::span<const Vertex> vertex_at, unsigned code_bits,
                      char* out) {
        Word window = 0;  // Its lowest `held` bits are still to be written.
        unsigned held = 0;
        const auto write_whole_digits = [&] {
            for (; held >= 6; held -= 6) *out++ = certificate_digits[window >> (held - 6) & 63];
        };
        row_.assign(lists.n, 0);
        Code* const row = row_.data();
        for (Vertex j = 1; j < lists.n; ++j) {
            for (const auto [u, link] : lists.neighbours(vertex_at[j])) row[position_of_[u]] = code_of_[link];
            for (Vertex i = 0; i < j; ++i) {
                if (held + code_bits > word_bits) write_whole_digits();
                window = window << code_bits | std::exchange(row[i], 0);
                held += code_bits;
            }
            row[j] = 0;  // An earlier vertex may have written here, and the next one reads it.
        }
        write_whole_digits();
        if (held != 0) *out = certificate_digits[window << (6 - held) & 63];
    }

    std::vector<Code> code_of_, row_;
    std::vector<Vertex> position_of_;
    std::vector<Neighbour> earlier_;
};

}  // namespace nlc2

#include "codec/graph6.hpp"

#include <array>
#include <cstdio>
#include <unordered_set>

namespace nlc2 {
namespace {

constexpr unsigned value_of(char digit) { return static_cast<std::uint8_t>(digit - digit_offset); }

// For each graph6 digit, its six bits in reverse order.
constexpr auto reversed_digit = [] {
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

// Reads a graph of up to `size` vertices. graph6 gives each vertex's lesser neighbours, and the transpose of
// those gives its greater ones.
template <Vertex size>
void read_square(std::string_view body, WordGraph& graph) {
    Word upper[size] = {};
    LowFirstBits bits(body);
    for (Vertex v = 0; v < graph.n; ++v) graph.rows[v] = upper[v] = bits.take(v);
    transpose<size>(upper);
    for (Vertex v = 0; v < graph.n; ++v) graph.rows[v] |= upper[v];
}

// Returns the number of edges in the body of a graph6 record.
std::uint64_t count_ones(std::string_view body) {
    std::uint64_t total = 0;
    std::size_t at = 0;
    for (Word eight; at + 8 <= body.size(); at += 8) {
        std::memcpy(&eight, body.data() + at, 8);
        total += count(eight - 0x3F3F3F3F3F3F3F3F);
    }
    for (; at < body.size(); ++at) total += count(value_of(body[at]));
    return total;
}

[[noreturn]] void refuse_size(std::uint64_t found, const char* things, std::uint64_t limit, Code code) {
    throw BadRecord{
        "the graph has " + std::to_string(found) + things + ", over the limit of " + std::to_string(limit),
        code};
}

[[noreturn]] void refuse_stray_byte(std::string_view text, std::size_t at) {
    while (value_of(text[at]) < 64) ++at;
    char cause[100];
    std::snprintf(cause, sizeof cause, "byte 0x%02x in column %zu is outside the range of graph6 and sparse6",
                  static_cast<std::uint8_t>(text[at]), at + 1);
    throw BadRecord{cause};
}

}  // namespace

// Checks that every byte is a digit, reads the format and the number of vertices, and returns the rest of the
// record.
std::string_view Record::read_header(std::string_view text, std::uint64_t max_vertices) {
    sparse6_ = text.starts_with(':');
    const std::string_view digits = text.substr(sparse6_);
    std::uint8_t all = 0;
    for (char digit : digits) all |= static_cast<std::uint8_t>(value_of(digit));
    if (all >= 64) refuse_stray_byte(text, sparse6_);
    // The number of vertices is one digit, or "~" and three digits, or "~~" and six.
    const std::size_t first = !digits.starts_with('~') ? 0 : digits.starts_with("~~") ? 2 : 1;
    const std::size_t end = first == 0 ? 1 : 4 * first;
    if (digits.size() < end) throw BadRecord{"the record ends before its number of vertices does"};
    std::uint64_t n = 0;
    for (std::size_t at = first; at < end; ++at) n = n << 6 | value_of(digits[at]);
    if (n > max_vertices) refuse_size(n, " vertices", max_vertices, Code::too_many_vertices);
    n_ = static_cast<Vertex>(n);
    return digits.substr(end);
}

void Record::check_graph6(std::string_view body) const {
    if (body.size() != matrix_digits(n_))
        throw BadRecord{"graph6 record of " + std::to_string(n_) + " vertices needs " +
                        std::to_string(matrix_digits(n_)) + " characters of edges, not " +
                        std::to_string(body.size())};
    const auto spare = static_cast<Vertex>(6 * body.size() - pair_index(n_, 0));
    if (spare != 0 && (value_of(body.back()) & first_bits(spare)) != 0)
        throw BadRecord{"graph6 record has padding bits that are not zero"};
}

// Throws if an edge is repeated from index `first` on. Those edges all have the same greater end.
void Record::refuse_parallel_edges(std::size_t first) const {
    const auto group = std::span(edges_).subspan(first);
    const auto twice = [](const Edge& edge) {
        return BadRecord{"multigraph: sparse6 record has parallel edges between " +
                             std::to_string(edge.lesser) + " and " + std::to_string(edge.greater),
                         Code::multigraph};
    };
    constexpr std::size_t few = 32;
    if (group.size() <= few) {
        for (auto edge = group.begin(); edge != group.end(); ++edge)
            if (std::find(group.begin(), edge, *edge) != edge) throw twice(*edge);
    } else if (std::ranges::adjacent_find(group, std::greater_equal{}) != group.end()) {
        std::unordered_set<Vertex> seen;
        for (const Edge& edge : group)
            if (!seen.insert(edge.lesser).second) throw twice(edge);
    }
}

// Fills `edges_`. Each unit of the body is a bit that advances the current vertex v, and then a vertex u. If
// u is greater than v, it becomes the current vertex; otherwise the unit is the edge uv.
void Record::read_sparse6(std::string_view body) {
    const unsigned width = vertex_width(n_);
    edges_.clear();
    std::size_t next = 0, group = 0;
    std::uint64_t window = 0, v = 0;  // the lowest `held` bits of the window are unread
    unsigned held = 0;
    while (true) {
        for (; held <= width && next < body.size(); held += 6) window = window << 6 | value_of(body[next++]);
        if (held <= width) break;
        const std::uint64_t unit = window >> (held - width - 1), u = unit & first_bits(width);
        v += unit >> width & 1;
        if (v >= n_ || u >= n_) break;
        held -= width + 1;
        if (u > v) {
            v = u;
            continue;
        }
        if (group < edges_.size() && edges_.back().greater != v) {
            refuse_parallel_edges(group);
            group = edges_.size();
        }
        edges_.push_back({static_cast<Vertex>(v), static_cast<Vertex>(u)});
        // More than v + 1 edges at v must hold a repeat, so there is no need to read on.
        if (edges_.size() - group > v + 1) refuse_parallel_edges(group);
    }
    refuse_parallel_edges(group);
    const std::uint64_t left = held + 6 * (body.size() - next);
    if (left >= 6 || (left > 0 && (~window & first_bits(held - 1)) != 0))
        throw BadRecord{"sparse6 record is cut short, names a vertex out of range or has bad padding"};
}

void Record::check(std::string_view text, std::uint64_t max_vertices, std::uint64_t max_edges) {
    const std::string_view body = read_header(text, std::min(max_vertices, most_vertices));
    if (sparse6_)
        read_sparse6(body);
    else
        check_graph6(body);
    std::uint64_t m = 0;  // A graph6 record is counted only if it has room for too many edges.
    if (sparse6_)
        m = edges_.size();
    else if (pair_index(n_, 0) > max_edges)
        m = count_ones(body);
    if (m > max_edges) refuse_size(m, " edges", max_edges, Code::too_many_edges);
}

void Record::read(std::string_view text) {
    const std::string_view body = read_header(text, most_vertices);
    loops_.clear();
    if (sparse6_) {
        read_sparse6(body);
        build_from_edges();
        return;
    }
    check_graph6(body);
    if (n_ <= word_bits)
        small_from_graph6(body);
    else
        large_from_graph6(body);
}

// The matrix is chosen only where it is no larger than the lists, which take 64 bits per edge.
bool Record::suits_matrix(std::uint64_t m) const { return std::uint64_t{n_} * n_ / 64 <= m; }

void Record::small_from_graph6(std::string_view body) {
    small_.n = n_;
    if (n_ <= 16)
        read_square<16>(body, small_);
    else if (n_ <= 32)
        read_square<32>(body, small_);
    else
        read_square<64>(body, small_);
}

void Record::large_from_graph6(std::string_view body) {
    if (!suits_matrix(count_ones(body))) {
        edges_.clear();
        Vertex v = 1;
        for (std::size_t at = 0; (at = body.find_first_not_of('?', at)) != body.npos; ++at)
            for (Vertex k : Members{reversed_digit[static_cast<std::uint8_t>(body[at])]}) {
                while (pair_index(v + 1, 0) <= 6 * at + k) ++v;
                edges_.push_back({v, static_cast<Vertex>(6 * at + k - pair_index(v, 0))});
            }
        build_from_edges();
        return;
    }
    dense_ = true;
    matrix_.reset(n_);
    LowFirstBits bits(body);
    for (Vertex v = 0; v < n_; ++v)
        for (Vertex u = 0; u < v; u += word_bits)
            matrix_.row(v)[u / word_bits] = bits.take(std::min(word_bits, v - u));
    // The lower triangle is mirrored into the upper one, in blocks of 64 by 64.
    for (Vertex top = 0; top < n_; top += word_bits)
        for (Vertex left = 0; left <= top; left += word_bits) {
            Word block[word_bits];
            for (Vertex i = 0; i < word_bits; ++i) block[i] = matrix_.row(top + i)[left / word_bits];
            transpose<word_bits>(block);
            for (Vertex i = 0; i < word_bits; ++i) matrix_.row(left + i)[top / word_bits] |= block[i];
        }
}

// Moves the loops from `edges_` to `loops_`.
void Record::move_loops_aside() {
    std::erase_if(edges_, [&](const Edge& edge) {
        if (edge.lesser != edge.greater) return false;
        loops_.push_back(edge.lesser);
        return true;
    });
    NLC2_ASSERT(std::ranges::is_sorted(loops_));
}

// This is a counting sort. `start[v + 1]` is where the next neighbour of v goes, so it finishes as the end of
// the list of v.
void Record::lists_from_edges() {
    auto& [n, start, ends] = lists_;
    n = n_;
    start.assign(std::size_t{n_} + 2, 0);
    for (const auto [v, u] : edges_) {
        ++start[std::size_t{v} + 2];
        ++start[std::size_t{u} + 2];
    }
    for (std::size_t v = 2; v < start.size(); ++v) start[v] += start[v - 1];
    ends.resize(2 * edges_.size());
    for (const auto [v, u] : edges_) {
        ends[start[v + 1]++] = u;
        ends[start[u + 1]++] = v;
    }
    start.pop_back();
    NLC2_ASSERT(start.back() == ends.size());
    for (Vertex v = 0; v < n_; ++v)
        if (!std::ranges::is_sorted(lists_.neighbours(v)))
            std::sort(ends.data() + start[v], ends.data() + start[v + 1]);
}

void Record::build_from_edges() {
    move_loops_aside();
    dense_ = suits_matrix(edges_.size());
    if (n_ <= word_bits) {
        small_.n = n_;
        std::fill_n(small_.rows, n_, 0);
        for (const auto [v, u] : edges_) {
            small_.rows[v] |= bit(u);
            small_.rows[u] |= bit(v);
        }
    } else if (dense_) {
        matrix_.reset(n_);
        for (const auto [v, u] : edges_) {
            matrix_.row(v)[u / word_bits] |= bit(u);
            matrix_.row(u)[v / word_bits] |= bit(v);
        }
    } else {
        lists_from_edges();
    }
}

}  // namespace nlc2

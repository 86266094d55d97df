#include "codec/graph6.hpp"

#include <cstdio>
#include <unordered_set>

#include "codec/arc_record.hpp"
#include "graph/per_vertex.hpp"

namespace nlc2 {
namespace {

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

// For each half of a digit in graph6, and each of its eight values, the edges that it stands for as rows.
alignas(PerVertex) constexpr auto edges_of_half_digit = [] {
    std::array<std::array<PerVertexArray, 8>, 2 * matrix_digits(tiny_limit)> table{};
    for (Vertex v = 1; v < tiny_limit; ++v)
        for (Vertex u = 0; u < v; ++u)
            for (unsigned value = 0; value < 8; ++value) {
                if ((value << pair_index(v, u) % 3 & 4) == 0) continue;
                PerVertexArray& rows = table[pair_index(v, u) / 3][value];
                rows[u] |= static_cast<std::uint16_t>(bit(v));
                rows[v] |= static_cast<std::uint16_t>(bit(u));
            }
    return table;
}();

// Does what `read_square` does, for a tiny graph.
void read_tiny(std::string_view body, WordGraph& graph) {
    NLC2_ASSERT(body.size() <= matrix_digits(tiny_limit));
    PerVertex rows{};
    for (std::size_t at = 0; at < body.size(); ++at) {
        rows |= as_lanes(edges_of_half_digit[2 * at][value_of(body[at]) / 8]);
        rows |= as_lanes(edges_of_half_digit[2 * at + 1][value_of(body[at]) % 8]);
    }
    const PerVertexArray row_of = as_array(rows);
    for (Vertex v = 0; v < tiny_limit; ++v) graph.rows[v] = row_of[v];
}

// Says whether a record is faultless graph6 of a tiny graph. Such records come by the million, and this test
// is quicker than the checks that can tell what is wrong.
bool is_tiny_graph6(std::string_view text) {
    if (text.empty()) return false;
    const Vertex n = value_of(text[0]);
    if (n > tiny_limit || text.size() != 1 + matrix_digits(n) || !are_digits(text)) return false;
    const auto spare = static_cast<Vertex>(6 * matrix_digits(n) - pair_index(n, 0));
    return (value_of(text.back()) & first_bits(spare)) == 0;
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

Format format_of(std::string_view text) {
    switch (text.empty() ? '\0' : text[0]) {
        case ':': return Format::sparse6;
        case '&': return Format::digraph6;
        case '+': return Format::transposed_digraph6;
        default: return text.starts_with(arc_record_prefix) ? Format::arc_record : Format::graph6;
    }
}

// By the specification this is one vertex with two loops, but networkx writes it for one loop.
constexpr std::string_view ambiguous_loop = ":@N";

}  // namespace

// Reads the format and the number of vertices. For a format of nauty's, it also checks that every byte is a
// digit, and returns the rest of the record.
std::string_view Record::read_header(std::string_view text, std::uint64_t max_vertices) {
    format_ = format_of(text);
    if (format_ == Format::arc_record) {
        set_order(ArcReader(text).order(), max_vertices);
        return text;
    }
    const std::size_t prefix = format_ != Format::graph6;
    const std::string_view digits = text.substr(prefix);
    if (!are_digits(digits)) refuse_stray_byte(text, prefix);
    // The number of vertices is one digit, or "~" and three digits, or "~~" and six.
    const std::size_t first = !digits.starts_with('~') ? 0 : digits.starts_with("~~") ? 2 : 1;
    const std::size_t end = first == 0 ? 1 : 4 * first;
    if (digits.size() < end) throw BadRecord{"the record ends before its number of vertices does"};
    std::uint64_t n = 0;
    for (std::size_t at = first; at < end; ++at) n = n << 6 | value_of(digits[at]);
    set_order(n, max_vertices);
    return digits.substr(end);
}

// Does what `read_header` does, for a record that has passed `is_tiny_graph6`.
void Record::note_tiny_graph6(std::string_view text) {
    format_ = Format::graph6;
    rich_ = false;
    n_ = value_of(text[0]);
}

void Record::set_order(std::uint64_t n, std::uint64_t max_vertices) {
    if (n > max_vertices) refuse_size(n, " vertices", max_vertices, Code::too_many_vertices);
    n_ = static_cast<Vertex>(n);
}

// Checks the length and the padding of graph6 or digraph6, and returns the number of bits in its matrix.
std::uint64_t Record::check_matrix(std::string_view body) const {
    const bool directed = format_ != Format::graph6;
    const std::uint64_t bits = directed ? std::uint64_t{n_} * n_ : pair_index(n_, 0), digits = (bits + 5) / 6;
    const char* name = directed ? "digraph6" : "graph6";
    if (body.size() != digits)
        throw BadRecord{name + (" record of " + std::to_string(n_)) + " vertices needs " +
                        std::to_string(digits) + " characters of " + (directed ? "arcs" : "edges") +
                        ", not " + std::to_string(body.size())};
    const auto spare = static_cast<Vertex>(6 * digits - bits);
    if (spare != 0 && (value_of(body.back()) & first_bits(spare)) != 0)
        throw BadRecord{name + std::string(" record has padding bits that are not zero")};
    return bits;
}

// Returns the first edge that repeats another from index `first` on, or null. Those edges all have the same
// greater end.
const Edge* Record::find_repeat(std::size_t first) const {
    const auto group = std::span(edges_).subspan(first);
    constexpr std::size_t few = 32;
    if (group.size() <= few) {
        for (auto edge = group.begin(); edge != group.end(); ++edge)
            if (std::find(group.begin(), edge, *edge) != edge) return &*edge;
    } else if (std::ranges::adjacent_find(group, std::greater_equal{}) != group.end()) {
        std::unordered_set<Vertex> seen;
        for (const Edge& edge : group)
            if (!seen.insert(edge.lesser).second) return &edge;
    }
    return nullptr;
}

// Makes the record a rich one if an edge is repeated from index `first` on, or throws if that is not allowed.
void Record::note_repeats(std::size_t first, bool simple_only) {
    const Edge* repeat = rich_ ? nullptr : find_repeat(first);
    if (!repeat) return;
    if (simple_only)
        throw BadRecord{"multigraph: sparse6 record has parallel edges between " +
                            std::to_string(repeat->lesser) + " and " + std::to_string(repeat->greater),
                        Code::multigraph};
    rich_ = true;
}

// Fills `edges_`. Each unit of the body is a bit that advances the current vertex v, and then a vertex u. If
// u is greater than v, it becomes the current vertex; otherwise the unit is the edge uv.
void Record::read_sparse6(std::string_view body, bool simple_only) {
    const unsigned width = vertex_width(n_);
    rich_ = false;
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
            note_repeats(group, simple_only);
            group = edges_.size();
        }
        edges_.push_back({static_cast<Vertex>(v), static_cast<Vertex>(u)});
    }
    note_repeats(group, simple_only);
    const std::uint64_t left = held + 6 * (body.size() - next);
    if (left >= 6 || (left > 0 && (~window & first_bits(held - 1)) != 0))
        throw BadRecord{"sparse6 record is cut short, names a vertex out of range or has bad padding"};
}

void Record::check(std::string_view text, std::uint64_t max_vertices, std::uint64_t max_edges,
                   bool simple_only) {
    const bool tiny_is_allowed = max_vertices >= tiny_limit && max_edges >= pair_index(tiny_limit, 0);
    if (tiny_is_allowed && is_tiny_graph6(text)) return note_tiny_graph6(text);
    const std::string_view body = read_header(text, std::min(max_vertices, most_vertices));
    std::uint64_t m = 0;
    if (format_ == Format::sparse6) {
        read_sparse6(body, simple_only || text == ambiguous_loop);
        m = edges_.size();
    } else if (format_ == Format::arc_record) {
        ArcReader reader(text);
        for (ArcReader::Item item; reader.next(item);) ++m;
    } else if (check_matrix(body) > max_edges) {  // A matrix is counted only if it has room for too many.
        m = count_ones(body);
    }
    if (m > max_edges) refuse_size(m, " edges", max_edges, Code::too_many_edges);
    if (simple_only && format_ != Format::graph6 && format_ != Format::sparse6)
        throw BadRecord{"directed graph: this record can hold arcs", Code::directed};
}

void Record::read(std::string_view text) {
    loops_.clear();
    if (is_tiny_graph6(text)) {
        note_tiny_graph6(text);
        small_.n = n_;
        return read_tiny(text.substr(1), small_);
    }
    const std::string_view body = read_header(text, most_vertices);
    rich_ = format_ != Format::graph6;
    if (format_ == Format::arc_record) return rich_from_arc_record(text);
    if (format_ == Format::sparse6) {
        read_sparse6(body, text == ambiguous_loop);
        return rich_ ? rich_from_edges() : build_from_edges();
    }
    check_matrix(body);
    if (rich_)
        rich_from_digraph6(body);
    else if (n_ <= word_bits)
        small_from_graph6(body);
    else
        large_from_graph6(body);
}

void Record::small_from_graph6(std::string_view body) {
    small_.n = n_;
    if (n_ <= 32)
        read_square<32>(body, small_);
    else
        read_square<64>(body, small_);
}

void Record::large_from_graph6(std::string_view body) {
    if (!suits_matrix(n_, count_ones(body))) {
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
    dense_ = suits_matrix(n_, edges_.size());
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

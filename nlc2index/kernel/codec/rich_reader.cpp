// The part of `Record` that builds rich graphs.
#include "codec/arc_record.hpp"
#include "codec/graph6.hpp"

namespace nlc2 {
namespace {

// Reads a matrix of up to `size` rows into `rows`, and its transpose into `columns`.
template <Vertex size>
void read_with_transpose(std::string_view body, Vertex n, Word* rows, Word* columns) {
    LowFirstBits bits(body);
    for (Vertex v = 0; v < size; ++v) rows[v] = columns[v] = v < n ? bits.take(n) : 0;
    transpose<size>(columns);
}

// Does the same for a matrix of any size. It has `stride` words per row, and 64 times as many rows.
void read_with_transpose(std::string_view body, Vertex n, std::size_t stride, Word* rows, Word* columns) {
    LowFirstBits bits(body);
    for (Vertex v = 0; v < n; ++v)
        for (Vertex u = 0; u < n; u += word_bits)
            rows[v * stride + u / word_bits] = bits.take(std::min(word_bits, n - u));
    std::fill(rows + n * stride, rows + word_bits * stride * stride, 0);
    for (std::size_t top = 0; top < stride; ++top)
        for (std::size_t left = 0; left < stride; ++left) {
            Word block[word_bits];
            for (Vertex i = 0; i < word_bits; ++i) block[i] = rows[(top * word_bits + i) * stride + left];
            transpose<word_bits>(block);
            for (Vertex i = 0; i < word_bits; ++i) columns[(left * word_bits + i) * stride + top] = block[i];
        }
}

}  // namespace

void Record::rich_from_digraph6(std::string_view body) {
    const std::size_t stride = std::max<std::size_t>(1, (std::size_t{n_} + word_bits - 1) / word_bits);
    const std::size_t matrix_words = word_bits * stride * stride;
    arc_matrices_.resize(2 * matrix_words);
    Word* rows = arc_matrices_.data();
    Word* columns = rows + matrix_words;
    if (n_ <= 16)
        read_with_transpose<16>(body, n_, rows, columns);
    else if (n_ <= 32)
        read_with_transpose<32>(body, n_, rows, columns);
    else
        read_with_transpose(body, n_, stride, rows, columns);
    if (format_ == Format::transposed_digraph6) std::swap(rows, columns);
    build_digraph(n_, rows, columns, stride, rich_graph_);
}

void Record::rich_from_arc_record(std::string_view text) {
    builder_.start(n_);
    ArcReader reader(text);
    for (ArcReader::Item item; reader.next(item);)
        builder_.add(item.from, item.to, item.directed, item.label);
    builder_.finish(rich_graph_);
}

void Record::rich_from_edges() {
    builder_.start(n_);
    for (const auto [v, u] : edges_) builder_.add(v, u, false, {});
    builder_.finish(rich_graph_);
}

}  // namespace nlc2

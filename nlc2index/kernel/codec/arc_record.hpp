// Arc records, such as `a1:3/0-1[single]/1>2`. The twin of core/arc_records.py.
#pragma once

#include "codec/buffer.hpp"
#include "codec/failure.hpp"
#include "rich/rich_graph.hpp"

namespace nlc2 {

inline constexpr std::string_view arc_record_prefix = "a1:";

// Reads one record, item by item. It throws BadRecord at the first that is not valid.
class ArcReader {
public:
    struct Item {
        Vertex from, to;
        bool directed;
        std::string_view label;  // It is spelt with its brackets, or is empty.
    };

    explicit ArcReader(std::string_view record);

    std::uint64_t order() const { return n_; }
    // Reads the next item, or returns false at the end. The order must have been checked to fit a Vertex.
    bool next(Item& item);

private:
    char peek() const { return at_ < text_.size() ? text_[at_] : '\0'; }
    std::uint64_t read_number();
    std::string_view read_label();
    void expect_end_of_item() const;
    [[noreturn]] void refuse() const;

    std::string_view text_;
    std::size_t item_start_, at_;
    std::uint64_t n_;
};

// Appends an item up to its label. The joint is '-' for an edge and '>' for an arc.
inline void write_arc_item(Vertex from, char joint, Vertex to, Buffer& out) {
    out.append('/');
    out.append_number(from);
    out.append(joint);
    out.append_number(to);
}

// Each of these appends a record for a graph under a new numbering, with its line feed. For digraph6 the
// graph must have no labels and no parallel arcs, and for sparse6 no labels and no directions.
void write_arc_record(const RichGraph& graph, std::span<const Vertex> vertex_at, Buffer& out);
void write_digraph6(const RichGraph& graph, std::span<const Vertex> vertex_at, Buffer& out);
void write_multigraph_sparse6(const RichGraph& graph, std::span<const Vertex> vertex_at, Buffer& out);

}  // namespace nlc2

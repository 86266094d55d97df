// Writes a rich graph as a record, under a new numbering of its vertices.
#include "codec/arc_record.hpp"
#include "codec/graph6.hpp"

namespace nlc2 {
namespace {

// Calls `visit(i, j, bundle)` for each pair of positions that has an arc from i to j, in ascending order.
template <class Visit>
void for_each_bundle(const RichGraph& graph, std::span<const Vertex> vertex_at, Visit visit) {
    std::vector<Vertex> position_of(graph.n);
    for (Vertex i = 0; i < graph.n; ++i) position_of[vertex_at[i]] = i;
    std::vector<std::pair<Vertex, BundleId>> row;
    for (Vertex i = 0; i < graph.n; ++i) {
        row.assign(1, {i, graph.loops_at[vertex_at[i]]});
        for (const auto [u, link] : graph.neighbours(vertex_at[i]))
            row.emplace_back(position_of[u], graph.links[link].forward);
        std::ranges::sort(row);
        for (const auto& [j, bundle] : row)
            if (bundle != no_arc) visit(i, j, graph.bundles[bundle]);
    }
}

// Calls `visit(label)` for each arc of a bundle, whose text is like `{2ee[red]}`. A label has its brackets.
template <class Visit>
void for_each_label(const Bundle& bundle, Visit visit) {
    std::string_view rest = std::string_view(bundle.text).substr(1);
    while (rest != "}") {
        std::uint64_t copies = 1;
        std::from_chars(rest.data(), rest.data() + rest.size(), copies);
        rest.remove_prefix(rest.find('e') + 1);
        const std::string_view label = rest.substr(0, rest.starts_with('[') ? rest.find(']') + 1 : 0);
        rest.remove_prefix(label.size());
        while (copies-- > 0) visit(label);
    }
}

}  // namespace

void write_arc_record(const RichGraph& graph, std::span<const Vertex> vertex_at, Buffer& out) {
    const bool directed = graph.directed();
    out.append(arc_record_prefix);
    out.append_number(graph.n);
    for_each_bundle(graph, vertex_at, [&](Vertex i, Vertex j, const Bundle& bundle) {
        if (!directed && j < i) return;
        for_each_label(bundle, [&](std::string_view label) {
            write_arc_item(i, directed ? '>' : '-', j, out);
            out.append(label);
        });
    });
    out.append('\n');
}

void write_digraph6(const RichGraph& graph, std::span<const Vertex> vertex_at, Buffer& out) {
    out.append('&');
    write_size(graph.n, out);
    const std::uint64_t length = (std::uint64_t{graph.n} * graph.n + 5) / 6;
    char* const digits = out.extend(length);
    std::fill_n(digits, length, digit_offset);
    for_each_bundle(graph, vertex_at, [&](Vertex i, Vertex j, const Bundle&) {
        const std::uint64_t place = std::uint64_t{i} * graph.n + j;
        digits[place / 6] = static_cast<char>(digits[place / 6] + (32 >> place % 6));
    });
    out.append('\n');
}

void write_multigraph_sparse6(const RichGraph& graph, std::span<const Vertex> vertex_at, Buffer& out) {
    std::vector<Edge> edges;
    for_each_bundle(graph, vertex_at, [&](Vertex i, Vertex j, const Bundle& bundle) {
        if (j <= i) edges.insert(edges.end(), bundle.size, Edge{i, j});
    });
    write_sparse6(graph.n, edges, out);
}

}  // namespace nlc2

#include "patterns/parts.hpp"

#include <numeric>

#include "codec/arc_record.hpp"

namespace nlc2::patterns {

std::size_t PartWriter::write(const Record& record, Buffer& out, std::vector<Vertex>& vertices) {
    if (record.order() < query_.size) return 0;
    position_of_.resize(record.order());
    if (!record.is_rich())
        return record.visit([&](const auto& graph) { return write_parts(graph, record, out, vertices); });
    rich_part_.bundles = record.rich_graph().bundles;
    rich_part_.links = record.rich_graph().links;
    return write_parts(record.rich_graph(), record, out, vertices);
}

template <class Graph>
std::size_t PartWriter::write_parts(const Graph& graph, const Record& record, Buffer& out,
                                    std::vector<Vertex>& vertices) {
    std::size_t parts = 0;
    walker_.walk(graph, [&](const Module& module) {
        if (query_.quotients && module.type != Module::Type::prime) return;
        const std::span<const Vertex> part = query_.quotients ? module.heads : module.vertices;
        if (query_.size != 0 && part.size() != query_.size) return;
        part_.assign(part.begin(), part.end());
        std::ranges::sort(part_);
        for (Vertex i = 0; i < part_.size(); ++i) position_of_[part_[i]] = i;
        write_part(graph, record, out);
        vertices.insert(vertices.end(), part_.begin(), part_.end());
        ++parts;
    });
    return parts;
}

template <class Graph>
void PartWriter::write_part(const Graph& graph, const Record& record, Buffer& out) {
    const auto n = static_cast<Vertex>(part_.size());
    bool has_loops = false;
    edges_.clear();
    for (Vertex i = 0; i < n; ++i) {
        const Vertex v = part_[i];
        const auto add_edge_to = [&](Vertex u) {
            if (u < v && holds(u)) edges_.push_back({i, position_of_[u]});
        };
        if constexpr (std::is_same_v<Graph, WordGraph>)
            for (const Vertex u : Members{graph.rows[v]}) add_edge_to(u);
        else
            graph.for_each_neighbour(v, add_edge_to);
        if (query_.loops && std::ranges::binary_search(record.loops(), v)) {
            edges_.push_back({i, i});
            has_loops = true;
        }
        watch_.spend(10 + graph.degree(v));
    }
    if (has_loops || (n > word_bits && !suits_matrix(n, edges_.size())))
        write_sparse6(n, edges_, out);
    else
        write_graph6(n, edges_, out);
}

void PartWriter::write_part(const RichGraph& graph, const Record&, Buffer& out) {
    rich_part_.n = static_cast<Vertex>(part_.size());
    rich_part_.start.assign(1, 0);
    rich_part_.entries.clear();
    rich_part_.loops_at.clear();
    for (const Vertex v : part_) {
        for (const auto [u, link] : graph.neighbours(v))
            if (holds(u)) rich_part_.entries.push_back({position_of_[u], link});
        rich_part_.start.push_back(rich_part_.entries.size());
        rich_part_.loops_at.push_back(query_.loops ? graph.loops_at[v] : no_arc);
        watch_.spend(10 + graph.neighbours(v).size());
    }
    std::vector<Vertex> same_order(rich_part_.n);
    std::iota(same_order.begin(), same_order.end(), 0);
    write_arc_record(rich_part_, same_order, out);
}

}  // namespace nlc2::patterns

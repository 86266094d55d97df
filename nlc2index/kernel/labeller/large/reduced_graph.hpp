// The reduced graph of an equitable partition. It has the vertices in cells of two or more, and is
// complemented between any two cells, or within one, where over half of the pairs are edges. Such cells are
// "crowded" for each other. The reduced graph is read from the graph as needed, and never stored.
#pragma once

#include "labeller/large/partition.hpp"

namespace nlc2::labeller {

class ReducedGraph {
public:
    explicit ReducedGraph(Watch& watch) : watch_(watch) {}

    void start(const Adjacency& graph, const Partition& partition) {
        graph_ = &graph;
        partition_ = &partition;
        crowded_.clear();
        make_room(crowded_of_, graph.n);
        count_in_.assign(graph.n, 0);
        flags_.assign(graph.n, 0);
        for (Vertex cell = 0; cell < graph.n; cell += partition.size_of(cell))
            if (partition.size_of(cell) > 1) find_crowded(cell);
    }

    bool is_complemented() const { return !crowded_.empty(); }

    // Visits the neighbours of v in the reduced graph.
    template <class Visit>
    void for_each_neighbour(Vertex v, Visit visit) {
        const Partition& partition = *partition_;
        NLC2_ASSERT(!partition.is_settled(v));
        const Range range = crowded_of_[partition.cell_of(v)];
        const std::span<const Vertex> crowded(crowded_.data() + range.begin, range.size);
        watch_.spend(graph_->work(v));
        if (crowded.empty()) {
            graph_->for_each_neighbour(v, [&](Vertex u) {
                if (!partition.is_settled(u)) visit(u);
            });
            return;
        }
        for (Vertex cell : crowded) flags_[cell] |= crowded_cell;
        graph_->for_each_neighbour(v, [&](Vertex u) {
            if (flags_[partition.cell_of(u)] & crowded_cell)
                flags_[u] |= adjacent_vertex;
            else if (!partition.is_settled(u))
                visit(u);
        });
        for (Vertex cell : crowded) {
            flags_[cell] &= adjacent_vertex;
            for (Vertex u : partition.members(cell)) {
                if (u != v && !(flags_[u] & adjacent_vertex)) visit(u);
                flags_[u] &= crowded_cell;
            }
        }
    }

private:
    static constexpr std::uint8_t crowded_cell = 1, adjacent_vertex = 2;

    struct Range {
        std::size_t begin, size;
    };

    // Lists the cells that are crowded for this one. The partition is equitable, so one vertex of the cell
    // speaks for all.
    void find_crowded(Vertex cell) {
        const Partition& partition = *partition_;
        const Vertex v = partition.vertex_at()[cell];
        const std::size_t begin = crowded_.size();
        graph_->for_each_neighbour(v, [&](Vertex u) {
            const Vertex other = partition.cell_of(u), size = partition.size_of(other);
            const Vertex majority = (size - (other == cell)) / 2 + 1;
            if (++count_in_[other] == majority && size > 1) crowded_.push_back(other);
        });
        graph_->for_each_neighbour(v, [&](Vertex u) { count_in_[partition.cell_of(u)] = 0; });
        crowded_of_[cell] = {begin, crowded_.size() - begin};
        watch_.spend(2 * graph_->work(v));
    }

    Watch& watch_;
    const Adjacency* graph_ = nullptr;
    const Partition* partition_ = nullptr;
    std::vector<Vertex> crowded_;
    std::vector<Range> crowded_of_;  // by cell
    std::vector<Vertex> count_in_;   // by cell
    std::vector<std::uint8_t> flags_;
};

}  // namespace nlc2::labeller

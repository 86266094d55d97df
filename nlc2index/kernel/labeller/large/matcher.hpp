// Reads an automorphism off a partition that need not be discrete, by comparing it with the kept leaf.
#pragma once

#include "labeller/large/partition.hpp"

namespace nlc2::labeller {

// Follows a path that leaves the kept leaf's path at some node, and splits cells at the same positions.
//
// A vertex is "misplaced" if its cell does not cover its position in the kept leaf. It then stays misplaced
// further down. Once every misplaced vertex is settled, the two paths differ by a permutation of these
// vertices alone, and that is often an automorphism. The time taken depends only on the cells that were split
// off and on the vertices that move, not on the size of the graph.
class Matcher {
public:
    explicit Matcher(Watch& watch) : watch_(watch) {}

    // Starts at the node where the paths part, which was made by `split_count` splits.
    void start(const Adjacency& graph, const Partition& partition, const Vertex* kept_order,
               const Vertex* kept_position_of, std::size_t split_count) {
        graph_ = &graph;
        partition_ = &partition;
        kept_order_ = kept_order;
        kept_position_of_ = kept_position_of;
        splits_seen_ = split_count;
        for (Vertex v : misplaced_) is_misplaced_[v] = false;
        misplaced_.clear();
        settled_ = 0;
        make_room(is_misplaced_, graph.n);
        make_room(mark_of_, graph.n);
        make_room(image_of_, graph.n);
    }

    // Takes note of the new splits, and returns whether every misplaced vertex is now settled.
    bool is_complete() {
        for (; splits_seen_ < partition_->split_count(); ++splits_seen_) {
            const Vertex cell = partition_->split_at(splits_seen_), size = partition_->size_of(cell);
            for (Vertex position = cell; position < cell + size; ++position) {
                const Vertex own = partition_->vertex_at()[position], kept = kept_order_[position];
                if (own == kept) continue;
                if (kept_position_of_[own] < cell || kept_position_of_[own] >= cell + size) note(own);
                if (partition_->cell_of(kept) != cell) note(kept);
            }
        }
        while (settled_ < misplaced_.size() && partition_->is_settled(misplaced_[settled_])) ++settled_;
        return settled_ == misplaced_.size();
    }

    // Writes the permutation that takes the kept path to the current one, and returns whether it is an
    // automorphism. The match must be complete.
    bool read_automorphism(Permutation& moves) {
        moves.clear();
        for (Vertex v : misplaced_) {
            image_of_[v] = partition_->vertex_at()[kept_position_of_[v]];
            moves.push_back({v, image_of_[v]});
        }
        return std::ranges::all_of(moves, [&](Move move) { return keeps_neighbours(move); });
    }

private:
    void note(Vertex v) {
        if (is_misplaced_[v]) return;
        misplaced_.push_back(v);
        is_misplaced_[v] = true;
    }

    // Returns whether the neighbours of a vertex go to neighbours of its image. The two vertices share a cell
    // of the root, so their degrees are equal.
    bool keeps_neighbours(Move move) {
        watch_.spend(2 * graph_->work(move.from));
        const std::uint64_t mark = ++last_mark_;
        bool kept = true;
        graph_->for_each_neighbour(move.to, [&](Vertex u) { mark_of_[u] = mark; });
        graph_->for_each_neighbour(move.from, [&](Vertex u) {
            kept &= mark_of_[is_misplaced_[u] ? image_of_[u] : u] == mark;
        });
        return kept;
    }

    Watch& watch_;
    const Adjacency* graph_ = nullptr;
    const Partition* partition_ = nullptr;
    const Vertex *kept_order_ = nullptr, *kept_position_of_ = nullptr;
    std::size_t splits_seen_ = 0;
    std::vector<Vertex> misplaced_;
    std::size_t settled_ = 0;  // the length of a prefix of `misplaced_` that is settled
    // These flags are not bytes, because the compiler must assume that a store to a byte changes any pointer.
    std::vector<std::uint16_t> is_misplaced_;
    std::vector<Vertex> image_of_;  // valid for misplaced vertices
    // The neighbours of the image that is being checked have the last mark, so no mark needs clearing.
    std::vector<std::uint64_t> mark_of_;
    std::uint64_t last_mark_ = 0;
};

}  // namespace nlc2::labeller

// The automorphisms that the search has found, by which it prunes.
#pragma once

#include <limits>
#include <utility>

#include "labeller/search_tree.hpp"

namespace nlc2::labeller {

// A store of automorphisms, each held as the vertices that it moves. They serve only for pruning, so it is
// safe to keep no more once the store is full. The group keeps its generators itself.
class Automorphisms {
public:
    void clear(Vertex n) {
        moves_.clear();
        stored_.clear();
        checked_ = 0;
        capacity_ = base_capacity + capacity_per_vertex * n;
    }

    // Keeps an automorphism that fixes the current path. Its moves are in the order of their vertices.
    void add(std::span<const Move> moves) {
        if (moves_.size() >= capacity_) return;
        const std::size_t begin = moves_.size();
        moves_.insert(moves_.end(), moves.begin(), moves.end());
        stored_.push_back({begin, moves_.size(), never, true});
    }

    std::size_t size() const { return stored_.size(); }

    // Says that the path may have changed from this depth on.
    void rewind(Vertex depth) { checked_ = std::min(checked_, depth); }

    void mark_all_unused() {
        for (Stored& automorphism : stored_) automorphism.used = false;
    }

    // Hands the group each automorphism that fixes the path, unless that was done since
    // `mark_all_unused`.
    void join_unused(std::span<const Vertex> path, AutomorphismGroup& group, Watch& watch) {
        for_each_fixing(path, watch, [&](Stored& automorphism) {
            if (std::exchange(automorphism.used, true)) return;
            group.absorb(moves_of(automorphism));
            watch.spend(automorphism.end - automorphism.begin);
        });
    }

    // Joins the cycles within one cell of each automorphism that fixes the path.
    void join_within(std::span<const Vertex> cell, std::span<const Vertex> path, Orbits& orbits,
                     Watch& watch) {
        for_each_fixing(path, watch, [&](const Stored& automorphism) {
            for (Vertex v : cell) orbits.join(v, image(automorphism, v));
            watch.spend(lookup_work * cell.size());
        });
    }

private:
    static constexpr std::size_t base_capacity = 1 << 21;  // moves, of 8 bytes each
    static constexpr std::size_t capacity_per_vertex = 4;
    static constexpr std::size_t lookup_work = 16;
    static constexpr Vertex never = std::numeric_limits<Vertex>::max();

    struct Stored {
        std::size_t begin, end;
        // The first depth at which it moves the path's vertex. This is valid only if it is below `checked_`.
        Vertex first_moved;
        bool used;
    };

    std::span<const Move> moves_of(const Stored& automorphism) const {
        return {moves_.data() + automorphism.begin, moves_.data() + automorphism.end};
    }

    Vertex image(const Stored& automorphism, Vertex v) const {
        const std::span<const Move> moves = moves_of(automorphism);
        const auto found = std::ranges::lower_bound(moves, v, {}, &Move::from);
        return found != moves.end() && found->from == v ? found->to : v;
    }

    // Visits the automorphisms that fix every vertex of the path. The first `checked_` vertices of the path
    // are unchanged since the last call, and are not tested again.
    template <class Visit>
    void for_each_fixing(std::span<const Vertex> path, Watch& watch, Visit visit) {
        const auto depth = static_cast<Vertex>(path.size());
        NLC2_ASSERT(checked_ <= depth);
        for (Stored& automorphism : stored_) {
            if (automorphism.first_moved < checked_) continue;
            Vertex level = checked_;
            while (level < depth && image(automorphism, path[level]) == path[level]) ++level;
            watch.spend(lookup_work * (level - checked_ + 1));
            automorphism.first_moved = level < depth ? level : never;
            if (level == depth) visit(automorphism);
        }
        checked_ = depth;
    }

    std::vector<Move> moves_;
    std::vector<Stored> stored_;
    std::size_t capacity_ = 0;
    Vertex checked_ = 0;
};

}  // namespace nlc2::labeller

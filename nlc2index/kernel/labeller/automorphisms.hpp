// The automorphisms that the search has found, by which it prunes.
#pragma once

#include <limits>
#include <numeric>

#include "labeller/search_tree.hpp"

namespace nlc2::labeller {

// A store of automorphisms, each held as the vertices that it moves. They serve only for pruning, so it is
// safe to keep no more once the store is full. The group keeps its generators itself.
//
// The moves of each vertex are linked in a list. So a question about a few vertices costs nothing for the
// automorphisms that fix them, which in a large graph are often nearly all.
class Automorphisms {
public:
    void clear(Vertex n) {
        for (const Move move : moves_) latest_move_of_[move.from] = none;
        if (latest_move_of_.size() < n) latest_move_of_.resize(n, none);
        moves_.clear();
        links_.clear();
        stored_.clear();
        unused_.clear();
        blocked_.clear();
        checked_ = 0;
        capacity_ = std::min<std::size_t>(base_capacity + capacity_per_vertex * n, none - n);
    }

    // Keeps an automorphism that fixes the current path, and that the group has absorbed.
    void add(std::span<const Move> moves) {
        if (moves_.size() >= capacity_) return;
        const auto automorphism = static_cast<Index>(stored_.size());
        const auto begin = static_cast<Index>(moves_.size());
        moves_.insert(moves_.end(), moves.begin(), moves.end());
        links_.resize(moves_.size());
        for (Index move = begin; move < moves_.size(); ++move)
            links_[move] = {automorphism, std::exchange(latest_move_of_[moves_[move].from], move)};
        stored_.push_back({begin, static_cast<Index>(moves.size()), true});
    }

    std::size_t size() const { return stored_.size(); }

    // Says that the path may have changed from this depth on.
    void rewind(Vertex depth) {
        checked_ = std::min(checked_, depth);
        for (; !blocked_.empty() && blocked_.back().depth >= depth; blocked_.pop_back())
            stored_[blocked_.back().automorphism].fixes_path = true;
    }

    void mark_all_unused() {
        unused_.resize(stored_.size());
        std::iota(unused_.begin(), unused_.end(), Index{0});
    }

    // Hands the group each automorphism that fixes the path, unless that was done since `mark_all_unused`.
    void join_unused(std::span<const Vertex> path, AutomorphismGroup& group, Watch& watch) {
        if (unused_.empty()) return;
        follow(path, watch);
        watch.spend(unused_.size());
        std::size_t left = 0;
        for (Index automorphism : unused_) {
            const Stored stored = stored_[automorphism];
            if (stored.fixes_path) {
                group.absorb(std::span(moves_).subspan(stored.begin, stored.size));
                watch.spend(stored.size);
            } else {
                unused_[left++] = automorphism;
            }
        }
        unused_.resize(left);
    }

    // Joins the cycles within one cell of each automorphism that fixes the path.
    void join_within(std::span<const Vertex> cell, std::span<const Vertex> path, Orbits& orbits,
                     Watch& watch) {
        follow(path, watch);
        if (blocked_.size() == stored_.size()) return;
        for (Vertex v : cell)
            for_each_move_of(v, watch, [&](Index, Vertex image) { orbits.join(v, image); });
    }

private:
    using Index = std::uint32_t;
    static constexpr Index none = std::numeric_limits<Index>::max();
    static constexpr std::size_t base_capacity = 1 << 21;  // moves, of 16 bytes each with their links
    static constexpr std::size_t capacity_per_vertex = 4;
    static constexpr std::size_t work_per_link = 4;

    struct Stored {
        Index begin, size;  // in `moves_`
        bool fixes_path;    // whether it fixes the first `checked_` vertices of the path
    };
    // The automorphism that a move belongs to, and the previous move of the same vertex.
    struct Link {
        Index automorphism, previous;
    };
    // An automorphism, and the first depth at which it moves the path's vertex.
    struct Blocked {
        Index automorphism;
        Vertex depth;
    };

    // Visits each automorphism that moves v and fixes the checked part of the path, with the image of v.
    template <class Visit>
    void for_each_move_of(Vertex v, Watch& watch, Visit visit) {
        std::size_t length = 1;
        for (Index move = latest_move_of_[v]; move != none; move = links_[move].previous, ++length) {
            const Index automorphism = links_[move].automorphism;
            if (stored_[automorphism].fixes_path) visit(automorphism, moves_[move].to);
        }
        watch.spend(work_per_link * length);
    }

    // Brings `fixes_path` up to date. The first `checked_` vertices of the path are unchanged since the last
    // call, and are not tested again.
    void follow(std::span<const Vertex> path, Watch& watch) {
        NLC2_ASSERT(checked_ <= path.size());
        for (; checked_ < path.size(); ++checked_)
            for_each_move_of(path[checked_], watch, [&](Index automorphism, Vertex) {
                stored_[automorphism].fixes_path = false;
                blocked_.push_back({automorphism, checked_});
            });
    }

    std::vector<Move> moves_;
    std::vector<Link> links_;            // one for each move
    std::vector<Index> latest_move_of_;  // by vertex
    std::vector<Stored> stored_;
    std::vector<Index> unused_;
    std::vector<Blocked> blocked_;  // by ascending depth
    std::size_t capacity_ = 0;
    Vertex checked_ = 0;
};

}  // namespace nlc2::labeller

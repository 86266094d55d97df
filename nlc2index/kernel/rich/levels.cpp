#include "rich/levels.hpp"

namespace nlc2 {

void LevelSorter::start(const RichGraph& graph) {
    graph_ = &graph;
    states_.assign(graph.n, {});
}

// This is a quicksort. One head divides a block into the levels below its own, its own, and those above.
std::span<const Vertex> LevelSorter::sort(Vertex v, std::span<Vertex> heads) {
    for (const Vertex head : heads) states_[head].from_centre = no_link;
    for (const Neighbour other : graph_->neighbours(v)) states_[other.vertex].from_centre = other.link;
    level_sizes_.clear();
    blocks_.assign(1, {heads, false});
    while (!blocks_.empty()) {
        const auto [block, is_one_level] = blocks_.back();
        blocks_.pop_back();
        if (is_one_level || block.size() <= 1) {
            if (!block.empty()) level_sizes_.push_back(static_cast<Vertex>(block.size()));
            continue;
        }
        const Vertex root = block[block.size() / 2];
        const std::size_t not_above = gather_forced_by(root, block);
        const std::size_t level_size = gather_forcing(root, block.first(not_above));
        std::rotate(block.begin(), block.begin() + level_size, block.begin() + not_above);
        blocks_.push_back({block.subspan(not_above), false});
        blocks_.push_back({block.subspan(not_above - level_size, level_size), true});
        blocks_.push_back({block.first(not_above - level_size), false});
    }
    return level_sizes_;
}

// Moves to the front the root and the heads that it forces, and returns their number.
std::size_t LevelSorter::gather_forced_by(Vertex root, std::span<Vertex> heads) {
    begin_search(root, heads);
    // A neighbour of v is forced even by a head that has no link to it.
    for (const Vertex head : heads)
        if (states_[head].from_centre != no_link) candidates_.push_back(head);
    for (std::size_t next = 0; next < reached_.size() && reached_.size() < heads.size(); ++next) {
        const auto neighbours = graph_->neighbours(reached_[next]);
        for (const Neighbour other : neighbours) {
            State& state = states_[other.vertex];
            if (!state.unreached) continue;
            if (other.link == state.from_centre)
                state.spared = true;
            else
                reach(other.vertex);
        }
        reach_all_but_spared();
        watch_.spend(10 + 5 * neighbours.size());
    }
    return end_search(heads);
}

// Moves to the front the root and the heads that force it, and returns their number.
std::size_t LevelSorter::gather_forcing(Vertex root, std::span<Vertex> heads) {
    begin_search(root, heads);
    candidates_.assign(heads.begin(), heads.end());
    for (std::size_t next = 0; next < reached_.size() && reached_.size() < heads.size(); ++next) {
        const LinkId to_centre = graph_->links[states_[reached_[next]].from_centre].reverse;
        const auto neighbours = graph_->neighbours(reached_[next]);
        for (const Neighbour other : neighbours) {
            State& state = states_[other.vertex];
            if (!state.unreached) continue;
            if (other.link == to_centre)
                state.spared = true;
            else
                reach(other.vertex);
        }
        if (to_centre != no_link) reach_all_but_spared();
        watch_.spend(10 + 5 * neighbours.size());
    }
    return end_search(heads);
}

void LevelSorter::begin_search(Vertex root, std::span<const Vertex> heads) {
    for (const Vertex head : heads) states_[head].unreached = true;
    reached_.clear();
    candidates_.clear();
    reach(root);
}

void LevelSorter::reach(Vertex head) {
    states_[head].unreached = false;
    reached_.push_back(head);
}

// A candidate stays only if it was just spared, which took an edge. So these scans take O(n + m) in all.
void LevelSorter::reach_all_but_spared() {
    std::size_t kept = 0;
    for (const Vertex head : candidates_) {
        State& state = states_[head];
        if (state.spared)
            candidates_[kept++] = head;
        else if (state.unreached)
            reach(head);
        state.spared = false;
    }
    candidates_.resize(kept);
}

std::size_t LevelSorter::end_search(std::span<Vertex> heads) {
    if (reached_.size() == heads.size()) return heads.size();
    const auto rest =
        std::partition(heads.begin(), heads.end(), [&](Vertex head) { return !states_[head].unreached; });
    for (auto head = rest; head != heads.end(); ++head) states_[*head].unreached = false;
    return reached_.size();
}

}  // namespace nlc2

#include "rich/module_partition.hpp"

namespace nlc2 {

void ModulePartition::start(const LinkLists& graph) {
    graph_ = &graph;
    vertex_at_.resize(graph.n);
    places_.resize(graph.n);
    for (Vertex v = 0; v < graph.n; ++v) {
        vertex_at_[v] = v;
        places_[v] = {v, 0};
    }
    parts_.assign(1, {{0, graph.n}, 0});
    marked_parts_.clear();
}

void ModulePartition::split_around_first(Range module) {
    const Vertex first = vertex_at_[module.begin];
    NLC2_ASSERT(module.size() > 1 && part_of(first).size() == module.size());
    ++parts_[places_[first].part].range.begin;
    places_[first].part = static_cast<Vertex>(parts_.size());
    parts_.push_back({{module.begin, module.begin + 1}, 0});
    module_ = module;
    part_count_ = 2;
    splits_.clear();
    lone_.assign(1, first);
    pivot_on_lone_vertices();
    while (!splits_.empty() && !is_discrete()) {
        const Split split = splits_.back();
        splits_.pop_back();
        // Pivoting moves vertices about within their ranges, so the piece is copied first.
        smaller_piece_.assign(&vertex_at_[split.smaller.begin],
                              &vertex_at_[split.smaller.begin] + split.smaller.size());
        for (const Vertex v : smaller_piece_) {
            if (is_discrete()) return;
            pivot_on(v);
            pivot_on_lone_vertices();
        }
        pivot_from_larger_piece(split);
        pivot_on_lone_vertices();
    }
}

// A lone vertex can split every other part. Taking these first ends most prime graphs after O(log n) pivots.
void ModulePartition::pivot_on_lone_vertices() {
    while (!lone_.empty() && !is_discrete()) {
        const Vertex v = lone_.back();
        lone_.pop_back();
        pivot_on(v);
    }
}

// Splits each part of the module, other than the pivot's own, by the pivot's links.
void ModulePartition::pivot_on(Vertex pivot) {
    const auto neighbours = graph_->neighbours(pivot);
    if (affected_.size() < neighbours.size()) affected_.resize(neighbours.size());
    const Vertex own_part = places_[pivot].part;
    auto end = affected_.begin();
    for (const Neighbour other : neighbours) {
        const Place place = places_[other.vertex];
        *end = other;
        const bool is_inside = module_.holds(place.position), has_company = !is_alone(other.vertex);
        end += is_inside & (place.part != own_part) & has_company;
    }
    std::sort(affected_.begin(), end, [](Neighbour one, Neighbour other) { return one.link < other.link; });
    for (auto next = affected_.begin(); next != end;) {
        for (const LinkId link = next->link; next != end && next->link == link; ++next) mark(next->vertex);
        split_off_marked();
    }
    watch_.spend(10 + 5 * neighbours.size());
}

// Lets each vertex of the larger piece split the smaller piece. Its links are read at their other ends.
void ModulePartition::pivot_from_larger_piece(Split split) {
    crossings_.clear();
    for (const Vertex v : smaller_piece_) {
        if (is_alone(v)) continue;
        for (const Neighbour other : graph_->neighbours(v)) {
            const Vertex position = places_[other.vertex].position;
            if (split.whole.holds(position) && !split.smaller.holds(position))
                crossings_.push_back({other.vertex, other.link, v});
        }
    }
    const auto key = [](Crossing crossing) { return std::uint64_t{crossing.pivot} << 32 | crossing.link; };
    std::ranges::sort(crossings_, {}, key);
    for (auto next = crossings_.begin(); next != crossings_.end();) {
        for (const auto alike = key(*next); next != crossings_.end() && key(*next) == alike; ++next)
            mark(next->vertex);
        split_off_marked();
    }
    watch_.spend(50 * crossings_.size());
}

// Moves a vertex among the marked ones at the end of its part.
void ModulePartition::mark(Vertex v) {
    Place& place = places_[v];
    Part& part = parts_[place.part];
    NLC2_ASSERT(place.position < part.range.end - part.marked);
    if (part.marked++ == 0) marked_parts_.push_back(place.part);
    const Vertex target = part.range.end - part.marked, displaced = vertex_at_[target];
    vertex_at_[place.position] = displaced;
    places_[displaced].position = place.position;
    vertex_at_[target] = v;
    place.position = target;
}

void ModulePartition::split_off_marked() {
    for (const Vertex id : marked_parts_) {
        const Range whole = parts_[id].range;
        const Range marked{whole.end - parts_[id].marked, whole.end}, rest{whole.begin, marked.begin};
        parts_[id].marked = 0;
        if (rest.size() == 0) continue;
        parts_[id].range = rest;
        for (Vertex position = marked.begin; position < marked.end; ++position)
            places_[vertex_at_[position]].part = static_cast<Vertex>(parts_.size());
        parts_.push_back({marked, 0});
        ++part_count_;
        // A piece of one vertex cannot be split, so it only has to be a pivot.
        if (marked.size() == 1) lone_.push_back(vertex_at_[marked.begin]);
        if (rest.size() == 1) lone_.push_back(vertex_at_[rest.begin]);
        if (marked.size() > 1 && rest.size() > 1)
            splits_.push_back({marked.size() < rest.size() ? marked : rest, whole});
    }
    marked_parts_.clear();
}

}  // namespace nlc2

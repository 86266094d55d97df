// The cutter for a graph that is held as adjacency lists. Its time is nearly linear in the sum of the set's
// degrees.
#include <numeric>

#include "decomposition/cuts/cutter.hpp"

namespace nlc2 {

using Sparse = Cutter<AdjacencyLists>;

Sparse::Cutter(const AdjacencyLists& graph, Watch& watch)
    : graph_(graph), watch_(watch), row_(empty_set()), slot_of_(graph.n, nowhere) {}

const Word* Sparse::neighbours(Vertex v) {
    for (Vertex u : in_row_) erase(row_, u);
    in_row_ = graph_.neighbours(v);
    for (Vertex u : in_row_) insert(row_, u);
    return row_.data();
}

// Parts are found by Kosaraju's two depth-first searches. Some of the arcs are non-edges of the graph, and
// are never listed.

// Copies the set to `line_`, with the heads of label 1 first, and marks every vertex as unvisited.
void Sparse::line_up(const Word* head_ones) {
    line_.assign(set_.begin(), set_.end());
    const auto twos = std::ranges::partition(line_, [&](Vertex v) { return has(head_ones, v); });
    ones_ = static_cast<Vertex>(line_.size() - twos.size());
    for (Vertex slot = 0; slot < line_.size(); ++slot) slot_of_[line_[slot]] = slot;
    skip_.resize(line_.size() + 1);
    std::iota(skip_.begin(), skip_.end(), 0);
}

// Returns the first slot from this one on whose vertex is unvisited, and shortens the links on the way.
Vertex Sparse::unvisited_from(Vertex slot) {
    while (skip_[slot] != slot) {
        skip_[slot] = skip_[skip_[slot]];
        slot = skip_[slot];
    }
    return slot;
}

// Returns the next unvisited head of an arc from the vertex, or `nowhere`. Each vertex that it looks at is
// either a neighbour or is returned and then visited, so the whole search takes linear time.
Vertex Sparse::next_head(Visit& visit) {
    const auto around = graph_.neighbours(visit.vertex);
    while (visit.next_neighbour < around.size()) {
        const Vertex v = around[visit.next_neighbour++], slot = slot_of_[v];
        if (slot != nowhere && (slot < visit.first_slot || slot >= visit.end_slot)) return v;
    }
    while (visit.next_slot < visit.end_slot) {
        const Vertex slot = unvisited_from(visit.next_slot);
        visit.next_slot = slot + 1;
        if (slot < visit.end_slot && !graph_.adjacent(visit.vertex, line_[slot])) return line_[slot];
    }
    return nowhere;
}

// Searches depth first from the root, and appends each vertex to `finished` as it leaves it.
void Sparse::search(const Arcs<const Word*>& arcs, Vertex root, std::vector<Vertex>& finished) {
    const auto enter = [&](Vertex v) {
        NLC2_ASSERT(slot_of_[v] != nowhere);
        skip_[slot_of_[v]] = slot_of_[v] + 1;
        slot_of_[v] = nowhere;
        const bool one = has(arcs.tail_ones, v);
        const Vertex first = joins(arcs.relation, one, true) ? 0 : ones_;
        const Vertex end = joins(arcs.relation, one, false) ? static_cast<Vertex>(line_.size()) : ones_;
        path_.push_back({v, 0, first, first, end});
        watch_.spend(20 + 4 * std::size_t{graph_.degree(v)});
    };
    enter(root);
    while (!path_.empty()) {
        if (const Vertex head = next_head(path_.back()); head != nowhere) {
            enter(head);
        } else {
            finished.push_back(path_.back().vertex);
            path_.pop_back();
        }
    }
}

void Sparse::into_parts(const Arcs<const Word*>& arcs, Ends& ends) {
    first_order_.clear();
    if (arcs.undirected()) {
        first_order_.assign(set_.begin(), set_.end());
    } else {
        line_up(arcs.tail_ones);
        for (Vertex v : set_)
            if (slot_of_[v] != nowhere) search(arcs.backwards(), v, first_order_);
        std::ranges::reverse(first_order_);
    }
    ends.clear();
    second_order_.clear();
    line_up(arcs.head_ones);
    for (Vertex v : first_order_) {
        if (slot_of_[v] == nowhere) continue;
        search(arcs, v, second_order_);
        ends.push_back(static_cast<Vertex>(second_order_.size()));
    }
    NLC2_ASSERT(second_order_.size() == set_.size());
    std::ranges::copy(second_order_, set_.begin());
}

// Modules are found by partition refinement. Each split leaves a border, across which each side must refine
// the other.

// Moves a vertex to the marked front of its cell.
void Sparse::mark(Vertex v) {
    const Vertex slot = slot_of_[v], index = cell_of_[slot];
    Cell& cell = cells_[index];
    if (cell.end - cell.first == 1) return;
    if (cell.marked == 0) touched_.push_back(index);
    const Vertex front = cell.first + cell.marked++;
    NLC2_ASSERT(front <= slot && slot < cell.end);
    const Vertex displaced = set_[front];
    set_[slot] = displaced;
    slot_of_[displaced] = slot;
    set_[front] = v;
    slot_of_[v] = front;
}

// Splits the marked vertices off each cell that also has unmarked ones.
void Sparse::split_marked() {
    for (Vertex index : touched_) {
        const auto [first, end, marked] = cells_[index];
        const Vertex middle = first + marked;
        cells_[index] = {middle == end ? first : middle, end, 0};
        if (middle == end) continue;
        std::fill(cell_of_.begin() + first, cell_of_.begin() + middle, static_cast<Vertex>(cells_.size()));
        cells_.push_back({first, middle, 0});
        borders_.push_back({first, middle, end});
    }
    touched_.clear();
}

// Refines each side of a border by the vertices of the other. It reads the lists of only the smaller side,
// the "near" one, so each list is read O(log n) times in all.
void Sparse::settle(Border border) {
    const bool left_is_near = border.middle - border.first <= border.end - border.middle;
    const Vertex near_first = left_is_near ? border.first : border.middle;
    const Vertex near_end = left_is_near ? border.middle : border.end;
    const Vertex far_first = left_is_near ? border.middle : border.first;
    const Vertex far_end = left_is_near ? border.end : border.middle;
    for (Vertex slot = near_first; slot < near_end; ++slot) {
        const Vertex near = set_[slot];
        for (Vertex far : graph_.neighbours(near)) {
            if (slot_of_[far] < far_first || slot_of_[far] >= far_end) continue;
            mark(far);
            if (near_end - near_first == 1) continue;
            if (first_link_[far] == nowhere) far_ends_.push_back(far);
            links_.push_back({near, first_link_[far]});
            first_link_[far] = static_cast<Vertex>(links_.size() - 1);
        }
        split_marked();
        watch_.spend(20 + 10 * std::size_t{graph_.degree(near)});
    }
    for (Vertex far : far_ends_) {
        for (Vertex link = first_link_[far]; link != nowhere; link = links_[link].next)
            mark(links_[link].vertex);
        split_marked();
        first_link_[far] = nowhere;
    }
    far_ends_.clear();
    links_.clear();
}

void Sparse::into_modules(std::span<Vertex> set, Vertex pivot, Ends& ends) {
    const auto size = static_cast<Vertex>(set.size());
    set_ = set;
    first_link_.resize(graph_.n, nowhere);
    cells_.assign(1, {0, size, 0});
    cell_of_.assign(size, 0);
    for (Vertex slot = 0; slot < size; ++slot) slot_of_[set[slot]] = slot;
    for (Vertex v : graph_.neighbours(pivot))
        if (slot_of_[v] != nowhere) mark(v);
    split_marked();
    while (!borders_.empty()) {
        const Border border = borders_.back();
        borders_.pop_back();
        settle(border);
    }
    for (Vertex v : set) slot_of_[v] = nowhere;
    ends.clear();
    for (Vertex slot = 0; slot < size; slot = ends.back()) ends.push_back(cells_[cell_of_[slot]].end);
}

}  // namespace nlc2

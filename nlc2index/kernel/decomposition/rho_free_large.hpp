// The canonical rho-free tree of a labelled graph of any size (the paper's Algorithm 1).
#pragma once

#include <numeric>

#include "decomposition/cuts/cutter.hpp"

namespace nlc2 {

// Writes the tree of the labelling that gives label 1 to `ones`, and returns an empty list. If there is no
// tree, it returns a set of vertices that has no S-cut. The labelling must leave no mono-coloured module.
template <class Graph>
std::vector<Vertex> write_rho_free(const Graph& graph, Cutter<Graph>& cutter, const Word* ones,
                                   PostfixTree& tree) {
    std::vector<Vertex> vertices(graph.n);
    std::iota(vertices.begin(), vertices.end(), 0);
    std::vector<std::span<Vertex>> sets{vertices};
    Ends parts;
    // Cuts a set into `parts` by the first relation that can, and returns that relation or null.
    const auto cut = [&](std::span<Vertex> set) -> const Relation* {
        if (set.size() == 2) {
            // The two labels differ, or the set would be a mono-coloured module. So relation 2 cuts it.
            NLC2_ASSERT(has(ones, set[0]) != has(ones, set[1]));
            if (has(ones, set[0]) != graph.adjacent(set[0], set[1])) std::swap(set[0], set[1]);
            parts = {1, 2};
            return relation_order;
        }
        cutter.choose(set);
        for (const Relation& relation : relation_order) {
            cutter.into_parts({relation, ones, ones}, parts);
            if (parts.size() > 1) return &relation;
        }
        return nullptr;
    };
    // A parent is written before its children, and a last child first. That is postfix order backwards.
    tree.clear();
    while (!sets.empty()) {
        const std::span<Vertex> set = sets.back();
        sets.pop_back();
        if (set.size() == 1) {
            tree.push_back({set.front(), has(ones, set.front()) ? NodeType::one : NodeType::two});
            continue;
        }
        const Relation* relation = cut(set);
        if (relation == nullptr) return {set.begin(), set.end()};
        tree.push_back({static_cast<Vertex>(parts.size()), NodeType::join, *relation});
        for (std::size_t i = 0; i < parts.size(); ++i) sets.push_back(part_at(set, parts, i));
    }
    std::ranges::reverse(tree);
    return {};
}

}  // namespace nlc2

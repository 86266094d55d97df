// The modular decomposition of a connected graph without triangles, such as a tree or a grid, by one
// breadth-first search.
//
// In a connected graph, a module other than the whole has a neighbour outside it. An edge within the module
// would make a triangle with that neighbour. So here the vertices of a module have no edges between them, and
// are twins: they have the same neighbours.
#pragma once

#include "decomposition/postfix_tree.hpp"
#include "graph/watch.hpp"

namespace nlc2 {

class TriangleFreeModular {
public:
    TriangleFreeModular(const AdjacencyLists& graph, Watch& watch)
        : graph_(graph),
          watch_(watch),
          depth_(graph.n, none),
          next_twin_(graph.n, none),
          follows_twin_(graph.n),
          lookups_left_(lookups_per_end * graph.ends.size()) {
        queue_.reserve(graph.n);
    }

    // Replaces `tree` by the graph's modular tree, if the graph is connected, has no triangle and has a prime
    // root. Otherwise it returns false, as it also does if the search for triangles takes too long.
    bool write(PostfixTree& tree) {
        if (!search()) return false;
        tree.clear();
        Vertex children = 0;
        for (Vertex v = 0; v < graph_.n; ++v) {
            if (follows_twin_[v]) continue;
            Vertex twins = 0;
            for (Vertex twin = v; twin != none; twin = next_twin_[twin], ++twins)
                tree.push_back({twin, NodeType::leaf});
            if (twins > 1) tree.push_back({twins, NodeType::parallel});
            ++children;
        }
        tree.push_back({children, NodeType::prime});
        return children > 2;  // Two sets of twins make a complete bipartite graph, whose root is not prime.
    }

private:
    static constexpr Vertex none = ~Vertex{0};
    static constexpr std::size_t lookups_per_end = 4;

    // Links all twins, and returns whether the graph proved to be connected and without triangles.
    //
    // Twins are reached together, from the first neighbour that the search comes to. Every triangle has an
    // edge between two vertices of the same depth.
    bool search() {
        if (graph_.degree(0) == 0) return false;
        for (Vertex v : graph_.neighbours(graph_.neighbours(0).front()))
            if (are_twins(v, 0)) reach(v, 0);
        link_twins(queue_);
        for (std::size_t next = 0; next < queue_.size(); ++next) {
            const Vertex v = queue_[next];
            const std::size_t reached = queue_.size();
            for (Vertex u : graph_.neighbours(v)) {
                if (depth_[u] == none)
                    reach(u, depth_[v] + 1);
                else if (depth_[u] == depth_[v] && u < v && may_share_neighbour(u, v))
                    return false;
            }
            link_twins(std::span(queue_).subspan(reached));
            watch_.spend(20 + 10 * std::size_t{graph_.degree(v)});
        }
        return queue_.size() == graph_.n;
    }

    void reach(Vertex v, Vertex depth) {
        depth_[v] = depth;
        queue_.push_back(v);
    }

    bool are_twins(Vertex u, Vertex v) const {
        return std::ranges::equal(graph_.neighbours(u), graph_.neighbours(v));
    }

    // Sorts vertices so that twins come together, in ascending order, and links each to the next.
    void link_twins(std::span<Vertex> vertices) {
        if (vertices.size() < 2) return;
        std::ranges::sort(vertices, [&](Vertex u, Vertex v) {
            const auto first = graph_.neighbours(u), second = graph_.neighbours(v);
            if (first.size() != second.size()) return first.size() < second.size();
            const auto [in_first, in_second] = std::ranges::mismatch(first, second);
            return in_first == first.end() ? u < v : *in_first < *in_second;
        });
        for (std::size_t i = 1; i < vertices.size(); ++i) {
            if (!are_twins(vertices[i - 1], vertices[i])) continue;
            next_twin_[vertices[i - 1]] = vertices[i];
            follows_twin_[vertices[i]] = true;
        }
    }

    // Returns whether two vertices have a common neighbour, or true if there is no time left to find out.
    bool may_share_neighbour(Vertex u, Vertex v) {
        if (graph_.degree(v) < graph_.degree(u)) std::swap(u, v);
        if (graph_.degree(u) > lookups_left_) return true;
        lookups_left_ -= graph_.degree(u);
        return std::ranges::any_of(graph_.neighbours(u), [&](Vertex w) { return graph_.adjacent(v, w); });
    }

    const AdjacencyLists& graph_;
    Watch& watch_;
    std::vector<Vertex> queue_, depth_, next_twin_;
    std::vector<bool> follows_twin_;
    std::size_t lookups_left_;
};

}  // namespace nlc2

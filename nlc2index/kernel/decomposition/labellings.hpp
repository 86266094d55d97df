// Recognition of prime NLC-2 graphs (the paper's Algorithm 3), by the stages of docs/certificate.md.
#pragma once

#include "decomposition/postfix_tree.hpp"
#include "graph/watch.hpp"

namespace nlc2 {

// Returns whether a prime graph is NLC-2. The sink, unless it is empty, receives the rho-free tree of each
// good labelling that has the least stage, size and degree sum. `tree` is scratch space.
bool find_trees(const WordGraph& graph, PostfixTree& tree, const TreeSink& sink, Watch& watch);
bool find_trees(const BitMatrix& graph, PostfixTree& tree, const TreeSink& sink, Watch& watch);
bool find_trees(const AdjacencyLists& graph, PostfixTree& tree, const TreeSink& sink, Watch& watch);

// Returns whether a vertex is a hub: n * degree >= 16m, in the graph or in its complement.
constexpr bool is_hub(std::uint64_t degree, std::uint64_t n, std::uint64_t degree_sum) {
    const std::uint64_t codegree = n - 1 - degree, codegree_sum = n * (n - 1) - degree_sum;
    return n * degree / 8 >= degree_sum || n * codegree / 8 >= codegree_sum;
}

// An induced path on ten vertices is not NLC-2, so no vertex of an NLC-2 graph is this far from another.
constexpr Vertex forbidden_distance = 9;

}  // namespace nlc2

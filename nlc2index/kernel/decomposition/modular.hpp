// Modular decomposition. The graph must have a vertex.
#pragma once

#include "decomposition/postfix_tree.hpp"
#include "graph/watch.hpp"

namespace nlc2 {

void decompose(const WordGraph& graph, PostfixTree& tree, Watch& watch);
void decompose(const BitMatrix& graph, PostfixTree& tree, Watch& watch);
void decompose(const AdjacencyLists& graph, PostfixTree& tree, Watch& watch);

}  // namespace nlc2

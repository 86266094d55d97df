// Modular decomposition. The graph must have a vertex.
#pragma once

#include "decomposition/postfix_tree.hpp"
#include "graph/watch.hpp"

namespace nlc2 {

// Replaces `tree` by the modular decomposition tree of the graph. Children come in no particular order.
void decompose(const WordGraph& graph, PostfixTree& tree, Watch& watch);
void decompose(const BitMatrix& graph, PostfixTree& tree, Watch& watch);
void decompose(const AdjacencyLists& graph, PostfixTree& tree, Watch& watch);

// Replaces `tree` by the modular decomposition tree of one module of a small graph.
void decompose_module(const WordGraph& graph, Word module, PostfixTree& tree);

}  // namespace nlc2

// The modular decomposition of a rich graph of up to 64 vertices, with each set of vertices in one word. It
// follows canon/rich/modular.py, and gives the tree that the method for large graphs gives.
#pragma once

#include "rich/rich_graph.hpp"
#include "rich/rich_step.hpp"

namespace nlc2 {

// Appends the tree of a graph that has `link_bits`, in postfix order.
void decompose_small(const RichGraph& graph, std::vector<RichStep>& steps);

}  // namespace nlc2

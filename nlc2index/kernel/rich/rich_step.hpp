// The modular tree of a rich graph, as a list of steps.
#pragma once

#include "rich/rich_graph.hpp"

namespace nlc2 {

// One node of the tree, in postfix order.
struct RichStep {
    enum class Type : std::uint8_t { leaf, uniform, prime };  // A uniform node is complete or linear.

    Type type;
    Vertex value;  // A leaf's vertex, or the number of children.
    LinkId link;   // At a uniform node, the link from each child to every later one.
};

}  // namespace nlc2

// Modular and rho-free trees. Each is a list of its nodes in postfix order, so that no code has to recurse to
// the depth of a tree.
#pragma once

#include <functional>

#include "graph/graph.hpp"

namespace nlc2 {

// A subset S of {1,2} x {1,2}: the sum of 1 for (1,1), 2 for (1,2), 4 for (2,1) and 8 for (2,2).
using Relation = std::uint8_t;

constexpr Relation no_pairs = 0x0;
constexpr Relation all_pairs = 0xF;

// The order in which the format tries the relations. The other four are these reversed.
inline constexpr Relation relation_order[] = {0x2, 0x3, 0xA, 0xB, 0x0, 0x1, 0x8, 0x9, 0x6, 0x7, 0xE, 0xF};

// Returns whether the pair of these two labels is in S.
constexpr bool joins(Relation s, bool first_is_one, bool second_is_one) {
    return s >> (2 * !first_is_one + !second_is_one) & 1;
}
// Returns S with each of its pairs turned round.
constexpr Relation reversed(Relation s) {
    return static_cast<Relation>((s & 9) | (s & 2) << 1 | (s & 4) >> 1);
}
constexpr bool symmetric(Relation s) { return s == reversed(s); }

// A modular tree has the first four types of node. A rho-free tree has the last three: a leaf with label 1, a
// leaf with label 2, and a join.
enum class NodeType : std::uint8_t { leaf, series, parallel, prime, one, two, join };

// One node of a tree. Its children are the last `value` subtrees before it.
struct Step {
    Vertex value;  // a leaf's vertex, or else the number of children
    NodeType type;
    Relation relation = 0;  // of a join
};

using PostfixTree = std::vector<Step>;

// A function that receives rho-free trees. An empty sink means that the caller wants only a yes or a no.
using TreeSink = std::function<void(const PostfixTree&)>;

}  // namespace nlc2

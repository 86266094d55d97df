// Refuses most graphs that are not NLC-2 by a few look-ups in a table, and so spares them the search.
//
// An induced subgraph of an NLC-2 graph is NLC-2. An "obstruction" is a graph on seven vertices that is not,
// and the table has a bit for each labelled graph on seven vertices.
#pragma once

#include "graph/graph.hpp"

namespace nlc2 {

// Returns true only if the graph has an induced obstruction, so false proves nothing.
//
// A process builds the table once it has asked about enough graphs to pay for it. Until then the answer is
// always false.
bool shows_obstruction(const WordGraph& graph);

}  // namespace nlc2

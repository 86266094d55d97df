// A view of a graph that is held as adjacency lists, as a bit matrix or as both. Here the lists need not be
// in order.
#pragma once

#include "graph/graph.hpp"

namespace nlc2::labeller {

struct Adjacency {
    Vertex n = 0;
    const AdjacencyLists* lists = nullptr;
    const BitMatrix* matrix = nullptr;

    Vertex degree(Vertex v) const { return lists ? lists->degree(v) : matrix->degree(v); }

    // Returns the rough cost of `for_each_neighbour`, for the watch.
    std::size_t work(Vertex v) const { return lists ? 4 + std::size_t{2} * lists->degree(v) : n; }

    template <class Visit>
    void for_each_neighbour(Vertex v, Visit visit) const {
        if (lists)
            lists->for_each_neighbour(v, visit);
        else
            matrix->for_each_neighbour(v, visit);
    }
};

}  // namespace nlc2::labeller

// Tells small graphs apart without their certificates, in a fraction of the time.
//
// A quick form is the graph's own adjacency matrix, in a vertex order that depends only on the graph's
// class. So two graphs have the same quick form exactly if they are isomorphic. Whether a graph gets one also
// depends only on its class, so quick forms and certificates can share one table. A quick form is never
// stored or shown, and may change from one release to the next.
#pragma once

#include "codec/graph6.hpp"
#include "graph/per_vertex.hpp"

namespace nlc2 {

class QuickForm {
public:
    // Appends the quick form of the record's graph, taken without vertex labels. It holds no ASCII character.
    // Returns false, and appends nothing, if the graph has over 16 vertices, has edge labels or parallel
    // edges, or is so regular that its certificate is quicker.
    bool append(const Record& record, Buffer& out);

private:
    using Matrix = PerVertexArray;

    bool load(const Record& record);
    bool load(const RichGraph& graph);
    bool search(PerVertex colours);
    PerVertex refined(PerVertex colours) const;
    PerVertex sum_over(PerVertex rows, PerVertex values) const;
    bool are_twins(Vertex u, Vertex v) const;
    void offer(PerVertex positions);
    void write(Buffer& out) const;

    Vertex n_ = 0;
    bool directed_ = false;
    PerVertex heads_{},
        tails_{};        // For each vertex, the set that its arcs lead to and the set they come from.
    PerVertex loops_{};  // For each vertex, 1 if it has a loop and else 0.
    int steps_left_ = 0;
    bool has_least_ = false;
    Matrix least_{};  // The least matrix that has been offered.
};

}  // namespace nlc2

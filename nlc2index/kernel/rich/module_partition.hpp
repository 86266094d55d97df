// Splits a module of a rich graph into the maximal modules that avoid one of its vertices.
//
// This is partition refinement. A vertex is a pivot: it splits each part that does not hold it by its links
// to the part's vertices. After a split, only the smaller piece's lists are read, so one whole modular
// decomposition takes O(n + m log² n) time.
#pragma once

#include "graph/watch.hpp"
#include "rich/rich_graph.hpp"

namespace nlc2 {

// The vertices at the positions from `begin` to `end` - 1.
struct Range {
    Vertex begin, end;

    Vertex size() const { return end - begin; }
    bool holds(Vertex position) const { return position - begin < size(); }
};

class ModulePartition {
public:
    explicit ModulePartition(Watch& watch) : watch_(watch) {}

    // Starts with all the vertices in one part.
    void start(const LinkLists& graph);
    // Splits a part, which must be a module, into its first vertex and the maximal modules without that
    // vertex.
    void split_around_first(Range module);

    Vertex vertex_at(Vertex position) const { return vertex_at_[position]; }
    Range part_of(Vertex v) const { return parts_[places_[v].part].range; }

private:
    struct Part {
        Range range;
        Vertex marked;  // So many vertices at the end of the range are about to be split off.
    };
    struct Place {
        Vertex position, part;
    };
    // A part was split in two, and the vertices on each side have not yet been pivots for the other side.
    struct Split {
        Range smaller, whole;
    };
    // A pivot in the larger piece of a split has this link to a vertex in the smaller piece.
    struct Crossing {
        Vertex pivot;
        LinkId link;
        Vertex vertex;
    };

    bool is_discrete() const { return part_count_ == module_.size(); }
    bool is_alone(Vertex v) const { return part_of(v).size() == 1; }
    void pivot_on(Vertex pivot);
    void pivot_on_lone_vertices();
    void pivot_from_larger_piece(Split split);
    void mark(Vertex v);
    void split_off_marked();

    Watch& watch_;
    const LinkLists* graph_ = nullptr;
    std::vector<Vertex> vertex_at_;
    std::vector<Place> places_;
    std::vector<Part> parts_;

    Range module_{};  // The module that is being split.
    Vertex part_count_ = 0;
    std::vector<Split> splits_;
    std::vector<Vertex> lone_;  // Vertices that became parts of their own, and have not been pivots since.
    std::vector<Vertex> marked_parts_, smaller_piece_;
    std::vector<Neighbour> affected_;
    std::vector<Crossing> crossings_;
};

}  // namespace nlc2

// Sorts the maximal modules that avoid a vertex v by the ancestor of v from which they hang.
//
// Each module is known by one of its vertices, its head. A head x forces a head y if y has different links
// to x and to v, because a module that holds v and x must then hold y. A head forces, in one or more steps,
// all the heads of its own level and of the levels below it, and no others. The one exception is a linear
// node with children on both sides of v. These two modules do not force each other, and become two levels.
#pragma once

#include "graph/watch.hpp"
#include "rich/rich_graph.hpp"

namespace nlc2 {

class LevelSorter {
public:
    explicit LevelSorter(Watch& watch) : watch_(watch) {}

    void start(const RichGraph& graph);
    // Sorts the heads from the lowest level up, and returns the number of heads on each level.
    std::span<const Vertex> sort(Vertex v, std::span<Vertex> heads);
    // Returns the link from the v of the last sort to a head.
    LinkId link_to(Vertex head) const { return states_[head].from_centre; }

private:
    // Consecutive heads that make up whole levels.
    struct Block {
        std::span<Vertex> heads;
        bool is_one_level;
    };
    struct State {
        LinkId from_centre = no_link;
        bool unreached = false;
        bool spared = false;  // The head that is being expanded does not reach this one.
    };

    std::size_t gather_forced_by(Vertex root, std::span<Vertex> heads);
    std::size_t gather_forcing(Vertex root, std::span<Vertex> heads);
    void begin_search(Vertex root, std::span<const Vertex> heads);
    void reach(Vertex head);
    void reach_all_but_spared();
    std::size_t end_search(std::span<Vertex> heads);

    Watch& watch_;
    const RichGraph* graph_ = nullptr;
    std::vector<State> states_;
    std::vector<Block> blocks_;
    std::vector<Vertex> level_sizes_, reached_;
    std::vector<Vertex> candidates_;  // Heads that are reached unless the head being expanded spares them.
};

}  // namespace nlc2

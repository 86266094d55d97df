// The modular decomposition of a rich graph. The twin of canon/rich/modular.py, which explains the tree.
#pragma once

#include "rich/levels.hpp"
#include "rich/module_partition.hpp"
#include "rich/rich_step.hpp"

namespace nlc2 {

// Owns its scratch space. The result lasts until the next run.
class RichDecomposer {
public:
    explicit RichDecomposer(Watch& watch) : partition_(watch), levels_(watch) {}

    // The graph must have a vertex.
    std::span<const RichStep> run(const RichGraph& graph);

private:
    using NodeId = std::uint32_t;

    // In this tree a uniform node has two children, and may have a child with its own link.
    struct Node {
        RichStep step;
        NodeId first_child;  // The children have consecutive ids.
    };
    struct Task {
        Range module;
        NodeId node;
    };
    struct Visit {
        NodeId node;
        Vertex next_child;
        Vertex merged_children;
    };

    void decompose(Task task, const RichGraph& graph);
    void write_postfix();

    ModulePartition partition_;
    LevelSorter levels_;
    std::vector<Node> nodes_;
    std::vector<Task> tasks_;
    std::vector<Vertex> heads_;
    std::vector<Visit> path_;
    std::vector<RichStep> steps_;
};

}  // namespace nlc2

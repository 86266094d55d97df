// Visits the strong modules of a graph, in the same way for each of the forms that a graph can take.
#pragma once

#include "decomposition/modular.hpp"
#include "rich/modular.hpp"

namespace nlc2::patterns {

// One node of the modular tree. Its spans last only while it is visited.
struct Module {
    enum class Type : std::uint8_t { leaf, complete, linear, prime };  // Series and parallel are complete.

    Type type;
    std::span<const Vertex> vertices;
    std::span<const Vertex> heads;  // One vertex of each child. Together they induce the quotient.
    std::span<const Vertex> sizes;  // The number of vertices of each child.
};

// Owns its scratch space.
class ModuleWalker {
public:
    explicit ModuleWalker(Watch& watch) : watch_(watch), rich_decomposer_(watch) {}

    // Calls `visit(module)` for each strong module, after those within it.
    template <class Graph, class Visit>
    void walk(const Graph& graph, Visit visit) {
        if (graph.n == 0) return;
        list_nodes(graph);
        leaves_.clear();
        heads_.clear();
        sizes_.clear();
        for (const auto [type, value] : nodes_) {
            if (type == Module::Type::leaf) {
                leaves_.push_back(value);
                heads_.push_back(value);
                sizes_.push_back(1);
                visit(Module{type, std::span(leaves_).last(1), {}, {}});
                continue;
            }
            NLC2_ASSERT(value >= 2 && value <= heads_.size());
            const std::span<const Vertex> sizes = std::span(sizes_).last(value);
            Vertex size = 0;
            for (const Vertex of_child : sizes) size += of_child;
            visit(Module{type, std::span(leaves_).last(size), std::span(heads_).last(value), sizes});
            heads_.resize(heads_.size() - value + 1);
            sizes_.resize(heads_.size());
            sizes_.back() = size;
        }
        NLC2_ASSERT(sizes_.size() == 1 && sizes_[0] == graph.n);
    }

private:
    struct Node {
        Module::Type type;
        Vertex value;  // A leaf's vertex, or the number of children.
    };

    template <class Graph>
    void list_nodes(const Graph& graph) {
        using enum Module::Type;
        decompose(graph, tree_, watch_);
        nodes_.clear();
        for (const Step step : tree_) {
            const auto inner = step.type == NodeType::prime ? prime : complete;
            nodes_.push_back({step.type == NodeType::leaf ? leaf : inner, step.value});
        }
    }

    void list_nodes(const RichGraph& graph) {
        using enum Module::Type;
        nodes_.clear();
        for (const RichStep step : rich_decomposer_.run(graph)) {
            if (step.type == RichStep::Type::uniform)
                nodes_.push_back({graph.links[step.link].symmetric() ? complete : linear, step.value});
            else
                nodes_.push_back({step.type == RichStep::Type::leaf ? leaf : prime, step.value});
        }
    }

    Watch& watch_;
    RichDecomposer rich_decomposer_;
    PostfixTree tree_;
    std::vector<Node> nodes_;            // The tree, in postfix order.
    std::vector<Vertex> leaves_;         // The leaves so far. Those of a module are consecutive.
    std::vector<Vertex> heads_, sizes_;  // For each subtree whose parent has not been visited yet.
};

}  // namespace nlc2::patterns

#include "rich/modular.hpp"

#include "rich/small_modular.hpp"

namespace nlc2 {

using Type = RichStep::Type;

std::span<const RichStep> RichDecomposer::run(const RichGraph& graph) {
    NLC2_ASSERT(graph.n > 0);
    steps_.clear();
    if (graph.n <= word_bits) {
        decompose_small(graph, steps_);
        return steps_;
    }
    partition_.start(graph);
    levels_.start(graph);
    nodes_.assign(1, {{Type::leaf, 0, no_link}, 0});
    tasks_.assign(1, {{0, graph.n}, 0});
    while (!tasks_.empty()) {
        const Task task = tasks_.back();
        tasks_.pop_back();
        decompose(task, graph);
    }
    write_postfix();
    return steps_;
}

// Makes the nodes on the path from a module down to its first vertex, and a task for each module beside it.
//
// The head of each of these modules is its first vertex. So a vertex is a head only once before it becomes a
// leaf, and sorting the levels does not read its list again and again.
void RichDecomposer::decompose(Task task, const RichGraph& graph) {
    const Vertex v = partition_.vertex_at(task.module.begin);
    partition_.split_around_first(task.module);
    heads_.clear();
    for (Vertex position = task.module.begin + 1; position < task.module.end;) {
        heads_.push_back(partition_.vertex_at(position));
        position = partition_.part_of(heads_.back()).end;
    }
    const std::span<const Vertex> level_sizes = levels_.sort(v, heads_);

    NodeId node = task.node;
    std::size_t end = heads_.size();
    for (auto size = level_sizes.rbegin(); size != level_sizes.rend(); ++size) {
        const auto level = std::span(heads_).subspan(end -= *size, *size);
        const auto first_child = static_cast<NodeId>(nodes_.size());
        const Link& link = graph.links[levels_.link_to(level[0])];
        // The greater bundle of a linear node leads forwards, which may put the child that holds v last.
        const bool v_is_last = level.size() == 1 && link.forward < link.backward;
        if (level.size() > 1)
            nodes_[node] = {{Type::prime, *size + 1, no_link}, first_child};
        else
            nodes_[node] = {{Type::uniform, 2, v_is_last ? link.reverse : levels_.link_to(level[0])},
                            first_child};

        nodes_.resize(nodes_.size() + level.size() + 1);
        NodeId child = first_child + !v_is_last;
        for (const Vertex head : level) {
            nodes_[child].step = {Type::leaf, head, no_link};
            if (partition_.part_of(head).size() > 1) tasks_.push_back({partition_.part_of(head), child});
            ++child;
        }
        node = first_child + v_is_last;
    }
    nodes_[node].step = {Type::leaf, v, no_link};
}

// Lists the nodes in postfix order. A uniform node with its parent's link gives its children to the parent.
void RichDecomposer::write_postfix() {
    path_.assign(1, {0, 0, 0});
    while (!path_.empty()) {
        Visit& visit = path_.back();
        const auto [step, first_child] = nodes_[visit.node];
        if (visit.next_child < step.value) {
            const NodeId child = first_child + visit.next_child++;
            ++visit.merged_children;
            if (nodes_[child].step.type == Type::leaf)
                steps_.push_back(nodes_[child].step);
            else
                path_.push_back({child, 0, 0});
            continue;
        }
        const Vertex children = visit.merged_children;
        path_.pop_back();
        const RichStep* parent = path_.empty() ? nullptr : &nodes_[path_.back().node].step;
        if (parent && step.type == Type::uniform && parent->type == Type::uniform &&
            parent->link == step.link)
            path_.back().merged_children += children - 1;
        else
            steps_.push_back({step.type, children, step.link});
    }
}

}  // namespace nlc2

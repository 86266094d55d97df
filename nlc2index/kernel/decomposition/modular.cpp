#include "decomposition/modular.hpp"

#include <numeric>

#include "decomposition/cuts/cutter.hpp"

namespace nlc2 {
namespace {

// Decomposes a graph of up to 64 vertices from the top down, by Gallai's theorem. It may recurse, since the
// depth is at most 64.
class SmallModular {
public:
    SmallModular(const WordGraph& graph, PostfixTree& tree) : graph_(graph), tree_(tree) {}

    // Appends the tree of a module. A child of a series or parallel node never has its parent's type, so that
    // test is left out.
    void write(Word set, NodeType parent) {
        NLC2_ASSERT(set != 0);
        if (at_most_one(set)) {
            tree_.push_back({lowest(set), NodeType::leaf});
            return;
        }
        if (parent != NodeType::parallel && write_components(set, NodeType::parallel)) return;
        if (parent != NodeType::series && write_components(set, NodeType::series)) return;
        write_prime(set);
    }

private:
    // Appends the tree of a set as a parallel or series node. Returns false if the set, or for a series node
    // its complement, is connected.
    bool write_components(Word set, NodeType node) {
        Word child = component(graph_, node == NodeType::series, set);
        if (child == set) return false;
        for (Vertex children = 1;; ++children) {
            write(child, node);
            set ^= child;
            if (set == 0) {
                tree_.push_back({children, node});
                return true;
            }
            child = component(graph_, node == NodeType::series, set);
        }
    }

    // Returns the child of a prime node that holds its least vertex: the largest module with that vertex,
    // short of the whole set.
    Word first_child(Word set) const {
        const Arcs<Word> arcs{module_relation, 0, graph_.rows[lowest(set)]};
        for (Word module = first_of(set);;) {
            const Word rest = set ^ module, grown = reach(graph_, arcs, first_of(rest), rest);
            if (grown == rest) return set ^ reach(graph_, arcs.backwards(), first_of(rest), rest);
            module |= grown;
        }
    }

    // Appends the tree of a prime node. The children other than the first are the largest modules outside it,
    // and are found by splitting the rest until no vertex tells two vertices of a part apart.
    void write_prime(Word set) {
        Word child_at[word_bits], unsettled[word_bits];
        Word leaders = first_of(set);
        const Word first = first_child(set);
        NLC2_ASSERT(first != set && (first & leaders) != 0);
        child_at[lowest(set)] = first;
        unsettled[0] = set ^ first;
        for (int waiting = 1; waiting != 0;) {
            const Word part = unsettled[--waiting], row = graph_.rows[lowest(part)];
            Word splitters = 0;
            for (Vertex v : Members{part & (part - 1)}) splitters |= graph_.rows[v] ^ row;
            splitters &= set & ~part;
            if (splitters == 0) {
                child_at[lowest(part)] = part;
                leaders |= first_of(part);
                continue;
            }
            const Word seen = part & graph_.rows[lowest(splitters)];
            NLC2_ASSERT(seen != 0 && seen != part);
            unsettled[waiting++] = seen;
            unsettled[waiting++] = part ^ seen;
        }
        NLC2_ASSERT(count(leaders) >= 4);
        for (Vertex v : Members{leaders}) write(child_at[v], NodeType::prime);
        tree_.push_back({count(leaders), NodeType::prime});
    }

    const WordGraph& graph_;
    PostfixTree& tree_;
};

// Decomposes a graph of any size. One round finds all the nodes between a module and a random vertex of it,
// and leaves their other children for later rounds. So each vertex is expected to be in O(log n) rounds,
// however deep the tree is.
template <class Graph>
class LargeModular {
public:
    LargeModular(const Graph& graph, Watch& watch) : cutter_(graph, watch), vertices_(graph.n) {
        std::iota(vertices_.begin(), vertices_.end(), 0);
    }

    void write(PostfixTree& tree) {
        tasks_.push_back({vertices_, {}});
        while (!tasks_.empty()) {
            const Task task = tasks_.back();
            tasks_.pop_back();
            if (task.module.empty())
                tree.push_back(task.step);
            else if (task.module.size() == 1)
                tree.push_back({task.module.front(), NodeType::leaf});
            else
                expand(task.module);
        }
    }

private:
    // A task is a module to decompose or, if `module` is empty, a step to write.
    struct Task {
        std::span<Vertex> module;
        Step step;
    };

    // Runs one round: queues the nodes from the module down to a random pivot, and their other children.
    void expand(std::span<Vertex> module) {
        std::swap(module.front(), module[random_() % module.size()]);
        const Vertex pivot = module.front();
        const auto rest = module.subspan(1);
        const Word* around = cutter_.neighbours(pivot);
        cutter_.choose(rest);
        cutter_.into_parts({module_relation, around, around}, parts_);
        // Each part is one child of a series or parallel node above the pivot, or all the other children of a
        // prime one. The outermost part comes last, so the loop runs backwards.
        NodeType above = NodeType::leaf;
        std::size_t above_task = 0;
        for (std::size_t i = parts_.size(); i-- > 0;) {
            const auto part = part_at(rest, parts_, i);
            const auto seen = std::ranges::count_if(part, [&](Vertex v) { return has(around, v); });
            NodeType node = NodeType::prime;
            if (seen == 0) node = NodeType::parallel;
            if (seen == std::ssize(part)) node = NodeType::series;
            if (node != above || node == NodeType::prime) {
                above = node;
                above_task = tasks_.size();
                tasks_.push_back({{}, {1, node}});
            }
            if (node == NodeType::prime)
                cutter_.into_modules(part, pivot, children_);
            else
                children_.assign(1, static_cast<Vertex>(part.size()));
            NLC2_ASSERT(node != NodeType::prime || children_.size() >= 3);
            for (std::size_t j = 0; j < children_.size(); ++j)
                tasks_.push_back({part_at(part, children_, j), {}});
            tasks_[above_task].step.value += static_cast<Vertex>(children_.size());
        }
        tasks_.push_back({module.first(1), {}});
    }

    Cutter<Graph> cutter_;
    std::vector<Vertex> vertices_;
    std::vector<Task> tasks_;
    Ends parts_, children_;
    std::minstd_rand random_;
};

}  // namespace

void decompose_module(const WordGraph& graph, Word module, PostfixTree& tree) {
    tree.clear();
    SmallModular(graph, tree).write(module, NodeType::prime);
}

void decompose(const WordGraph& graph, PostfixTree& tree, Watch&) {
    decompose_module(graph, graph.vertices(), tree);
}

void decompose(const BitMatrix& graph, PostfixTree& tree, Watch& watch) {
    tree.clear();
    LargeModular(graph, watch).write(tree);
}

void decompose(const AdjacencyLists& graph, PostfixTree& tree, Watch& watch) {
    tree.clear();
    LargeModular(graph, watch).write(tree);
}

}  // namespace nlc2

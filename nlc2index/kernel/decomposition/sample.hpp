// A small induced subgraph of a large graph, which serves to refuse labellings early.
//
// An induced subgraph of an NLC-2 graph is NLC-2, and a good labelling stays good on it. So a few vertices
// can rule out the whole graph, or one labelling of it. The choice of vertices changes only the time taken,
// and never the result.
#pragma once

#include "decomposition/cuts/cutter.hpp"
#include "decomposition/labellings.hpp"
#include "decomposition/modular.hpp"
#include "decomposition/rho_free_small.hpp"
#include "graph/induce.hpp"

namespace nlc2 {

// Returns whether a small graph, which need not be prime, is NLC-2: whether all its prime quotients are.
inline bool is_nlc2(const WordGraph& graph, Watch& watch) {
    PostfixTree modular, scratch;
    decompose(graph, modular, watch);
    std::vector<Vertex> leaders;  // one vertex of each module on the stack
    WordGraph quotient{};
    for (const Step& step : modular) {
        if (step.type == NodeType::leaf) {
            leaders.push_back(step.value);
            continue;
        }
        const auto children = std::span(leaders).last(step.value);
        if (step.type == NodeType::prime) {
            std::ranges::sort(children);
            induce(graph, children, quotient);
            if (!find_trees(quotient, scratch, {}, watch)) return false;
        }
        leaders.resize(leaders.size() - step.value + 1);
    }
    return true;
}

template <class Graph>
class Sample {
public:
    // Takes the first vertices of a depth-first search. In a sparse graph these form long paths and whole
    // branches, which are the likeliest to rule it out.
    Sample(const Graph& graph, Vertex root) : graph_(graph) {
        for (std::vector<Vertex> stack{root}; !stack.empty() && vertices_.size() < searched_size;) {
            const Vertex v = stack.back();
            stack.pop_back();
            if (add(v)) graph.for_each_neighbour(v, [&](Vertex u) { stack.push_back(u); });
        }
    }

    std::span<const Vertex> vertices() const { return vertices_; }
    bool is_nlc2(Watch& watch) const { return nlc2::is_nlc2(induced_, watch); }

    // Returns false if no labelling that agrees with `is_one` on the sample is good.
    template <class IsOne>
    bool admits(IsOne is_one) const {
        Word ones = 0;
        for (Vertex i = 0; i < induced_.n; ++i) ones |= Word{is_one(vertices_[i])} << i;
        return SmallRhoFree<Word>(induced_, ones).has_tree(induced_.vertices());
    }

    // Adds vertices that tell twins of the sample apart, so that it admits fewer labellings.
    void sharpen() {
        for (Vertex j = 1; j < induced_.n; ++j) {
            for (Vertex i = 0; i < j && induced_.n < sharpened_size; ++i) {
                const Word splitters = (induced_.rows[i] ^ induced_.rows[j]) & ~bit(i) & ~bit(j);
                if (splitters != 0) continue;
                if (!add_splitter(vertices_[i], vertices_[j])) add_splitter(vertices_[j], vertices_[i]);
            }
        }
    }

    // Adds a set on which a labelling failed. Returns false if there is no room for it.
    bool absorb(std::span<const Vertex> set) {
        if (vertices_.size() + set.size() > word_bits) return false;
        for (Vertex v : set) add(v);
        return true;
    }

private:
    static constexpr Vertex searched_size = 24, sharpened_size = 48;

    // Adds a vertex, and returns whether it is new.
    bool add(Vertex v) {
        if (std::ranges::find(vertices_, v) != vertices_.end()) return false;
        vertices_.push_back(v);
        append_vertex(graph_, vertices_, induced_);
        return true;
    }

    // Adds a vertex that is adjacent to `seen` and not to `unseen`, and returns whether it found a new one.
    bool add_splitter(Vertex seen, Vertex unseen) {
        Vertex splitter = nowhere;
        graph_.for_each_neighbour(seen, [&](Vertex v) {
            if (splitter == nowhere && v != unseen && !graph_.adjacent(unseen, v)) splitter = v;
        });
        return splitter != nowhere && add(splitter);
    }

    const Graph& graph_;
    std::vector<Vertex> vertices_;
    WordGraph induced_{};
};

}  // namespace nlc2

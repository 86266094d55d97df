// The search for good labellings in a prime graph of more than 64 vertices.
//
// It follows the same stages as labellings_small.cpp, which proves that the pairs and probes find every
// candidate. Here a candidate costs far more to test, so most are first ruled out by their size or by a small
// sample of the graph.
#include <set>
#include <tuple>

#include "decomposition/labellings.hpp"
#include "decomposition/rho_free_large.hpp"
#include "decomposition/sample.hpp"

namespace nlc2 {
namespace {

template <class Graph>
std::vector<Vertex> degrees_of(const Graph& graph) {
    std::vector<Vertex> degrees(graph.n);
    for (Vertex v = 0; v < graph.n; ++v) degrees[v] = graph.degree(v);
    return degrees;
}

template <class Graph>
class LargeSearch {
public:
    LargeSearch(const Graph& graph, PostfixTree& tree, const TreeSink& sink, Watch& watch)
        : graph_(graph),
          n_(graph.n),
          tree_(tree),
          sink_(sink),
          watch_(watch),
          cutter_(graph, watch),
          degree_(degrees_of(graph)),
          degree_sum_(std::reduce(degree_.begin(), degree_.end(), std::uint64_t{0})),
          sparsest_(static_cast<Vertex>(std::ranges::min_element(degree_) - degree_.begin())),
          densest_(static_cast<Vertex>(std::ranges::max_element(degree_) - degree_.begin())),
          sample_(graph, sparsest_),
          refused_(!sample_.is_nlc2(watch)) {}

    bool run() {
        for (int stage = 1; stage <= 6 && !refused_; ++stage) {
            add_candidates(stage);
            if (finish_stage()) return true;
        }
        return false;
    }

private:
    struct Candidate {
        std::pair<Vertex, std::uint64_t> rank;  // the size of V1 and its sum of degrees
        Bits ones;
        bool operator<(const Candidate& other) const {
            return std::tie(rank, ones) < std::tie(other.rank, other.ones);
        }
    };

    void add_candidates(int stage) {
        NLC2_ASSERT(candidates_.empty());
        switch (stage) {
            case 1: return add_pairs();
            case 2: return add_single_vertices(/*hubs=*/true);
            case 3: return add_splits(split_relation, densest_);
            case 4: return add_splits(cosplit_relation, sparsest_);
            case 5: return add_bijoins();
            default: return add_single_vertices(/*hubs=*/false);
        }
    }

    // Returns whether a good labelling could give one of its labels to exactly `size` vertices.
    //
    // If k vertices have the rarer label, the others hang on 2k - 1 paths of a binary rho-free tree. Of any
    // three that follow each other on a path, one is adjacent to all that hang below it, or two would be
    // twins. So 12km >= (n - 11k)^2, which rules out all but a few candidates in a sparse graph.
    bool plausible(Vertex size) const {
        const double k = std::min(size, n_ - size), excess = n_ - 11 * k;
        return excess <= 0 || 6 * k * static_cast<double>(degree_sum_) >= excess * excess;
    }

    // Adds the labelling that gives label 1 to these vertices, unless its size rules it out.
    void add(Bits ones) {
        Vertex size = 0;
        for (Word word : ones) size += count(word);
        watch_.spend(ones.size() + size);
        if (!plausible(size)) return;
        std::uint64_t degrees = 0;
        for_each_member(ones, [&](Vertex v) { degrees += degree_[v]; });
        candidates_.insert({{size, degrees}, std::move(ones)});
    }

    Bits complement(Bits set) const {
        for (std::size_t k = 0; k < set.size(); ++k) {
            const std::size_t first = k * word_bits;
            const Word in_graph = first < n_ ? first_bits(static_cast<Vertex>(n_ - first)) : 0;
            set[k] = ~set[k] & in_graph;
        }
        return set;
    }

    Bits neighbours(Vertex v) {
        Bits set = cutter_.empty_set();
        std::copy_n(cutter_.neighbours(v), set.size(), set.begin());
        return set;
    }

    // Returns whether there is so much to try that it pays to ask the sample first. If so, it also enlarges
    // the sample, which may show that the graph is not NLC-2.
    bool sample_pays(std::size_t tries) {
        if (tries <= word_bits) return false;
        sample_.sharpen();
        refused_ = refused_ || !sample_.is_nlc2(watch_);
        return true;
    }

    // Gives the sink the trees of this stage's good candidates of least rank, and returns whether there are
    // any.
    bool finish_stage() {
        const bool sampling = sample_pays(candidates_.size());
        const Candidate* good = nullptr;
        for (const Candidate& candidate : candidates_) {
            if (refused_ || (good && candidate.rank != good->rank)) break;
            if (sampling && !sample_.admits([&](Vertex v) { return has(candidate.ones.data(), v); }))
                continue;
            const std::vector<Vertex> uncut = write_rho_free(graph_, cutter_, candidate.ones.data(), tree_);
            if (!uncut.empty()) {
                // The set that has no cut may show that no labelling at all is good.
                refused_ = !good && sample_.absorb(uncut) && !sample_.is_nlc2(watch_);
                continue;
            }
            if (!sink_) return true;
            good = &candidate;
            sink_(tree_);
        }
        if (good) return true;
        candidates_.clear();
        return false;
    }

    // Runs the probes of a stage. Each cut of the stage has one of `far_ends` on its far side, and
    // `probe_to(b)` runs the probe that ends at b.
    //
    // If there are many, most are left out. A cut whose far side avoids the sample labels the sample by
    // adjacency to b, so b is needed only if the sample admits that labelling. For the cuts whose far side
    // holds a vertex v of the sample, `cover(v, far_ends)` adds probes that cross them.
    template <class Cover, class Probe>
    void probe_all(std::set<Vertex> far_ends, Cover cover, Probe probe_to) {
        if (sample_pays(far_ends.size())) {
            if (refused_) return;
            std::erase_if(far_ends, [&](Vertex b) {
                watch_.spend(1000);
                return !sample_.admits([&](Vertex v) { return graph_.adjacent(b, v); });
            });
            for (Vertex v : sample_.vertices()) cover(v, far_ends);
        }
        for (Vertex b : far_ends) probe_to(b);
    }

    // Adds the labelling of the side {x, y}, where y is adjacent to none of the rest, to all of it (then
    // `in_complement` is set), or to exactly the non-neighbours of x in it.
    void add_pair(Vertex x, Vertex y, bool in_complement) {
        const Vertex rest = degree_[x] - graph_.adjacent(x, y);
        if (!plausible(1 + (in_complement ? n_ - 2 - rest : rest))) return;
        Bits ones = in_complement ? complement(neighbours(x)) : neighbours(x);
        insert(ones, x);
        erase(ones, y);
        add(std::move(ones));
    }

    // Adds the bi-joins with a side {x, y}, for which each other vertex is adjacent to exactly one of x and
    // y. The caller passes only an x of high degree, so that its non-neighbours are quick to check.
    void add_opposites(Vertex x) {
        std::vector<Vertex> unseen;
        for (Vertex y = 0; y < n_; ++y) {
            const Vertex sum = degree_[x] + degree_[y];
            if (y == x || (sum != n_ && sum != n_ - 2)) continue;
            if (graph_.adjacent(x, y) != (sum == n_)) continue;
            if (unseen.empty())
                for_each_member(complement(neighbours(x)), [&](Vertex v) { unseen.push_back(v); });
            if (std::ranges::all_of(unseen,
                                    [&](Vertex v) { return v == x || v == y || graph_.adjacent(y, v); })) {
                add_pair(x, y, false);
                add_pair(y, x, false);
            }
        }
        watch_.spend(n_);
    }

    void add_pairs() {
        for (Vertex v = 0; v < n_; ++v) {
            if (degree_[v] == 1) graph_.for_each_neighbour(v, [&](Vertex x) { add_pair(x, v, false); });
            if (degree_[v] == n_ - 2)
                for_each_member(complement(neighbours(v)), [&](Vertex x) {
                    if (x != v) add_pair(x, v, true);
                });
            if (degree_[v] >= (n_ - 2) / 2) add_opposites(v);
        }
    }

    // Adds the labellings of the hubs, or else of all other single vertices.
    void add_single_vertices(bool hubs) {
        for (Vertex x = 0; x < n_; ++x) {
            if (is_hub(degree_[x], n_, degree_sum_) != hubs || !plausible(degree_[x] + 1)) continue;
            Bits ones = neighbours(x);
            insert(ones, x);
            add(std::move(ones));
        }
    }

    // Adds the labellings of the strong cuts of one kind between a and b.
    void probe(Relation relation, Vertex a, Vertex b) {
        std::vector<Vertex> rest;
        for (Vertex v = 0; v < n_; ++v)
            if (v != a && v != b) rest.push_back(v);
        const bool opposite = relation == bijoin_relation && !graph_.adjacent(a, b);
        const Bits head_ones = opposite ? complement(neighbours(a)) : neighbours(a);
        const Word *heads = head_ones.data(), *tails = cutter_.neighbours(b);
        // `crossing` holds b's neighbours on a's side and a's neighbours on b's side, as a's side grows.
        Bits crossing = head_ones;
        const auto move_over = [&](Vertex v) { has(tails, v) ? insert(crossing, v) : erase(crossing, v); };
        Ends parts;
        cutter_.choose(rest);
        cutter_.into_parts({relation, tails, heads}, parts);
        if (parts.size() == 1) return;
        move_over(a);
        unsigned earlier = 0;
        for (std::size_t i = 0; i < parts.size(); ++i) {
            unsigned roles = 0;
            for (Vertex v : part_at(rest, parts, i)) roles |= role(has(tails, v), has(heads, v));
            const Vertex side = i == 0 ? 1 : 1 + parts[i - 1];
            if (side >= 3 && n_ - side >= 3 && linked(relation, earlier, roles)) {
                if (relation != cosplit_relation) add(crossing);
                if (relation != split_relation) add(complement(crossing));
            }
            for (Vertex v : part_at(rest, parts, i)) move_over(v);
            earlier = roles;
        }
    }

    // Builds a breadth-first tree of the graph or of its complement. Both are connected, as the graph is
    // prime.
    void search_from(Vertex root, bool in_complement, std::vector<Vertex>& parent,
                     std::vector<Vertex>& depth) {
        parent.assign(n_, nowhere);
        depth.assign(n_, 0);
        parent[root] = root;
        std::vector<Vertex> queue{root}, unseen(n_);
        std::iota(unseen.begin(), unseen.end(), 0);
        for (std::size_t next = 0; queue.size() < n_; ++next) {
            NLC2_ASSERT(next < queue.size());
            const Vertex u = queue[next];
            const auto visit = [&](Vertex v) {
                if (parent[v] != nowhere) return;
                parent[v] = u;
                depth[v] = depth[u] + 1;
                queue.push_back(v);
            };
            watch_.spend(degree_[u]);
            if (!in_complement) {
                graph_.for_each_neighbour(u, visit);
                continue;
            }
            std::erase_if(unseen, [&](Vertex v) {
                if (graph_.adjacent(u, v)) return false;
                visit(v);
                return true;
            });
        }
    }

    // Adds the strong splits or co-splits. It probes, for each depth k of a breadth-first search and each
    // component of the graph below k, the tree edge from depth k - 1 to k above that component.
    // `add_split_probes` in labellings_small.cpp shows that these edges cross every split.
    void add_splits(Relation relation, Vertex root) {
        const bool in_complement = relation == cosplit_relation;
        std::vector<Vertex> parent, depth, deeper;
        std::set<Vertex> far_ends;
        search_from(root, in_complement, parent, depth);
        const Vertex deepest = std::ranges::max(depth);
        refused_ = deepest >= forbidden_distance;
        if (refused_) return;
        const Bits none = cutter_.empty_set();
        Ends components;
        for (Vertex k = deepest - 1; k >= 1; --k) {
            for (Vertex v = 0; v < n_; ++v)
                if (depth[v] == k + 1) deeper.push_back(v);
            cutter_.choose(deeper);
            cutter_.into_parts({in_complement ? all_pairs : no_pairs, none.data(), none.data()}, components);
            for (std::size_t i = 0; i < components.size(); ++i) {
                Vertex b = part_at(deeper, components, i).front();
                while (depth[b] > k) b = parent[b];
                far_ends.insert(b);
            }
        }
        const auto cover = [&](Vertex v, std::set<Vertex>& ends) {
            for (; v != root; v = parent[v]) ends.insert(v);
        };
        probe_all(std::move(far_ends), cover, [&](Vertex b) { probe(relation, parent[b], b); });
    }

    // Adds the strong bi-joins. In a prime graph every vertex has a neighbour across every bi-join, so the
    // edges at a vertex of least degree are probes enough.
    void add_bijoins() {
        std::set<Vertex> far_ends;
        graph_.for_each_neighbour(sparsest_, [&](Vertex b) { far_ends.insert(far_ends.end(), b); });
        const auto cover = [&](Vertex v, std::set<Vertex>& ends) {
            if (v != sparsest_) ends.insert(v);
        };
        probe_all(std::move(far_ends), cover, [&](Vertex b) { probe(bijoin_relation, sparsest_, b); });
    }

    const Graph& graph_;
    const Vertex n_;
    PostfixTree& tree_;
    const TreeSink& sink_;
    Watch& watch_;
    Cutter<Graph> cutter_;
    const std::vector<Vertex> degree_;
    const std::uint64_t degree_sum_;
    const Vertex sparsest_, densest_;
    Sample<Graph> sample_;
    bool refused_;  // whether the graph is known not to be NLC-2
    std::set<Candidate> candidates_;
};

}  // namespace

bool find_trees(const BitMatrix& graph, PostfixTree& tree, const TreeSink& sink, Watch& watch) {
    return LargeSearch(graph, tree, sink, watch).run();
}

bool find_trees(const AdjacencyLists& graph, PostfixTree& tree, const TreeSink& sink, Watch& watch) {
    return LargeSearch(graph, tree, sink, watch).run();
}

}  // namespace nlc2

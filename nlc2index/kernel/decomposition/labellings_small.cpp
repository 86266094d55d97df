// The search for good labellings in a prime graph of up to 64 vertices.
//
// docs/certificate.md defines six stages of candidates. This search leaves out many of them, and must still
// hand over the very labellings that the definition names, or certificates would change. The argument for
// each shortcut stands beside it, and they all use the following facts.
//
// A labelled set "has a tree" if it is NLC-2 without relabelling. A "bimodule" is the paper's 2-bimodule: a
// split, co-split or bi-join. It is "proper" if each side has two vertices or more.
//
// Fact 1. Every subset of a set with a tree has a tree: delete the other leaves. So a set with an S-cut has a
// tree if and only if both sides have one, whichever S-cut is taken.
//
// Fact 2. Swapping the two labels throughout a set does not change whether it has a tree.
//
// Fact 3. A bimodule is an S-cut of the labelling that it induces. Conversely, let a labelling have an S-cut
// with two vertices or more on each side. The graph is prime, so neither side is a module, and each side
// holds both labels and has different neighbours across for them. The cut is thus a proper bimodule, whose
// induced labelling agrees with the given one on each side, up to a swap. By Facts 1 and 2, either both
// labellings are good or neither is.
#include <utility>

#include "decomposition/labellings.hpp"
#include "decomposition/obstructions.hpp"
#include "decomposition/rho_free_small.hpp"

namespace nlc2 {
namespace {

// Returns whether a set induces a cograph, given that it is connected in the graph, or if `complement` is set
// in the complement.
bool is_connected_cograph(const WordGraph& graph, bool complement, Word set) {
    for (Word rest = set; count(rest) > 3;) {
        const Word part = component(graph, !complement, rest);
        if (part == set || !is_connected_cograph(graph, !complement, part)) return false;
        rest ^= part;
    }
    return true;
}

bool is_cograph(const WordGraph& graph, Word set) {
    for (Word rest = set; count(rest) > 3;) {
        const Word part = component(graph, false, rest);
        if (!is_connected_cograph(graph, false, part)) return false;
        rest ^= part;
    }
    return true;
}

// The vertices at the greatest distance from some root, and that distance.
struct Farthest {
    Word vertices;
    Vertex distance;
};

Farthest farthest_from(const WordGraph& graph, bool complement, Vertex root) {
    Farthest last{bit(root), 0};
    for (Word unseen = graph.vertices() ^ bit(root); unseen != 0; unseen ^= last.vertices) {
        Word next = 0;
        for (Vertex v : Members{last.vertices}) next |= graph.rows[v] ^ all_if(complement);
        NLC2_ASSERT((next & unseen) != 0);
        last = {next & unseen, last.distance + 1};
    }
    return last;
}

// Returns true only if a connected graph has two vertices too far apart for NLC-2. It searches from the root,
// and then back from a farthest vertex, which finds the diameter of a tree and nearly that of most graphs.
bool shows_long_path(const WordGraph& graph, bool complement, Vertex root) {
    const Farthest end = farthest_from(graph, complement, root);
    if (2 * end.distance < forbidden_distance) return false;
    return farthest_from(graph, complement, lowest(end.vertices)).distance >= forbidden_distance;
}

// `Set` is the narrowest unsigned integer that has a bit for each vertex.
template <class Set>
class SmallSearch {
public:
    SmallSearch(const WordGraph& graph, PostfixTree& tree, const TreeSink& sink)
        : graph_(graph), all_(graph.vertices()), tree_(tree), sink_(sink) {
        NLC2_ASSERT(graph.n >= 4 && graph.n <= std::size(rows_));
        for (Vertex v = 0; v < std::size(rows_); ++v) rows_[v] = static_cast<Set>(graph.rows[v]);
        // Degree and vertex share a number, so that the extremes are found without a branch.
        Vertex least = ~Vertex{0}, most = 0;
        for (Vertex v = 0; v < graph.n; ++v) {
            degree_[v] = count(graph.rows[v]);
            least = std::min(least, degree_[v] * word_bits + v);
            most = std::max(most, degree_[v] * word_bits + v);
        }
        sparsest_ = least % word_bits;
        densest_ = most % word_bits;
    }

    // Runs stage 1, stage 2, stages 3 to 5 and stage 6, until one of them has a good labelling.
    bool run() {
        if (is_too_long()) return false;
        return try_pairs() || try_hubs() || try_strong_cuts() || try_single_vertices();
    }

private:
    using Searches = LaneSearches<Set>;
    using Lanes = typename Searches::Lanes;
    static constexpr Vertex lane_count = Searches::lane_count;

    struct Candidate {
        Word ones;    // the vertices with label 1
        Word side;    // one side of the bimodule that induces the labelling
        Vertex rank;  // the size of `ones` and then its sum of degrees, as one number
    };

    // A probe asks for the bimodules of one kind that separate a from b. cuts/arcs.hpp says how.
    struct Probe {
        Relation relation;
        std::uint8_t a, b;
    };

    // Each vertex is the y of at most three pairs, one of each kind. There are fewer than n proper strong
    // bimodules of a kind, and each gives at most two labellings.
    static constexpr Vertex most_candidates = 3 * word_bits;
    // Splits and co-splits need at most one probe for each vertex, and so do bi-joins.
    static constexpr Vertex most_probes = 3 * word_bits;

    // Returns true only if the graph or its complement has a path too long for NLC-2. Among the smallest
    // graphs those are too rare to look for.
    bool is_too_long() const {
        if (graph_.n < 12) return false;
        return shows_long_path(graph_, false, densest_) || shows_long_path(graph_, true, sparsest_);
    }

    // Returns true only if a labelling is bad. A set with one label has a tree only if it is a cograph, so by
    // Fact 1 both label classes of a good labelling are cographs. In a sparse or a dense graph one class is
    // nearly everything, and this test of it is far quicker than a failed tree.
    bool is_plainly_bad(Word ones) const {
        const Word larger = 2 * count(ones) > graph_.n ? ones : all_ ^ ones;
        return 4 * count(larger) >= 3 * graph_.n && !is_cograph(graph_, larger);
    }

    // Adds a candidate to this stage. Two bimodules may induce one labelling, which must be offered only
    // once, because the canoniser counts the labellings that tie.
    void add(Word ones, Word side) {
        for (Vertex i = 0; i < candidate_count_; ++i)
            if (candidates_[i].ones == ones) return;
        NLC2_ASSERT(candidate_count_ < most_candidates);
        candidates_[candidate_count_++] = {ones, side, 0};
    }

    // The bimodule is an S-cut of its labelling (Fact 3), so only its two sides need a test (Fact 1).
    bool is_good(const Candidate& candidate) const {
        if (is_plainly_bad(candidate.ones)) return false;
        const SmallRhoFree<Set> labelled(graph_, candidate.ones);
        return labelled.has_tree(all_ ^ candidate.side) && labelled.has_tree(candidate.side);
    }

    // A sum of degrees is less than 64 * 64, so it never outweighs a difference in size.
    void sort_by_rank(std::span<Candidate> candidates) const {
        for (Candidate& candidate : candidates) {
            candidate.rank = count(candidate.ones) * word_bits * word_bits;
            for (Vertex v : Members{candidate.ones}) candidate.rank += degree_[v];
        }
        std::ranges::sort(candidates, {}, &Candidate::rank);
    }

    // Gives the sink the trees of this stage's good candidates of least rank, and returns whether there are
    // any. Without a sink, the first good candidate is enough, whatever its rank.
    bool finish_stage() {
        const std::span candidates(candidates_, std::exchange(candidate_count_, 0));
        if (candidates.size() > 1 && sink_) sort_by_rank(candidates);
        const Candidate* good = nullptr;
        for (const Candidate& candidate : candidates) {
            if (good && candidate.rank != good->rank) break;
            // In the smallest graphs most candidates are bad, and it pays to ask before building a tree.
            const bool ask_first = !sink_ || graph_.n <= 16;
            if (ask_first ? !is_good(candidate) : is_plainly_bad(candidate.ones)) continue;
            if (!sink_) return true;
            tree_.clear();
            if (!SmallRhoFree<Set>(graph_, candidate.ones).write(all_, tree_)) continue;
            good = &candidate;
            sink_(tree_);
        }
        return good != nullptr;
    }

    // Adds the labelling of the bimodule with the side {x, y}. The vertex y is adjacent to none of the rest
    // (a split), to all of it (a co-split, for which `complement` is set), or to exactly the non-neighbours
    // of x in it (a bi-join).
    void add_pair(Vertex x, Vertex y, bool complement) {
        const Word ones = complement ? all_ ^ graph_.rows[x] : graph_.rows[x] | bit(x);
        add(ones & ~bit(y), bit(x) | bit(y));
        paired_ |= bit(x);
    }

    // Stage 1. A side {x, y} is not a module, so x and y have different neighbours in the rest. In a split,
    // one of them therefore has none there, and has degree 1 as the graph is connected. In a co-split, one
    // has degree n - 2. In a bi-join, each other vertex is adjacent to exactly one of the two.
    bool try_pairs() {
        add_split_and_cosplit_pairs();
        add_bijoin_pairs();
        return finish_stage();
    }

    // Every degree in a prime graph is between 1 and n - 2, so the extremes tell whether to look at all.
    void add_split_and_cosplit_pairs() {
        const Vertex n = graph_.n;
        NLC2_ASSERT(degree_[sparsest_] >= 1 && degree_[densest_] <= n - 2);
        if (degree_[sparsest_] != 1 && degree_[densest_] != n - 2) return;
        for (Vertex y = 0; y < n; ++y) {
            if (degree_[y] == 1) add_pair(lowest(graph_.rows[y]), y, false);
            if (degree_[y] == n - 2) add_pair(lowest(all_ ^ graph_.rows[y] ^ bit(y)), y, true);
        }
    }

    // Each lane holds one x. `alike` is the other vertices that are adjacent to both x and y or to neither.
    void add_bijoin_pairs() {
        const Vertex n = graph_.n;
        for (Vertex first = 0; first < n; first += lane_count) {
            const Lanes rows = lanes_of_rows(first);
            const Lanes all_but_x = Searches::all(all_) & ~lanes_of_vertices(first);
            const Word lanes_in_use = first_bits(std::min(lane_count, n - first));
            for (Vertex y = first + 1; y < n; ++y) {
                const Lanes alike =
                    ~(rows ^ Searches::all(graph_.rows[y])) & all_but_x & Searches::all(~bit(y));
                for (Vertex lane : Members{~Searches::occupied(alike) & lanes_in_use}) {
                    add_pair(first + lane, y, false);
                    add_pair(y, first + lane, false);
                }
            }
        }
    }

    // Tries the labellings of these single vertices, leaving out each that was the x of a pair.
    //
    // Those are bad. If x were good, the graph without x and y would have a tree when labelled by adjacency
    // to x (Fact 1). The pair's labelling is the same there, up to a swap, and any two vertices have a tree.
    // So the pair would be good too (Facts 1 to 3), and the search would have ended in stage 1.
    bool try_single(Word vertices) {
        for (Vertex x : Members{vertices & ~paired_}) add(graph_.rows[x] | bit(x), bit(x));
        return finish_stage();
    }

    // Stage 2. A hub has n * degree >= 16m in the graph or in its complement. Both are connected, so m >= n -
    // 1 and degree <= n - 2. As n(n - 2) < 16(n - 1) for n <= 16, such a graph has no hub.
    bool try_hubs() {
        if (graph_.n <= 16) return false;
        Vertex degree_sum = 0;
        for (Vertex v = 0; v < graph_.n; ++v) degree_sum += degree_[v];
        Word hubs = 0;
        for (Vertex v = 0; v < graph_.n; ++v) hubs |= Word{is_hub(degree_[v], graph_.n, degree_sum)} << v;
        return try_single(hubs);
    }

    void add_probe(Relation relation, Vertex a, Vertex b) {
        NLC2_ASSERT(probe_count_ < most_probes);
        NLC2_ASSERT(a != b && graph_.adjacent(a, b) == (relation != cosplit_relation));
        probes_[probe_count_++] = {relation, static_cast<std::uint8_t>(a), static_cast<std::uint8_t>(b)};
    }

    // Adds probes such that every proper split separates the two ends of one of them. For co-splits, read
    // "the complement" for "the graph".
    //
    // Search breadth first from the root, and let Y be the side of a split that does not hold it. The
    // vertices of Y with neighbours across all have the same ones, so they share one depth k >= 1. Y is not a
    // module, so it has other vertices too. Those are deeper than k and have all their neighbours in Y, so
    // they make up whole components of the graph below depth k. Take a vertex at depth k + 1 in such a
    // component, a neighbour b of it at depth k, and a neighbour a of b at depth k - 1. Then b is in Y and a
    // is not. So one probe for each k and each component below depth k is enough.
    void add_split_probes(Relation relation, Vertex root) {
        const bool complement = relation == cosplit_relation;
        const auto row = [&](Vertex v) { return graph_.rows[v] ^ all_if(complement); };
        Word above = bit(root);                   // depth k - 1
        Word layer = row(root) & (all_ ^ above);  // depth k
        Word below = all_ ^ above ^ layer;        // all greater depths
        while (below != 0) {
            Word next = 0;
            for (Vertex v : Members{below}) next |= Word{(row(v) & layer) != 0} << v;
            for (Word rest = below; rest != 0;) {
                const Word part = component(graph_, complement, rest);
                const Vertex b = lowest(row(lowest(part & next)) & layer);
                const Vertex a = lowest(row(b) & above);
                add_probe(relation, a, b);
                rest ^= part;
            }
            above = std::exchange(layer, next);
            below ^= next;
        }
    }

    // Drops the probes whose two ends no proper bimodule of their kind separates.
    //
    // Such a bimodule is a cut of the probe's digraph on the other vertices. There is none if and only if
    // that digraph is strongly connected, that is, if one vertex reaches all others both forwards and
    // backwards. So each probe takes two lanes. Its relation is symmetric, so exchanging the labels of tails
    // and heads reverses the arcs.
    void drop_idle_probes() {
        Vertex kept = 0;
        for (Vertex first = 0; first < probe_count_; first += lane_count / 2) {
            Set within[lane_count]{}, relations[lane_count]{}, tail_ones[lane_count]{},
                head_ones[lane_count]{};
            for (Vertex i = 0; i < std::min(lane_count / 2, probe_count_ - first); ++i) {
                const auto [relation, a, b] = probes_[first + i];
                within[2 * i] = within[2 * i + 1] = static_cast<Set>(all_ ^ bit(a) ^ bit(b));
                relations[2 * i] = relations[2 * i + 1] = relation;
                tail_ones[2 * i] = head_ones[2 * i + 1] = static_cast<Set>(graph_.rows[b]);
                head_ones[2 * i] = tail_ones[2 * i + 1] = static_cast<Set>(graph_.rows[a]);
            }
            Searches search[] = {Searches::from_first(Searches::load(within), Searches::load(relations),
                                                      Searches::load(tail_ones), Searches::load(head_ones))};
            if (!any_misses(graph_, all_, search)) continue;
            const Word lanes = Searches::occupied(search[0].missed());
            const Word forward_lanes = (lanes | lanes >> 1) & 0x5555;
            for (Vertex lane : Members{forward_lanes}) probes_[kept++] = probes_[first + lane / 2];
        }
        probe_count_ = kept;
    }

    // Adds the labellings of the strong bimodules that separate the probe's ends and have three vertices or
    // more on each side.
    //
    // The strong ones are the edges on the path from a to b in the representative tree of their kind (the
    // theorem of Cunningham and Edmonds in the paper). What hangs off a prime node of that path is one part
    // of the digraph. What hangs off a degenerate node is a part for each branch, with no arcs between them.
    // Every part reaches all parts of earlier nodes. So the parts come node by node, and two that follow each
    // other belong to different nodes if and only if an arc joins them, which `linked` tells.
    void add_strong_cuts(const Probe& probe) {
        const Word tail_ones = graph_.rows[probe.b], head_ones = graph_.rows[probe.a];
        const auto roles = [&](Word part) {
            unsigned sum = 0;
            for (Vertex v : Members{part}) sum |= role(tail_ones >> v & 1, head_ones >> v & 1);
            return sum;
        };
        Word parts[word_bits];
        const Word rest = all_ ^ bit(probe.a) ^ bit(probe.b);
        const Word* end = write_parts(graph_, {probe.relation, tail_ones, head_ones}, rest, parts);
        NLC2_ASSERT(end - parts >= 2);
        Word side = bit(probe.a);
        for (const Word* part = parts; part + 1 != end; ++part) {
            side |= *part;
            if (count(side) < 3 || count(all_ ^ side) < 3) continue;
            if (!linked(probe.relation, roles(part[0]), roles(part[1]))) continue;
            // These are b's neighbours on a's side, and a's neighbours on b's side.
            const Word crossing = (side & tail_ones) | (~side & head_ones);
            if (probe.relation != cosplit_relation) add(crossing, side);
            if (probe.relation != split_relation) add(all_ ^ crossing, side);
        }
    }

    // Stages 3, 4 and 5, in that order. Each stage ends with the last probe of its kind.
    //
    // For bi-joins, the edges at any one vertex are probes enough. A vertex with no neighbour across a
    // bi-join would make the far side a module, so one of its edges crosses every proper bi-join.
    bool try_strong_cuts() {
        add_split_probes(split_relation, densest_);
        add_split_probes(cosplit_relation, sparsest_);
        for (Vertex b : Members{graph_.rows[sparsest_]}) add_probe(bijoin_relation, sparsest_, b);
        drop_idle_probes();
        for (Vertex i = 0; i < probe_count_; ++i) {
            add_strong_cuts(probes_[i]);
            const bool ends_stage = i + 1 == probe_count_ || probes_[i + 1].relation != probes_[i].relation;
            if (ends_stage && finish_stage()) return true;
        }
        return false;
    }

    // Returns those x among `vertices` for which the graph without x, labelled by adjacency to x, has an
    // S-cut for one of the relations. One search from one vertex decides a symmetric relation. Any other must
    // be listed with its reverse, which searches backwards.
    template <Relation... relations>
    Word cut_without(Word vertices) const {
        Word found = 0;
        for (Vertex first = 0; first < graph_.n; first += lane_count) {
            const Lanes own = lanes_of_vertices(first) & Searches::all(vertices), ones = lanes_of_rows(first);
            const Lanes within = Searches::all(all_) & ~own & Searches::filled(own);
            Searches searches[] = {Searches::from_first(within, Searches::all(relations), ones, ones)...};
            if (!any_misses(graph_, all_, searches)) continue;
            for (const Searches& search : searches) found |= Searches::occupied(search.missed()) << first;
        }
        return found;
    }

    // Stage 6. Most graphs that come this far are not NLC-2, so it first asks whether any vertex is good, and
    // tests only a few "hopeful" ones for that. If one is good, all vertices are tried as the format says. So
    // it is enough to show that if some vertex x is good, then some hopeful vertex is good.
    //
    // Stages 1 to 5 have failed, so no proper strong bimodule is good, and x is in no pair as its x (see
    // `try_single`). The graph without x, labelled by adjacency to x, has an S-cut (A, B). If a side were one
    // vertex y, then y would be adjacent to none of the other side, to all of it, or to just the
    // non-neighbours of x in it (the last choice would make x and y twins), and {x, y} would be such a pair.
    // So A and B have two vertices or more.
    //
    // Case 1: S is 8 or E. Then x is hopeful.
    //
    // Case 2: S is 0, F, A or C. Then x with one side, against the other side, is a proper split (0),
    // co-split (F) or bi-join (A, C). Some probe has found it, so `probe_count_` is not 0 and x is hopeful.
    //
    // Case 3: S is one of the other ten. Each of them joins some label i on one side, say A, to exactly the
    // vertices of label 1 on the other, just as x is joined. Give x the label i. The labelling is still good,
    // and (A + x, B) is an S-cut of it, so this is a good proper bimodule (Fact 3). It is not strong, so it
    // comes from a degenerate node with four branches or more. As in the paper's lemmas on strong splits and
    // bi-joins, each branch has a tree under the labelling that it induces itself.
    //
    // - For a bi-join, swap labels within branches until one relation, 9 or 6, holds between all of them.
    // That labelling is good, and any union of branches is a side of an S-cut. A branch of two vertices or
    // more, or else two single branches together, would have been good in stage 1 or 5.
    // - For a split, give label 1 to the vertices with a neighbour outside their branch. That labelling is
    // good. If the node is a clique, every branch induces it, and at most one branch is a single vertex,
    // since two would be twins; so stage 1 or 3 would have succeeded. If the node is a star, its centre
    // induces it, so the centre must be a single vertex c. Then c is good, and the graph without c is
    // disconnected, which is a cut with S = 0. A probe has found the proper split, so c is hopeful.
    // - For a co-split, the same holds in the complement, with S = F.
    bool try_single_vertices() {
        const Word unpaired = all_ & ~paired_;
        const Word hopeful = probe_count_ == 0 ? cut_without<0x8, 0xE>(unpaired)
                                               : cut_without<0x8, 0xE, 0x0, 0xF, 0xA, 0xC>(unpaired);
        for (Vertex x : Members{hopeful})
            if (is_good({graph_.rows[x] | bit(x), bit(x), 0})) return !sink_ || try_single(all_);
        return false;
    }

    // These two return the row, and the set of just the vertex, for each vertex from `first` on.
    Lanes lanes_of_rows(Vertex first) const { return Searches::load(rows_ + first); }
    static Lanes lanes_of_vertices(Vertex first) {
        Lanes vertices;
        for (Vertex lane = 0; lane < lane_count; ++lane) vertices[lane] = static_cast<Set>(bit(lane));
        return vertices << first;
    }

    const WordGraph& graph_;
    const Word all_;
    PostfixTree& tree_;
    const TreeSink& sink_;
    Set rows_[8 * sizeof(Set)];  // those past the last vertex hold anything
    Vertex degree_[word_bits], sparsest_, densest_;
    Word paired_ = 0;  // the vertices that are the x of a pair
    Vertex candidate_count_ = 0, probe_count_ = 0;
    Candidate candidates_[most_candidates];
    Probe probes_[most_probes];
};

}  // namespace

bool find_trees(const WordGraph& graph, PostfixTree& tree, const TreeSink& sink, Watch& watch) {
    watch.spend(16 * std::size_t{graph.n} * graph.n);
    if (shows_obstruction(graph)) {
        NLC2_ASSERT(!SmallSearch<Word>(graph, tree, TreeSink{}).run());
        return false;
    }
    if (graph.n <= 16) return SmallSearch<std::uint16_t>(graph, tree, sink).run();
    if (graph.n <= 32) return SmallSearch<std::uint32_t>(graph, tree, sink).run();
    return SmallSearch<Word>(graph, tree, sink).run();
}

}  // namespace nlc2

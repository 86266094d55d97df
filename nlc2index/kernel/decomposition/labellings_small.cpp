// The search for good labellings in a prime graph of up to 64 vertices.
#include <utility>

#include "decomposition/labellings.hpp"
#include "decomposition/rho_free_small.hpp"

namespace nlc2 {
namespace {

template <class Set>
class SmallSearch {
public:
    SmallSearch(const WordGraph& graph, PostfixTree& tree, const TreeSink& sink)
        : graph_(graph), all_(graph.vertices()), tree_(tree), sink_(sink) {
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

    bool run() { return try_pairs() || try_hubs() || try_strong_cuts() || try_single_vertices(); }

private:
    using Searches = LaneSearches<Set>;
    using Lanes = typename Searches::Lanes;
    static constexpr Vertex lane_count = Searches::lane_count;

    struct Candidate {
        Word ones;
        Word side;  // the labelling is good if this set and the rest of the graph both have a tree
        Vertex rank;
    };

    // Asks for the cuts of one kind between two vertices.
    struct Probe {
        Relation relation;
        std::uint8_t a, b;
    };

    // A vertex is the y of at most three pairs, and there are fewer than n strong cuts of a kind.
    static constexpr Vertex most_candidates = 3 * word_bits;
    // Splits and co-splits need at most one probe for each vertex, and so do bi-joins.
    static constexpr Vertex most_probes = 3 * word_bits;

    void add(Word ones, Word side) {
        for (Vertex i = 0; i < waiting_; ++i)
            if (candidates_[i].ones == ones) return;
        candidates_[waiting_++] = {ones, side, 0};
    }

    bool is_good(const Candidate& candidate) const {
        const SmallRhoFree<Set> labelled(graph_, candidate.ones);
        return labelled.has_tree(all_ ^ candidate.side) && labelled.has_tree(candidate.side);
    }

    // Ends a stage: hands over the trees of its good candidates of least rank, if it has any.
    bool settle() {
        const std::span candidates(candidates_, std::exchange(waiting_, 0));
        if (candidates.size() > 1 && sink_) {
            for (Candidate& candidate : candidates) {
                candidate.rank = count(candidate.ones) * word_bits * word_bits;
                for (Vertex v : Members{candidate.ones}) candidate.rank += degree_[v];
            }
            std::ranges::sort(candidates, {}, &Candidate::rank);
        }
        const Candidate* good = nullptr;
        for (const Candidate& candidate : candidates) {
            if (good && candidate.rank != good->rank) break;
            // In the smallest graphs most candidates are bad, and it pays to ask before building a tree.
            if ((!sink_ || graph_.n <= 16) && !is_good(candidate)) continue;
            if (!sink_) return true;
            tree_.clear();
            if (!SmallRhoFree<Set>(graph_, candidate.ones).write(all_, tree_)) continue;
            good = &candidate;
            sink_(tree_);
        }
        return good != nullptr;
    }

    // Adds the labelling of a pair in which y sees none of the rest, all of it, or just what x does not.
    void add_pair(Vertex x, Vertex y, bool complement) {
        const Word ones = complement ? all_ ^ graph_.rows[x] : graph_.rows[x] | bit(x);
        add(ones & ~bit(y), bit(x) | bit(y));
        paired_ |= bit(x);
    }

    bool try_pairs() {
        const Vertex n = graph_.n;
        if (degree_[sparsest_] == 1 || degree_[densest_] == n - 2)
            for (Vertex y = 0; y < n; ++y) {
                if (degree_[y] == 1) add_pair(lowest(graph_.rows[y]), y, false);
                if (degree_[y] == n - 2) add_pair(lowest(all_ ^ graph_.rows[y] ^ bit(y)), y, true);
            }
        for (Vertex first = 0; first < n; first += lane_count) {
            const Lanes rows = lanes_of_rows(first), others = Searches::all(all_) & ~lanes_of_vertices(first);
            const Word lanes = first_bits(std::min(lane_count, n - first));
            for (Vertex y = first + 1; y < n; ++y) {
                const Lanes alike = ~(rows ^ Searches::all(graph_.rows[y])) & others & Searches::all(~bit(y));
                for (Vertex lane : Members{~Searches::occupied(alike) & lanes}) {
                    add_pair(first + lane, y, false);
                    add_pair(y, first + lane, false);
                }
            }
        }
        return settle();
    }

    bool try_single(Word vertices) {
        for (Vertex x : Members{vertices & ~paired_}) add(graph_.rows[x] | bit(x), bit(x));
        return settle();
    }

    bool try_hubs() {
        if (graph_.n <= 16) return false;  // connected, with a connected complement: no degree is high enough
        Vertex degree_sum = 0;
        for (Vertex v = 0; v < graph_.n; ++v) degree_sum += degree_[v];
        Word hubs = 0;
        for (Vertex v = 0; v < graph_.n; ++v) hubs |= Word{is_hub(degree_[v], graph_.n, degree_sum)} << v;
        return try_single(hubs);
    }

    void add_probe(Relation relation, Vertex a, Vertex b) {
        probes_[probe_count_++] = {relation, static_cast<std::uint8_t>(a), static_cast<std::uint8_t>(b)};
    }

    // Adds probes that cross every split, as labellings_large.cpp explains. False if the graph is too long.
    bool add_split_probes(Relation relation, Vertex root) {
        const bool complement = relation == cosplit_relation;
        const auto row = [&](Vertex v) { return graph_.rows[v] ^ all_if(complement); };
        Word above = bit(root), layer = row(root) & (all_ ^ above), below = all_ ^ above ^ layer;
        for (Vertex depth = 2; below != 0; ++depth) {
            if (depth == forbidden_distance) return false;
            Word next = 0;
            for (Vertex v : Members{below}) next |= Word{(row(v) & layer) != 0} << v;
            for (Word rest = below; rest != 0;) {
                const Word part = component(graph_, complement, rest);
                const Vertex b = lowest(row(lowest(part & next)) & layer);
                add_probe(relation, lowest(row(b) & above), b);
                rest ^= part;
            }
            above = std::exchange(layer, next);
            below ^= next;
        }
        return true;
    }

    // Keeps the probes that find any cut. Each takes two lanes, to search forwards and backwards.
    void drop_idle_probes() {
        Vertex kept = 0;
        for (Vertex first = 0; first < probe_count_; first += lane_count / 2) {
            Set within[lane_count]{}, relations[lane_count]{}, tails[lane_count]{}, heads[lane_count]{};
            for (Vertex i = 0; i < std::min(lane_count / 2, probe_count_ - first); ++i) {
                const auto [relation, a, b] = probes_[first + i];
                within[2 * i] = within[2 * i + 1] = static_cast<Set>(all_ ^ bit(a) ^ bit(b));
                relations[2 * i] = relations[2 * i + 1] = relation;
                tails[2 * i] = heads[2 * i + 1] = static_cast<Set>(graph_.rows[b]);
                heads[2 * i] = tails[2 * i + 1] = static_cast<Set>(graph_.rows[a]);
            }
            Searches search[] = {
                Searches::from_first(Searches::load(within), Searches::load(relations), Searches::load(tails), Searches::load(heads))};
            if (!any_misses(graph_, all_, search)) continue;
            const Word lanes = Searches::occupied(search[0].missed());
            for (Vertex lane : Members{(lanes | lanes >> 1) & 0x5555}) probes_[kept++] = probes_[first + lane / 2];
        }
        probe_count_ = kept;
    }

    void add_strong_cuts(const Probe& probe) {
        const Word tails = graph_.rows[probe.b], heads = graph_.rows[probe.a];
        const auto roles = [&](Word part) {
            unsigned sum = 0;
            for (Vertex v : Members{part}) sum |= role(tails >> v & 1, heads >> v & 1);
            return sum;
        };
        Word parts[word_bits], side = bit(probe.a);
        const Word* end = write_parts(graph_, {probe.relation, tails, heads}, all_ ^ side ^ bit(probe.b), parts);
        for (const Word* part = parts; part + 1 != end; ++part) {
            side |= *part;
            if (count(side) < 3 || count(all_ ^ side) < 3) continue;
            if (!linked(probe.relation, roles(part[0]), roles(part[1]))) continue;
            const Word crossing = (side & tails) | (~side & heads);
            if (probe.relation != cosplit_relation) add(crossing, side);
            if (probe.relation != split_relation) add(all_ ^ crossing, side);
        }
    }

    bool try_strong_cuts() {
        too_long_ = !add_split_probes(split_relation, densest_) || !add_split_probes(cosplit_relation, sparsest_);
        if (too_long_) return false;
        for (Vertex b : Members{graph_.rows[sparsest_]}) add_probe(bijoin_relation, sparsest_, b);
        drop_idle_probes();
        for (Vertex i = 0; i < probe_count_; ++i) {
            add_strong_cuts(probes_[i]);
            if ((i + 1 == probe_count_ || probes_[i + 1].relation != probes_[i].relation) && settle()) return true;
        }
        return false;
    }

    // The vertices x for which the rest of the graph, labelled by adjacency to x, has one of these cuts.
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

    // Say that x is good, and the rest of the graph has the S-cut (A, B). For most S, putting x with A or B
    // gives a good split, co-split or bi-join, and then (lemmas on strong splits and bi-joins) an earlier
    // stage would have succeeded, or a vertex with S empty or full is good. Only the other S are tried for
    // a start, and four of those six searches would imply a cut that a probe has seen.
    bool try_single_vertices() {
        if (too_long_) return false;
        const Word unpaired = all_ & ~paired_;
        const Word hopeful = probe_count_ == 0 ? cut_without<0x8, 0xE>(unpaired)
                                               : cut_without<0x8, 0xE, 0x0, 0xF, 0xA, 0xC>(unpaired);
        for (Vertex x : Members{hopeful})
            if (is_good({graph_.rows[x] | bit(x), bit(x), 0})) return !sink_ || try_single(all_);
        return false;
    }

    // Lanes for the vertices from `first` on.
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
    Word paired_ = 0;  // vertices whose own labelling is as good or bad as that of a pair
    bool too_long_ = false;
    Vertex waiting_ = 0, probe_count_ = 0;
    Candidate candidates_[most_candidates];
    Probe probes_[most_probes];
};

}  // namespace

bool find_trees(const WordGraph& graph, PostfixTree& tree, const TreeSink& sink, Watch& watch) {
    watch.spend(16 * std::size_t{graph.n} * graph.n);
    if (graph.n <= 16) return SmallSearch<std::uint16_t>(graph, tree, sink).run();
    if (graph.n <= 32) return SmallSearch<std::uint32_t>(graph, tree, sink).run();
    return SmallSearch<Word>(graph, tree, sink).run();
}

}  // namespace nlc2

#include "codec/pairs.hpp"

#include <numeric>

#include "codec/arc_record.hpp"

namespace nlc2 {
namespace {

// Moves each item to the next place of its vertex. The places are far apart, so each is fetched ahead.
template <class Item, class VertexOf>
void scatter(const std::vector<Item>& items, VertexOf vertex_of, std::vector<std::size_t>& place,
             std::vector<Item>& moved) {
    constexpr std::size_t lead = 16;
    for (std::size_t i = 0; i < items.size(); ++i) {
        if (i + lead < items.size()) __builtin_prefetch(moved.data() + place[vertex_of(items[i + lead])], 1);
        moved[place[vertex_of(items[i])]++] = items[i];
    }
}

// Sorts items by a major and then a minor vertex, both below n, in O(n + m) time.
template <class Item, class Major, class Minor>
void sort_by_vertices(std::vector<Item>& items, Vertex n, Major major_of, Minor minor_of) {
    std::vector<Item> moved(items.size());
    std::vector<std::size_t> by_major(std::size_t{n} + 1), by_minor(by_major.size());
    for (const Item item : items) {
        ++by_major[major_of(item) + 1];
        ++by_minor[minor_of(item) + 1];
    }
    std::partial_sum(by_major.begin(), by_major.end(), by_major.begin());
    std::partial_sum(by_minor.begin(), by_minor.end(), by_minor.begin());
    scatter(items, minor_of, by_minor, moved);
    scatter(moved, major_of, by_major, items);
}

}  // namespace

PairList::PairList(std::span<const Vertex> firsts, std::span<const Vertex> seconds) {
    NLC2_ASSERT(firsts.size() == seconds.size());
    // While the edges are sorted, the lowest bit of the lesser end says whether it was listed first.
    listed_.resize(firsts.size());
    edges_.resize(firsts.size());
    for (std::size_t i = 0; i < firsts.size(); ++i) {
        const Vertex u = firsts[i], v = seconds[i];
        listed_[i] = {u, v};
        edges_[i] = {std::max(u, v), std::min(u, v) << 1 | (u < v)};
        least_order_ = std::max(least_order_, edges_[i].greater + 1);
    }
    const auto unmarked = [](Edge edge) { return Edge{edge.greater, edge.lesser >> 1}; };
    sort_by_vertices(
        edges_, least_order_, [](Edge edge) { return edge.greater; },
        [](Edge edge) { return edge.lesser >> 1; });

    std::size_t kept = 0;
    for (std::size_t at = 0; at < edges_.size();) {
        const Edge edge = unmarked(edges_[at]);
        std::size_t copies = 0, upwards = 0;
        for (; at < edges_.size() && unmarked(edges_[at]) == edge; ++at, ++copies)
            upwards += edges_[at].lesser & 1;
        edges_[kept++] = edge;
        if (edge.greater == edge.lesser) {
            census_.loops += copies;
            ++census_.distinct_loops;
        } else {
            ++(upwards == 0 || upwards == copies ? census_.one_way : census_.both_ways);
            census_.balanced &= 2 * upwards == copies;
        }
    }
    edges_.resize(kept);
}

bool PairList::write(Vertex n, bool directed, bool counts_repeats, std::size_t most_built,
                     Buffer& out) const {
    NLC2_ASSERT(n >= least_order_);
    const std::size_t distinct = edges_.size() + (directed ? census_.both_ways : 0);
    const std::size_t m = counts_repeats ? listed_.size() : distinct;
    if (m == distinct && !(directed && census_.one_way > 0))
        write_simple(n, out);
    else if (m > most_built)
        write_large_rich(n, directed, m > distinct, out);
    else if (m == distinct)
        write_small_digraph(n, out);
    else
        return false;
    return true;
}

// Returns each pair once, ascending. An edge has its greater end first.
std::vector<PairList::Pair> PairList::distinct_pairs(bool directed) const {
    std::vector<Pair> pairs;
    if (directed) {
        pairs = listed_;
        sort_by_vertices(
            pairs, least_order_, [](Pair pair) { return pair.first; }, [](Pair pair) { return pair.second; });
        pairs.erase(std::unique(pairs.begin(), pairs.end()), pairs.end());
    } else {
        for (const auto [greater, lesser] : edges_) pairs.push_back({greater, lesser});
    }
    return pairs;
}

// Returns the pairs that repeat an earlier one, as they were listed.
std::vector<PairList::Pair> PairList::repeats(std::span<const Pair> distinct, bool directed) const {
    std::vector<Pair> found;
    std::vector<bool> seen(distinct.size());
    for (const Pair pair : listed_) {
        const Pair wanted = directed || pair.first > pair.second ? pair : Pair{pair.second, pair.first};
        const auto index = std::lower_bound(distinct.begin(), distinct.end(), wanted) - distinct.begin();
        if (seen[index]) found.push_back(pair);
        seen[index] = true;
    }
    return found;
}

// Chooses between graph6 and sparse6 as graph6.encode does.
void PairList::write_simple(Vertex n, Buffer& out) const {
    const auto sparse_bits = (edges_.size() + n) * (static_cast<std::size_t>(std::bit_width(n)) + 1);
    const bool sparse6 = census_.loops > 0 || (n > word_bits && sparse_bits < pair_index(n, 0));
    (sparse6 ? write_sparse6 : write_graph6)(n, edges_, out);
}

// Chooses between digraph6 and an arc record as graph6.encode does.
void PairList::write_small_digraph(Vertex n, Buffer& out) const {
    const std::vector<Pair> arcs = distinct_pairs(true);
    const std::uint64_t bits = std::uint64_t{n} * n, m = arcs.size() - census_.distinct_loops;
    if (n <= word_bits || bits / 6 <= m * (2 * std::to_string(n).size() + 2)) {
        out.append('&');
        write_size(n, out);
        const std::span digits(out.extend((bits + 5) / 6), (bits + 5) / 6);
        std::ranges::fill(digits, digit_offset);
        for (const auto [u, v] : arcs) {
            const std::uint64_t index = std::uint64_t{u} * n + v;
            digits[index / 6] += static_cast<char>(32 >> index % 6);
        }
    } else {
        out.append(arc_record_prefix);
        out.append_number(n);
        for (const auto [u, v] : arcs) write_arc_item(u, '>', v, out);
    }
    out.append('\n');
}

// Writes the distinct pairs and then the repeats. In a digraph, the first loop on each vertex comes last and
// is written as an edge.
void PairList::write_large_rich(Vertex n, bool directed, bool counts_repeats, Buffer& out) const {
    const std::vector<Pair> distinct = distinct_pairs(directed);
    const char joint = directed ? '>' : '-';
    out.append(arc_record_prefix);
    out.append_number(n);
    for (const auto [u, v] : distinct)
        if (!directed || u != v) write_arc_item(u, joint, v, out);
    if (counts_repeats)
        for (const auto [u, v] : repeats(distinct, directed)) write_arc_item(u, joint, v, out);
    for (const auto [u, v] : distinct)
        if (directed && u == v) write_arc_item(u, '-', v, out);
    out.append('\n');
}

}  // namespace nlc2

#include "rich/builder.hpp"

#include <numeric>

namespace nlc2 {
namespace {

// Up to this many labels or links are found by a scan, which is quicker than a hash table.
constexpr std::size_t few = 12;

// Until the lists are merged, an entry stands for one end of one arc. Its `link` then holds the arc's label
// above these two flags.
constexpr LinkId outwards = 1, inwards = 2, flag_bits = 2;

bool precedes(std::string_view one, std::string_view other) {
    return one.size() != other.size() ? one.size() < other.size() : one < other;
}

void start_tables(Vertex n, RichGraph& graph) {
    graph.n = n;
    if (graph.bundles.size() != 2) graph.bundles = {{"{}", 0}, {"{e}", 1}};
    graph.links.assign(1, {no_arc, no_arc, no_link});
    graph.loops_at.assign(n, no_arc);
}

void fill_link_bits(RichGraph& graph) {
    const unsigned width = graph.link_id_width();
    graph.link_bits.assign(graph.n * width, 0);
    for (Vertex v = 0; v < graph.n; ++v)
        for (const auto [u, link] : graph.neighbours(v))
            for (unsigned k = 0; k < width; ++k) graph.link_bits[v * width + k] |= Word{link >> k & 1} << u;
}

// Clearing a hash table takes time for each of its buckets, so a large graph would slow all that follow it.
template <class Table>
void discard(Table& table) {
    if (!table.empty()) table = Table();
}

}  // namespace

void RichBuilder::start(Vertex n) {
    n_ = n;
    arcs_.clear();
    labels_.assign(1, {});
    discard(label_numbers_);
    discard(link_numbers_);
    bundle_of_many_.clear();
}

void RichBuilder::add(Vertex u, Vertex v, bool directed, std::string_view label) {
    NLC2_ASSERT(u < n_ && v < n_);
    arcs_.push_back({u, v, number_label(label), directed});
}

void RichBuilder::finish(RichGraph& graph) {
    start_tables(n_, graph);
    bundle_of_one_.assign(labels_.size(), no_arc);
    bundle_of_one_[0] = plain_arc;
    list_arc_ends(graph);
    merge_arc_ends(graph);
    sort_bundles(graph);
    if (n_ <= word_bits) fill_link_bits(graph);
}

RichBuilder::LabelId RichBuilder::number_label(std::string_view label) {
    for (LabelId id = 0; id < std::min(labels_.size(), few); ++id)
        if (labels_[id] == label) return id;
    const auto next = static_cast<LabelId>(labels_.size());
    if (next >= few)
        if (const auto [known, is_new] = label_numbers_.try_emplace(label, next); !is_new)
            return known->second;
    if (next >> (32 - flag_bits) != 0) throw std::bad_alloc();
    labels_.push_back(label);
    return next;
}

// Lists each arc at both of its ends, by a counting sort. A loop is listed once.
void RichBuilder::list_arc_ends(RichGraph& graph) {
    auto& start = graph.start;
    start.assign(std::size_t{n_} + 2, 0);
    for (const Arc& arc : arcs_) {
        ++start[std::size_t{arc.from} + 2];
        start[std::size_t{arc.to} + 2] += arc.from != arc.to;
    }
    std::partial_sum(start.begin(), start.end(), start.begin());
    graph.entries.resize(start.back());
    // Here `start[v + 1]` is where the next entry of v goes, so it ends as the end of v's list.
    for (const Arc& arc : arcs_) {
        const LinkId shared = LinkId{arc.label} << flag_bits | (arc.directed ? 0 : outwards | inwards);
        graph.entries[start[arc.from + 1]++] = {arc.to, shared | outwards};
        if (arc.from != arc.to) graph.entries[start[arc.to + 1]++] = {arc.from, shared | inwards};
    }
    start.pop_back();
}

// Replaces all the entries for one neighbour by a single entry with their link.
void RichBuilder::merge_arc_ends(RichGraph& graph) {
    Neighbour* const entries = graph.entries.data();
    std::size_t read = 0, written = 0;
    for (Vertex v = 0; v < n_; ++v) {
        const std::size_t end = graph.start[v + 1];
        std::sort(entries + read, entries + end, [](Neighbour one, Neighbour other) {
            return std::pair(one.vertex, one.link) < std::pair(other.vertex, other.link);
        });
        while (read < end) {
            const Vertex u = entries[read].vertex;
            forward_.clear();
            backward_.clear();
            for (; read < end && entries[read].vertex == u; ++read) {
                if (entries[read].link & outwards) forward_.push_back(entries[read].link >> flag_bits);
                if (entries[read].link & inwards) backward_.push_back(entries[read].link >> flag_bits);
            }
            const BundleId forward = number_bundle(forward_, graph);
            if (u == v)
                graph.loops_at[v] = forward;
            else
                entries[written++] = {u, number_link(forward, number_bundle(backward_, graph), graph)};
        }
        graph.start[v + 1] = written;
    }
}

// Returns the number of the bundle with these labels, which ascend. Numbers follow first appearance for now.
BundleId RichBuilder::number_bundle(const std::vector<LabelId>& labels, RichGraph& graph) {
    if (labels.empty()) return no_arc;
    BundleId& id = labels.size() == 1 ? bundle_of_one_[labels[0]] : bundle_of_many_[labels];
    if (id == no_arc) {
        id = static_cast<BundleId>(graph.bundles.size());
        graph.bundles.push_back(spell_bundle(labels));
    }
    return id;
}

LinkId RichBuilder::number_link(BundleId forward, BundleId backward, RichGraph& graph) {
    auto& links = graph.links;
    for (LinkId id = 0; id < std::min(links.size(), few); ++id)
        if (links[id].forward == forward && links[id].backward == backward) return id;
    const auto key = [](BundleId first, BundleId second) { return std::uint64_t{first} << 32 | second; };
    if (links.size() > few)
        if (const auto known = link_numbers_.find(key(forward, backward)); known != link_numbers_.end())
            return known->second;
    const auto id = static_cast<LinkId>(links.size());
    links.push_back({forward, backward, forward == backward ? id : id + 1});
    if (forward != backward) links.push_back({backward, forward, id});
    for (std::size_t added = std::max<std::size_t>(id, few); added < links.size(); ++added)
        link_numbers_[key(links[added].forward, links[added].backward)] = static_cast<LinkId>(added);
    return id;
}

Bundle RichBuilder::spell_bundle(std::vector<LabelId> labels) const {
    std::ranges::sort(labels,
                      [&](LabelId one, LabelId other) { return precedes(labels_[one], labels_[other]); });
    std::string text = "{";
    for (std::size_t first = 0, end; first < labels.size(); first = end) {
        for (end = first + 1; end < labels.size() && labels[end] == labels[first];) ++end;
        if (end - first > 1) text += std::to_string(end - first);
        text += 'e';
        text += labels_[labels[first]];
    }
    return {text + '}', labels.size()};
}

// Renumbers the bundles in the order of their texts, which does not depend on the order of the arcs.
void RichBuilder::sort_bundles(RichGraph& graph) {
    const auto by_text = [](const Bundle& one, const Bundle& other) {
        return precedes(one.text, other.text);
    };
    if (std::ranges::is_sorted(graph.bundles, by_text)) return;
    std::vector<BundleId> old_at(graph.bundles.size()), new_of(graph.bundles.size());
    std::iota(old_at.begin(), old_at.end(), 0);
    std::ranges::sort(old_at, by_text, [&](BundleId id) -> const Bundle& { return graph.bundles[id]; });
    std::vector<Bundle> sorted;
    sorted.reserve(old_at.size());
    for (const BundleId old : old_at) {
        new_of[old] = static_cast<BundleId>(sorted.size());
        sorted.push_back(std::move(graph.bundles[old]));
    }
    NLC2_ASSERT(new_of[no_arc] == no_arc && new_of[plain_arc] == plain_arc);
    graph.bundles = std::move(sorted);
    for (Link& link : graph.links) link = {new_of[link.forward], new_of[link.backward], link.reverse};
    for (BundleId& loops : graph.loops_at) loops = new_of[loops];
}

void build_digraph(Vertex n, const Word* heads, const Word* tails, std::size_t stride, RichGraph& graph) {
    start_tables(n, graph);
    // A link's number is 1 for an arc out, plus 2 for an arc in.
    graph.links.insert(graph.links.end(),
                       {{plain_arc, no_arc, 2}, {no_arc, plain_arc, 1}, {plain_arc, plain_arc, 3}});
    std::size_t most_entries = 0;
    for (std::size_t k = 0; k < n * stride; ++k) most_entries += count(heads[k] | tails[k]);
    if (graph.entries.size() < most_entries) graph.entries.resize(most_entries);
    graph.start.resize(std::size_t{n} + 1);
    graph.start[0] = 0;
    Neighbour* next = graph.entries.data();
    for (Vertex v = 0; v < n; ++v) {
        for (std::size_t k = 0; k < stride; ++k) {
            const Word out = heads[v * stride + k], in = tails[v * stride + k];
            const Word loop = k == v / word_bits ? out & bit(v) : 0;
            if (loop != 0) graph.loops_at[v] = plain_arc;
            for (const Vertex u : Members{(out | in) ^ loop})
                *next++ = {static_cast<Vertex>(k * word_bits + u),
                           static_cast<LinkId>((out >> u & 1) + 2 * (in >> u & 1))};
        }
        graph.start[v + 1] = static_cast<std::size_t>(next - graph.entries.data());
    }
    if (n > word_bits) return;
    graph.link_bits.resize(2 * n);
    for (Vertex v = 0; v < n; ++v) {
        graph.link_bits[2 * v] = heads[v] & ~bit(v);
        graph.link_bits[2 * v + 1] = tails[v] & ~bit(v);
    }
}

}  // namespace nlc2

#include "patterns/induced.hpp"

#include <numeric>

namespace nlc2::patterns {
namespace {

// A graph of up to this many vertices is searched in less time than it takes to decompose it.
constexpr Vertex most_without_decomposition = 16;
constexpr LinkId edge_link = 1;

template <class Graph>
constexpr bool has_rows = std::is_same_v<Graph, WordGraph> || std::is_same_v<Graph, BitMatrix>;

constexpr std::size_t words_per_set(const WordGraph&) { return 1; }
std::size_t words_per_set(const BitMatrix& graph) { return graph.stride; }
const Word* row_of(const WordGraph& graph, Vertex v) { return graph.rows + v; }
const Word* row_of(const BitMatrix& graph, Vertex v) { return graph.row(v); }

Vertex vertex_of(Vertex neighbour) { return neighbour; }
Vertex vertex_of(Neighbour neighbour) { return neighbour.vertex; }

LinkId link_between(const AdjacencyLists& graph, Vertex u, Vertex v) {
    return graph.adjacent(u, v) ? edge_link : no_link;
}
LinkId link_between(const RichGraph& graph, Vertex u, Vertex v) {
    const std::span<const Neighbour> around = graph.neighbours(u);
    const auto found = std::ranges::lower_bound(around, v, {}, &Neighbour::vertex);
    return found != around.end() && found->vertex == v ? found->link : no_link;
}

}  // namespace

InducedSearch::InducedSearch(const SearchPlan& plan, Watch& watch)
    : plan_(plan), watch_(watch), walker_(watch), pattern_degrees_(plan.order()), image_(plan.order()) {
    for (Vertex later = 0; later < plan.order(); ++later) {
        NLC2_ASSERT(plan.links_to[later].size() == later && plan.twin_before[later] <= later);
        for (Vertex earlier = 0; earlier < later; ++earlier) {
            if (plan.links_to[later][earlier] == no_link) continue;
            ++pattern_degrees_[earlier];
            ++pattern_degrees_[later];
        }
    }
}

bool InducedSearch::occurs_in(const Record& record, std::span<const std::uint32_t> labels) {
    if (plan_.order() == 0) return true;
    if (plan_.order() > record.order()) return false;
    NLC2_ASSERT(labels.empty() || labels.size() == record.order());
    labels_ = labels;
    if (record.is_rich())
        return translate_for_rich(record.rich_graph()) && search_regions(record.rich_graph());
    return translate_for_simple(record) &&
           record.visit([&](const auto& graph) { return search_regions(graph); });
}

// Finds the graph's ids for the plan's links and loops. Returns false if the graph cannot have one of them.
bool InducedSearch::translate_for_simple(const Record& record) {
    const auto& links = plan_.link_texts;
    if (links.size() > 2 || (links.size() == 2 && links[edge_link] != "{e}{e}")) return false;
    link_of_.assign({no_link, edge_link});
    wanted_loops_.clear();
    if (plan_.loop_texts.empty()) return true;
    for (const std::string& text : plan_.loop_texts) {
        if (text != "{}" && text != "{e}") return false;
        wanted_loops_.push_back(text == "{}" ? no_arc : plain_arc);
    }
    loops_at_.assign(record.order(), no_arc);
    for (const Vertex v : record.loops()) loops_at_[v] = plain_arc;
    return true;
}

// Does the same for a rich graph.
bool InducedSearch::translate_for_rich(const RichGraph& graph) {
    link_of_.clear();
    for (const std::string_view text : plan_.link_texts) {
        const std::size_t middle = text.find('}') + 1;
        const auto found = std::ranges::find_if(graph.links, [&](const Link& link) {
            return graph.bundles[link.forward].text == text.substr(0, middle) &&
                   graph.bundles[link.backward].text == text.substr(middle);
        });
        if (found == graph.links.end()) return false;
        link_of_.push_back(static_cast<LinkId>(found - graph.links.begin()));
        watch_.spend(graph.links.size());
    }
    wanted_loops_.clear();
    for (const std::string& text : plan_.loop_texts) {
        const auto found = std::ranges::find(graph.bundles, text, &Bundle::text);
        if (found == graph.bundles.end()) return false;
        wanted_loops_.push_back(static_cast<BundleId>(found - graph.bundles.begin()));
    }
    if (!wanted_loops_.empty()) loops_at_ = graph.loops_at;
    return true;
}

// Searches sets of vertices that are as small as the modular decomposition allows.
template <class Graph>
bool InducedSearch::search_regions(const Graph& graph) {
    degrees_.resize(graph.n);
    if constexpr (has_rows<Graph>) {
        for (Vertex v = 0; v < graph.n; ++v) degrees_[v] = graph.degree(v);
        unused_.assign(words_per_set(graph), 0);
        candidates_.resize(plan_.order() * words_per_set(graph));
    } else {
        for (Vertex v = 0; v < graph.n; ++v) degrees_[v] = static_cast<Vertex>(graph.neighbours(v).size());
        unused_.assign(graph.n / word_bits + 1, 0);
    }
    if (graph.n <= most_without_decomposition || plan_.coloured()) {
        region_.resize(graph.n);
        std::iota(region_.begin(), region_.end(), 0);
        return search_region(graph);
    }
    if (!plan_.prime) {
        list_vertices_without_spare_twins(graph);
        return search_region(graph);
    }
    // A prime pattern has at most one vertex in each child of the least module that holds it.
    bool found = false;
    walker_.walk(graph, [&](const Module& module) {
        if (found || module.type != Module::Type::prime || module.heads.size() < plan_.order()) return;
        region_.assign(module.heads.begin(), module.heads.end());
        found = search_region(graph);
    });
    return found;
}

// Makes the region all the graph, except that no set of twins keeps more vertices than the pattern has.
template <class Graph>
void InducedSearch::list_vertices_without_spare_twins(const Graph& graph) {
    region_.clear();
    walker_.walk(graph, [&](const Module& module) {
        Vertex leaves = 0;
        for (std::size_t child = 0; child < module.heads.size(); ++child) {
            if (module.sizes[child] > 1) continue;
            if (module.type != Module::Type::complete || ++leaves <= plan_.order())
                region_.push_back(module.heads[child]);
        }
    });
}

// Searches the region. It leaves `unused_` empty, as it finds it, unless the pattern is there.
template <class Graph>
bool InducedSearch::search_region(const Graph& graph) {
    for (const Vertex v : region_) unused_[v / word_bits] |= bit(v);
    bool found;
    if constexpr (has_rows<Graph>)
        found = extend_by_rows(graph, 0);
    else
        found = extend_by_lists(graph, 0);
    for (const Vertex v : region_) unused_[v / word_bits] = 0;
    return found;
}

// Says whether the images of the pattern's vertices before `next` can be extended to all of them.
template <class Graph>
bool InducedSearch::extend_by_rows(const Graph& graph, Vertex next) {
    if (next == plan_.order()) return true;
    const std::size_t words = words_per_set(graph);
    const Vertex least = least_image(next);
    const std::size_t first = least / word_bits;
    if (first >= words) return false;
    watch_.spend(10 + (next + 1) * words);

    Word* const candidates = candidates_.data() + next * words;
    for (std::size_t k = first; k < words; ++k) candidates[k] = unused_[k];
    candidates[first] &= ~first_bits(least % word_bits);
    const std::uint32_t* const links = plan_.links_to[next].data();
    for (Vertex earlier = 0; earlier < next; ++earlier) {
        const Word* const row = row_of(graph, image_[earlier]);
        const Word complement = all_if(links[earlier] == no_link);
        for (std::size_t k = first; k < words; ++k) candidates[k] &= row[k] ^ complement;
    }

    for (std::size_t k = first; k < words; ++k)
        for (const Vertex place : Members{candidates[k]}) {
            const auto v = static_cast<Vertex>(k * word_bits + place);
            if (!suits(next, v)) continue;
            image_[next] = v;
            unused_[k] ^= bit(v);
            if (extend_by_rows(graph, next + 1)) return true;
            unused_[k] ^= bit(v);
        }
    return false;
}

// Does the same for a graph that is held as lists.
template <class Graph>
bool InducedSearch::extend_by_lists(const Graph& graph, Vertex next) {
    if (next == plan_.order()) return true;
    const Vertex least = least_image(next);
    const auto succeeds_with = [&](Vertex v) {
        watch_.spend(10 + 10 * std::size_t{next});
        if (v < least || !(unused_[v / word_bits] & bit(v))) return false;
        if (!suits(next, v) || !has_right_links(graph, next, v)) return false;
        image_[next] = v;
        unused_[v / word_bits] ^= bit(v);
        const bool found = extend_by_lists(graph, next + 1);
        unused_[v / word_bits] ^= bit(v);
        return found;
    };

    // The candidates are the shortest list that is sure to hold the image.
    const Vertex* anchor = nullptr;
    std::size_t shortest = region_.size();
    for (Vertex earlier = 0; earlier < next; ++earlier) {
        if (plan_.links_to[next][earlier] == no_link || degrees_[image_[earlier]] >= shortest) continue;
        anchor = &image_[earlier];
        shortest = degrees_[*anchor];
    }
    if (!anchor) return std::ranges::any_of(region_, succeeds_with);
    for (const auto neighbour : graph.neighbours(*anchor))
        if (succeeds_with(vertex_of(neighbour))) return true;
    return false;
}

// Says whether each earlier image is linked to v as the pattern requires of the image of `next`.
template <class Graph>
bool InducedSearch::has_right_links(const Graph& graph, Vertex next, Vertex v) const {
    for (Vertex earlier = 0; earlier < next; ++earlier)
        if (link_between(graph, image_[earlier], v) != link_of_[plan_.links_to[next][earlier]]) return false;
    return true;
}

// Says whether v has the label, the loops, and enough neighbours and non-neighbours to be the image of
// `next`.
bool InducedSearch::suits(Vertex next, Vertex v) const {
    const Vertex degree = pattern_degrees_[next];
    if (degrees_[v] < degree || degrees_.size() - degrees_[v] < plan_.order() - degree) return false;
    if (!wanted_loops_.empty() && loops_at_[v] != wanted_loops_[next]) return false;
    return plan_.label_numbers.empty() || plan_.label_numbers[next] == (labels_.empty() ? 0 : labels_[v]);
}

// Returns the least vertex that may be the image of `next`. Twins can swap images, so theirs may as well
// ascend.
Vertex InducedSearch::least_image(Vertex next) const {
    const Vertex twin = plan_.twin_before[next];
    return twin == next ? 0 : image_[twin] + 1;
}

}  // namespace nlc2::patterns

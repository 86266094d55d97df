// Builds a rich graph from a list of arcs, or from the bit matrix of a digraph.
#pragma once

#include <map>
#include <string_view>
#include <unordered_map>

#include "rich/rich_graph.hpp"

namespace nlc2 {

// Owns its scratch space. For each graph, call `start`, then `add` for each arc or edge, then `finish`.
class RichBuilder {
public:
    void start(Vertex n);
    // Adds an arc from u to v, or an edge. The label is spelt with its brackets, or is empty. Its text must
    // last until `finish` has returned.
    void add(Vertex u, Vertex v, bool directed, std::string_view label);
    void finish(RichGraph& graph);

private:
    using LabelId = std::uint32_t;

    struct Arc {
        Vertex from, to;
        LabelId label : 31, directed : 1;
    };

    LabelId number_label(std::string_view label);
    void list_arc_ends(RichGraph& graph);
    void merge_arc_ends(RichGraph& graph);
    BundleId number_bundle(const std::vector<LabelId>& labels, RichGraph& graph);
    LinkId number_link(BundleId forward, BundleId backward, RichGraph& graph);
    Bundle spell_bundle(std::vector<LabelId> labels) const;
    void sort_bundles(RichGraph& graph);

    Vertex n_ = 0;
    std::vector<Arc> arcs_;
    std::vector<std::string_view> labels_;  // The first is the empty text, which stands for no label.
    std::unordered_map<std::string_view, LabelId> label_numbers_;
    std::vector<BundleId>
        bundle_of_one_;  // The bundle of a single arc with each label, or `no_arc` if unused.
    std::map<std::vector<LabelId>, BundleId> bundle_of_many_;
    std::unordered_map<std::uint64_t, LinkId> link_numbers_;
    std::vector<LabelId> forward_, backward_;
};

// Builds the digraph that has an arc from u to v wherever `heads` has bit v of row u. `tails` is the
// transposed matrix. Each has `stride` words per row.
void build_digraph(Vertex n, const Word* heads, const Word* tails, std::size_t stride, RichGraph& graph);

}  // namespace nlc2

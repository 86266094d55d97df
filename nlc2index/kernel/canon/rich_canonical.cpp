// The part of the canoniser that writes graphs with directions, edge labels or parallel edges.
#include <numeric>

#include "canon/canonical.hpp"

namespace nlc2 {

// Does for a rich graph what `write_modular_tree` does for a simple one.
Kind Canoniser::write_rich_tree(const RichGraph& graph) {
    const std::span<const RichStep> tree = rich_decomposer_.run(graph);
    connected_ = tree.back().type != RichStep::Type::uniform || tree.back().link != no_link;
    prime_ = tree.back().type == RichStep::Type::prime && tree.back().value == n_;
    const bool writing = detail_ != Detail::kind;
    Kind kind = Kind::cograph;
    Index height = 0;
    for (const RichStep step : tree) {
        if (step.type == RichStep::Type::leaf) {
            leaders_[height++] = step.value;
            if (writing) write_rich_leaf(graph, step.value);
            continue;
        }
        NLC2_ASSERT(step.value >= 2 && step.value <= height);
        const Index first = height - step.value;
        if (step.type == RichStep::Type::prime) {
            child_of_.resize(step.value);
            kind = std::max(kind, write_rich_prime(graph, first));
        } else {
            const Link& link = graph.links[step.link];
            if (!link.symmetric() || link.forward > plain_arc) kind = Kind::other;
            if (writing) write_uniform_node(graph, step);
        }
        if (!writing && kind == Kind::other) break;
        height = first + 1;
    }
    watch_.spend(50 * std::size_t{n_});
    return kind;
}

void Canoniser::write_rich_leaf(const RichGraph& graph, Vertex v) {
    const BundleId loops = graph.loops_at[v];
    texts_.next().append(loops == no_arc ? 'v' : 'o');
    if (loops > plain_arc) texts_.next().append(graph.bundles[loops].text);
    if (!labels_.empty()) texts_.next().append(labels_[v]);
    texts_.add_vertex(v);
    texts_.push();
}

// Replaces the texts of the children of a complete or a linear node by the node's text.
void Canoniser::write_uniform_node(const RichGraph& graph, RichStep step) {
    const Link& link = graph.links[step.link];
    NLC2_ASSERT(link.forward >= link.backward);
    Buffer& text = texts_.next();
    if (!link.symmetric())
        text.append('T');
    else
        text.append(link.forward == no_arc ? 'P' : link.forward == plain_arc ? 'S' : 'C');
    if (link.forward > plain_arc) {
        text.append(graph.bundles[link.forward].text);
        if (!link.symmetric()) text.append(graph.bundles[link.backward].text);
    }
    close_node(step.value, !link.symmetric());
}

// Replaces the texts of the children of a prime node, from `first` on, by the node's text.
Kind Canoniser::write_rich_prime(const RichGraph& graph, Index first) {
    list_quotient_vertices(first);
    rich_quotient_.take(graph, quotient_vertices_);
    const auto palette = rich_quotient_.palette();
    const bool is_simple = rich_quotient_.has_two_bundles() && palette.back() == plain_arc;
    if (detail_ == Detail::kind) return is_simple ? write_two_bundle_quotient() : Kind::other;

    Kind kind = Kind::other;
    if (is_simple) {
        kind = write_two_bundle_quotient();
    } else if (rich_quotient_.has_two_bundles()) {
        write_two_bundle_quotient();
        const Index plain_text = texts_.height() - 1;
        texts_.next().append('R');
        texts_.next().append(graph.bundles[palette.size() == 2 ? palette.front() : no_arc].text);
        texts_.next().append(graph.bundles[palette.back()].text);
        texts_.add_text_of(plain_text);
        texts_.add_vertices_of(plain_text);
        texts_.push();
    } else {
        const bool coloured = colour_children();
        vertex_at_.resize(child_of_.size());
        rich_labeller_.label(rich_quotient_, coloured ? colour_.data() : nullptr, vertex_at_.data(),
                             detail_ >= Detail::symmetry ? &quotient_group_ : nullptr);
        link_writer_.write(rich_quotient_, vertex_at_, texts_.next());
        finish_labelled_node(coloured);
    }
    texts_.sink(first);
    return kind;
}

// Pushes the text of the simple graph whose edges are the pairs that have the quotient's greater bundle.
Kind Canoniser::write_two_bundle_quotient() {
    const Vertex n = rich_quotient_.order();
    if (n <= word_bits) {
        small_quotient_.n = n;
        std::fill_n(small_quotient_.rows, n, 0);
        rich_quotient_.for_each_greatest_pair([&](Vertex v, Vertex u) { small_quotient_.rows[v] |= bit(u); });
        return write_quotient(small_quotient_);
    }
    std::uint64_t ends = 0;
    rich_quotient_.for_each_greatest_pair([&](Vertex, Vertex) { ++ends; });
    if (suits_matrix(n, ends / 2)) {
        dense_quotient_.reset(n);
        rich_quotient_.for_each_greatest_pair(
            [&](Vertex v, Vertex u) { dense_quotient_.row(v)[u / word_bits] |= bit(u); });
        return write_quotient(dense_quotient_);
    }
    auto& start = sparse_quotient_.start;
    sparse_quotient_.n = n;
    start.assign(std::size_t{n} + 1, 0);
    sparse_quotient_.ends.clear();
    rich_quotient_.for_each_greatest_pair([&](Vertex v, Vertex u) {
        ++start[v + 1];
        sparse_quotient_.ends.push_back(u);
    });
    std::partial_sum(start.begin(), start.end(), start.begin());
    return write_quotient(sparse_quotient_);
}

}  // namespace nlc2

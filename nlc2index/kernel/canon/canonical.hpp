// From a graph to its certificate. The twin of certificate/canonical.py; docs/certificate.md defines both.
#pragma once

#include "canon/edge_writer.hpp"
#include "labeller/labeller.hpp"
#include "canon/text_stack.hpp"
#include "decomposition/postfix_tree.hpp"

namespace nlc2 {

enum class Kind : std::uint8_t { cograph, nlc2, other, failed };

// Each vertex's label as a leaf writes it, brackets included, or nothing. No entries if none has one.
using LeafLabels = std::vector<std::string>;

std::string leaf_label(std::string_view utf8);

// Owns its scratch space: keep one for each thread. Results last until the next run.
class Canoniser {
public:
    enum class Detail { kind, certificate, vertex_order, symmetry };  // each includes those before it

    explicit Canoniser(Watch& watch);
    Canoniser(const Canoniser&) = delete;

    Kind run(const Record& record, const LeafLabels& labels, Detail detail);

    void append_certificate(Buffer& out) const;
    bool connected() const { return n_ != 0 && modular_.back().type != NodeType::parallel; }
    bool prime() const { return n_ != 0 && modular_.back().type == NodeType::prime && modular_.back().value == n_; }
    std::span<const Vertex> vertex_at() const { return texts_.vertices(0); }
    AutomorphismGroup& group() { return group_; }

private:
    using Index = TextStack::Index;

    template <class Graph>
    Kind write_modular_tree(const Graph& graph);
    template <class Graph>
    Kind write_prime(const Graph& graph, Index first);
    template <class Graph>
    Kind write_quotient(const Graph& quotient);
    template <class Graph>
    void write_general(const Graph& quotient);
    void write_leaf(Vertex v);
    void close_node(Vertex children, bool ordered);
    void offer(const PostfixTree& rho_free);
    bool colour_children();

    Watch& watch_;
    Labeller labeller_;
    EdgeWriter edge_writer_;
    TextStack texts_;
    AutomorphismGroup group_;
    PostfixTree modular_, rho_free_;

    // The graph at hand.
    Vertex n_ = 0;
    Detail detail_ = Detail::kind;
    std::span<const Vertex> loops_;
    std::span<const std::string> labels_;
    std::vector<Vertex> leaders_;  // a vertex of each module on the stack

    // The prime node at hand.
    std::vector<Vertex> quotient_vertices_;
    std::vector<Index> child_of_;  // the text of each vertex of the quotient
    Vertex ties_ = 0;              // labellings that give the best tree so far
    std::size_t factors_before_ = 0;
    TreeSink sink_;
    WordGraph small_quotient_{};
    BitMatrix dense_quotient_;
    AdjacencyLists sparse_quotient_;

    std::vector<Index> items_;
    std::vector<Vertex> position_of_, colour_, vertex_at_;
    AutomorphismGroup quotient_group_;
};

}  // namespace nlc2

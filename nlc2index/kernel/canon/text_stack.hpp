// A stack of certificate texts, each with the vertices at its leaves, on which a tree is written bottom up.
//
// A node's text is composed on top of its children's, and then sinks into their place. That copies a text
// once for each node above it, which costs O(n + m) in all: at every other level, a module gains an edge
// for each of its vertices.
#pragma once

#include "codec/buffer.hpp"
#include "graph/group.hpp"

namespace nlc2 {

class TextStack {
public:
    using Index = std::size_t;

    // Empties the stack for a graph of n vertices. It tracks the vertices at the leaves only if
    // `with_vertices` is set. It records the symmetries that it meets in `group`, unless that is null.
    void reset(Vertex n, bool with_vertices, AutomorphismGroup* group) {
        NLC2_ASSERT(with_vertices || group == nullptr);
        with_vertices_ = with_vertices;
        group_ = group;
        height_ = 0;
        bytes_.truncate(0);
        vertices_.clear();
        // At its highest, the stack holds the children of a prime node, its best tree so far, the ends of
        // another tree, and one text that is being composed.
        if (starts_.size() < 2 * std::size_t{n} + 3) starts_.resize(2 * std::size_t{n} + 3);
        starts_[0] = {};
    }

    Index height() const { return height_; }
    std::size_t length(Index i) const { return starts_[i + 1].byte - starts_[i].byte; }
    const char* bytes(Index i) const { return bytes_.data() + starts_[i].byte; }
    // Returns whether a text is the plain leaf: a vertex with no loop and no label.
    bool is_plain(Index i) const { return length(i) == 1 && *bytes(i) == 'v'; }
    std::span<const Vertex> vertices(Index i) const {
        return {vertices_.data() + starts_[i].vertex, vertices_.data() + starts_[i + 1].vertex};
    }

    // Compares two texts in the format's order of texts. The result is negative, zero or positive.
    int compare(Index i, Index j) const {
        NLC2_ASSERT(i < height_ && j < height_);
        if (i == j) return 0;
        if (length(i) != length(j)) return length(i) < length(j) ? -1 : 1;
        return length(i) == 1 ? *bytes(i) - *bytes(j) : std::memcmp(bytes(i), bytes(j), length(i));
    }

    // The following functions compose the next text, above the top of the stack. `push` finishes it.

    Buffer& next() { return bytes_; }
    void add_vertex(Vertex v) {
        if (with_vertices_) vertices_.push_back(v);
    }
    void add_vertices_of(Index i) {
        if (!with_vertices_) return;
        const std::size_t end = vertices_.size();
        vertices_.resize(end + vertices(i).size());
        std::ranges::copy(vertices(i), vertices_.data() + end);
    }
    void add_text_of(Index i) {
        const std::size_t size = length(i);
        char* to = bytes_.extend(size);
        Buffer::copy(to, bytes(i), size);
    }
    // Adds a list of texts in brackets, with each run of equal texts written once after its count. If the
    // items are `interchangeable`, every permutation of a run is an automorphism.
    void add_list(std::span<const Index> items, bool interchangeable) {
        bytes_.append('(');
        for (std::size_t first = 0, end; first < items.size(); first = end) {
            end = first + 1;
            while (end < items.size() && compare(items[first], items[end]) == 0) ++end;
            if (interchangeable && group_) record_permutations(items.subspan(first, end - first));
            if (end - first > 1) bytes_.append_number(end - first);
            add_text_of(items[first]);
        }
        bytes_.append(')');
        if (with_vertices_)
            for (Index i : items) add_vertices_of(i);
    }
    void push() {
        NLC2_ASSERT(height_ + 1 < starts_.size());
        starts_[++height_] = {bytes_.size(), vertices_.size()};
    }

    void pop() {
        NLC2_ASSERT(height_ > 0);
        bytes_.truncate(starts_[--height_].byte);
        vertices_.resize(starts_[height_].vertex);
    }

    // Replaces all texts from `first` on by the top one.
    void sink(Index first) {
        NLC2_ASSERT(first < height_);
        const Index top = height_ - 1;
        if (first == top) return;
        Buffer::copy(bytes_.data() + starts_[first].byte, bytes(top), length(top));
        bytes_.truncate(starts_[first].byte + length(top));
        if (with_vertices_)
            vertices_.erase(vertices_.begin() + static_cast<std::ptrdiff_t>(starts_[first].vertex),
                            vertices_.begin() + static_cast<std::ptrdiff_t>(starts_[top].vertex));
        height_ = first;
        push();
    }

    // Records that an automorphism takes one text to an equal one, leaf by leaf.
    void identify(Index i, Index j) {
        NLC2_ASSERT(group_ != nullptr && compare(i, j) == 0 && vertices(i).size() == vertices(j).size());
        for (std::size_t k = 0; k < vertices(i).size(); ++k)
            group_->orbits.join(vertices(i)[k], vertices(j)[k]);
    }

private:
    // Records that k equal texts can be permuted in all k! ways.
    void record_permutations(std::span<const Index> run) {
        for (std::size_t k = 1; k < run.size(); ++k) {
            group_->factors.push_back(static_cast<Vertex>(k + 1));
            identify(run[0], run[k]);
        }
        group_->generate_permutations(run.size(), [&](std::size_t k) { return vertices(run[k]); });
    }

    // The offsets at which a text starts in `bytes_` and in `vertices_`.
    struct Start {
        std::size_t byte, vertex;
    };

    Buffer bytes_;
    std::vector<Vertex> vertices_;
    std::vector<Start> starts_;
    Index height_ = 0;
    bool with_vertices_ = false;
    AutomorphismGroup* group_ = nullptr;
};

}  // namespace nlc2

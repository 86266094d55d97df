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

    // Vertices are kept track of only on request. A `group` needs them.
    void reset(Vertex n, bool with_vertices, AutomorphismGroup* group) {
        with_vertices_ = with_vertices;
        group_ = group;
        height_ = 0;
        bytes_.truncate(0);
        vertices_.clear();
        // The children of a prime node, its best tree so far, the ends of another, and one text being composed.
        if (starts_.size() < 2 * std::size_t{n} + 3) starts_.resize(2 * std::size_t{n} + 3);
        starts_[0] = {};
    }

    Index height() const { return height_; }
    std::size_t length(Index i) const { return starts_[i + 1].byte - starts_[i].byte; }
    const char* bytes(Index i) const { return bytes_.data() + starts_[i].byte; }
    bool is_plain(Index i) const { return length(i) == 1 && *bytes(i) == 'v'; }
    std::span<const Vertex> vertices(Index i) const {
        return {vertices_.data() + starts_[i].vertex, vertices_.data() + starts_[i + 1].vertex};
    }

    // The order of texts: negative, zero or positive.
    int compare(Index i, Index j) const {
        if (length(i) != length(j)) return length(i) < length(j) ? -1 : 1;
        return length(i) == 1 ? *bytes(i) - *bytes(j) : std::memcmp(bytes(i), bytes(j), length(i));
    }

    // Composing the next text. `push` ends it.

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
    // Runs of equal texts get a count. If they are `interchangeable`, any permutation of a run is a symmetry.
    void add_list(std::span<const Index> items, bool interchangeable) {
        bytes_.append('(');
        for (std::size_t first = 0, end; first < items.size(); first = end) {
            for (end = first + 1; end < items.size() && compare(items[first], items[end]) == 0; ++end)
                if (interchangeable && group_) {
                    group_->factors.push_back(static_cast<Vertex>(end + 1 - first));
                    identify(items[first], items[end]);
                }
            if (end - first > 1) bytes_.append_number(end - first);
            add_text_of(items[first]);
        }
        bytes_.append(')');
        if (with_vertices_)
            for (Index i : items) add_vertices_of(i);
    }
    void push() { starts_[++height_] = {bytes_.size(), vertices_.size()}; }

    void pop() {
        bytes_.truncate(starts_[--height_].byte);
        vertices_.resize(starts_[height_].vertex);
    }

    // The top text replaces all from `first` on.
    void sink(Index first) {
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
        for (std::size_t k = 0; k < vertices(i).size(); ++k) group_->orbits.join(vertices(i)[k], vertices(j)[k]);
    }

private:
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

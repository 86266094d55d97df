// The search tree of a graph of up to 64 vertices, refined in rounds with a lane for each vertex.
#pragma once

#include <array>

#include "labeller/search_tree.hpp"
#include "labeller/simd.hpp"

namespace nlc2::labeller {

constexpr Vertex small_limit = word_bits;

// The weight of a cell, by its start. Each entry holds the weight twice, because one load can broadcast 32
// bits but not 16.
constexpr std::array<std::uint32_t, small_limit> doubled_weights = [] {
    std::array<std::uint32_t, small_limit> weights{};
    std::uint32_t power = 1;
    for (std::uint32_t& weight : weights) {
        weight = power << 16 | power;
        power = power * 331 % 1021;
    }
    return weights;
}();

// A SearchTree for graphs of up to `capacity` vertices. It holds a partition as the start of each vertex's
// cell, with 0 in the lanes from n on.
template <Vertex capacity>
class SmallTree {
public:
    SmallTree(const WordGraph& graph, const Vertex* colour, Watch& watch) : n_(graph.n), watch_(watch) {
        NLC2_ASSERT(n_ <= capacity);
        for (Vertex k = 0; k < width; ++k) in_use_[k] = spread(graph.vertices() >> k * lane_count);
        for (Vertex v = 0; v < n_; ++v)
            for (Vertex k = 0; k < width; ++k) rows_[v][k] = spread(graph.rows[v] >> k * lane_count);
        LanePartition& root = path_[0];
        std::fill_n(root.cell_of, capacity, Lane{0});
        root.total = 0;
        if (colour) {
            alignas(Lanes) Lane keys[capacity] = {};
            for (Vertex v = 0; v < n_; ++v) keys[v] = static_cast<Lane>(colour[v]);
            rank(keys, root);
        }
        refine(root, [](Vertex, Lanes) { return true; });
    }

    Vertex size() const { return n_; }

    Target visit(const Target*) {
        const LanePartition& partition = path_[depth_];
        if (partition.total == discrete_total()) {
            for (Vertex v = 0; v < n_; ++v) order_[partition.cell_of[v]] = v;
            rows_known_ = false;
            return {n_, 0};
        }
        Word starts = 0;
        for (Vertex v = 0; v < n_; ++v) starts |= bit(partition.cell_of[v]);
        // The target is the first largest cell. Each step keeps the starts of the cells that reach one
        // position further.
        Word inner = ~starts & first_bits(n_);
        Vertex size = 1;
        while (true) {
            inner >>= 1;
            const Word longer = starts & inner;
            if (longer == 0) break;
            starts = longer;
            ++size;
        }
        return {lowest(starts) + size - 1, size};
    }

    Vertex least_member(Target target) const { return lowest(members(target)); }

    void list_members(Target target, Vertex* out) const {
        for (Vertex v : Members{members(target)}) *out++ = v;
    }

    bool descend(Target target, Vertex vertex, Trace& trace) {
        NLC2_ASSERT(depth_ + 1 < capacity && (members(target) & bit(vertex)) != 0);
        const LanePartition& parent = path_[depth_];
        LanePartition& child = path_[++depth_];
        const Lanes step = broadcast(static_cast<Lane>(target.size - 1));
        for (Vertex first = 0; first < capacity; first += lane_count)
            store(child.cell_of + first,
                  load(parent.cell_of + first) + (step & spread(bit(vertex) >> first)));
        child.total = parent.total + target.size - 1;
        watch_.spend(std::size_t{n_} * capacity / 4);
        return refine(child, [&](Vertex starts, Lanes squares) {
            return trace.keeps_up(Trace::pair(starts, total(squares)));
        });
    }

    void ascend(Vertex depth) { depth_ = depth; }

    const Vertex* leaf_order() const { return order_; }
    AutomorphismGroup* leaf_group() const { return nullptr; }
    const Vertex* kept_order() const { return kept_order_; }

    std::strong_ordering compare_leaf() {
        renumber_rows();
        const auto [own, kept] = std::mismatch(leaf_rows_, leaf_rows_ + n_, kept_rows_);
        return own == leaf_rows_ + n_ ? std::strong_ordering::equal : *own <=> *kept;
    }

    void keep_leaf() {
        if (!rows_known_) renumber_rows();
        std::memcpy(kept_rows_, leaf_rows_, sizeof kept_rows_);
        std::memcpy(kept_order_, order_, sizeof kept_order_);
    }

private:
    static constexpr Vertex width = capacity / lane_count;
    static constexpr Vertex lane_bits = 16;

    struct LanePartition {
        alignas(Lanes) Lane cell_of[capacity];
        // The sum of `cell_of`. Every split raises it, so it tells whether a round split anything.
        Vertex total;
    };

    Vertex discrete_total() const { return n_ * (n_ - 1) / 2; }

    Word members(Target target) const {
        Word set = 0;
        for (Vertex first = 0; first < capacity; first += lane_count)
            set |= lanes_equal(load(path_[depth_].cell_of + first), static_cast<Lane>(target.start()))
                   << first;
        return set & first_bits(n_);
    }

    // Makes the partition by key: each vertex's cell starts at the number of lesser keys. Keys are compared
    // as signed numbers.
    void rank(const Lane* keys, LanePartition& partition) const {
        Lanes own[width], less[width] = {};
        for (Vertex k = 0; k < width; ++k) own[k] = load(keys + k * lane_count);
        for (Vertex v = 0; v < n_; ++v)
            for (Vertex k = 0; k < width; ++k) less[k] -= greater(own[k], broadcast(keys[v]));
        Lanes sum = {};
        for (Vertex k = 0; k < width; ++k) {
            store(partition.cell_of + k * lane_count, less[k] & in_use_[k]);
            sum += less[k] & in_use_[k];
        }
        partition.total = total(sum);
    }

    // Refines in rounds, as docs/labeller.md defines them. Returns false as soon as `keeps_up` refuses a
    // round's entry for the trace.
    template <class KeepsUp>
    bool refine(LanePartition& partition, KeepsUp keeps_up) const {
        using Pairs = std::uint32_t __attribute__((vector_size(sizeof(Lanes))));
        while (partition.total < discrete_total()) {
            Lanes sums[width] = {};
            for (Vertex v = 0; v < n_; ++v) {
                const Lanes weight = Lanes(Pairs{} + doubled_weights[partition.cell_of[v]]);
                for (Vertex k = 0; k < width; ++k) sums[k] += rows_[v][k] & weight;
            }
            alignas(Lanes) Lane keys[capacity];
            Lanes squares = {};
            for (Vertex k = 0; k < width; ++k) {
                const Lanes key = load(partition.cell_of + k * lane_count) << 10 | (sums[k] & 1023);
                squares += key * key;
                store(keys + k * lane_count, key ^ 0x8000);  // This makes the signed order the unsigned one.
            }
            const Vertex before = partition.total;
            rank(keys, partition);
            NLC2_ASSERT(partition.total >= before);
            if (!keeps_up(partition.total, squares)) return false;
            if (partition.total == before) break;
        }
        return true;
    }

    // Computes the adjacency rows under the leaf's order. The matrix is symmetric, so the rows at 16
    // positions give every vertex a slice of 16 bits of its own renumbered row.
    void renumber_rows() {
        alignas(Lanes) Lane slices[capacity / lane_bits][capacity];
        for (Vertex first = 0; first < capacity; first += lane_bits) {
            Lanes slice[width] = {};
            // A lane of `rows_` is -1 for an edge, so each step shifts the slice left and adds that bit.
            for (Vertex position = std::min(n_, first + lane_bits); position-- > first;)
                for (Vertex k = 0; k < width; ++k) slice[k] += slice[k] - rows_[order_[position]][k];
            std::memcpy(slices[first / lane_bits], slice, sizeof slice);
        }
        for (Vertex position = 0; position < n_; ++position) {
            Word row = 0;
            for (Vertex first = 0; first < capacity; first += lane_bits)
                row |= Word{slices[first / lane_bits][order_[position]]} << first;
            leaf_rows_[position] = row;
        }
        rows_known_ = true;
    }

    const Vertex n_;
    Watch& watch_;
    Vertex depth_ = 0;
    bool rows_known_ = false;
    Lanes in_use_[width];
    Lanes rows_[capacity][width];
    LanePartition path_[capacity];
    Vertex order_[capacity], kept_order_[capacity];
    Word leaf_rows_[capacity], kept_rows_[capacity];
};

}  // namespace nlc2::labeller

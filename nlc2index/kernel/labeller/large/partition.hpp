// An ordered partition that is refined until equitable, one splitter at a time, and can be undone.
#pragma once

#include "labeller/large/adjacency.hpp"
#include "labeller/search_tree.hpp"

namespace nlc2::labeller {

// A cell is a run of positions, and is named by the first of them. A vertex is "settled" if it is alone in
// its cell.
class Partition {
public:
    explicit Partition(Watch& watch) : watch_(watch) {}

    // Makes the partition by colour and degree. The graph must outlive the search, and may gain a form
    // meanwhile.
    void start(const Adjacency& graph, const Vertex* colour);
    // Refines the partition that `start` made, which gives the root's.
    void refine_root();
    // Moves a vertex to a cell of its own and refines. If the trace falls behind, `undo` must come next.
    bool individualise(Vertex vertex, Trace& trace);
    // Merges cells until only the oldest splits are left.
    void undo(std::size_t split_count);

    std::size_t split_count() const { return split_count_; }
    // Returns the cell that a split made, by the split's number.
    Vertex split_at(std::size_t index) const { return splits_[index]; }
    std::size_t degree_sum() const { return degree_sum_; }
    Vertex unsettled_count() const { return unsettled_count_; }
    bool is_discrete() const { return unsettled_count_ == 0; }
    bool is_settled(Vertex v) const { return !(unsettled_[v / word_bits] & bit(v)); }
    const Vertex* vertex_at() const { return vertex_at_.data(); }
    Vertex cell_of(Vertex v) const { return vertices_[v].cell; }
    Vertex size_of(Vertex cell) const { return cells_[cell].size; }
    std::span<const Vertex> members(Vertex cell) const { return {vertex_at() + cell, size_of(cell)}; }

private:
    struct VertexState {
        Vertex cell, position;
    };
    struct CellState {
        Vertex size;
        Vertex touched;  // how many of its vertices have a neighbour in the splitter
    };
    // The cells that wait to be splitters, first in and first out. A cell is queued only when a new cell is
    // made, so n places are enough for one refinement.
    struct Queue {
        std::vector<Vertex> cells;
        Vertex *head = nullptr, *tail = nullptr;

        bool empty() const { return head == tail; }
        void clear() { head = tail = cells.data(); }
    };

    // The ways to count each vertex's neighbours in a splitter.
    enum class Counting { by_lists, by_rows, by_intersection, by_sums };

    void sort_by_colour_and_degree(const Vertex* colour);
    void enqueue(Vertex cell);
    bool refine(Trace* trace);
    Counting cheapest_counting(std::size_t splitter_size, bool at_root) const;
    void count_by_lists(std::span<const Vertex> splitter);
    void count_by_rows(std::span<const Vertex> splitter);
    void count_by_intersection(std::span<const Vertex> splitter);
    template <class Visit>
    void for_each_unsettled(const Word* set, Visit visit) const;
    Vertex* touch(Vertex v, Vertex* next_cell);
    template <class Split>
    bool split_touched(Vertex* cells_end, Split split_cell);
    bool split_by_single(Vertex splitter, Trace* trace);
    bool split_by_cell(Vertex splitter, Trace* trace);
    bool split_by_sums(std::span<const Vertex> splitter, Trace* trace);
    bool split_by_sum(Vertex cell, Trace* trace);
    bool split_in_two(Vertex cell, std::span<const Vertex> touched, Vertex count, Trace* trace);
    bool split(Vertex cell, std::span<Vertex> touched, Trace* trace);
    void enqueue_pieces(Vertex cell, Vertex end);
    void sort_by_count(std::span<Vertex> vertices, Vertex least, Vertex greatest);
    void split_off(Vertex start, std::span<const Vertex> vertices);
    void settle_if_single(Vertex cell);
    void unsettle_if_single(Vertex cell);

    Watch& watch_;
    const Adjacency* graph_ = nullptr;
    Vertex n_ = 0;
    std::size_t degree_sum_ = 0;
    std::vector<Vertex> vertex_at_;
    std::vector<VertexState> vertices_;
    std::vector<CellState> cells_;
    std::vector<Vertex> splits_;  // the start of each cell that was split off, oldest first
    std::size_t split_count_ = 0;
    std::vector<Word> unsettled_;  // the vertices in cells of two or more
    Vertex unsettled_count_ = 0;

    Queue singles_, others_;
    // For each cell, whether it is in a queue. These are not bytes, because the compiler must assume that a
    // store to a byte changes every pointer here.
    std::vector<std::uint16_t> waiting_;

    std::vector<Vertex> count_of_;  // neighbours in the splitter; 0 between splitters
    std::vector<Vertex> touched_;   // the vertices whose count is not 0
    Vertex touched_count_ = 0;
    std::vector<Vertex> touched_at_;  // the touched vertices of each cell, from the cell's start on
    std::vector<Vertex> touched_cells_;
    std::vector<Word> splitter_bits_;
    std::vector<std::uint8_t> sum_of_;  // by vertex, the counts that `sum_rows` found
    std::vector<Vertex> tally_, sorted_;
};

}  // namespace nlc2::labeller

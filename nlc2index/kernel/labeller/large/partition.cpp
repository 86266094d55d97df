#include "labeller/large/partition.hpp"

#include <numeric>
#include <utility>

#include "labeller/large/row_sums.hpp"

namespace nlc2::labeller {

namespace {

constexpr std::size_t insertion_sort_limit = 12;

template <class Key>
void sort_by(std::span<Vertex> items, Key key) {
    if (items.size() > insertion_sort_limit) {
        std::ranges::sort(items, {}, key);
        return;
    }
    for (std::size_t next = 1; next < items.size(); ++next) {
        const Vertex item = items[next];
        std::size_t hole = next;
        for (; hole > 0 && key(item) < key(items[hole - 1]); --hole) items[hole] = items[hole - 1];
        items[hole] = item;
    }
}

// Writes the items to `out`, in a stable order by keys that are below `range`.
template <class Key>
void counting_sort(std::span<const Vertex> items, Vertex* out, Vertex range, std::vector<Vertex>& tally,
                   Key key) {
    tally.assign(range, 0);
    for (Vertex item : items) ++tally[key(item)];
    std::exclusive_scan(tally.begin(), tally.end(), tally.begin(), Vertex{0});
    for (Vertex item : items) out[tally[key(item)]++] = item;
}

}  // namespace

void Partition::start(const Adjacency& graph, const Vertex* colour) {
    graph_ = &graph;
    n_ = graph.n;
    for (auto* scratch :
         {&vertex_at_, &splits_, &count_of_, &touched_, &touched_at_, &touched_cells_, &sorted_})
        make_room(*scratch, std::size_t{n_} + 1);
    make_room(vertices_, n_);
    make_room(cells_, n_);
    std::fill_n(cells_.begin(), n_, CellState{0, 0});
    waiting_.assign(n_, false);
    unsettled_.assign((std::size_t{n_} + word_bits - 1) / word_bits, ~Word{0});
    unsettled_.back() = first_bits((n_ - 1) % word_bits + 1);
    unsettled_count_ = n_;
    split_count_ = 0;
    for (Queue* queue : {&singles_, &others_}) {
        make_room(queue->cells, n_);
        queue->clear();
    }

    sort_by_colour_and_degree(colour);
    for (Vertex cell = 0; cell < n_; cell += size_of(cell)) settle_if_single(cell);
}

void Partition::refine_root() {
    Vertex largest = 0;
    for (Vertex cell = 0; cell < n_; cell += size_of(cell))
        if (size_of(cell) > size_of(largest)) largest = cell;
    for (Vertex cell = 0; cell < n_; cell += size_of(cell))
        if (cell != largest) enqueue(cell);
    refine(nullptr);
}

// Makes a cell for each pair of a colour and a degree. Meanwhile `count_of_` holds the degrees.
void Partition::sort_by_colour_and_degree(const Vertex* colour) {
    const auto degree_of = [&](Vertex v) { return count_of_[v]; };
    const auto colour_of = [&](Vertex v) { return colour ? colour[v] : 0; };
    degree_sum_ = 0;
    for (Vertex v = 0; v < n_; ++v) {
        count_of_[v] = graph_->degree(v);
        degree_sum_ += count_of_[v];
        vertex_at_[v] = v;
    }
    counting_sort({vertex_at(), n_}, sorted_.data(), n_, tally_, degree_of);
    counting_sort({sorted_.data(), n_}, vertex_at_.data(), n_, tally_, colour_of);
    for (Vertex position = 0, cell = 0; position < n_; ++position) {
        const Vertex v = vertex_at_[position], first = vertex_at_[cell];
        if (degree_of(v) != degree_of(first) || colour_of(v) != colour_of(first)) cell = position;
        vertices_[v] = {cell, position};
        ++cells_[cell].size;
    }
    std::fill_n(count_of_.begin(), n_, 0);
    watch_.spend(16 * std::size_t{n_});
}

bool Partition::individualise(Vertex vertex, Trace& trace) {
    NLC2_ASSERT(!is_settled(vertex));
    const Vertex cell = cell_of(vertex);
    --cells_[cell].size;
    const Vertex last = cell + size_of(cell);
    split_off(last, {&vertex, 1});
    settle_if_single(cell);
    enqueue(last);
    return refine(&trace);
}

void Partition::undo(std::size_t split_count) {
    while (split_count_ > split_count) {
        const Vertex piece = splits_[--split_count_];
        const Vertex cell = cell_of(vertex_at_[piece - 1]);
        NLC2_ASSERT(cell + size_of(cell) == piece);
        unsettle_if_single(piece);
        unsettle_if_single(cell);
        for (Vertex v : members(piece)) vertices_[v].cell = cell;
        cells_[cell].size += size_of(piece);
    }
}

inline void Partition::settle_if_single(Vertex cell) {
    const Vertex v = vertex_at_[cell];
    const bool single = size_of(cell) == 1;
    unsettled_[v / word_bits] &= ~(bit(v) & all_if(single));
    unsettled_count_ -= single;
}

inline void Partition::unsettle_if_single(Vertex cell) {
    const Vertex v = vertex_at_[cell];
    unsettled_[v / word_bits] |= bit(v);
    unsettled_count_ += size_of(cell) == 1;
}

template <class Visit>
inline void Partition::for_each_unsettled(const Word* set, Visit visit) const {
    for (Vertex k = 0; k < unsettled_.size(); ++k)
        for (Vertex offset : Members{set[k] & unsettled_[k]}) visit(k * word_bits + offset);
}

inline void Partition::enqueue(Vertex cell) {
    Queue& queue = size_of(cell) == 1 ? singles_ : others_;
    NLC2_ASSERT(!waiting_[cell] && queue.tail < queue.cells.data() + n_);
    waiting_[cell] = true;
    *queue.tail++ = cell;
}

// Splits cells by the waiting splitters until the partition is equitable. Returns false if the trace falls
// behind first. Either way it leaves the queues empty.
bool Partition::refine(Trace* trace) {
    bool keeps_up = true;
    while (keeps_up && !is_discrete() && !(singles_.empty() && others_.empty())) {
        Queue& queue = singles_.empty() ? others_ : singles_;
        const Vertex splitter = *queue.head++;
        waiting_[splitter] = false;
        keeps_up = size_of(splitter) == 1 ? split_by_single(splitter, trace) : split_by_cell(splitter, trace);
    }
    for (Queue* queue : {&singles_, &others_}) {
        for (; !queue->empty(); ++queue->head) waiting_[*queue->head] = false;
        queue->clear();
    }
    return keeps_up;
}

// Returns the cheapest way to count that the graph's forms allow. The costs are in rough processor cycles.
inline Partition::Counting Partition::cheapest_counting(std::size_t splitter_size, bool at_root) const {
    if (!graph_->matrix) return Counting::by_lists;
    constexpr std::size_t impossible = ~std::size_t{0};
    const std::size_t words = unsettled_.size(), degree = degree_sum_ / n_ + 1;
    const std::size_t by_lists = graph_->lists ? splitter_size * 2 * degree : impossible;
    const std::size_t by_rows = splitter_size * (4 * words + 3 * degree * unsettled_count_ / n_);
    const std::size_t by_intersection = unsettled_count_ * (words + 4);
    // Sums gain most where a trace may stop the refinement early, which it never does at the root.
    const bool may_sum = !at_root && splitter_size <= most_summed_rows;
    const std::size_t by_sums = may_sum ? splitter_size * 2 * words + n_ : impossible;
    const std::size_t least = std::min({by_lists, by_rows, by_intersection, by_sums});
    watch_.spend(least);
    if (least == by_lists) return Counting::by_lists;
    if (least == by_sums) return Counting::by_sums;
    return least == by_rows ? Counting::by_rows : Counting::by_intersection;
}

inline void Partition::count_by_lists(std::span<const Vertex> splitter) {
    Vertex *const count_of = count_of_.data(), *next = touched_.data();
    std::size_t work = 0;
    for (Vertex v : splitter) {
        const std::span<const Vertex> neighbours = graph_->lists->neighbours(v);
        work += neighbours.size() + 1;
        for (Vertex u : neighbours) {
            *next = u;
            next += count_of[u]++ == 0;
        }
    }
    touched_count_ = static_cast<Vertex>(next - touched_.data());
    watch_.spend(8 * work);
}

void Partition::count_by_rows(std::span<const Vertex> splitter) {
    Vertex *const count_of = count_of_.data(), *next = touched_.data();
    for (Vertex v : splitter)
        for_each_unsettled(graph_->matrix->row(v), [&](Vertex u) {
            *next = u;
            next += count_of[u]++ == 0;
        });
    touched_count_ = static_cast<Vertex>(next - touched_.data());
}

void Partition::count_by_intersection(std::span<const Vertex> splitter) {
    const std::size_t words = unsettled_.size();
    splitter_bits_.assign(words, 0);
    for (Vertex v : splitter) splitter_bits_[v / word_bits] |= bit(v);
    Vertex* next = touched_.data();
    for_each_unsettled(unsettled_.data(), [&](Vertex u) {
        const Word* row = graph_->matrix->row(u);
        Vertex shared = 0;
        for (std::size_t k = 0; k < words; ++k) shared += count(row[k] & splitter_bits_[k]);
        count_of_[u] = shared;
        *next = u;
        next += shared != 0;
    });
    touched_count_ = static_cast<Vertex>(next - touched_.data());
}

// Notes that v has a neighbour in the splitter, unless v is alone in its cell. If v is the first such vertex
// of its cell, the cell is added to the list that ends at `next_cell`. Returns the new end of that list. It
// always writes and only sometimes advances, to avoid branches.
inline Vertex* Partition::touch(Vertex v, Vertex* next_cell) {
    const Vertex cell = cell_of(v);
    const auto [size, earlier] = cells_[cell];
    *next_cell = cell;
    touched_at_[cell + earlier] = v;
    cells_[cell].touched = earlier + (size > 1);
    return next_cell + ((size > 1) & (earlier == 0));
}

// Splits the touched cells in order of position. Once the trace has fallen behind, it only clears their
// counts.
template <class Split>
inline bool Partition::split_touched(Vertex* cells_end, Split split_cell) {
    const std::span<Vertex> cells(touched_cells_.data(), cells_end);
    sort_by(cells, std::identity{});
    bool keeps_up = true;
    for (Vertex cell : cells) {
        const std::span<Vertex> touched(touched_at_.data() + cell, std::exchange(cells_[cell].touched, 0));
        keeps_up = keeps_up && split_cell(cell, touched);
    }
    return keeps_up;
}

// Splits every cell by adjacency to one vertex. Most splitters are single vertices, and they need no
// counting.
inline bool Partition::split_by_single(Vertex splitter, Trace* trace) {
    const Vertex vertex = vertex_at_[splitter];
    Vertex* next_cell = touched_cells_.data();
    const auto touch_vertex = [&](Vertex v) { next_cell = touch(v, next_cell); };
    if (graph_->matrix)
        for_each_unsettled(graph_->matrix->row(vertex), touch_vertex);
    else
        graph_->lists->for_each_neighbour(vertex, touch_vertex);
    watch_.spend(4 * graph_->work(vertex));
    return split_touched(next_cell,
                         [&](Vertex cell, auto touched) { return split_in_two(cell, touched, 1, trace); });
}

inline bool Partition::split_by_cell(Vertex splitter, Trace* trace) {
    switch (cheapest_counting(size_of(splitter), trace == nullptr)) {
        case Counting::by_sums: return split_by_sums(members(splitter), trace);
        case Counting::by_lists: count_by_lists(members(splitter)); break;
        case Counting::by_rows: count_by_rows(members(splitter)); break;
        case Counting::by_intersection: count_by_intersection(members(splitter)); break;
    }
    const std::span<const Vertex> counted(touched_.data(), touched_count_);
    Vertex* next_cell = touched_cells_.data();
    for (Vertex v : counted) next_cell = touch(v, next_cell);
    const auto split_cell = [&](Vertex cell, auto touched) { return split(cell, touched, trace); };
    const bool keeps_up = split_touched(next_cell, split_cell);
    for (Vertex v : counted) count_of_[v] = 0;
    return keeps_up;
}

// Splits every cell by a splitter that touches much of the graph. Going through all cells is then cheaper
// than listing the touched ones, and can stop at the first that falls behind.
bool Partition::split_by_sums(std::span<const Vertex> splitter, Trace* trace) {
    make_room(sum_of_, graph_->matrix->stride * word_bits);
    sum_rows(*graph_->matrix, splitter, sum_of_.data());
    for (Vertex cell = 0, end; cell < n_; cell = end) {
        end = cell + size_of(cell);
        if (size_of(cell) > 1 && !split_by_sum(cell, trace)) return false;
    }
    return true;
}

// Splits a cell by `sum_of_`, with a counting sort of the whole cell, and queues its pieces.
inline bool Partition::split_by_sum(Vertex cell, Trace* trace) {
    const Vertex size = size_of(cell);
    Vertex *const vertices = sorted_.data(), *const sums = touched_.data();
    Vertex least = most_summed_rows, greatest = 0;
    for (Vertex k = 0; k < size; ++k) {
        sums[k] = sum_of_[vertex_at_[cell + k]];
        least = std::min(least, sums[k]);
        greatest = std::max(greatest, sums[k]);
    }
    if (least == greatest) return true;

    // The pieces are all compared with the best trace before any vertex moves.
    Vertex size_with[most_summed_rows + 1], start_with[most_summed_rows + 1];  // by sum
    std::fill(size_with + least, size_with + greatest + 1, 0);
    for (Vertex sum : std::span(sums, size)) ++size_with[sum];
    for (Vertex sum = least, start = cell; sum <= greatest; start += size_with[sum++]) {
        start_with[sum] = start;
        if (sum == least || size_with[sum] == 0) continue;
        if (trace && !trace->keeps_up(Trace::pair(start, sum))) return false;
    }

    std::copy_n(vertex_at() + cell, size, vertices);
    for (Vertex sum = least; sum <= greatest; ++sum)
        if (size_with[sum] != 0) cells_[start_with[sum]].size = size_with[sum];
    for (Vertex k = 0; k < size; ++k) {
        const Vertex start = start_with[sums[k]], position = start + --size_with[sums[k]];
        vertex_at_[position] = vertices[k];
        vertices_[vertices[k]] = {start, position};
    }
    for (Vertex start = cell; start < cell + size; start += size_of(start)) {
        settle_if_single(start);
        if (start > cell) splits_[split_count_++] = start;
    }
    enqueue_pieces(cell, cell + size);
    return true;
}

// Does the work of `split` where every touched vertex has the same count.
inline bool Partition::split_in_two(Vertex cell, std::span<const Vertex> touched, Vertex count,
                                    Trace* trace) {
    const Vertex untouched = size_of(cell) - static_cast<Vertex>(touched.size()), start = cell + untouched;
    if (untouched == 0) return true;
    if (trace && !trace->keeps_up(Trace::pair(start, count))) return false;
    cells_[cell].size = untouched;
    split_off(start, touched);
    settle_if_single(cell);
    // A waiting cell stays in its queue, so the new piece joins it. Otherwise the smaller piece is enough.
    const bool queue_new_piece = waiting_[cell] | (untouched >= touched.size());
    enqueue(queue_new_piece ? start : cell);
    return true;
}

// Splits a cell by count, and queues its pieces. The time taken depends only on the number of touched
// vertices.
inline bool Partition::split(Vertex cell, std::span<Vertex> touched, Trace* trace) {
    NLC2_ASSERT(!touched.empty() && touched.size() <= size_of(cell));
    Vertex least = count_of_[touched[0]], greatest = least;
    for (Vertex v : touched.subspan(1)) {
        least = std::min(least, count_of_[v]);
        greatest = std::max(greatest, count_of_[v]);
    }
    if (least == greatest) return split_in_two(cell, touched, least, trace);
    sort_by_count(touched, least, greatest);
    const Vertex end = cell + size_of(cell), untouched_end = end - static_cast<Vertex>(touched.size());

    // The pieces are all compared with the best trace before any vertex moves.
    Vertex* const starts = sorted_.data();
    Vertex pieces = untouched_end > cell;
    starts[0] = cell;
    for (Vertex index = 0, previous = 0; previous < greatest; ++index) {
        const Vertex count = count_of_[touched[index]];
        if (count == previous) continue;
        previous = count;
        const Vertex start = untouched_end + index;
        starts[pieces++] = start;
        if (trace && start > cell && !trace->keeps_up(Trace::pair(start, count))) return false;
    }
    starts[pieces] = end;

    cells_[cell].size = starts[1] - cell;
    for (Vertex piece = 1; piece < pieces; ++piece) {
        const Vertex start = starts[piece];
        split_off(start, touched.subspan(start - untouched_end, starts[piece + 1] - start));
    }
    settle_if_single(cell);
    enqueue_pieces(cell, end);
    return true;
}

// Queues the pieces of a cell that has just been split, and that reached as far as `end`.
inline void Partition::enqueue_pieces(Vertex cell, Vertex end) {
    Vertex largest = cell;
    for (Vertex start = cell; start < end; start += size_of(start))
        if (size_of(start) > size_of(largest)) largest = start;
    // Counts in one piece follow from those in the others and in the whole (Hopcroft).
    const Vertex spared = waiting_[cell] ? cell : largest;
    for (Vertex start = cell; start < end; start += size_of(start))
        if (start != spared) enqueue(start);
}

void Partition::sort_by_count(std::span<Vertex> vertices, Vertex least, Vertex greatest) {
    const auto key = [&](Vertex v) { return count_of_[v] - least; };
    if (vertices.size() <= insertion_sort_limit || greatest - least > 4 * vertices.size())
        return sort_by(vertices, key);
    counting_sort(vertices, sorted_.data(), greatest - least + 1, tally_, key);
    std::copy_n(sorted_.begin(), vertices.size(), vertices.begin());
}

// Makes a cell of these vertices at `start`, and moves the vertices that stood there to the places that they
// leave.
inline void Partition::split_off(Vertex start, std::span<const Vertex> vertices) {
    NLC2_ASSERT(start > 0 && !vertices.empty() && start + vertices.size() <= n_ && split_count_ < n_);
    Vertex position = start;
    for (Vertex v : vertices) {
        const Vertex displaced = vertex_at_[position], vacated = vertices_[v].position;
        vertex_at_[vacated] = displaced;
        vertices_[displaced].position = vacated;
        vertex_at_[position] = v;
        vertices_[v] = {start, position++};
    }
    cells_[start].size = position - start;
    settle_if_single(start);
    splits_[split_count_++] = start;
}

}  // namespace nlc2::labeller

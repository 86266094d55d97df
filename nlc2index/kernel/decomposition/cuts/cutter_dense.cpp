// The cutter for a graph that is held as a bit matrix.
#include "decomposition/cuts/cutter.hpp"

namespace nlc2 {

using Dense = Cutter<BitMatrix>;

Dense::Cutter(const BitMatrix& graph, Watch& watch) : graph_(graph), watch_(watch) {
    for (Bits* set : {&chosen_, &current_, &not_below_, &not_above_, &pending_, &gathered_})
        *set = empty_set();
}

void Dense::choose(std::span<Vertex> set) {
    set_ = set;
    std::ranges::fill(chosen_, 0);
    for (Vertex v : set) insert(chosen_, v);
    watch_.spend(set.size());
}

// Moves the heads of one tail from `open` to `pending_`, and counts them.
Vertex Dense::spread(const Arcs<const Word*>& arcs, Vertex tail, Bits& open) {
    const bool one = has(arcs.tail_ones, tail);
    const Word flip_twos = all_if(joins(arcs.relation, one, false));
    const Word flip_ones = all_if(joins(arcs.relation, one, true)) ^ flip_twos;
    const Word *row = graph_.row(tail), *heads = arcs.head_ones;
    Word *left = open.data(), *pending = pending_.data();
    Vertex total = 0;
    for (std::size_t k = 0, stride = graph_.stride; k < stride; k += 4) {
        Word found[4];
        for (int j = 0; j < 4; ++j)
            found[j] = (row[k + j] ^ flip_twos ^ (flip_ones & heads[k + j])) & left[k + j];
        if ((found[0] | found[1] | found[2] | found[3]) == 0) continue;
        for (int j = 0; j < 4; ++j) {
            left[k + j] ^= found[j];
            pending[k + j] |= found[j];
            total += count(found[j]);
        }
    }
    return total;
}

// Replaces `pending_` by its heads, found by asking each vertex of `open`, and counts them.
Vertex Dense::gather(const Arcs<const Word*>& arcs, Bits& open) {
    std::ranges::fill(gathered_, 0);
    Vertex total = 0;
    for_each_member(open, [&](Vertex head) {
        const bool one = has(arcs.head_ones, head);
        const Word* row = graph_.row(head);
        for (std::size_t k = 0; k < graph_.stride; ++k)
            if ((row[k] ^ expected(reversed(arcs.relation), one, arcs.tail_ones[k])) & pending_[k]) {
                insert(gathered_, head);
                ++total;
                break;
            }
        watch_.spend(graph_.stride);
    });
    for (std::size_t k = 0; k < graph_.stride; ++k) open[k] ^= gathered_[k];
    pending_.swap(gathered_);
    return total;
}

// Leaves in `open` the vertices of `within` that cannot be reached from `from`, and counts them. `size` is
// the size of `within`. Once a few tails have found no new head, it switches to `gather` whenever fewer
// vertices are open than are waiting.
Vertex Dense::reach(const Arcs<const Word*>& arcs, Vertex from, const Bits& within, Vertex size, Bits& open) {
    constexpr int patience = 2;
    NLC2_ASSERT(size != 0 && has(within.data(), from));
    open = within;
    erase(open, from);
    std::ranges::fill(pending_, 0);
    insert(pending_, from);
    Vertex left = size - 1, waiting = 1;
    std::size_t cursor = from / word_bits;
    for (int idle = 0; waiting != 0 && left != 0;) {
        if (idle >= patience && left < waiting) {
            waiting = gather(arcs, open);
            left -= waiting;
            continue;
        }
        while (pending_[cursor] == 0) cursor = cursor + 1 == graph_.stride ? 0 : cursor + 1;
        const auto tail = static_cast<Vertex>(cursor * word_bits + lowest(pending_[cursor]));
        erase(pending_, tail);
        const Vertex found = spread(arcs, tail, open);
        waiting += found - 1;
        left -= found;
        idle += found == 0;
        watch_.spend(graph_.stride);
    }
    return left;
}

Vertex Dense::random_member(const Bits& set, Vertex size) {
    auto rank = static_cast<Vertex>(random_() % size);
    std::size_t k = 0;
    while (count(set[k]) <= rank) rank -= count(set[k++]);
    Word word = set[k];
    while (rank-- != 0) word &= word - 1;
    return static_cast<Vertex>(k * word_bits + lowest(word));
}

// Pushes the pile whose k-th word is `word_at(k)`, unless it is empty.
template <class WordAt>
void Dense::push(WordAt word_at, bool whole) {
    const std::size_t first = piles_.size() * graph_.stride;
    if (pile_words_.size() < first + graph_.stride) pile_words_.resize(first + graph_.stride);
    Vertex size = 0;
    for (std::size_t k = 0; k < graph_.stride; ++k) {
        const Word word = word_at(k);
        pile_words_[first + k] = word;
        size += count(word);
    }
    if (size != 0) piles_.push_back({size, whole || size == 1});
}

// This works like quicksort. What a random pivot reaches comes before the pivot's part, and the rest comes
// after it. The choice of pivot changes only the time taken and the order of parts that no path connects.
void Dense::into_parts(const Arcs<const Word*>& arcs, Ends& ends) {
    ends.clear();
    piles_.clear();
    push([&](std::size_t k) { return chosen_[k]; }, false);
    Vertex written = 0;
    while (!piles_.empty()) {
        auto [size, whole] = piles_.back();
        piles_.pop_back();
        std::copy_n(pile_words_.data() + piles_.size() * graph_.stride, graph_.stride, current_.data());
        if (!whole) {
            const Vertex pivot = random_member(current_, size);
            Vertex missed = reach(arcs, pivot, current_, size, not_below_);
            if (arcs.undirected())
                not_above_ = not_below_;
            else
                missed |= reach(arcs.backwards(), pivot, current_, size, not_above_);
            whole = missed == 0;
        }
        if (whole) {
            if (size != set_.size()) for_each_member(current_, [&](Vertex v) { set_[written++] = v; });
            ends.push_back(size == set_.size() ? size : written);
            continue;
        }
        // "Below" is what the pivot reaches, and "above" is what reaches it. The last pile pushed comes
        // first.
        push([&](std::size_t k) { return not_below_[k] & ~not_above_[k]; }, false);
        push([&](std::size_t k) { return not_below_[k] & not_above_[k]; }, false);
        push([&](std::size_t k) { return current_[k] & ~(not_below_[k] | not_above_[k]); }, true);
        push([&](std::size_t k) { return not_above_[k] & ~not_below_[k]; }, false);
    }
}

// Returns a vertex of `chosen_` outside the part that tells two of its vertices apart, or `nowhere`.
Vertex Dense::find_splitter(std::span<const Vertex> part) {
    current_ = chosen_;
    for (Vertex v : part) erase(current_, v);
    const Word* first = graph_.row(part.front());
    for (Vertex v : part.subspan(1)) {
        const Word* row = graph_.row(v);
        watch_.spend(graph_.stride);
        for (std::size_t k = 0; k < graph_.stride; ++k)
            if (const Word differing = (first[k] ^ row[k]) & current_[k])
                return static_cast<Vertex>(k * word_bits + lowest(differing));
    }
    return nowhere;
}

void Dense::into_modules(std::span<Vertex> set, Vertex pivot, Ends& ends) {
    choose(set);
    insert(chosen_, pivot);
    ends.clear();
    Ends later{static_cast<Vertex>(set.size())};  // the ends of the parts yet to be checked, the next on top
    for (Vertex first = 0; !later.empty();) {
        const auto part = set.subspan(first, later.back() - first);
        const Vertex splitter = part.size() == 1 ? nowhere : find_splitter(part);
        if (splitter == nowhere) {
            first = later.back();
            ends.push_back(first);
            later.pop_back();
            continue;
        }
        Vertex seen = 0;
        for (Vertex& v : part) {
            const bool adjacent = graph_.adjacent(splitter, v);
            std::swap(v, part[seen]);
            seen += adjacent;
        }
        NLC2_ASSERT(seen != 0 && seen != part.size());
        later.push_back(first + seen);
        watch_.spend(part.size());
    }
}

}  // namespace nlc2

// The order comes from colour refinement, with all vertices side by side in one vector. Colours are hashes,
// but a clash does no harm: it happens to every graph of the class alike, and only makes the search longer.
#include "canon/quick_form.hpp"

namespace nlc2 {
namespace {

constexpr int refinement_rounds = 3;
// The search prunes nothing but twins. So the shape of its whole tree is the same for isomorphic graphs, and
// these limits stop either all of them or none. Beyond them, the certificate is quicker.
constexpr int most_search_steps = 16;
constexpr Vertex most_choices = 4;

template <class Vector>
Vector scrambled(Vector values) {
    values = (values ^ values >> 7) * 0x9e35 + 0x3c6f;
    return values ^ values >> 9;
}

}  // namespace

bool QuickForm::append(const Record& record, Buffer& out) {
    if (!load(record)) return false;
    steps_left_ = most_search_steps;
    has_least_ = false;
    if (!search(loops_)) return false;
    write(out);
    return true;
}

bool QuickForm::load(const Record& record) {
    n_ = record.order();
    if (n_ == 0 || n_ > tiny_limit) return false;
    heads_ = tails_ = loops_ = PerVertex{};
    if (record.is_rich()) return load(record.rich_graph());
    heads_ = tails_ = rows_of(record.small_graph());
    for (const Vertex v : record.loops()) loops_[v] = 1;
    directed_ = false;
    return true;
}

bool QuickForm::load(const RichGraph& graph) {
    directed_ = false;
    for (Vertex v = 0; v < n_; ++v) {
        Word heads = 0, tails = 0;
        BundleId bundles = graph.loops_at[v];
        for (const Neighbour other : graph.neighbours(v)) {
            const Link& link = graph.links[other.link];
            bundles |= link.forward;
            heads |= Word{link.forward} << other.vertex;
            tails |= Word{link.backward} << other.vertex;
        }
        static_assert(no_arc == 0 && plain_arc == 1, "a plain bundle's number serves as its bit");
        if (bundles > plain_arc) return false;
        heads_[v] = static_cast<std::uint16_t>(heads);
        tails_[v] = static_cast<std::uint16_t>(tails);
        loops_[v] = static_cast<std::uint16_t>(graph.loops_at[v]);
        directed_ |= heads != tails;
    }
    return true;
}

// Offers every vertex order that the colours lead to. Returns false if the search is over a limit.
bool QuickForm::search(PerVertex colours) {
    if (--steps_left_ < 0) return false;
    colours = refined(colours);

    // A cell is the set of vertices of one colour. It starts at the position after all lesser colours.
    PerVertex positions{};
    for (Vertex u = 0; u < n_; ++u) positions += (colours[u] - colours) >> 15;
    Matrix cell_at{};
    Word shared_starts = 0;
    for (Vertex v = 0; v < n_; ++v) {
        shared_starts |= bit(positions[v]) & all_if(cell_at[positions[v]] != 0);
        cell_at[positions[v]] |= static_cast<std::uint16_t>(bit(v));
    }

    for (const Vertex start : Members{shared_starts}) {
        Word choices = 0;  // One vertex from each set of twins in the cell.
        for (const Vertex v : Members{cell_at[start]}) {
            bool is_new = true;
            for (const Vertex u : Members{choices}) is_new &= !are_twins(u, v);
            choices |= bit(v) & all_if(is_new);
        }
        if (count(choices) > most_choices) return false;
        if (count(choices) > 1) {
            for (const Vertex v : Members{choices}) {
                PerVertex marked = colours;
                marked[v] |= 0x8000;
                if (!search(marked)) return false;
            }
            return true;
        }
        // Twins give the same matrix in any order.
        auto next = static_cast<std::uint16_t>(start);
        for (const Vertex v : Members{cell_at[start]}) positions[v] = next++;
    }
    offer(positions);
    return true;
}

// Returns colours of 15 bits that also tell of the colours around each vertex.
PerVertex QuickForm::refined(PerVertex colours) const {
    for (int round = 0; round < refinement_rounds; ++round) {
        const PerVertex own = scrambled(colours);
        colours = own * 0x2f0b + sum_over(heads_, own);
        if (directed_) colours += sum_over(tails_, scrambled(own));
    }
    return scrambled(colours) >> 1;
}

// Returns for each vertex the sum of the values of the vertices in its row.
PerVertex QuickForm::sum_over(PerVertex rows, PerVertex values) const {
    PerVertex sums{};
    // Each step has the bit of u at the top of every row, from where a signed shift spreads it into a mask.
    rows <<= tiny_limit - n_;
    for (Vertex u = n_; u-- > 0; rows += rows) sums += top_bit_masks(rows) & values[u];
    return sums;
}

// Says whether exchanging the two vertices is an automorphism.
bool QuickForm::are_twins(Vertex u, Vertex v) const {
    const Word differences = (heads_[u] ^ heads_[v]) | (tails_[u] ^ tails_[v]);
    const bool one_way = (heads_[u] ^ tails_[u]) >> v & 1;
    return (differences & ~(bit(u) | bit(v))) == 0 && !one_way && loops_[u] == loops_[v];
}

// Keeps the matrix of the graph in this vertex order, if it is the least so far. Loops are on its diagonal.
void QuickForm::offer(PerVertex positions) {
    Matrix bits{}, matrix{};
    for (Vertex v = 0; v < n_; ++v) bits[v] = static_cast<std::uint16_t>(bit(positions[v]));
    const PerVertex new_bits = as_lanes(bits);
    const PerVertex rows = sum_over(heads_, new_bits) + new_bits * loops_;
    for (Vertex v = 0; v < n_; ++v) matrix[positions[v]] = rows[v];
    if (!has_least_ || matrix < least_) least_ = matrix;
    has_least_ = true;
}

// Writes a byte for the size and direction, and then the matrix, seven bits to a byte. Of a symmetric matrix
// it writes only the lower half. The top bit of every byte is set.
void QuickForm::write(Buffer& out) const {
    const Vertex bit_count = directed_ ? n_ * n_ : n_ * (n_ + 1) / 2;
    char* next = out.extend(1 + (bit_count + 6) / 7);
    *next++ = static_cast<char>(0x80 | directed_ << 6 | n_);
    Word waiting = 0;
    Vertex held = 0;
    for (Vertex v = 0; v < n_; ++v) {
        const Vertex width = directed_ ? n_ : v + 1;
        waiting |= (least_[v] & first_bits(width)) << held;
        for (held += width; held >= 7; held -= 7, waiting >>= 7) *next++ = static_cast<char>(0x80 | waiting);
    }
    if (held > 0) *next = static_cast<char>(0x80 | waiting);
}

}  // namespace nlc2

// The canonical rho-free tree of a labelled graph of up to 64 vertices (the paper's Algorithm 1).
#pragma once

#include "decomposition/cuts/lane_searches.hpp"

namespace nlc2 {

// `Set` is an unsigned integer with a bit for each vertex, and `ones` is the vertices with label 1.
template <class Set>
class SmallRhoFree {
public:
    SmallRhoFree(const WordGraph& graph, Word ones) : graph_(graph), ones_(ones) {}

    // Returns whether the set has a tree. Any cut will do for that, since subsets of a set with a tree have
    // one. Three vertices always have one: take off a vertex that leaves two different labels or, if all
    // labels are equal, one that is adjacent to both others or to neither.
    bool has_tree(Word set) const {
        while (count(set) > 3) {
            const Cut cut = first_cut(set);
            if (cut.side == set || !has_tree(cut.side)) return false;
            set ^= cut.side;
        }
        return true;
    }

    // Appends the tree of a set, or returns false if it has none. There must be no mono-coloured module,
    // which holds in a prime graph.
    bool write(Word set, PostfixTree& tree) const {
        if (at_most_one(set)) {
            write_end(set, tree);
            return true;
        }
        if (count(set) == 2) {
            // Relation 2 joins label 1 to a later label 2, so label 1 comes first if there is an edge.
            NLC2_ASSERT(count(set & ones_) == 1);
            const bool adjacent = (graph_.rows[lowest(set)] & set) != 0;
            const Word first = set & (adjacent ? ones_ : ~ones_);
            write_end(first, tree);
            write_end(set ^ first, tree);
            tree.push_back({2, NodeType::join, relation_order[0]});
            return true;
        }
        const Cut cut = first_cut(set);
        if (cut.side == set) return false;
        const Arcs<Word> arcs{cut.relation, ones_, ones_};
        Word parts[word_bits];
        Word* middle = write_parts(graph_, arcs, cut.side, parts);
        const Word* end = write_parts(graph_, arcs, set ^ cut.side, middle);
        NLC2_ASSERT(parts < middle && middle < end);
        for (const Word* part = parts; part != end; ++part)
            if (!write(*part, tree)) return false;
        tree.push_back({static_cast<Vertex>(end - parts), NodeType::join, cut.relation});
        return true;
    }

private:
    using Searches = LaneSearches<Set>;
    using Lanes = typename Searches::Lanes;

    struct Cut {
        Relation relation;
        Word side;  // the first side of an S-cut, or the whole set if there is none
    };

    void write_end(Word vertex, PostfixTree& tree) const {
        tree.push_back({lowest(vertex), vertex & ones_ ? NodeType::one : NodeType::two});
    }

    // Returns an S-cut for the first relation, in the format's order, that has one.
    //
    // Each relation has a lane, and one that is not symmetric is followed by its reverse, which searches
    // backwards. Each step of a search waits for the one before, so two vectors of searches take no longer
    // than one.
    Cut first_cut(Word set) const {
        static constexpr Set relations[] = {0x2, 0x4, 0x3, 0x5, 0xA, 0xC, 0xB, 0xD,
                                            0x0, 0x1, 0x8, 0x9, 0x6, 0x7, 0xE, 0xF};
        constexpr Vertex lanes = Searches::lane_count, groups = lanes == std::size(relations) ? 1 : 2;
        const Lanes ones = Searches::all(ones_);
        for (const Set* first = relations; first != std::end(relations); first += groups * lanes) {
            Searches searches[groups];
            for (Vertex g = 0; g < groups; ++g)
                searches[g] =
                    Searches::from_first(Searches::all(set), Searches::load(first + g * lanes), ones, ones);
            if (!any_misses(graph_, set, searches)) continue;
            Set missed[groups * lanes];
            Word cutting = 0;
            for (Vertex g = 0; g < groups; ++g) {
                Searches::store(searches[g].missed(), missed + g * lanes);
                cutting |= Searches::occupied(searches[g].missed()) << g * lanes;
            }
            const Vertex lane = lowest(cutting);
            const auto relation = static_cast<Relation>(first[lane]);
            // No arc leaves what a forward search reaches, or what a backward search misses.
            if (!symmetric(relation) && lane % 2 == 1) return {reversed(relation), missed[lane]};
            return {relation, set ^ missed[lane]};
        }
        return {0, set};
    }

    const WordGraph& graph_;
    Word ones_;
};

}  // namespace nlc2

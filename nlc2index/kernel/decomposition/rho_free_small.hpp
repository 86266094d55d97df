// The canonical rho-free tree of a labelled graph of up to 64 vertices (the paper's Algorithm 1).
#pragma once

#include "decomposition/cuts/lane_searches.hpp"

namespace nlc2 {

template <class Set>
class SmallRhoFree {
public:
    SmallRhoFree(const WordGraph& graph, Word ones) : graph_(graph), ones_(ones) {}

    // Whether the set has a tree. Any cut will do for that, since subsets of a set with a tree have one.
    bool has_tree(Word set) const {
        while (count(set) > 3) {
            const Cut cut = first_cut(set);
            if (cut.side == set || !has_tree(cut.side)) return false;
            set ^= cut.side;
        }
        return true;
    }

    // Appends the tree of a set, if it has one. There must be no mono-coloured module, as in a prime graph.
    bool write(Word set, PostfixTree& tree) const {
        if (at_most_one(set)) {
            write_end(set, tree);
            return true;
        }
        if (count(set) == 2) {
            const Word first = set & (graph_.rows[lowest(set)] & set ? ones_ : ~ones_);
            write_end(first, tree);
            write_end(set ^ first, tree);
            tree.push_back({2, NodeType::join, relation_order[0]});
            return true;
        }
        const Cut cut = first_cut(set);
        if (cut.side == set) return false;
        const Arcs<Word> arcs{cut.relation, ones_, ones_};
        Word parts[word_bits];
        const Word* end = write_parts(graph_, arcs, set ^ cut.side, write_parts(graph_, arcs, cut.side, parts));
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

    void write_end(Word vertex, PostfixTree& tree) const { tree.push_back({lowest(vertex), vertex & ones_ ? NodeType::one : NodeType::two}); }

    // A lane for each relation in the format's order, each non-symmetric one followed by its reverse. A
    // search waits on its own last step, so two vectors of them take no longer than one.
    Cut first_cut(Word set) const {
        static constexpr Set relations[] = {0x2, 0x4, 0x3, 0x5, 0xA, 0xC, 0xB, 0xD, 0x0, 0x1, 0x8, 0x9, 0x6, 0x7, 0xE, 0xF};
        constexpr Vertex lanes = Searches::lane_count, groups = lanes == std::size(relations) ? 1 : 2;
        const Lanes ones = Searches::all(ones_);
        for (const Set* first = relations; first != std::end(relations); first += groups * lanes) {
            Searches searches[groups];
            for (Vertex g = 0; g < groups; ++g)
                searches[g] = Searches::from_first(Searches::all(set), Searches::load(first + g * lanes), ones, ones);
            if (!any_misses(graph_, set, searches)) continue;
            Set missed[groups * lanes];
            Word cutting = 0;
            for (Vertex g = 0; g < groups; ++g) {
                Searches::store(searches[g].missed(), missed + g * lanes);
                cutting |= Searches::occupied(searches[g].missed()) << g * lanes;
            }
            const Vertex lane = lowest(cutting);
            const auto relation = static_cast<Relation>(first[lane]);
            if (!symmetric(relation) && lane % 2 == 1) return {reversed(relation), missed[lane]};
            return {relation, set ^ missed[lane]};
        }
        return {0, set};
    }

    const WordGraph& graph_;
    Word ones_;
};

}  // namespace nlc2

// Runs many searches in the digraph of arcs.hpp at once, one in each lane of a vector.
//
// A lane is a set of vertices, in the narrowest integer that holds the graph. For up to 16 vertices, all 16
// relations fit one AVX2 register.
#pragma once

#include <cstring>
#ifdef __AVX2__
#include <immintrin.h>
#endif

#include "decomposition/cuts/arcs.hpp"

namespace nlc2 {

// Vectors are as wide as the processor's registers, because compilers make slow code for wider ones.
#ifdef __AVX2__
constexpr std::size_t vector_bytes = 32;
#else
constexpr std::size_t vector_bytes = 16;
#endif

template <class Set>
struct LaneSearches {
    typedef Set Lanes __attribute__((vector_size(vector_bytes)));
    static constexpr Vertex lane_count = vector_bytes / sizeof(Set);

    Lanes within;         // the vertices that each search may visit
    Lanes reached;        // those that it has found so far
    Lanes tail_ones;      // the vertices that have label 1 as tails
    Lanes flips_of_ones;  // `expected` for a tail of label 1
    Lanes flips_of_twos;  // `expected` for a tail of label 2

    // Returns the same set in every lane.
    static Lanes all(Word set) { return Lanes{} + static_cast<Set>(set); }
    static Lanes load(const Set* sets) {
        Lanes lanes;
        std::memcpy(&lanes, sets, sizeof lanes);
        return lanes;
    }
    static void store(Lanes lanes, Set* sets) { std::memcpy(sets, &lanes, sizeof lanes); }

    // Returns all ones in the lanes that hold v, and zero in the others.
    static Lanes holds(Lanes sets, Vertex v) { return -(sets >> v & 1); }
    // Returns all ones in the lanes that are not empty, and zero in the others.
    static Lanes filled(Lanes sets) { return holds(sets | -sets, 8 * sizeof(Set) - 1); }

    // Returns a word in which bit i is set if lane i is not empty.
    static Word occupied(Lanes sets) {
#ifdef __AVX2__
        const auto bytes = static_cast<unsigned>(_mm256_movemask_epi8(std::bit_cast<__m256i>(sets != 0)));
        return _pext_u32(bytes, 0xFFFFFFFF / ((1u << sizeof(Set)) - 1));
#else
        Word lanes = 0;
        for (Vertex lane = 0; lane < lane_count; ++lane) lanes |= Word{sets[lane] != 0} << lane;
        return lanes;
#endif
    }

    static bool any(Lanes sets) {
#ifdef __AVX2__
        return !_mm256_testz_si256(std::bit_cast<__m256i>(sets), std::bit_cast<__m256i>(sets));
#else
        const auto halves = std::bit_cast<typename LaneSearches<Word>::Lanes>(sets);
        return (halves[0] | halves[1]) != 0;
#endif
    }

    // Starts each lane's search at the least vertex of its set.
    static LaneSearches from_first(Lanes within, Lanes relations, Lanes tails, Lanes heads) {
        const auto flips = [&](Vertex pair) {
            return (holds(relations, pair) & heads) | (holds(relations, pair + 1) & ~heads);
        };
        return {within, within & -within, tails, flips(0), flips(2)};
    }

    // Follows the arcs out of u, whose row is given, in each lane that has reached u.
    void follow(Lanes row, Vertex u) {
        const Lanes heads = row ^ flips_of_twos ^ (holds(tail_ones, u) & (flips_of_ones ^ flips_of_twos));
        reached |= holds(reached, u) & (heads & within);
    }

    Lanes missed() const { return within ^ reached; }
};

// Runs the searches to their end, in sweeps over `tails`. Returns whether any of them misses a vertex of its
// set.
template <class Set, std::size_t groups>
[[gnu::always_inline]] inline bool any_misses(const WordGraph& graph, Word tails,
                                              LaneSearches<Set> (&searches)[groups]) {
    using Lanes = typename LaneSearches<Set>::Lanes;
    while (true) {
        Lanes before[groups], grown{}, missed{};
        for (std::size_t g = 0; g < groups; ++g) before[g] = searches[g].reached;
        for (Vertex u : Members{tails}) {
            const Lanes row = LaneSearches<Set>::all(graph.rows[u]);
            for (auto& search : searches) search.follow(row, u);
        }
        for (std::size_t g = 0; g < groups; ++g) {
            grown |= before[g] ^ searches[g].reached;
            missed |= searches[g].missed();
        }
        if (!LaneSearches<Set>::any(missed)) return false;
        if (!LaneSearches<Set>::any(grown)) return true;
    }
}

}  // namespace nlc2

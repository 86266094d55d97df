// Vectors of 16-bit lanes, as wide as the processor's registers.
#pragma once

#include <cstring>

#include "graph/graph.hpp"

#ifdef __SSE2__
#include <immintrin.h>
#endif

namespace nlc2::labeller {

using Lane = std::uint16_t;

#ifdef __AVX2__
constexpr Vertex lane_count = 16;
#else
constexpr Vertex lane_count = 8;
#endif

using Lanes = Lane __attribute__((vector_size(2 * lane_count)));
using SignedLanes = std::int16_t __attribute__((vector_size(2 * lane_count)));

inline Lanes load(const Lane* from) {
    Lanes lanes;
    std::memcpy(&lanes, from, sizeof lanes);
    return lanes;
}

inline void store(Lane* to, Lanes lanes) { std::memcpy(to, &lanes, sizeof lanes); }

inline Lanes broadcast(Lane value) { return Lanes{} + value; }

// Returns all ones in the lanes where the first is greater, with both taken as signed.
inline Lanes greater(Lanes first, Lanes second) { return Lanes(SignedLanes(first) > SignedLanes(second)); }

// Returns all ones in each lane i for which bit i is set.
inline Lanes spread(Word bits) {
    static constexpr Lane powers[] = {1,   2,   4,    8,    16,   32,   64,    128,
                                      256, 512, 1024, 2048, 4096, 8192, 16384, 32768};
    return Lanes((broadcast(static_cast<Lane>(bits)) & load(powers)) == load(powers));
}

// Returns a word in which bit i is set if lane i holds the value.
inline Word lanes_equal(Lanes lanes, Lane value) {
    const Lanes equal = Lanes(lanes == value);
#if defined(__AVX2__)
    const __m128i bytes =
        _mm_packs_epi16(_mm256_castsi256_si128(__m256i(equal)), _mm256_extracti128_si256(__m256i(equal), 1));
    return static_cast<Word>(_mm_movemask_epi8(bytes));
#elif defined(__SSE2__)
    return static_cast<Word>(_mm_movemask_epi8(_mm_packs_epi16(__m128i(equal), __m128i{})));
#else
    Word bits = 0;
    for (Vertex lane = 0; lane < lane_count; ++lane) bits |= Word{equal[lane] & 1u} << lane;
    return bits;
#endif
}

// Returns the sum of the lanes, modulo 65,536.
inline Lane total(Lanes lanes) {
#ifdef __SSE2__
#ifdef __AVX2__
    __m128i sum =
        _mm_add_epi16(_mm256_castsi256_si128(__m256i(lanes)), _mm256_extracti128_si256(__m256i(lanes), 1));
#else
    __m128i sum = __m128i(lanes);
#endif
    sum = _mm_add_epi16(sum, _mm_srli_si128(sum, 8));
    sum = _mm_add_epi16(sum, _mm_srli_si128(sum, 4));
    return static_cast<Lane>(_mm_cvtsi128_si32(_mm_add_epi16(sum, _mm_srli_si128(sum, 2))));
#else
    Lane sum = 0;
    for (Vertex lane = 0; lane < lane_count; ++lane) sum = static_cast<Lane>(sum + lanes[lane]);
    return sum;
#endif
}

}  // namespace nlc2::labeller

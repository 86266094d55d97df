#include "canon/keys.hpp"

#include <algorithm>
#include <bit>
#include <cstring>

namespace nlc2 {
namespace {

using State = std::array<std::uint64_t, 8>;

constexpr std::size_t block_size = 128;

constexpr State initial{0x6A09E667F3BCC908, 0xBB67AE8584CAA73B, 0x3C6EF372FE94F82B, 0xA54FF53A5F1D36F1,
                        0x510E527FADE682D1, 0x9B05688C2B3E6C1F, 0x1F83D9ABFB41BD6B, 0x5BE0CD19137E2179};

// The order in which each round takes the words of a block, with one hexadecimal digit per word, from the
// left. The RFC calls this SIGMA.
constexpr std::uint64_t schedule[] = {
    0x0123456789ABCDEF, 0xEA489FD61C02B753, 0xB8C052FDAE367194, 0x7931DCBE265A40F8, 0x905724AFE1BC683D,
    0x2C6A0B834D75FE19, 0xC51FED4A0763928B, 0xDB7EC13950F4862A, 0x6FE9B308C2D714A5, 0xA2847615FB9E3CD0};

void compress(State& state, std::string_view block, std::uint64_t bytes_so_far, bool last) {
    std::uint64_t message[16] = {}, work[16];
    std::copy(block.begin(), block.end(), reinterpret_cast<char*>(message));
    if constexpr (std::endian::native == std::endian::big)
        for (std::uint64_t& word : message) word = __builtin_bswap64(word);
    std::ranges::copy(state, work);
    std::ranges::copy(initial, work + state.size());
    work[12] ^= bytes_so_far;
    if (last) work[14] = ~work[14];
#pragma GCC unroll 12
    for (int round = 0; round < 12; ++round) {
#pragma GCC unroll 8
        for (int mix = 0; mix < 8; ++mix) {
            const int slant = mix / 4;  // four columns, then four diagonals
            std::uint64_t &a = work[mix % 4], &b = work[4 + (mix + slant) % 4];
            std::uint64_t &c = work[8 + (mix + 2 * slant) % 4], &d = work[12 + (mix + 3 * slant) % 4];
            const std::uint64_t words = schedule[round % 10] >> (56 - 8 * mix);
            a += b + message[words >> 4 & 15];
            d = std::rotr(d ^ a, 32);
            c += d;
            b = std::rotr(b ^ c, 24);
            a += b + message[words & 15];
            d = std::rotr(d ^ a, 16);
            c += d;
            b = std::rotr(b ^ c, 63);
        }
    }
    for (std::size_t i = 0; i < state.size(); ++i) state[i] ^= work[i] ^ work[i + 8];
}

}  // namespace

Digest digest_of(std::string_view certificate) {
    Digest digest;
    State state = initial;
    state[0] ^= 0x01010000 | digest.size();  // fanout and depth 1, no key
    for (std::size_t done = 0;;) {
        const std::string_view block = certificate.substr(done, block_size);
        done += block.size();
        compress(state, block, done, done == certificate.size());
        if (done == certificate.size()) break;
    }
    for (std::size_t i = 0; i < digest.size(); ++i)
        digest[i] = static_cast<char>(state[i / 8] >> 8 * (i % 8));
    return digest;
}

}  // namespace nlc2

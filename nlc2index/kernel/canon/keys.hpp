// Computes the digest in a key: BLAKE2b (RFC 7693) with 12 bytes of output. The twin of canon/keys.py.
#pragma once

#include <array>
#include <cstdint>
#include <string_view>

namespace nlc2 {

using Digest = std::array<char, 12>;

Digest digest_of(std::string_view certificate);

}  // namespace nlc2

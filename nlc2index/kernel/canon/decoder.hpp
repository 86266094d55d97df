// The fast path from certificates to their graphs, for the plain small graphs that come in millions.
//
// canon/grammar/ is the parser that reads every certificate and explains every fault. This one makes the same
// checks, and stops at the first line that fails one, so that the parser can say why.
#pragma once

#include <string_view>

#include "codec/buffer.hpp"

namespace nlc2 {

// Appends the graph6 record of each line at the start of `text` that is the certificate of a simple graph of
// 1 to 64 vertices, with no loop or label. Returns the length of those lines.
std::size_t decode_small(std::string_view text, Buffer& records);

}  // namespace nlc2

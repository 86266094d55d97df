// The fast path from certificates to their graphs, for the plain small graphs that come in millions.
//
// canon/grammar/ is the parser that reads every certificate and explains every fault. This one checks little
// as it reads. Instead it certifies the graph again, and accepts the line only if that gives the same text.
#pragma once

#include "canon/canonical.hpp"

namespace nlc2 {

// Appends the graph6 record of each line at the start of `text` that is the certificate of a simple graph of
// 1 to 64 vertices, with no loop or label. Returns the length of those lines.
std::size_t decode_small(std::string_view text, Buffer& records);

}  // namespace nlc2

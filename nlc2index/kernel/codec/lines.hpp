// Reads a column of text, which has one line per entry, each ended by a line feed.
#pragma once

#include <string_view>

namespace nlc2 {

// Moves the first whole line, without its line feed, from `text` to `line`. Returns false if there is none.
inline bool take_line(std::string_view& text, std::string_view& line) {
    const std::size_t end = text.find('\n');
    if (end == text.npos) return false;
    line = text.substr(0, end);
    text.remove_prefix(end + 1);
    return true;
}

}  // namespace nlc2

// Columns of text: a line an entry, each ended by a line feed.
#pragma once

#include <string_view>

namespace nlc2 {

// Moves the first whole line, less its line feed, from `text` to `line`. False if there is none.
inline bool take_line(std::string_view& text, std::string_view& line) {
    const std::size_t end = text.find('\n');
    if (end == text.npos) return false;
    line = text.substr(0, end);
    text.remove_prefix(end + 1);
    return true;
}

}  // namespace nlc2

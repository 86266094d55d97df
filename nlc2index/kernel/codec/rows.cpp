#include "codec/rows.hpp"

#include <algorithm>

#include "graph/assert.hpp"

namespace nlc2 {
namespace {

constexpr bool is_space_or_tab(char c) { return c == ' ' || c == '\t'; }

// Says whether the character that starts here, which is not ASCII, is one that Python takes for a blank.
bool is_unicode_blank(const char* at) {
    const auto byte = [at](int index) -> unsigned { return static_cast<std::uint8_t>(at[index]); };
    if (byte(0) == 0xC2) return byte(1) == 0x85 || byte(1) == 0xA0;
    const unsigned code = (byte(0) & 15) << 12 | (byte(1) & 63) << 6 | (byte(2) & 63);
    return code == 0x1680 || (code >= 0x2000 && code <= 0x200A) || code == 0x2028 || code == 0x2029 ||
           code == 0x202F || code == 0x205F || code == 0x3000;
}

bool is_dictionary(std::string_view text) {
    return text == "{}" || (text.starts_with("{'") && text.ends_with('}'));
}

std::string_view without_outer_blanks(const char* start, const char* end) {
    while (start != end && is_space_or_tab(*start)) ++start;
    while (start != end && is_space_or_tab(end[-1])) --end;
    return {start, static_cast<std::size_t>(end - start)};
}

}  // namespace

RowSplitter::RowSplitter(char delimiter, std::string_view forbidden, bool padded, bool dictionaries)
    : splits_at_blanks_(delimiter == ' '), padded_(padded), dictionaries_(dictionaries) {
    std::fill_n(kinds_.begin(), ' ', Kind::forbidden);
    for (const unsigned byte : {0xC2, 0xE1, 0xE2, 0xE3}) kinds_[byte] = Kind::may_start_blank;
    kinds_['"'] = Kind::quote;
    kinds_[' '] = kinds_['\t'] = splits_at_blanks_ ? Kind::separator : Kind::blank;
    for (const char byte : forbidden) kinds_[static_cast<std::uint8_t>(byte)] = Kind::forbidden;
    kinds_[static_cast<std::uint8_t>(delimiter)] = kinds_['\n'] = Kind::separator;
}

bool RowSplitter::take_row(std::string_view& text) {
    if (text.empty()) return false;
    NLC2_ASSERT(text.back() == '\n');
    const char* at = text.data();
    std::size_t least_width = 1;
    for (width_ = 0;; ++at) {
        if (splits_at_blanks_) {
            while (is_space_or_tab(*at)) ++at;
            if (*at == '\n') break;
        }
        if (*at == '{' && dictionaries_) {
            const std::string_view rest = text.substr(static_cast<std::size_t>(at - text.data()));
            const std::string_view dictionary = rest.substr(0, rest.find('\n'));
            if (!is_dictionary(dictionary)) return false;
            at += dictionary.size();
            least_width = 2;
            break;
        }
        if (width_ == most_cells || !(at = read_cell(at, cells_[width_++]))) return false;
        if (*at == '\n') break;
    }
    while (padded_ && width_ > 0 && cells_[width_ - 1].empty()) --width_;
    if (width_ < least_width || has_comment()) return false;
    text.remove_prefix(static_cast<std::size_t>(at + 1 - text.data()));
    return true;
}

// Reads the cell that starts here, and returns the place of the separator after it, or null if it is not
// plain.
inline const char* RowSplitter::read_cell(const char* at, std::string_view& cell) const {
    while (*at == ' ') ++at;
    const char* start = at;
    while (kind_at(at) == Kind::ordinary) ++at;
    if (kind_at(at) == Kind::separator) [[likely]] {
        cell = {start, static_cast<std::size_t>(at - start)};
        return at;
    }
    return read_rest_of_cell(start, at, cell);
}

// Goes on from the first byte of a cell that is not ordinary.
const char* RowSplitter::read_rest_of_cell(const char* start, const char* at, std::string_view& cell) const {
    for (;; ++at) {
        while (kind_at(at) == Kind::ordinary) ++at;
        const Kind kind = kind_at(at);
        if (kind == Kind::separator) {
            cell = without_outer_blanks(start, at);
            return at;
        }
        if (kind == Kind::quote) return at == start ? read_quoted_cell(at + 1, cell) : nullptr;
        if (kind == Kind::forbidden || (kind == Kind::may_start_blank && is_unicode_blank(at)))
            return nullptr;
    }
}

// Does the same from just after an opening quote.
const char* RowSplitter::read_quoted_cell(const char* at, std::string_view& cell) const {
    const char* start = at;
    for (Kind kind; (kind = kind_at(at)) != Kind::quote; ++at)
        if (*at == '\n' || kind == Kind::forbidden || (kind == Kind::may_start_blank && is_unicode_blank(at)))
            return nullptr;
    cell = without_outer_blanks(start, at);
    return kind_at(at + 1) == Kind::separator ? at + 1 : nullptr;
}

// A comment may start at the first cell that is not empty. Between blanks, it may start at any cell.
inline bool RowSplitter::has_comment() const {
    for (const std::string_view cell : cells()) {
        if (cell.empty()) continue;
        if (cell[0] == '#' || cell[0] == '%' || cell.starts_with("//")) return true;
        if (!splits_at_blanks_) break;
    }
    return false;
}

}  // namespace nlc2

// Splits the plain rows of a table into cells, exactly as formats/codecs/cells.py would.
//
// A row is plain if no special rule of the Python readers can apply to it. It is no comment, has no control
// character and no blank but the space and the tab, and has quotes only around a whole cell.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <string_view>

namespace nlc2 {

class RowSplitter {
public:
    // A space as the delimiter stands for any run of blanks. No plain row has a byte of `forbidden`. With
    // `padded`, empty cells at the end of a row do not count. With `dictionaries`, neither does a closing
    // `{}` or `{'weight': 3}` after two cells or more.
    RowSplitter(char delimiter, std::string_view forbidden, bool padded, bool dictionaries);

    // Moves the first line of `text` into `cells`. Returns false, and leaves `text` as it is, if that line is
    // not a plain row. The text is valid UTF-8, and is empty or ends with a line feed.
    bool take_row(std::string_view& text);

    std::span<const std::string_view> cells() const { return {cells_.data(), width_}; }
    // Returns a cell, which is empty if the row ends before it.
    std::string_view cell(std::size_t column) const { return column < width_ ? cells_[column] : ""; }

private:
    enum class Kind : std::uint8_t { ordinary, blank, separator, quote, may_start_blank, forbidden };
    static constexpr std::size_t most_cells = 256;

    Kind kind_at(const char* at) const { return kinds_[static_cast<std::uint8_t>(*at)]; }
    const char* read_cell(const char* at, std::string_view& cell) const;
    const char* read_rest_of_cell(const char* start, const char* at, std::string_view& cell) const;
    const char* read_quoted_cell(const char* at, std::string_view& cell) const;
    bool has_comment() const;

    std::array<Kind, 256> kinds_{};
    std::array<std::string_view, most_cells> cells_;
    std::size_t width_ = 0;
    bool splits_at_blanks_, padded_, dictionaries_;
};

}  // namespace nlc2

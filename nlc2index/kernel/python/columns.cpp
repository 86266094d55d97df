// Sorts, gathers and filters columns of bytes for the index. The twin of engine/columns.py, which says what
// each function does. A column has one value per graph. An "index" here is a graph's place in its column.

#include <nanobind/nanobind.h>

#include <algorithm>
#include <bit>
#include <cstdint>
#include <cstring>
#include <numeric>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "python/conversions.hpp"

namespace nb = nanobind;

namespace {

using nlc2::conversions::view;
using Numbers = std::vector<int64_t>;

constexpr size_t digest_size = 12;
constexpr size_t filter_block_size = 32;
constexpr size_t lookahead = 16;  // how many values ahead a gather prefetches

nb::bytes packed(const Numbers& numbers) {
    return nb::bytes(reinterpret_cast<const char*>(numbers.data()), numbers.size() * sizeof(int64_t));
}

nb::bytes consecutive_numbers(int64_t first, size_t count) {
    Numbers numbers(count);
    std::iota(numbers.begin(), numbers.end(), first);
    return packed(numbers);
}

// Returns the numbers in a column of indices. Throws unless each is less than `count`.
Numbers indices_below(std::string_view column, size_t count) {
    Numbers indices(column.size() / sizeof(int64_t));
    if (!indices.empty()) std::memcpy(indices.data(), column.data(), indices.size() * sizeof(int64_t));
    if (std::any_of(indices.begin(), indices.end(), [&](int64_t index) { return size_t(index) >= count; }))
        throw std::out_of_range("no such row");
    return indices;
}

// A column of text, with access to each line by its index.
class Lines {
public:
    explicit Lines(std::string_view text) : text_(text), starts_{0} {
        for (size_t end = text.find('\n'); end != text.npos; end = text.find('\n', end + 1))
            starts_.push_back(end + 1);
    }
    size_t size() const { return starts_.size() - 1; }
    std::string_view operator[](size_t index) const {
        return {text_.data() + starts_[index], starts_[index + 1] - starts_[index] - 1};
    }

private:
    std::string_view text_;
    std::vector<size_t> starts_;
};

struct Entry {
    uint64_t head;  // the digest's first eight bytes, as a number that sorts as they do
    int64_t index;
    auto operator<=>(const Entry&) const = default;
};

// Returns an entry for each digest, sorted. Digests are uniform, so one counting pass on their top bits
// leaves few entries to each comparison sort.
std::vector<Entry> sorted_by_head(std::string_view digests) {
    const size_t count = digests.size() / digest_size;
    const int shift = 64 - std::clamp(int(std::bit_width(count)) - 4, 1, 14);
    const auto head_of = [&](size_t index) {
        uint64_t head = 0;
        for (size_t at = 0; at < 8; ++at) head = head << 8 | uint8_t(digests[index * digest_size + at]);
        return head;
    };
    std::vector<size_t> next((size_t(1) << (64 - shift)) + 1);
    for (size_t index = 0; index < count; ++index) ++next[(head_of(index) >> shift) + 1];
    std::partial_sum(next.begin(), next.end(), next.begin());
    std::vector<Entry> entries(count);
    for (size_t index = 0; index < count; ++index) {
        const uint64_t head = head_of(index);
        entries[next[head >> shift]++] = {head, int64_t(index)};
    }
    size_t begin = 0;
    for (const size_t end : next) {
        std::sort(entries.begin() + begin, entries.begin() + end);
        begin = end;
    }
    return entries;
}

// The graphs of a batch, sorted so that those of one class are together.
struct Groups {
    Numbers order;     // the index of the graph at each sorted position
    Numbers group_at;  // the group at each sorted position
    Numbers firsts;    // for each group, the index of its first graph
    Numbers sizes;     // for each group, the number of its graphs
};

Groups grouped(std::string_view digests, const Lines& certificates) {
    const auto identity = [&](const Entry& entry) {
        return std::pair(digests.substr(entry.index * digest_size, digest_size),
                         certificates.size() ? certificates[entry.index] : std::string_view());
    };
    const auto differ = [&](const Entry& a, const Entry& b) { return identity(a) != identity(b); };
    std::vector<Entry> entries = sorted_by_head(digests);
    Groups groups;
    groups.order.reserve(entries.size());
    groups.group_at.reserve(entries.size());
    for (auto begin = entries.begin(), end = begin; begin != entries.end(); begin = end) {
        end =
            std::find_if(begin, entries.end(), [&](const Entry& entry) { return entry.head != begin->head; });
        // Entries with the same head are nearly always one class, and then need no further sorting.
        const bool mixed = std::adjacent_find(begin, end, differ) != end;
        if (mixed)
            std::stable_sort(begin, end,
                             [&](const Entry& a, const Entry& b) { return identity(a) < identity(b); });
        for (auto entry = begin; entry != end; ++entry) {
            if (entry == begin || (mixed && differ(entry[-1], *entry))) {
                groups.firsts.push_back(entry->index);
                groups.sizes.push_back(0);
            }
            groups.order.push_back(entry->index);
            groups.group_at.push_back(int64_t(groups.sizes.size()) - 1);
            ++groups.sizes.back();
        }
    }
    return groups;
}

nb::tuple group_rows(const nb::bytes& digest_column, const nb::bytes& certificate_column) {
    const std::string_view digests = view(digest_column), text = view(certificate_column);
    Groups groups;
    {
        nb::gil_scoped_release released;
        const Lines certificates(text);
        if (certificates.size() && certificates.size() * digest_size != digests.size())
            throw std::invalid_argument("the columns differ in length");
        groups = grouped(digests, certificates);
    }
    return nb::make_tuple(packed(groups.order), packed(groups.group_at), packed(groups.firsts),
                          packed(groups.sizes));
}

nb::bytes gather_rows(const nb::bytes& column, size_t width, const nb::bytes& wanted) {
    const Numbers indices = indices_below(view(wanted), width ? column.size() / width : 0);
    const nb::bytes result(static_cast<const char*>(nullptr), indices.size() * width);
    char* const to = const_cast<char*>(result.c_str());
    const char* const from = column.c_str();
    nb::gil_scoped_release released;
    for (size_t at = 0; at < indices.size(); ++at) {
        if (at + lookahead < indices.size()) __builtin_prefetch(from + indices[at + lookahead] * width);
        std::memcpy(to + at * width, from + indices[at] * width, width);
    }
    return result;
}

nb::tuple gather_lines(const nb::bytes& column, const nb::bytes& wanted) {
    const std::string_view text = view(column), numbers = view(wanted);
    std::string chosen;
    Numbers starts{0};
    size_t longest = 0;
    {
        nb::gil_scoped_release released;
        const Lines lines(text);
        const Numbers indices = indices_below(numbers, lines.size());
        // The work is split into short loops whose loads do not wait for each other, which hides cache
        // misses.
        std::vector<std::string_view> found(indices.size());
        for (size_t at = 0; at < indices.size(); ++at) found[at] = lines[indices[at]];
        starts.reserve(indices.size() + 1);
        for (const std::string_view line : found) {
            starts.push_back(starts.back() + int64_t(line.size()) + 1);
            longest = std::max(longest, line.size());
        }
        chosen.resize(starts.back());
        for (size_t at = 0; at < found.size(); ++at) {
            if (at + lookahead < found.size()) __builtin_prefetch(found[at + lookahead].data());
            std::memcpy(chosen.data() + starts[at], found[at].data(), found[at].size() + 1);
        }
    }
    return nb::make_tuple(nb::bytes(chosen.data(), chosen.size()), packed(starts), longest);
}

// Calls `visit(offset, bit)` for each of a digest's eight bits in a Bloom filter of this many bytes.
template <class Visit>
void visit_filter_bits(const char* digest, size_t filter_size, Visit visit) {
    uint64_t head = 0;
    for (size_t at = 0; at < 4; ++at) head = head << 8 | uint8_t(digest[at]);
    const size_t block = head * (filter_size / filter_block_size) >> 32;
    for (size_t lane = 0; lane < 8; ++lane) {
        const uint8_t byte = digest[4 + lane];
        visit(block * filter_block_size + 4 * lane + byte / 8 % 4, byte % 8);
    }
}

void require_filter_size(size_t size) {
    if (size == 0 || size % filter_block_size != 0) throw std::invalid_argument("not the size of a filter");
}

void add_to_filter(nb::bytearray filter, const nb::bytes& digest_column) {
    const std::string_view digests = view(digest_column);
    const size_t size = filter.size();
    require_filter_size(size);
    uint8_t* const bits = static_cast<uint8_t*>(filter.data());
    for (size_t at = 0; at + digest_size <= digests.size(); at += digest_size)
        visit_filter_bits(&digests[at], size, [&](size_t offset, int bit) { bits[offset] |= 1 << bit; });
}

nb::bytes places_in_filter(const nb::bytes& filter, const nb::bytes& digest_column) {
    const std::string_view bits = view(filter), digests = view(digest_column);
    require_filter_size(bits.size());
    Numbers places;
    {
        nb::gil_scoped_release released;
        for (size_t place = 0; place < digests.size() / digest_size; ++place) {
            int all_set = 1;
            visit_filter_bits(&digests[place * digest_size], bits.size(),
                              [&](size_t offset, int bit) { all_set &= uint8_t(bits[offset]) >> bit; });
            if (all_set) places.push_back(int64_t(place));
        }
    }
    return packed(places);
}

}  // namespace

void bind_row_values(nb::module_& module);  // in row_values.cpp

void bind_columns(nb::module_& module) {
    bind_row_values(module);
    module.def("consecutive_numbers", consecutive_numbers);
    module.def("group_rows", group_rows);
    module.def("gather_rows", gather_rows);
    module.def("gather_lines", gather_lines);
    module.def("add_to_filter", add_to_filter);
    module.def("places_in_filter", places_in_filter);
}

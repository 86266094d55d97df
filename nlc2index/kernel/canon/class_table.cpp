#include "canon/class_table.hpp"

#include <bit>

#include "codec/lines.hpp"

#ifdef __linux__
#include <sys/mman.h>
#endif

namespace nlc2 {
namespace {

constexpr int offset_bits = 20, place_bits = 48;
constexpr std::size_t chunk_size = std::size_t{1} << offset_bits;
constexpr std::size_t longest_shared_entry = 4096;  // a longer one has a chunk to itself
constexpr std::size_t lookahead = 32;               // slots fetched from memory together
constexpr std::size_t huge_page = std::size_t{1} << 21;

// An entry is a header and a certificate. The header holds 48 bits each of class number and length.
struct [[gnu::packed]] Header {
    std::uint64_t number : 48, length : 48;
};

struct Entry {
    std::int64_t number;
    std::string_view certificate;
};

Entry entry_at(const char* bytes) {
    Header header;
    std::memcpy(&header, bytes, sizeof header);
    return {static_cast<std::int64_t>(header.number), {bytes + sizeof header, header.length}};
}

std::uint64_t hash_of(std::string_view certificate) { return std::hash<std::string_view>{}(certificate); }
std::uint64_t tag_of(std::uint64_t hash_or_slot) { return hash_or_slot >> place_bits << place_bits; }

}  // namespace

void ClassTable::add(std::string_view certificates, Buffer& numbers, Buffer& fresh) {
    while (true) {
        make_room(lookahead);
        std::string_view lines[lookahead];
        std::uint64_t hashes[lookahead];
        std::size_t taken = 0;
        for (; taken < lookahead && take_line(certificates, lines[taken]); ++taken) {
            hashes[taken] = hash_of(lines[taken]);
            __builtin_prefetch(&slots_[hashes[taken] & (capacity_ - 1)]);
        }
        if (taken == 0) return;
        for (std::size_t i = 0; i < taken; ++i) {
            const std::int64_t known = size_;
            const std::int64_t number = lines[i].empty() ? -1 : find_or_add(lines[i], hashes[i]);
            std::memcpy(numbers.extend(sizeof number), &number, sizeof number);
            fresh.append(static_cast<char>(number == known));
        }
    }
}

std::int64_t ClassTable::find_or_add(std::string_view certificate, std::uint64_t hash) {
    // There is always an empty slot, so the probing ends.
    NLC2_ASSERT(std::has_single_bit(capacity_) && static_cast<std::size_t>(size_) < capacity_);
    for (std::size_t at = hash;; ++at) {
        Slot& slot = slots_[at & (capacity_ - 1)];
        if (slot == 0) {
            slot = tag_of(hash) | store(certificate);
            return size_++;
        }
        if (tag_of(slot) != tag_of(hash)) continue;
        const Slot place = slot ^ tag_of(slot);
        const Entry entry = entry_at(chunks_[(place >> offset_bits) - 1].bytes.get() + place % chunk_size);
        if (entry.certificate == certificate) return entry.number;
    }
}

// Copies a certificate into a chunk as the next class, and returns its place: a slot without the tag.
ClassTable::Slot ClassTable::store(std::string_view certificate) {
    const std::size_t length = sizeof(Header) + certificate.size();
    const bool shared = length <= longest_shared_entry;
    if (!shared || open_chunk_ == 0 || chunks_[open_chunk_ - 1].used + length > chunk_size) {
        if ((chunks_.size() + 1) >> (place_bits - offset_bits) != 0) throw std::bad_alloc();
        chunks_.push_back({std::unique_ptr<char[]>(new char[shared ? chunk_size : length]), 0});
        if (shared) open_chunk_ = chunks_.size();
    }
    const std::size_t index = shared ? open_chunk_ : chunks_.size();
    Chunk& chunk = chunks_[index - 1];
    const std::size_t offset = chunk.used;
    NLC2_ASSERT(shared ? offset + length <= chunk_size : offset == 0);
    const Header header{static_cast<std::uint64_t>(size_), certificate.size()};
    std::memcpy(chunk.bytes.get() + offset, &header, sizeof header);
    std::ranges::copy(certificate, chunk.bytes.get() + offset + sizeof header);
    chunk.used += length;
    return index << offset_bits | offset;
}

// Rebuilds the hash table at a larger size, if `more` new classes would fill over 70% of it.
void ClassTable::make_room(std::size_t more) {
    const std::size_t needed = (static_cast<std::size_t>(size_) + more) * 10 / 7;
    if (needed <= capacity_) return;
    slots_.reset();
    capacity_ = 0;
    const std::size_t capacity = std::bit_ceil(needed), bytes = capacity * sizeof(Slot);
    const std::align_val_t alignment{std::min(bytes, huge_page)};
    slots_ = {static_cast<Slot*>(::operator new(bytes, alignment)), Free{alignment}};
#ifdef MADV_HUGEPAGE
    if (bytes >= huge_page) madvise(slots_.get(), bytes, MADV_HUGEPAGE);
#endif
    capacity_ = capacity;
    std::fill_n(slots_.get(), capacity, 0);
    for (std::size_t index = 1; index <= chunks_.size(); ++index) {
        const Chunk& chunk = chunks_[index - 1];
        for (std::size_t offset = 0; offset < chunk.used;) {
            std::uint64_t hashes[lookahead], places[lookahead];
            std::size_t taken = 0;
            for (; taken < lookahead && offset < chunk.used; ++taken) {
                const std::string_view certificate = entry_at(chunk.bytes.get() + offset).certificate;
                hashes[taken] = hash_of(certificate);
                __builtin_prefetch(&slots_[hashes[taken] & (capacity - 1)]);
                places[taken] = index << offset_bits | offset;
                offset += sizeof(Header) + certificate.size();
            }
            for (std::size_t i = 0; i < taken; ++i) {
                std::size_t at = hashes[i];
                while (slots_[at & (capacity - 1)] != 0) ++at;
                slots_[at & (capacity - 1)] = tag_of(hashes[i]) | places[i];
            }
        }
    }
}

}  // namespace nlc2

// An exact set of certificates, numbered in the order of their first appearance.
//
// Beyond its certificate, a class takes a 12-byte header and 11 to 23 bytes of hash table. The table is
// rebuilt from the entries when it grows, so two tables never exist at once.
#pragma once

#include <cstdint>
#include <memory>
#include <new>
#include <string_view>
#include <vector>

#include "codec/buffer.hpp"

namespace nlc2 {

class ClassTable {
public:
    std::int64_t size() const { return size_; }

    // For each line, appends its class number to `numbers`, and to `fresh` a byte that is 1 if the class is
    // new. An empty line gets the number -1.
    void add(std::string_view certificates, Buffer& numbers, Buffer& fresh);

private:
    // An empty slot is 0. Any other holds 16 bits of the hash (the tag), then the entry's chunk, counted from
    // 1, and then its offset in that chunk.
    using Slot = std::uint64_t;

    struct Free {
        std::align_val_t alignment;
        void operator()(void* memory) const { ::operator delete(memory, alignment); }
    };
    struct Chunk {
        std::unique_ptr<char[]> bytes;
        std::size_t used;
    };

    std::int64_t find_or_add(std::string_view certificate, std::uint64_t hash);
    Slot store(std::string_view certificate);
    void make_room(std::size_t more);

    std::vector<Chunk> chunks_;
    std::size_t open_chunk_ = 0;  // the chunk that takes short entries, counted from 1
    std::unique_ptr<Slot[], Free> slots_;
    std::size_t capacity_ = 0;
    std::int64_t size_ = 0;
};

}  // namespace nlc2

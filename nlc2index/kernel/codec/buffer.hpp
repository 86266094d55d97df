// A growable array of bytes. Unlike std::string it never clears new room, and its short appends are inlined.
#pragma once

#include <algorithm>
#include <charconv>
#include <cstdint>
#include <cstring>
#include <memory>
#include <string_view>

#include "graph/assert.hpp"

namespace nlc2 {

class Buffer {
public:
    // This many bytes past the end may always be read and written.
    static constexpr std::size_t slack = 32;

    Buffer() { grow(0); }

    char* data() { return bytes_.get(); }
    const char* data() const { return bytes_.get(); }
    std::size_t size() const { return size_; }
    std::string_view view() const { return {data(), size_}; }
    void truncate(std::size_t size) {
        NLC2_ASSERT(size <= capacity_);
        size_ = size;
    }

    // Adds `length` bytes for the caller to fill, and returns their start. This invalidates earlier pointers
    // into the buffer.
    char* extend(std::size_t length) {
        const std::size_t at = size_;
        if (at + length > capacity_) [[unlikely]]
            grow(at + length);
        size_ = at + length;
        return data() + at;
    }

    void append(char c) { *extend(1) = c; }
    void append(std::string_view text) { std::memcpy(extend(text.size()), text.data(), text.size()); }
    void append_number(std::uint64_t number) {
        constexpr std::size_t most_digits = 20;
        char* first = extend(most_digits);
        size_ = static_cast<std::size_t>(std::to_chars(first, first + most_digits, number).ptr - data());
    }

    // Copies between or within buffers, and may overwrite up to `slack` bytes after the copy.
    static void copy(char* to, const char* from, std::size_t length) {
        if (length > slack) {
            std::memmove(to, from, length);
        } else {
            char block[slack];
            std::memcpy(block, from, slack);
            std::memcpy(to, block, slack);
        }
    }

private:
    [[gnu::noinline]] void grow(std::size_t needed) {
        const std::size_t capacity = std::max({needed, 2 * capacity_, std::size_t{224}});
        std::unique_ptr<char[]> bytes(new char[capacity + slack]);
        std::copy_n(data(), size_, bytes.get());
        bytes_ = std::move(bytes);
        capacity_ = capacity;
    }

    std::unique_ptr<char[]> bytes_;
    std::size_t size_ = 0, capacity_ = 0;
};

}  // namespace nlc2

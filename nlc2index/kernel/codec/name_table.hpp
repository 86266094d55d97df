// Numbers names from 0, in the order of their first appearance.
#pragma once

#include <optional>
#include <random>

#include "codec/buffer.hpp"
#include "graph/graph.hpp"

namespace nlc2 {

class NameTable {
public:
    Vertex size() const { return static_cast<Vertex>(starts_.size() - 1); }
    std::string_view name(Vertex v) const { return {text_.data() + starts_[v], starts_[v + 1] - starts_[v]}; }

    std::optional<Vertex> find(std::string_view wanted) const {
        const Slot& slot = slots_[place_of(wanted, key_of(wanted))];
        return slot.key == 0 ? std::nullopt : std::optional(slot.number);
    }

    // Returns the number of each name, and adds those that are new.
    std::vector<Vertex> number(std::span<const std::string_view> names) {
        // A large table is not in the cache, so a slot is fetched well before it is read, and then its name.
        constexpr std::size_t lead = 16;
        std::vector<Word> keys(names.size());
        std::ranges::transform(names, keys.begin(), key_of);
        std::vector<Vertex> numbers(names.size());
        for (std::size_t i = 0; i < names.size(); ++i) {
            if (i + lead < names.size()) __builtin_prefetch(&slots_[home_of(keys[i + lead])]);
            if (const std::size_t soon = i + lead / 2; soon < names.size() && keys[soon] >= hashed)
                __builtin_prefetch(text_.data() + starts_[slots_[home_of(keys[soon])].number]);
            numbers[i] = find_or_add(names[i], keys[i]);
        }
        return numbers;
    }

private:
    struct Slot {
        Word key = 0;  // No name has the key 0, so it marks a free slot.
        Vertex number = 0;
    };
    static constexpr Word hashed = Word{1} << 63;

    // Returns a word that differs from run to run, so that no file can be made to crowd the table.
    static Word secret() {
        static const Word word = Word{std::random_device()()} << 32 | std::random_device()();
        return word;
    }

    static Word mixed(Word word) {
        word *= 0x9E3779B97F4A7C15;
        return (word ^ word >> 32) * 0xD6E8FEB86659FD93;
    }

    // The key of a name of under 8 bytes is a 1 and then the name itself. Any other is a hash, marked as one.
    static Word key_of(std::string_view name) {
        Word key = 1, eight;
        if (name.size() < 8) {
            for (const char byte : name) key = key << 8 | static_cast<std::uint8_t>(byte);
            return key;
        }
        key = secret() + name.size();
        for (std::size_t at = 0; at < name.size(); at += 8) {
            std::memcpy(&eight, name.data() + std::min(at, name.size() - 8), 8);
            key = std::rotl(mixed(key ^ eight), 32);
        }
        return key | hashed;
    }

    std::size_t home_of(Word key) const { return mixed(key ^ secret_) >> shift_; }
    std::size_t after(std::size_t slot) const { return (slot + 1) & (slots_.size() - 1); }

    // Returns the slot that holds this name, or else the free one where it belongs.
    std::size_t place_of(std::string_view wanted, Word key) const {
        std::size_t at = home_of(key);
        for (; slots_[at].key != 0; at = after(at))
            if (slots_[at].key == key && (key < hashed || name(slots_[at].number) == wanted)) break;
        return at;
    }

    Vertex find_or_add(std::string_view wanted, Word key) {
        const std::size_t at = place_of(wanted, key);
        if (slots_[at].key != 0) return slots_[at].number;
        slots_[at] = {key, size()};
        text_.append(wanted);
        starts_.push_back(text_.size());
        if (2 * std::size_t{size()} > slots_.size()) grow();
        return size() - 1;
    }

    void grow() {
        std::vector<Slot> old(2 * slots_.size());
        old.swap(slots_);
        --shift_;
        for (const Slot& slot : old) {
            if (slot.key == 0) continue;
            std::size_t at = home_of(slot.key);
            while (slots_[at].key != 0) at = after(at);
            slots_[at] = slot;
        }
    }

    const Word secret_ = secret();
    unsigned shift_ = word_bits - 7;
    std::vector<Slot> slots_ = std::vector<Slot>(std::size_t{1} << (word_bits - shift_));
    Buffer text_;
    std::vector<std::size_t> starts_{0};  // where each name starts in the text, and where the last one ends
};

}  // namespace nlc2

#include "codec/arc_record.hpp"

namespace nlc2 {
namespace {

bool is_digit(char c) { return c >= '0' && c <= '9'; }

// Says whether a byte of a label stands for itself.
bool is_plain(char c) {
    return is_digit(c) || (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_' || c == '.' ||
           c == '-';
}

// Returns the value of an upper-case hexadecimal digit, or -1 for any other character.
int hexadecimal_value(char c) { return is_digit(c) ? c - '0' : c >= 'A' && c <= 'F' ? c - 'A' + 10 : -1; }

// Checks UTF-8 one byte at a time. It allows surrogates, as Python's "surrogatepass" does.
class Utf8Checker {
public:
    bool accepts(std::uint8_t byte) {
        if (missing_ > 0) {
            const bool fits = byte >= least_ && byte <= greatest_;
            --missing_;
            least_ = 0x80;
            greatest_ = 0xBF;
            return fits;
        }
        if (byte < 0x80) return true;
        missing_ = byte < 0xE0 ? 1 : byte < 0xF0 ? 2 : 3;
        // These bounds on the second byte exclude overlong forms, and code points beyond U+10FFFF.
        least_ = byte == 0xE0 ? 0xA0 : byte == 0xF0 ? 0x90 : 0x80;
        greatest_ = byte == 0xF4 ? 0x8F : 0xBF;
        return byte >= 0xC2 && byte <= 0xF4;
    }
    bool is_complete() const { return missing_ == 0; }

private:
    int missing_ = 0, least_ = 0, greatest_ = 0;
};

}  // namespace

ArcReader::ArcReader(std::string_view record)
    : text_(record), item_start_(arc_record_prefix.size()), at_(item_start_), n_(read_number()) {
    expect_end_of_item();
}

bool ArcReader::next(Item& item) {
    if (at_ == text_.size()) return false;
    item_start_ = at_++;
    const std::uint64_t from = read_number();
    const char arrow = peek();
    if (arrow != '>' && arrow != '-') refuse();
    ++at_;
    const std::uint64_t to = read_number();
    if (from >= n_ || to >= n_) refuse();
    item = {static_cast<Vertex>(from), static_cast<Vertex>(to), arrow == '>', read_label()};
    expect_end_of_item();
    return true;
}

// Reads up to ten decimal digits, with no leading zero.
std::uint64_t ArcReader::read_number() {
    const std::size_t first = at_;
    std::uint64_t number = 0;
    for (; is_digit(peek()); ++at_) number = 10 * number + static_cast<std::uint64_t>(peek() - '0');
    const std::size_t length = at_ - first;
    if (length == 0 || length > 10 || (length > 1 && text_[first] == '0')) refuse();
    return number;
}

// Labels are compared by their spelling, so only the one spelling that a certificate uses may pass.
std::string_view ArcReader::read_label() {
    if (peek() != '[') return {};
    const std::size_t first = at_++;
    Utf8Checker utf8;
    for (; peek() != ']'; ++at_) {
        char byte = peek();
        const bool is_escaped = byte == '%';
        if (is_escaped) {
            ++at_;
            const int high = hexadecimal_value(peek());
            ++at_;
            const int low = hexadecimal_value(peek());
            if (high < 0 || low < 0) refuse();
            byte = static_cast<char>(16 * high + low);
        }
        if (is_escaped == is_plain(byte) || !utf8.accepts(static_cast<std::uint8_t>(byte))) refuse();
    }
    if (!utf8.is_complete()) refuse();
    return text_.substr(first, ++at_ - first);
}

void ArcReader::expect_end_of_item() const {
    if (at_ != text_.size() && peek() != '/') refuse();
}

void ArcReader::refuse() const {
    throw BadRecord{"arc record has a bad number, arc or label at column " + std::to_string(item_start_ + 1)};
}

}  // namespace nlc2

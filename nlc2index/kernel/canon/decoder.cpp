#include "canon/decoder.hpp"

#include "canon/edge_writer.hpp"
#include "codec/lines.hpp"

namespace nlc2 {
namespace {

constexpr std::string_view certificate_prefix = "v1:";
constexpr std::size_t longest_small_certificate = 1024;  // This also bounds the depth of the recursion.

// The value of each character as a digit of a certificate, or 64 if it is none.
constexpr auto value_of_certificate_digit = [] {
    std::array<std::uint8_t, 256> table{};
    table.fill(64);
    for (std::uint8_t value = 0; value < 64; ++value)
        table[static_cast<std::uint8_t>(certificate_digits[value])] = value;
    return table;
}();

// Reads the text after a certificate's prefix. Vertices are numbered as their leaves are read.
class SmallDecoder {
public:
    // Returns whether the text is valid, and that of a plain small graph.
    bool read(std::string_view text) {
        text_ = text;
        at_ = 0;
        n_ = 0;
        failed_ = false;
        read_module();
        return !failed_ && at_ == text.size();
    }

    // Appends the graph6 record, whose bits are those of each vertex's earlier neighbours in turn.
    void write(Buffer& out) const {
        write_size(n_, out);
        char* digit = out.extend(matrix_digits(n_));
        Word window = 0;
        Vertex held = 0;
        const auto put = [&](Word bits, Vertex length) {
            window |= bits << held;
            for (held += length; held >= 6; held -= 6, window >>= 6)
                *digit++ = static_cast<char>(digit_offset + reversed_digit[digit_offset + (window & 63)]);
        };
        for (Vertex v = 1; v < n_; ++v) {
            put(earlier_neighbours_[v] & first_bits(32), std::min(v, 32u));
            if (v > 32) put(earlier_neighbours_[v] >> 32, v - 32);
        }
        put(0, 5);
        out.append('\n');
    }

private:
    // What a ρ-free tree holds: the vertices that have the NLC label 1, those that have 2, and how many ends.
    struct Labelled {
        Word with_label[2];
        Vertex ends;
    };
    // Each row of a quotient holds the lesser neighbours of its vertex.
    using Rows = std::array<Word, word_bits>;

    static constexpr Vertex least_prime_size = 4;

    char peek() const { return at_ < text_.size() ? text_[at_] : '\0'; }
    char take() { return at_ < text_.size() ? text_[at_++] : '\0'; }
    void require(bool condition) { failed_ |= !condition; }
    void expect(char wanted) { require(take() == wanted); }
    bool is_at_number() const { return peek() >= '0' && peek() <= '9'; }

    Vertex take_digit() {
        const Vertex value = value_of_certificate_digit[static_cast<std::uint8_t>(take())];
        require(value < 64);
        return value % 64;
    }

    // Reads a count or a size. It is 0 after a failure.
    Vertex take_number(Vertex least) {
        require(peek() != '0');
        Vertex number = 0;
        while (is_at_number() && number <= word_bits)
            number = 10 * number + static_cast<Vertex>(take() - '0');
        require(number >= least && number <= word_bits);
        return failed_ ? 0 : number;
    }

    void connect(Word earlier, Word later) {
        for (const Vertex v : Members{later}) earlier_neighbours_[v] |= earlier;
    }

    Word add_vertex() {
        require(n_ < word_bits);
        if (failed_) return 0;
        earlier_neighbours_[n_] = 0;
        return bit(n_++);
    }

    // Reads a list in brackets, and returns its length, which is at least 2. Unless it `is_ordered`, its
    // items must ascend in the order of texts. An item with a count is read that many times. Every item adds
    // a vertex or fails, so the counts cannot multiply beyond the limit on vertices.
    template <class ReadItem>
    Vertex read_list(bool is_ordered, ReadItem read_item) {
        expect('(');
        Vertex length = 0;
        for (std::string_view last; !failed_ && peek() != ')';) {
            const Vertex copies = is_at_number() ? take_number(2) : 1;
            const std::size_t start = at_;
            for (Vertex copy = 0; copy < copies && !failed_; ++copy) {
                at_ = start;
                read_item();
            }
            const std::string_view item = text_.substr(start, at_ - start);
            const bool ascends = last.size() == item.size() ? last < item : last.size() < item.size();
            require(ascends || (is_ordered && last != item));
            last = item;
            length += copies;
        }
        expect(')');
        require(length >= 2);
        return length;
    }

    // Returns the module's vertices.
    Word read_module() {
        const Word before = first_bits(n_);
        switch (const char letter = take()) {
            case 'v': return add_vertex();
            case 'P':
            case 'S':
                read_list(false, [&] {
                    require(peek() != letter);
                    const Word siblings = first_bits(n_) & ~before;
                    connect(siblings & all_if(letter == 'S'), read_module());
                });
                break;
            case 'N': require(read_join().ends >= least_prime_size); break;
            case 'G':
            case 'L': read_general(letter); break;
            default: failed_ = true;
        }
        return first_bits(n_) & ~before;
    }

    Labelled read_join() {
        expect('x');
        const Vertex relation = take_digit();
        const bool one_to_two = relation & 2, two_to_one = relation & 4;
        require(relation < 16 && (one_to_two || !two_to_one));  // The transposed relations are not used.
        Labelled all{};
        read_list(one_to_two != two_to_one, [&] {
            const Labelled part = peek() == 'x' ? read_join() : read_end();
            for (unsigned label = 0; label < 2; ++label) {
                const Word ones = all.with_label[0] & all_if(relation >> label & 1);
                const Word twos = all.with_label[1] & all_if(relation >> (2 + label) & 1);
                connect(ones | twos, part.with_label[label]);
            }
            all.with_label[0] |= part.with_label[0];
            all.with_label[1] |= part.with_label[1];
            all.ends += part.ends;
        });
        return all;
    }

    // The plain leaf is left out after the letter. If it is written, it fails as the next item of the list.
    Labelled read_end() {
        const char letter = take(), next = peek();
        require(letter == 'a' || letter == 'b');
        const bool has_module = next == 'S' || next == 'P' || next == 'N' || next == 'G' || next == 'L';
        const Word vertices = has_module ? read_module() : add_vertex();
        return {{vertices & all_if(letter == 'a'), vertices & all_if(letter == 'b')}, 1};
    }

    void read_general(char letter) {
        const Vertex size = take_number(least_prime_size);
        expect('[');
        if (failed_) return;
        Rows quotient;
        quotient[0] = 0;
        letter == 'G' ? read_matrix(size, quotient) : read_neighbour_lists(size, quotient);
        expect(']');
        Vertex edges = 0;
        for (Vertex v = 1; v < size; ++v) edges += count(quotient[v]);
        require((edges + size - 1 < matrix_digits(size)) == (letter == 'L'));
        if (peek() == '(') return read_modules(size, quotient);
        require(n_ + size <= word_bits);
        if (failed_) return;
        for (Vertex v = 0; v < size; ++v) earlier_neighbours_[n_ + v] = quotient[v] << n_;
        n_ += size;
    }

    void read_matrix(Vertex size, Rows& quotient) {
        Word window = 0;
        Vertex held = 0;
        const auto take_bits = [&](Vertex length) {
            for (; held < length; held += 6)
                window |= Word{reversed_digit[digit_offset + take_digit()]} << held;
            const Word bits = window & first_bits(length);
            window >>= length;
            held -= length;
            return bits;
        };
        for (Vertex v = 1; v < size; ++v) {
            quotient[v] = take_bits(std::min(v, 32u));
            if (v > 32) quotient[v] |= take_bits(v - 32) << 32;
        }
        require(window == 0);  // This is the padding.
    }

    void read_neighbour_lists(Vertex size, Rows& quotient) {
        for (Vertex v = 1; v < size; ++v) {
            quotient[v] = 0;
            while (!failed_ && peek() != '.') {
                const Vertex u = take_digit();
                require(u < v && quotient[v] < bit(u));
                quotient[v] |= bit(u);
            }
            expect('.');
        }
    }

    // Reads the list of a general node, which is left out if every module is the plain leaf.
    void read_modules(Vertex size, const Rows& quotient) {
        const Vertex first = n_;
        Rows modules;
        Vertex found = 0;
        read_list(false, [&] {
            const Word vertices = read_module();
            if (!failed_) modules[found++] = vertices;
        });
        require(found == size && n_ > first + size);
        if (failed_) return;
        // The plain leaves come first, and stand for themselves.
        Vertex leaves = 0;
        while (count(modules[leaves]) == 1) ++leaves;
        for (Vertex v = 1; v < size; ++v) {
            Word neighbours = (quotient[v] & first_bits(leaves)) << first;
            for (const Vertex u : Members{quotient[v] & ~first_bits(leaves)}) neighbours |= modules[u];
            connect(neighbours, modules[v]);
        }
    }

    std::string_view text_;
    std::size_t at_ = 0;
    bool failed_ = false;
    Vertex n_ = 0;
    Rows earlier_neighbours_{};
};

}  // namespace

std::size_t decode_small(std::string_view text, Buffer& records) {
    SmallDecoder decoder;
    std::size_t length = 0;
    for (std::string_view line; take_line(text, line); length += line.size() + 1) {
        if (!line.starts_with(certificate_prefix) || line.size() > longest_small_certificate) break;
        if (!decoder.read(line.substr(certificate_prefix.size()))) break;
        decoder.write(records);
    }
    return length;
}

}  // namespace nlc2

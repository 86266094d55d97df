#include "canon/decoder.hpp"

#include "codec/lines.hpp"

namespace nlc2 {
namespace {

constexpr std::string_view certificate_prefix = "v1:";
constexpr std::size_t longest_small_certificate = 1024;  // This also bounds the depth of the recursion.

// Reads the text after a certificate's prefix. Vertices are numbered as their leaves are read.
class SmallDecoder {
public:
    // Returns false if the text is not that of a plain small graph. A true result proves nothing.
    bool read(std::string_view text) {
        text_ = text;
        at_ = 0;
        n_ = 0;
        failed_ = false;
        read_module();
        return !failed_;
    }

    void write(Buffer& out) {
        edges_.clear();
        for (Vertex v = 0; v < n_; ++v)
            for (const Vertex u : Members{earlier_neighbours_[v]}) edges_.push_back({v, u});
        write_graph6(n_, edges_, out);
    }

private:
    // The vertices of a ρ-free tree that have the NLC label 1, and those that have 2.
    using Labelled = std::array<Word, 2>;

    char peek() const { return at_ < text_.size() ? text_[at_] : '\0'; }
    char take() { return at_ < text_.size() ? text_[at_++] : '\0'; }
    void expect(char wanted) { failed_ |= take() != wanted; }

    Vertex take_digit() {
        const std::size_t value = std::string_view(certificate_digits).find(take());
        failed_ |= value >= 64;
        return static_cast<Vertex>(value % 64);
    }

    // Reads a count or a size, which is 1 if it is left out.
    Vertex take_number() {
        Vertex number = 0;
        while (peek() >= '0' && peek() <= '9' && number <= word_bits)
            number = 10 * number + static_cast<Vertex>(take() - '0');
        failed_ |= number > word_bits;
        return failed_ ? 0 : std::max(number, 1u);
    }

    void connect(Word earlier, Word later) {
        for (const Vertex v : Members{later}) earlier_neighbours_[v] |= earlier;
    }

    Word add_vertex() {
        failed_ |= n_ == word_bits;
        if (failed_) return 0;
        earlier_neighbours_[n_] = 0;
        return bit(n_++);
    }

    // Reads a list in brackets. An item with a count is read that many times. Every item adds a vertex or
    // fails, so the counts cannot multiply beyond the limit on vertices.
    template <class ReadItem>
    void read_list(ReadItem read_item) {
        expect('(');
        while (!failed_) {
            const Vertex copies = take_number();
            const std::size_t start = at_;
            for (Vertex copy = 0; copy < copies && !failed_; ++copy) {
                at_ = start;
                read_item();
            }
            if (peek() == ')') break;
        }
        expect(')');
    }

    // Returns the module's vertices.
    Word read_module() {
        const Word before = first_bits(n_);
        switch (const char letter = take()) {
            case 'v': add_vertex(); break;
            case 'P': read_list([&] { read_module(); }); break;
            case 'S':
                read_list([&] {
                    const Word siblings = first_bits(n_) & ~before;
                    connect(siblings, read_module());
                });
                break;
            case 'N': read_join_or_end(); break;
            case 'G':
            case 'L': read_general(letter); break;
            default: failed_ = true;
        }
        return first_bits(n_) & ~before;
    }

    Labelled read_join_or_end() {
        Labelled all{};
        const char letter = take();
        if (letter == 'a' || letter == 'b') {
            const bool has_module = std::string_view("SPNGL").find(peek()) != std::string_view::npos;
            all[letter == 'b'] = has_module ? read_module() : add_vertex();
            return all;
        }
        failed_ |= letter != 'x';
        const Vertex relation = take_digit();
        read_list([&] {
            const Labelled part = read_join_or_end();
            for (unsigned pair = 0; pair < 4; ++pair)
                if (relation >> pair & 1) connect(all[pair / 2], part[pair % 2]);
            all = {all[0] | part[0], all[1] | part[1]};
        });
        return all;
    }

    void read_general(char letter) {
        const Vertex size = take_number();
        std::array<Word, word_bits> quotient{},
            modules{};  // A row of the quotient has the lesser neighbours.
        expect('[');
        Vertex digit = 0, unread_bits = 0;
        for (Vertex v = 1; v < size && !failed_; ++v) {
            if (letter == 'L') {
                while (!failed_ && peek() != '.') quotient[v] |= bit(take_digit()) & first_bits(v);
                expect('.');
                continue;
            }
            for (Vertex u = 0; u < v; ++u) {
                if (unread_bits == 0) digit = take_digit(), unread_bits = 6;
                quotient[v] |= Word{digit >> --unread_bits & 1} << u;
            }
        }
        expect(']');

        Vertex found = 0;
        if (peek() == '(')
            read_list([&] {
                const Word vertices = read_module();
                if (!failed_) modules[found++] = vertices;
            });
        else
            while (found < size) modules[found++] = add_vertex();
        failed_ |= found != size;
        for (Vertex v = 0; v < size && !failed_; ++v)
            for (const Vertex u : Members{quotient[v]}) connect(modules[u], modules[v]);
    }

    std::string_view text_;
    std::size_t at_ = 0;
    bool failed_ = false;
    Vertex n_ = 0;
    std::array<Word, word_bits> earlier_neighbours_{};
    std::vector<Edge> edges_;
};

}  // namespace

std::size_t decode_small(std::string_view text, Buffer& records) {
    SmallDecoder decoder;
    Watch watch;
    Record record;
    Canoniser canoniser(watch);
    Buffer graph, certificate;
    std::size_t length = 0;
    for (std::string_view line; take_line(text, line); length += line.size() + 1) {
        if (!line.starts_with(certificate_prefix) || line.size() > longest_small_certificate) break;
        if (!decoder.read(line.substr(certificate_prefix.size()))) break;
        graph.truncate(0);
        decoder.write(graph);
        record.read(graph.view().substr(0, graph.size() - 1));
        canoniser.run(record, {}, Canoniser::Detail::certificate);
        certificate.truncate(0);
        canoniser.append_certificate(certificate);
        if (certificate.view() != line) break;
        records.append(graph.view());
    }
    return length;
}

}  // namespace nlc2

#include "canon/certify.hpp"

#include <cstdio>

#include "canon/keys.hpp"
#include "canon/quick_form.hpp"
#include "codec/arc_record.hpp"
#include "codec/lines.hpp"

namespace nlc2 {
namespace {

using Detail = Canoniser::Detail;

const std::optional<LeafLabels> unlabelled;
const LeafLabels no_labels;

template <class Value>
void append_raw(const Value& value, Buffer& out) {
    std::memcpy(out.extend(sizeof value), &value, sizeof value);
}

void append_key(const Digest& digest, Buffer& out) {
    out.append("k1-");
    char* digits = out.extend(2 * digest.size());
    for (const char c : digest) {
        *digits++ = "0123456789abcdef"[static_cast<std::uint8_t>(c) >> 4];
        *digits++ = "0123456789abcdef"[c & 15];
    }
    out.append('\n');
}

// Returns the least that the canoniser must compute for these columns.
Detail detail_for(unsigned want) {
    if (want & forms) return Detail::vertex_order;
    return want & ~nlc2_only ? Detail::certificate : Detail::kind;
}

// Starts the clock for one graph, and reads its record.
void start_record(std::string_view line, const std::optional<LeafLabels>& labels, Watch& watch,
                  Record& record) {
    watch.start_graph();
    record.read(line);
    watch.spend(100 + line.size());
    if (labels && labels->size() != record.order())
        throw BadRecord{"the graph has " + std::to_string(record.order()) + " vertices but " +
                        std::to_string(labels->size()) + " labels"};
}

// Appends the results for one record after another to the columns.
class Certifier {
public:
    Certifier(unsigned want, Watch& watch, Columns& out)
        : want_(want),
          detail_(detail_for(want)),
          watch_(watch),
          out_(out),
          canoniser_(watch, want == (certificates | classes_only) ? Targets::free : Targets::frozen) {}

    void add(std::string_view line, const std::optional<LeafLabels>& labels) {
        Kind kind = Kind::failed;
        try {
            start_record(line, labels, watch_, record_);
            const LeafLabels& leaves = labels ? *labels : no_labels;
            if (want_ == (certificates | classes_only) && append_quick_form(leaves)) return;
            // With `nlc2_only` the kind comes first, so that no other graph goes to the general labeller.
            kind = canoniser_.run(record_, leaves, want_ & nlc2_only ? Detail::kind : detail_);
            if (want_ & nlc2_only && kind != Kind::other && detail_ != Detail::kind)
                canoniser_.run(record_, leaves, detail_);
        } catch (const BadRecord& error) {
            kind = fail(error.cause);
        } catch (const TimedOut&) {
            kind = fail(timeout_cause(watch_));
        }
        out_.kinds.append(static_cast<char>(kind));
        if (kind == Kind::failed || (want_ & nlc2_only && kind == Kind::other))
            append_blanks();
        else if (detail_ != Detail::kind)
            append_results();
    }

private:
    Kind fail(Cause cause) {
        out_.failures.emplace_back(out_.kinds.size(), std::move(cause));
        return Kind::failed;
    }

    // Appends a quick form in the place of the certificate, and says whether the graph has one.
    bool append_quick_form(const LeafLabels& leaves) {
        if (!std::ranges::all_of(leaves, &std::string::empty)) return false;
        if (!quick_form_.append(record_, out_.certificates)) return false;
        out_.certificates.append('\n');
        out_.kinds.append(static_cast<char>(Kind::other));
        return true;
    }

    // Fills the place of a graph that has no result, so that the columns stay in step.
    void append_blanks() {
        if (want_ & certificates) out_.certificates.append('\n');
        if (want_ & keys) out_.keys.append('\n');
        if (want_ & digests) append_raw(Digest{}, out_.digests);
        if (want_ & facts) append_raw(Facts{}, out_.facts);
        if (want_ & forms) out_.forms.append('\n');
    }

    void append_results() {
        const std::size_t start = out_.certificates.size();
        canoniser_.append_certificate(out_.certificates);
        if (want_ & (keys | digests)) {
            const Digest digest = digest_of(out_.certificates.view().substr(start));
            if (want_ & keys) append_key(digest, out_.keys);
            if (want_ & digests) append_raw(digest, out_.digests);
        }
        if (want_ & certificates)
            out_.certificates.append('\n');
        else
            out_.certificates.truncate(start);
        if (want_ & facts) append_facts();
        if (want_ & forms) append_form();
    }

    void append_facts() {
        if (!record_.is_rich())
            return record_.visit(
                [&](const auto& graph) { append_facts([&](Vertex v) { return graph.degree(v); }); });
        const RichGraph& graph = record_.rich_graph();
        const bool directed = graph.directed();
        append_facts([&](Vertex v) { return graph.degree(v, directed); });
    }

    template <class Degree>
    void append_facts(Degree degree_of) {
        const Vertex n = record_.order();
        std::int64_t ends = 0, least = 0, most = 0;
        for (Vertex v = 0; v < n; ++v) {
            const auto degree = static_cast<std::int64_t>(degree_of(v));
            ends += degree;
            least = v == 0 ? degree : std::min(least, degree);
            most = std::max(most, degree);
        }
        append_raw(Facts{n, ends / 2, least, most, canoniser_.connected(), canoniser_.prime()}, out_.facts);
    }

    // Appends the graph in canonical vertex order, in the format of its record.
    void append_form() {
        const std::span<const Vertex> vertex_at = canoniser_.vertex_at();
        const Format format = record_.format();
        if (!record_.is_rich()) {
            record_.visit([&](const auto& graph) {
                renumber_edges(graph, vertex_at, record_.loops(), position_of_, edges_);
            });
            if (format == Format::sparse6)
                write_sparse6(record_.order(), edges_, out_.forms);
            else
                write_graph6(record_.order(), edges_, out_.forms);
        } else if (format == Format::arc_record) {
            write_arc_record(record_.rich_graph(), vertex_at, out_.forms);
        } else if (format == Format::sparse6) {
            write_multigraph_sparse6(record_.rich_graph(), vertex_at, out_.forms);
        } else {
            write_digraph6(record_.rich_graph(), vertex_at, out_.forms);
        }
    }

    const unsigned want_;
    const Detail detail_;
    Watch& watch_;
    Columns& out_;
    Record record_;
    Canoniser canoniser_;
    QuickForm quick_form_;
    std::vector<Vertex> position_of_;
    std::vector<Edge> edges_;
};

}  // namespace

Kind canonise(std::string_view line, const std::optional<LeafLabels>& labels, Detail detail, Watch& watch,
              Record& record, Canoniser& canoniser) {
    start_record(line, labels, watch, record);
    return canoniser.run(record, labels ? *labels : no_labels, detail);
}

Cause timeout_cause(const Watch& watch) {
    char cause[80];
    std::snprintf(cause, sizeof cause, "no result within the timeout of %g s", watch.timeout);
    return {cause, Code::timeout};
}

void certify(std::string_view text, std::span<const std::optional<LeafLabels>> labels, unsigned want,
             Watch& watch, Columns& out) {
    Certifier certifier(want, watch, out);
    std::string_view line;
    for (std::size_t i = 0; take_line(text, line); ++i)
        certifier.add(line, i < labels.size() ? labels[i] : unlabelled);
}

}  // namespace nlc2

#include "canon/memo.hpp"

#include <tuple>

#include "canon/keys.hpp"
#include "canon/quick_form.hpp"
#include "codec/lines.hpp"

namespace nlc2 {
namespace {

constexpr unsigned remembered_columns = certificates | digests | facts;
constexpr std::size_t longest_small_record = 64;  // digraph6 of 16 vertices is shorter

// The memo gives up when, after a trial of this many graphs, it has known less than one in so many. A low
// share is enough, because it rises as a shuffled input goes on.
constexpr std::size_t trial_graphs = 1 << 17, graphs_per_recall = 32;
constexpr std::size_t most_row_bytes = 100 << 20;  // It also gives up at this size: about a million classes.

// Returns a line for each record: its quick form, or nothing.
Buffer quick_forms(std::span<const std::string_view> lines) {
    Buffer forms;
    Record record;
    QuickForm form;
    for (const std::string_view line : lines) {
        try {
            if (line.size() <= longest_small_record) {
                record.read(line);
                form.append(record, forms);
            }
        } catch (const BadRecord&) {  // `certify` meets it again, and gives the cause.
        }
        forms.append('\n');
    }
    return forms;
}

// Reads the results in some columns, one graph after another, and writes each as a row.
class RowWriter {
public:
    explicit RowWriter(const Columns& columns) : columns_(columns), texts_(columns.certificates.view()) {}

    void append_next(Buffer& out) {
        std::string_view certificate;
        take_line(texts_, certificate);
        out.append(columns_.kinds.view()[next_]);
        out.append(columns_.digests.view().substr(next_ * sizeof(Digest), sizeof(Digest)));
        out.append(columns_.facts.view().substr(next_ * sizeof(Facts), sizeof(Facts)));
        out.append(certificate);
        out.append('\n');
        ++next_;
    }

private:
    const Columns& columns_;
    std::string_view texts_;
    std::size_t next_ = 0;
};

void append_row(std::string_view row, Columns& out) {
    out.kinds.append(row[0]);
    out.digests.append(row.substr(1, sizeof(Digest)));
    out.facts.append(row.substr(1 + sizeof(Digest), sizeof(Facts)));
    out.certificates.append(row.substr(1 + sizeof(Digest) + sizeof(Facts)));
}

}  // namespace

void Memo::certify(std::string_view text, std::span<const std::optional<LeafLabels>> labels, unsigned want,
                   Watch& watch, Columns& out) {
    if (want != remembered_columns || !labels.empty() || has_given_up())
        return nlc2::certify(text, labels, want, watch, out);
    std::vector<std::string_view> lines;
    for (std::string_view line; take_line(text, line);) lines.push_back(line);
    const Recalled batch = recall(quick_forms(lines).view(), lines.size());

    Buffer unknown;
    std::vector<std::size_t> index_of_unknown;
    for (std::size_t i = 0; i < lines.size(); ++i) {
        if (batch.lengths[i] != 0) continue;
        unknown.append({lines[i].data(), lines[i].size() + 1});
        index_of_unknown.push_back(i);
    }
    Columns fresh;
    nlc2::certify(unknown.view(), {}, want, watch, fresh);
    for (auto& [index, cause] : fresh.failures) out.failures.emplace_back(index_of_unknown[index], cause);
    learn(batch, fresh);

    RowWriter fresh_rows(fresh);
    std::string_view known_rows = batch.rows.view();
    Buffer row;
    for (const std::uint32_t length : batch.lengths) {
        if (length != 0) {
            append_row(known_rows.substr(0, length), out);
            known_rows.remove_prefix(length);
        } else {
            row.truncate(0);
            fresh_rows.append_next(row);
            append_row(row.view(), out);
        }
    }
}

std::size_t Memo::recalled() const {
    const std::scoped_lock locked(lock_);
    return recalled_;
}

bool Memo::has_given_up() const {
    const std::scoped_lock locked(lock_);
    return !rows_;
}

// Copies out the rows that are known for these forms, of which there are `count`.
Memo::Recalled Memo::recall(std::string_view forms, std::size_t count) {
    Recalled batch{std::vector<std::int64_t>(count, -1), std::vector<std::uint32_t>(count), {}};
    const std::scoped_lock locked(lock_);
    if (!rows_ || count == 0) return batch;
    Buffer numbers, is_new;
    rows_->forms.add(forms, numbers, is_new);
    std::memcpy(batch.classes.data(), numbers.data(), numbers.size());
    rows_->places.resize(rows_->forms.size());
    // Two short loops, whose loads do not wait for each other, hide the cache misses.
    std::vector<std::uint32_t> starts(count);
    for (std::size_t i = 0; i < count; ++i)
        if (batch.classes[i] >= 0) std::tie(starts[i], batch.lengths[i]) = rows_->places[batch.classes[i]];
    for (std::size_t i = 0; i < count; ++i) {
        batch.rows.append(rows_->text.view().substr(starts[i], batch.lengths[i]));
        recalled_ += batch.lengths[i] != 0;
    }
    asked_ += count;
    const bool few_repeat = asked_ >= trial_graphs && recalled_ * graphs_per_recall < asked_;
    if (few_repeat || rows_->text.size() > most_row_bytes) rows_.reset();
    return batch;
}

// Keeps the results of the batch's unknown graphs, which `fresh` holds in order.
void Memo::learn(const Recalled& batch, const Columns& fresh) {
    const std::scoped_lock locked(lock_);
    if (!rows_) return;
    RowWriter fresh_rows(fresh);
    Buffer& text = rows_->text;
    for (std::size_t i = 0; i < batch.classes.size(); ++i) {
        if (batch.lengths[i] != 0) continue;
        const std::size_t start = text.size();
        fresh_rows.append_next(text);
        if (batch.classes[i] < 0 || text.view()[start] == static_cast<char>(Kind::failed))
            text.truncate(start);
        else
            rows_->places[batch.classes[i]] = {start, text.size() - start};
    }
}

}  // namespace nlc2

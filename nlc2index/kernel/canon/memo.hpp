// Certifies each class of small graphs once, however many batches hold it.
//
// A quick form tells a graph's class in a fraction of the time of its certificate, so the results are kept
// under that form. Where few graphs repeat, the forms only cost time, and the memo gives up for good.
#pragma once

#include <memory>
#include <mutex>

#include "canon/certify.hpp"
#include "canon/class_table.hpp"

namespace nlc2 {

class Memo {
public:
    // Does what `nlc2::certify` does. Any number of threads may call it at once.
    void certify(std::string_view text, std::span<const std::optional<LeafLabels>> labels, unsigned want,
                 Watch& watch, Columns& out);

    // The number of graphs whose results came from the memo.
    std::size_t recalled() const;

private:
    // A row is one graph's results, end to end: its kind, digest and facts, and its certificate's line.
    struct Rows {
        ClassTable forms;
        Buffer text;
        // For each class of `forms`, where its row is in `text`. The length is 0 until the row is known.
        std::vector<std::pair<std::uint32_t, std::uint32_t>> places;
    };

    // What the memo knows of the graphs of one batch.
    struct Recalled {
        std::vector<std::int64_t> classes;   // for each graph, its class in `forms`, or -1
        std::vector<std::uint32_t> lengths;  // for each graph, the length of its row, or 0
        Buffer rows;
    };

    bool has_given_up() const;
    Recalled recall(std::string_view forms, std::size_t count);
    void learn(const Recalled& batch, const Columns& fresh);

    mutable std::mutex lock_;
    std::unique_ptr<Rows> rows_ = std::make_unique<Rows>();  // null once the memo has given up
    std::size_t asked_ = 0, recalled_ = 0;
};

}  // namespace nlc2

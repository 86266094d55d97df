// Certifies a batch: it reads one record per line, and writes columns of results. The twin of
// engine/python.py; engine/results.py describes the columns.
#pragma once

#include <array>
#include <optional>
#include <utility>

#include "canon/canonical.hpp"

namespace nlc2 {

// The columns that a caller asks for, with the values of `Want` in engine/results.py.
enum Want : unsigned {
    certificates = 1,
    keys = 2,
    digests = 4,
    facts = 8,
    forms = 16,
    nlc2_only = 32,
    classes_only = 64
};

// Vertices, edges, least degree, greatest degree, whether connected and whether prime.
using Facts = std::array<std::int64_t, 6>;

struct Columns {
    Buffer kinds, certificates, keys, digests, facts, forms;
    std::vector<std::pair<std::size_t, Cause>> failures;
};

// Appends the results for each line of `text` to `out`. `labels` has an entry for each record, or none at
// all.
void certify(std::string_view text, std::span<const std::optional<LeafLabels>> labels, unsigned want,
             Watch& watch, Columns& out);

// Reads one record and runs the canoniser on it. Throws BadRecord, TimedOut or Interrupted.
Kind canonise(std::string_view line, const std::optional<LeafLabels>& labels, Canoniser::Detail detail,
              Watch& watch, Record& record, Canoniser& canoniser);

// Returns the cause to report for a graph on which the watch threw TimedOut.
Cause timeout_cause(const Watch& watch);

}  // namespace nlc2

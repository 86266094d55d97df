// Batches: a record a line in, columns of results out. engine/results.py describes the columns.
#pragma once

#include <optional>
#include <utility>

#include "canon/canonical.hpp"

namespace nlc2 {

// engine/results.py's Want.
enum Want : unsigned { certificates = 1, keys = 2, digests = 4, facts = 8, forms = 16, nlc2_only = 32 };

struct Columns {
    Buffer kinds, certificates, keys, digests, facts, forms;
    std::vector<std::pair<std::size_t, Cause>> failures;
};

// `labels` has an entry for each record, or none at all.
void certify(std::string_view text, std::span<const std::optional<LeafLabels>> labels, unsigned want, Watch& watch,
             Columns& out);

// Reads one record and runs the canoniser on it. Throws BadRecord, TimedOut or Interrupted.
Kind canonise(std::string_view line, const std::optional<LeafLabels>& labels, Canoniser::Detail detail, Watch& watch,
              Record& record, Canoniser& canoniser);

Cause timeout_cause(const Watch& watch);

}  // namespace nlc2

// The reasons for which a graph gets no result. The twin of core/errors.py.
#pragma once

#include <string>

namespace nlc2 {

// The kind of a failure. Callers branch on this, and never on the wording of a cause.
enum class Code { bad_input, too_many_vertices, too_many_edges, directed, multigraph, timeout };

// Returns the value that a code has in Python's `Code`.
constexpr const char* name_of(Code code) {
    switch (code) {
        case Code::bad_input: break;
        case Code::too_many_vertices: return "too-many-vertices";
        case Code::too_many_edges: return "too-many-edges";
        case Code::directed: return "directed";
        case Code::multigraph: return "multigraph";
        case Code::timeout: return "timeout";
    }
    return "bad-input";
}

struct Cause {
    std::string text;
    Code code;
};

// Thrown for a record that is malformed, is over a limit or does not match its labels.
struct BadRecord {
    explicit BadRecord(std::string text, Code code = Code::bad_input) : cause{std::move(text), code} {}

    Cause cause;
};

}  // namespace nlc2

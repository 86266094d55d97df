// Converts the arguments and results that the functions on batches have in common.
#pragma once

#include <nanobind/nanobind.h>

#include "canon/certify.hpp"

namespace nlc2::conversions {

namespace nb = nanobind;

// Returns a dictionary from each graph's index to Python's `Cause`, which is a string that carries a code.
inline nb::dict causes_by_index(std::span<const std::pair<std::size_t, Cause>> failures) {
    nb::dict causes;
    for (const auto& [index, cause] : failures) {
        const nb::object type = nb::module_::import_("nlc2index.core.errors").attr("Cause");
        causes[nb::int_(index)] = type(nb::str(cause.text.data(), cause.text.size()), name_of(cause.code));
    }
    return causes;
}

// Converts the labels of a batch. They are None, or else for each graph None or a list of strings and Nones.
inline std::vector<std::optional<LeafLabels>> batch_labels(nb::handle labels) {
    std::vector<std::optional<LeafLabels>> converted;
    if (labels.is_none()) return converted;
    for (nb::handle of_graph : labels) {
        std::optional<LeafLabels>& texts = converted.emplace_back();
        if (of_graph.is_none()) continue;
        texts.emplace();
        for (nb::handle label : of_graph) {
            std::string& text = texts->emplace_back();
            if (label.is_none()) continue;
            const auto utf8 =
                nb::steal<nb::bytes>(PyUnicode_AsEncodedString(label.ptr(), "utf-8", "surrogatepass"));
            if (!utf8.is_valid()) throw nb::python_error();
            text = leaf_label({utf8.c_str(), utf8.size()});
        }
    }
    return converted;
}

// Returns a watch that lets Python's signal handlers run, and asks the caller's function whether to stop.
inline Watch watch_for(std::optional<double> timeout, nb::handle interrupted) {
    Watch watch;
    watch.timeout = timeout.value_or(0);
    watch.interrupted = [interrupted] {
        nb::gil_scoped_acquire locked;
        if (PyErr_CheckSignals() != 0) throw nb::python_error();
        return !interrupted.is_none() && nb::cast<bool>(interrupted());
    };
    return watch;
}

}  // namespace nlc2::conversions

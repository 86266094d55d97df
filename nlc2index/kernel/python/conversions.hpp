// Converts the arguments and results that the functions on batches have in common.
#pragma once

#include <nanobind/nanobind.h>

#include "canon/certify.hpp"
#include "python/address.hpp"

namespace nlc2::conversions {

namespace nb = nanobind;

inline std::string_view view(const nb::bytes& bytes) { return {bytes.c_str(), bytes.size()}; }
inline nb::bytes to_bytes(const Buffer& buffer) { return nb::bytes(buffer.data(), buffer.size()); }
inline nb::str to_str(std::string_view text) { return nb::str(text.data(), text.size()); }

inline nb::module_ errors_module() { return nb::module_::import_("nlc2index.core.errors"); }

// Returns Python's `Cause`, which is a string that also carries a code.
inline nb::object to_python(const Cause& cause) {
    return errors_module().attr("Cause")(to_str(cause.text), name_of(cause.code));
}

// Returns a dictionary from each graph's index to its cause.
inline nb::dict causes_by_index(std::span<const std::pair<std::size_t, Cause>> failures) {
    nb::dict causes;
    for (const auto& [index, cause] : failures) causes[nb::int_(index)] = to_python(cause);
    return causes;
}

// Returns a string as a leaf or an arc record spells it.
inline std::string spelt_label(nb::handle label) {
    if (PyUnicode_CheckExact(label.ptr()) && PyUnicode_IS_COMPACT_ASCII(label.ptr())) {
        const auto size = static_cast<std::size_t>(PyUnicode_GET_LENGTH(label.ptr()));
        return leaf_label({static_cast<const char*>(PyUnicode_DATA(label.ptr())), size});
    }
    const auto utf8 = nb::steal<nb::bytes>(PyUnicode_AsEncodedString(label.ptr(), "utf-8", "surrogatepass"));
    if (!utf8.is_valid()) throw nb::python_error();
    return leaf_label(view(utf8));
}

// Spells labels. It remembers a few by their address, because most graphs repeat a handful of strings.
class LabelSpeller {
public:
    // Returns the spelling of a string, or an empty one for None. It lasts until the next call.
    const std::string& spell(nb::handle label) {
        Entry& entry = entries_[slot_of(label.ptr(), entries_.size())];
        if (!entry.label.is(label)) {
            entry.spelling = label.is_none() ? std::string() : spelt_label(label);
            entry.label = nb::borrow(label);
        }
        return entry.spelling;
    }

private:
    struct Entry {
        nb::object label;  // The reference keeps the address from passing to another string.
        std::string spelling;
    };
    std::array<Entry, 17> entries_;
};

// Converts the labels of one graph, which are None or else a string or None for each vertex.
inline std::optional<LeafLabels> leaf_labels(nb::handle labels, LabelSpeller& speller) {
    if (labels.is_none()) return std::nullopt;
    const auto list = nb::steal(PySequence_Fast(labels.ptr(), "expected a sequence of labels"));
    if (!list.is_valid()) throw nb::python_error();
    LeafLabels texts;
    texts.reserve(static_cast<std::size_t>(PySequence_Fast_GET_SIZE(list.ptr())));
    for (Py_ssize_t v = 0; v < PySequence_Fast_GET_SIZE(list.ptr()); ++v)
        texts.push_back(speller.spell(PySequence_Fast_GET_ITEM(list.ptr(), v)));
    return texts;
}

inline std::optional<LeafLabels> leaf_labels(nb::handle labels) {
    LabelSpeller speller;
    return leaf_labels(labels, speller);
}

// Converts the labels of a batch, which are None or else those of each graph.
inline std::vector<std::optional<LeafLabels>> batch_labels(nb::handle labels) {
    std::vector<std::optional<LeafLabels>> converted;
    LabelSpeller speller;
    if (!labels.is_none())
        for (nb::handle of_graph : labels) converted.push_back(leaf_labels(of_graph, speller));
    return converted;
}

// Returns a watch that lets Python's signal handlers run, and asks the caller's function whether to stop.
// Both may raise.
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

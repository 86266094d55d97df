// The extension module. engine/compiled.py gives it the shape of engine/interface.py.
#include <nanobind/nanobind.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/vector.h>

#include <mutex>

#include "canon/certify.hpp"
#include "canon/class_table.hpp"
#include "canon/decoder.hpp"
#include "canon/memo.hpp"
#include "codec/lines.hpp"
#include "python/conversions.hpp"
#include "python/packing/pack.hpp"
#include "python/processor.hpp"

namespace nb = nanobind;

void bind_closure(nb::module_& module);     // closure/binding.cpp
void bind_columns(nb::module_& module);     // columns.cpp
void bind_generating(nb::module_& module);  // generating.cpp
void bind_patterns(nb::module_& module);    // patterns.cpp
void bind_measuring(nb::module_& module);   // measuring.cpp
void bind_objects(nb::module_& module);     // objects.cpp
void bind_reading(nb::module_& module);     // reading.cpp

namespace nlc2 {
namespace {

using namespace conversions;

// Checks the whole lines of a block from `start` on. Returns the offset after the last good one, the number
// of good ones, and the cause of the first bad one or None.
nb::tuple scan(const nb::bytes& block, std::size_t start, std::uint64_t max_vertices, std::uint64_t max_edges,
               bool simple_only) {
    std::string_view rest = view(block).substr(std::min(start, block.size())), line;
    Record record;
    std::size_t records = 0;
    try {
        for (; take_line(rest, line); ++records) {
            record.check(line, max_vertices, max_edges, simple_only);
            start += line.size() + 1;
        }
    } catch (const BadRecord& error) {
        return nb::make_tuple(start, records, to_python(error.cause));
    }
    return nb::make_tuple(start, records, nb::none());
}

// Returns the offset after the small certificates from `start` on, and their records.
nb::tuple decode_run(const nb::bytes& block, std::size_t start) {
    const std::string_view rest = view(block).substr(std::min(start, block.size()));
    Buffer records;
    {
        nb::gil_scoped_release unlocked;
        start += decode_small(rest, records);
    }
    return nb::make_tuple(start, to_bytes(records));
}

nb::tuple certify_batch(const nb::bytes& text, nb::handle labels, unsigned want,
                        std::optional<double> timeout, nb::handle interrupted, Memo* memo) {
    const auto leaves = batch_labels(labels);
    const std::string_view records = view(text);
    Watch watch = watch_for(timeout, interrupted);
    Columns out;
    {
        nb::gil_scoped_release unlocked;
        if (memo)
            memo->certify(records, leaves, want, watch, out);
        else
            certify(records, leaves, want, watch, out);
    }
    return nb::make_tuple(to_bytes(out.kinds), to_bytes(out.certificates), to_bytes(out.keys),
                          to_bytes(out.digests), to_bytes(out.facts), to_bytes(out.forms),
                          causes_by_index(out.failures));
}

[[noreturn]] void raise_error(const char* name, const Cause& cause) {
    PyErr_SetObject(errors_module().attr(name).ptr(), to_python(cause).ptr());
    throw nb::python_error();
}

// Returns one graph's certificate, kind and vertex order. With `symmetry`, the last two results are the least
// vertex of each vertex's orbit and the factors of the group's order.
nb::tuple canonical(const nb::bytes& text, nb::handle labels, bool symmetry, std::optional<double> timeout,
                    bool generators, bool classes_only) {
    using Detail = Canoniser::Detail;
    symmetry |= generators;
    const std::optional<LeafLabels> leaves = leaf_labels(labels);
    const std::string_view line = view(text);
    Watch watch = watch_for(timeout, nb::none());
    Record record;
    Canoniser canoniser(watch, classes_only ? Targets::free : Targets::frozen);
    Kind kind;
    try {
        nb::gil_scoped_release unlocked;
        const auto detail = generators ? Detail::generators
                            : symmetry ? Detail::symmetry
                                       : Detail::vertex_order;
        kind = canonise(line, leaves, detail, watch, record, canoniser);
    } catch (const BadRecord& error) {
        raise_error("InputError", error.cause);
    } catch (const TimedOut&) {
        raise_error("TimeLimitError", timeout_cause(watch));
    }
    Buffer certificate;
    canoniser.append_certificate(certificate);
    const std::vector<Vertex> vertex_at(canoniser.vertex_at().begin(), canoniser.vertex_at().end());
    std::vector<Vertex> orbit_of;
    for (Vertex v = 0; symmetry && v < record.order(); ++v)
        orbit_of.push_back(canoniser.group().orbits.least(v));
    nb::list permutations;
    for (const Permutation& generator : canoniser.group().generators) {
        nb::dict image_of;
        for (const auto [from, to] : generator) image_of[nb::int_(from)] = to;
        permutations.append(image_of);
    }
    return nb::make_tuple(to_str(certificate.view()), static_cast<int>(kind), vertex_at, orbit_of,
                          canoniser.group().factors, permutations);
}

// Returns a record for each adjacency mapping.
nb::bytes pack(nb::iterable adjacencies) {
    Packer packer;
    Buffer out;
    for (nb::handle adjacency : adjacencies) {
        packer.append(adjacency, out);
        if (PyErr_CheckSignals() != 0) throw nb::python_error();
    }
    return to_bytes(out);
}

// Returns the lines whose byte in `flags` is not 0.
nb::bytes select_lines(const nb::bytes& text, const nb::bytes& flags) {
    if (view(flags).find('\0') == std::string_view::npos) return text;
    std::string_view rest = view(text), line;
    Buffer out;
    for (const char flag : view(flags))
        if (take_line(rest, line) && flag != 0) out.append({line.data(), line.size() + 1});
    return to_bytes(out);
}

// The table works without the GIL, so it has a lock of its own.
struct LockedTable {
    ClassTable table;
    std::mutex lock;

    std::int64_t size() {
        const std::scoped_lock locked(lock);
        return table.size();
    }

    nb::tuple add(const nb::bytes& certificates) {
        const std::string_view lines = view(certificates);
        Buffer numbers, fresh;
        {
            nb::gil_scoped_release unlocked;
            const std::scoped_lock locked(lock);
            table.add(lines, numbers, fresh);
        }
        return nb::make_tuple(to_bytes(numbers), to_bytes(fresh));
    }
};

// Turns the kernel's Interrupted into Python's KeyboardInterrupt.
void translate(const std::exception_ptr& error, void*) {
    try {
        std::rethrow_exception(error);
    } catch (const Interrupted&) {
        PyErr_SetNone(PyExc_KeyboardInterrupt);
    }
}

}  // namespace
}  // namespace nlc2

// This extra macro makes the preprocessor expand the module's name before NB_MODULE pastes it.
#define NLC2INDEX_DEFINE(name) NB_MODULE(name, module)

NLC2INDEX_DEFINE(NLC2INDEX_MODULE) {
    using namespace nlc2;
    using namespace nb::literals;
    nb::set_leak_warnings(false);
    nb::register_exception_translator(translate);
    module.def("processor_runs_avx2", processor_runs_avx2);
    bind_closure(module);
    bind_columns(module);
    bind_generating(module);
    bind_patterns(module);
    bind_measuring(module);
    bind_objects(module);
    bind_reading(module);
    module.def("scan", scan, "block"_a, "start"_a, "max_vertices"_a, "max_edges"_a, "simple_only"_a = false);
    nb::class_<Memo>(module, "Memo").def(nb::init()).def_prop_ro("recalled", &Memo::recalled);
    module.def("certify", certify_batch, "text"_a, "labels"_a.none(), "want"_a, "timeout"_a.none(),
               "interrupted"_a.none(), "memo"_a.none());
    module.def("canonical", canonical, "record"_a, "labels"_a.none(), "symmetry"_a, "timeout"_a.none(),
               "generators"_a, "classes_only"_a);
    module.def("decode_run", decode_run);
    module.def("pack", pack);
    module.def("select_lines", select_lines);
    nb::class_<LockedTable>(module, "ClassTable")
        .def(nb::init())
        .def("__len__", &LockedTable::size)
        .def("add", &LockedTable::add);
}

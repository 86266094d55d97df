// Turns columns into the values that a database driver binds. The twins are `pack_numbers` and `row_values`
// in engine/columns.py, which says what each does.

#include <nanobind/nanobind.h>

#include <algorithm>
#include <bit>
#include <cstdint>
#include <cstring>
#include <deque>
#include <stdexcept>
#include <string_view>
#include <vector>

#include "canon/keys.hpp"
#include "python/conversions.hpp"

namespace nb = nanobind;

namespace nlc2 {
namespace {

// Reads a memoryview of 64-bit numbers or of bytes, whose items may lie apart.
class NumberView {
public:
    explicit NumberView(nb::handle column) {
        if (PyObject_GetBuffer(column.ptr(), &buffer_, PyBUF_STRIDED_RO) != 0) throw nb::python_error();
        if (buffer_.ndim == 1 && (buffer_.itemsize == 1 || buffer_.itemsize == sizeof(std::int64_t))) return;
        PyBuffer_Release(&buffer_);
        throw std::invalid_argument("not a column of numbers");
    }
    NumberView(const NumberView&) = delete;
    ~NumberView() { PyBuffer_Release(&buffer_); }

    std::size_t size() const { return buffer_.shape[0]; }

    std::int64_t operator[](std::size_t index) const {
        const char* item = static_cast<const char*>(buffer_.buf) + std::ptrdiff_t(index) * buffer_.strides[0];
        if (buffer_.itemsize == 1) return std::uint8_t(*item);
        std::int64_t number;
        std::memcpy(&number, item, sizeof number);
        return number;
    }

private:
    Py_buffer buffer_;
};

// The values that a column takes, and the bits in which `pack_numbers` puts it.
struct PackedField {
    std::int64_t least = INT64_MAX, greatest = INT64_MIN;
    int shift = 0;

    int width() const { return int(std::bit_width(std::uint64_t(greatest) - std::uint64_t(least))); }
};

nb::object pack_numbers(const nb::list& given) {
    std::deque<NumberView> columns;
    for (const nb::handle column : given) columns.emplace_back(column);
    const std::size_t count = columns.empty() ? 0 : columns[0].size();
    if (std::ranges::any_of(columns, [&](const NumberView& column) { return column.size() != count; }))
        throw std::invalid_argument("the columns differ in length");
    if (count == 0) return nb::none();

    // Several columns may be views of one table, so both passes take a block of rows that stays in the cache.
    const auto for_each_block = [&](auto visit) {
        constexpr std::size_t block = 1024;
        for (std::size_t start = 0; start < count; start += block)
            for (std::size_t place = 0; place < columns.size(); ++place)
                visit(place, start, std::min(start + block, count));
    };
    std::vector<PackedField> fields(columns.size());
    for_each_block([&](std::size_t place, std::size_t start, std::size_t stop) {
        const NumberView& column = columns[place];
        PackedField field = fields[place];
        for (std::size_t row = start; row < stop; ++row) {
            field.least = std::min(field.least, column[row]);
            field.greatest = std::max(field.greatest, column[row]);
        }
        fields[place] = field;
    });

    nb::list leasts, widths;
    int shift = 0;
    for (PackedField& field : fields) {
        field.shift = shift;
        shift += field.width();
        leasts.append(field.least);
        widths.append(field.width());
    }
    if (shift > 62) return nb::none();

    std::vector<std::int64_t> packed(count);
    for_each_block([&](std::size_t place, std::size_t start, std::size_t stop) {
        const NumberView& column = columns[place];
        const PackedField field = fields[place];
        for (std::size_t row = start; row < stop; ++row)
            packed[row] |= (column[row] - field.least) << field.shift;
    });
    return nb::make_tuple(nb::bytes(packed.data(), count * sizeof(std::int64_t)), leasts, widths);
}

// A tuple of the values of some rows, which is filled one column at a time.
class RowTuple {
public:
    RowTuple(std::size_t width, std::size_t start, std::size_t stop)
        : width_(width), start_(start), stop_(stop) {
        if (start > stop) throw std::out_of_range("no such row");
        values = nb::steal(PyTuple_New(Py_ssize_t(width * (stop - start))));
        if (!values) throw nb::python_error();
    }

    // Fills the next column. `make(row)` returns a new reference, or null after an error.
    template <class Make>
    void fill(std::size_t column_size, Make make) {
        if (stop_ > column_size) throw std::out_of_range("no such row");
        for (std::size_t row = start_; row < stop_; ++row) {
            PyObject* const value = make(row);
            if (!value) throw nb::python_error();
            PyTuple_SET_ITEM(values.ptr(), (row - start_) * width_ + place_, value);
        }
        ++place_;
    }

    nb::object values;

private:
    const std::size_t width_, start_, stop_;
    std::size_t place_ = 0;
};

void fill_lines(RowTuple& rows, nb::handle lines) {
    const nb::bytes text_column = nb::cast<nb::bytes>(lines.attr("text"));
    const std::string_view text = conversions::view(text_column);
    const NumberView starts(lines.attr("starts"));
    rows.fill(std::max<std::size_t>(starts.size(), 1) - 1, [&](std::size_t row) {
        const std::string_view line = text.substr(starts[row], starts[row + 1] - starts[row] - 1);
        return PyUnicode_DecodeASCII(line.data(), Py_ssize_t(line.size()), nullptr);
    });
}

nb::object row_values(const nb::list& columns, std::size_t start, std::size_t stop) {
    RowTuple rows(columns.size(), start, stop);
    for (const nb::handle column : columns) {
        if (PyBytes_Check(column.ptr())) {
            constexpr std::size_t size = std::tuple_size_v<Digest>;
            const char* const digests = PyBytes_AS_STRING(column.ptr());
            rows.fill(nb::len(column) / size, [&](std::size_t row) {
                return PyByteArray_FromStringAndSize(digests + row * size, size);
            });
        } else if (PyMemoryView_Check(column.ptr())) {
            const NumberView numbers(column);
            rows.fill(numbers.size(), [&](std::size_t row) { return PyLong_FromLongLong(numbers[row]); });
        } else if (nb::hasattr(column, "starts")) {
            fill_lines(rows, column);
        } else {
            rows.fill(nb::len(column),
                      [&](std::size_t row) { return PySequence_GetItem(column.ptr(), row); });
        }
    }
    return rows.values;
}

}  // namespace
}  // namespace nlc2

void bind_row_values(nb::module_& module) {
    module.def("pack_numbers", nlc2::pack_numbers);
    module.def("row_values", nlc2::row_values);
}

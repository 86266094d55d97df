// Places a Python object in a small table by its address, which takes no call into Python.
#pragma once

#include <Python.h>

#include <cstddef>
#include <cstdint>

namespace nlc2 {

// Objects lie at multiples of 16 bytes, so the lowest bits of an address say nothing.
inline std::size_t slot_of(const PyObject* object, std::size_t slots) {
    return reinterpret_cast<std::uintptr_t>(object) / 16 % slots;
}

}  // namespace nlc2

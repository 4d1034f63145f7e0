#pragma once

// Python checks what users pass and words the errors. The checks here only keep a caller of the
// native module from reading or writing out of bounds.

#include <gnuradio/pnc/core/types.h>
#include <pybind11/complex.h>
#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

namespace py = pybind11;

namespace gr::pnc::bindings {

template <class T>
using Array = py::array_t<T, py::array::c_style | py::array::forcecast>;
using Bits = Array<std::uint8_t>;
using Floats = Array<float>;
using Samples = Array<core::Sample>;

template <class T>
const T* sized(const Array<T>& array, py::ssize_t size)
{
    core::require(array.size() == size,
                  "expected " + std::to_string(size) + " values, not " +
                      std::to_string(array.size()));
    return array.data();
}

inline core::Gain gain_of(const Samples& gain, py::ssize_t n)
{
    return gain.size() == 1 ? core::Gain{gain.data(), false} : core::Gain{sized(gain, n), true};
}

/// Runs a kernel with the GIL released. It must touch no Python object.
template <class Kernel>
auto without_gil(Kernel kernel)
{
    const py::gil_scoped_release release;
    return kernel();
}

void bind_codes(py::module& module);
void bind_relaying(py::module& module);
void bind_signals(py::module& module);
void bind_ofdm(py::module& module);
void bind_link(py::module& module);
void bind_hpnc(py::module& module);
void bind_lattice(py::module& module);
void bind_udc(py::module& module);

void bind_scheduler(py::module& module);
void bind_relaying_blocks(py::module& module);
void bind_scheme_blocks(py::module& module);

} // namespace gr::pnc::bindings

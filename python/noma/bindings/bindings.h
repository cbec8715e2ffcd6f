// SPDX-License-Identifier: GPL-3.0-or-later
// The bindings are private. The Python classes round them check shapes and carry the
// docs.
#pragma once

#include <pybind11/complex.h>
#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <mutex>

namespace gr::noma::bindings {

namespace py = pybind11;

template <class T>
using array = py::array_t<T, py::array::c_style | py::array::forcecast>;

template <class T>
std::vector<T> to_vector(const array<T>& values)
{
    return { values.data(), values.data() + values.size() };
}

//! A kernel that Python threads may share, although it runs without the GIL.
template <class Kernel>
struct shared {
    template <class... Arguments>
    explicit shared(const Arguments&... arguments) : kernel(arguments...)
    {
    }

    template <class Work>
    void run(const Work& work)
    {
        const py::gil_scoped_release release;
        const std::lock_guard lock(mutex);
        work(kernel);
    }

    Kernel kernel;
    std::mutex mutex;
};

//! The start of each row of a matrix.
template <class T>
std::vector<T*> rows_of(T* matrix, size_t rows, size_t length)
{
    std::vector<T*> starts(rows);
    for (size_t row = 0; row < rows; ++row)
        starts[row] = matrix + row * length;
    return starts;
}

void bind_coding(py::module& m);
void bind_families(py::module& m);
void bind_ldpc(py::module& m);
void bind_link(py::module& m);
void bind_blocks(py::module& m);
void bind_uplink(py::module& m);
void bind_ofdm(py::module& m);
void bind_burst(py::module& m);
void bind_packets(py::module& m);

} // namespace gr::noma::bindings

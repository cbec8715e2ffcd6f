// SPDX-License-Identifier: GPL-3.0-or-later
#include "bindings.h"

#include <gnuradio/noma/simd.h>

namespace {

// Before 2.12, pybind11 misreads numpy 2's arrays, in GNU Radio's bindings as in ours.
void require_suitable_numpy()
{
    const auto numpy =
        pybind11::module::import("numpy").attr("__version__").cast<std::string>();
    if (PYBIND11_VERSION_HEX < 0x020C0000 && std::stoi(numpy) >= 2)
        throw pybind11::import_error("this GNU Radio needs numpy 1, not " + numpy +
                                     ": pip install 'numpy<2'");
}

} // namespace

PYBIND11_MODULE(_native, m)
{
    using namespace gr::noma;
    require_suitable_numpy();
    // These register the base classes.
    pybind11::module::import("gnuradio.gr");
    pybind11::module::import("gnuradio.fec");

    m.attr("version") = NOMA_VERSION;
    m.def("simd_targets", simd_targets);
    m.def("simd_target", simd_target);
    m.def("set_simd_target", set_simd_target);
    bindings::bind_coding(m);
    bindings::bind_families(m);
    bindings::bind_ldpc(m);
    bindings::bind_link(m);
    bindings::bind_blocks(m);
    bindings::bind_uplink(m);
    bindings::bind_ofdm(m);
    bindings::bind_burst(m);
    bindings::bind_packets(m);
}

// SPDX-License-Identifier: GPL-3.0-or-later
#include "bindings.h"

#include <gnuradio/noma/simd.h>

PYBIND11_MODULE(_native, m)
{
    using namespace gr::noma;
    // These register the base classes.
    pybind11::module::import("gnuradio.gr");
    pybind11::module::import("gnuradio.fec");

    m.attr("version") = NOMA_VERSION;
    m.def("simd_targets", simd_targets);
    m.def("simd_target", simd_target);
    m.def("set_simd_target", set_simd_target);
    bindings::bind_ldpc(m);
    bindings::bind_link(m);
    bindings::bind_blocks(m);
    bindings::bind_uplink(m);
    bindings::bind_burst(m);
}

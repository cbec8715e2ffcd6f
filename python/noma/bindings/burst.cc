// SPDX-License-Identifier: GPL-3.0-or-later
#include "block_class.h"

#include <gnuradio/noma/blocks/burst.h>

namespace gr::noma::bindings {
namespace {

py::dict status_of(blocks::burst_receiver& block)
{
    using namespace pybind11::literals;
    const burst_counts counts = block.counts();
    py::object foreign = py::none();
    if (const std::optional<burst_header>& header = counts.last_foreign)
        foreign = py::make_tuple(header->version,
                                 header->system,
                                 header->tx_antennas,
                                 header->payload_symbols);
    return py::dict("found"_a = counts.found,
                    "lost"_a = counts.lost,
                    "foreign"_a = counts.foreign,
                    "last_foreign"_a = foreign,
                    "snr_db"_a = counts.snr_db,
                    "carrier_offset"_a = counts.carrier_offset,
                    "overflows"_a = block.overflows());
}

} // namespace

void bind_burst(py::module& m)
{
    py::class_<burst_format>(m, "BurstFormat")
        .def(py::init<int,
                      int,
                      int,
                      double,
                      uint8_t,
                      uint8_t,
                      uint32_t,
                      ofdm::layout::sptr,
                      ofdm::estimator_choice>());
    m.def("burst_hold", &burst_receiver::hold_of);
    block_class<blocks::burst_transmitter, burst_format, double, int, int>(
        m, "burst_transmitter")
        .def("length", &blocks::burst_transmitter::length)
        .def("gain", &blocks::burst_transmitter::gain)
        .def("bursts_sent", &blocks::burst_transmitter::bursts_sent);
    block_class<blocks::burst_receiver, burst_format, int>(m, "burst_receiver")
        .def("_status", status_of)
        .def("is_inverted",
             [](blocks::burst_receiver& block) { return block.counts().is_inverted; });
}

} // namespace gr::noma::bindings

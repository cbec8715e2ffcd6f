// SPDX-License-Identifier: GPL-3.0-or-later
#include "block_class.h"

#include <gnuradio/noma/blocks/coding.h>
#include <gnuradio/noma/blocks/detector.h>
#include <gnuradio/noma/blocks/estimation.h>
#include <gnuradio/noma/blocks/fec.h>
#include <gnuradio/noma/blocks/mapper.h>
#include <gnuradio/noma/blocks/measure.h>
#include <gnuradio/noma/blocks/mimo_channel.h>
#include <gnuradio/noma/blocks/serial_scheduler.h>
#include <gnuradio/noma/blocks/slot_joiner.h>

namespace gr::noma::bindings {
namespace {

void bind_serial_scheduler(py::module& m)
{
    using blocks::serial_scheduler;
    using wired_block = std::pair<block_sptr, std::vector<std::pair<size_t, int>>>;
    py::class_<serial_scheduler>(m, "SerialScheduler")
        .def(py::init([](const std::vector<wired_block>& wired) {
            std::vector<serial_scheduler::node> nodes;
            for (const auto& [block, inputs] : wired) {
                nodes.push_back({ block, {} });
                for (const auto& [writer, port] : inputs)
                    nodes.back().inputs.push_back({ writer, port });
            }
            return std::make_unique<serial_scheduler>(nodes);
        }))
        .def("start", &serial_scheduler::start, without_gil())
        .def("stop", &serial_scheduler::stop, without_gil())
        .def("wait", &serial_scheduler::wait, without_gil());
}

} // namespace

void bind_blocks(py::module& m)
{
    bind_serial_scheduler(m);
    using code = codes::code::sptr;
    block_class<blocks::encoder, code>(m, "encoder");
    block_class<blocks::decoder, code, codes::decoder_options, bool>(m, "decoder");
    block_class<blocks::mapper, constellation::sptr, std::vector<code>>(m, "mapper")
        .def("set_constellation", &blocks::mapper::set_constellation, without_gil());
    block_class<blocks::mimo_channel, channel_options>(m, "mimo_channel")
        .def("set_snr_db",
             &blocks::mimo_channel::set_snr_db,
             without_gil(),
             py::arg("snr_db"))
        .def("set_k_factor",
             &blocks::mimo_channel::set_k_factor,
             without_gil(),
             py::arg("k_factor"))
        .def("set_doppler",
             &blocks::mimo_channel::set_doppler,
             without_gil(),
             py::arg("doppler"));
    block_class<blocks::detector, constellation::sptr, detector_options>(m, "detector")
        .def("set_constellation", &blocks::detector::set_constellation, without_gil())
        .def("set_noise_power",
             &blocks::detector::set_noise_power,
             without_gil(),
             py::arg("noise_power"));
    block_class<blocks::pilot_inserter, int, int, int>(m, "pilot_inserter");
    block_class<blocks::channel_estimator, constellation::sptr, estimator_options>(
        m, "channel_estimator")
        .def("set_noise_power",
             &blocks::channel_estimator::set_noise_power,
             without_gil(),
             py::arg("noise_power"));
    block_class<blocks::slot_joiner, code, code>(m, "slot_joiner");
    block_class<blocks::combiner, int, int64_t>(m, "combiner");
    block_class<blocks::random_bits, uint64_t, uint32_t, uint64_t>(m, "random_bits");
    block_class<blocks::error_counter, int, bool, uint64_t, int>(m, "error_counter")
        .def("reset", &blocks::error_counter::reset, without_gil())
        .def("_keep_failures", &blocks::error_counter::keep_failures, without_gil())
        .def("_failures",
             [](blocks::error_counter& self) {
                 const std::vector<uint64_t> listed = self.failures();
                 return array<uint64_t>(static_cast<ssize_t>(listed.size()),
                                        listed.data());
             })
        .def(
            "_counts",
            [](blocks::error_counter& self) {
                const blocks::error_counts c = self.counts();
                return std::tuple(c.frames,
                                  c.bit_errors,
                                  c.frame_errors,
                                  c.bit_error_squares,
                                  c.frame_error_squares);
            },
            without_gil());

    m.def("fec_encoder", [](const code& code) -> fec::generic_encoder::sptr {
        return std::make_shared<blocks::fec_encoder>(code);
    });
    m.def("fec_decoder",
          [](const code& code,
             const codes::decoder_options& options,
             bool find_scale) -> fec::generic_decoder::sptr {
              return std::make_shared<blocks::fec_decoder>(code, options, find_scale);
          });
}

} // namespace gr::noma::bindings

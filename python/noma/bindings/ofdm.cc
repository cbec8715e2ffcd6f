// SPDX-License-Identifier: GPL-3.0-or-later
#include "block_class.h"

#include <gnuradio/noma/blocks/clusters.h>
#include <gnuradio/noma/blocks/multipath_channel.h>
#include <gnuradio/noma/blocks/ofdm.h>

#include "support/buffer.h"
#include "support/require.h"

namespace gr::noma::bindings {
namespace {

multipath_options
make_multipath(const channel_options& flat,
               const std::vector<std::tuple<double, double, int, double>>& paths,
               const std::optional<ofdm::grid>& grid,
               double signal_power)
{
    multipath_options options{ flat, {}, grid, signal_power };
    for (const auto& [delay, power, kind, doppler] : paths)
        options.paths.push_back(
            { delay,
              power,
              static_cast<path::spectrum>(in_range("a spectrum", kind, 0, 3)),
              doppler });
    return options;
}

py::tuple propagate_paths(const multipath_options& options, const array<sample>& inputs)
{
    multipath_channel kernel(options);
    const size_t tx = options.flat.tx_antennas;
    const size_t rx = options.flat.rx_antennas;
    const size_t count = inputs.size() / tx;
    const size_t symbols = options.grid ? count / options.grid->symbol_samples() : 0;
    const size_t carriers = options.grid ? options.grid->carriers.size() : 0;
    array<sample> outputs({ rx, count });
    array<sample> states({ symbols, carriers, rx, tx });
    std::vector<sample*> rows = rows_of(outputs.mutable_data(), rx, count);
    sample* matrices = states.mutable_data();
    {
        const py::gil_scoped_release release;
        const size_t written =
            kernel.process(rows_of(inputs.data(), tx, count).data(), count, rows.data());
        for (sample*& row : rows)
            row += written;
        kernel.flush(rows.data(), count - written);
        kernel.take_states(matrices, kernel.states_ready());
    }
    return py::make_tuple(outputs, states);
}

array<sample> modulate_frames(const ofdm::layout::sptr& frame,
                              const array<sample>& symbols)
{
    ofdm::modulator kernel(frame);
    const size_t count = symbols.size() / frame->tx;
    const size_t length = div_up(count, frame->payload) * frame->samples();
    array<sample> samples({ frame->tx, length });
    sample* all = samples.mutable_data();
    {
        const py::gil_scoped_release release;
        for (size_t done = 0; done < count;
             done += frame->payload, all += frame->samples())
            kernel.modulate(rows_of(symbols.data() + done, frame->tx, count).data(),
                            std::min(frame->payload, count - done),
                            rows_of(all, frame->tx, length).data());
    }
    return samples;
}

py::tuple demodulate_frames(const ofdm::layout::sptr& frame,
                            int rx_antennas,
                            const ofdm::estimator_choice& choice,
                            const array<sample>& samples,
                            const array<sample>& truth,
                            double noise_power)
{
    ofdm::demodulator kernel(frame, rx_antennas, choice);
    const size_t rx = rx_antennas;
    const size_t links = rx * frame->tx;
    const size_t length = samples.size() / rx;
    const size_t frames = length / frame->samples();
    const size_t count = frames * frame->payload;
    const size_t told = choice.method == "perfect" ? kernel.true_states() * links : 0;
    require(static_cast<size_t>(truth.size()) == frames * told,
            "the true state needs a matrix for each used carrier of each symbol");
    array<sample> symbols({ rx, count });
    array<sample> states({ count, rx, frame->tx });
    sample* heard = symbols.mutable_data();
    sample* matrices = states.mutable_data();
    double total = noise_power;
    {
        const py::gil_scoped_release release;
        for (size_t i = 0; i < frames; ++i)
            total = kernel.demodulate(
                rows_of(samples.data() + i * frame->samples(), rx, length).data(),
                truth.data() + i * told,
                noise_power,
                rows_of(heard + i * frame->payload, rx, count).data(),
                matrices + i * frame->payload * links);
    }
    return py::make_tuple(symbols, states, total);
}

} // namespace

void bind_ofdm(py::module& m)
{
    using ints = std::vector<int>;
    using layout = ofdm::layout;
    py::class_<ofdm::grid>(m, "Grid").def(
        py::init<double, int, int, int, ints, ints, ints, ints, int>());
    py::class_<layout, layout::sptr>(m, "Layout")
        .def(py::init<ofdm::grid, int, int, int, double>())
        .def_property_readonly("samples", &layout::samples);
    py::class_<ofdm::estimator_choice>(m, "EstimatorChoice")
        .def(py::init([](const std::string& method, const array<sample>& points) {
            return ofdm::estimator_choice{ method, to_vector(points) };
        }));
    py::class_<multipath_options>(m, "MultipathOptions").def(py::init(&make_multipath));
    m.def("propagate_paths", propagate_paths);
    m.def("modulate_frames", modulate_frames);
    m.def("demodulate_frames", demodulate_frames);

    using channel_block = blocks::multipath_channel;
    block_class<channel_block, multipath_options>(m, "multipath_channel")
        .def("set_snr_db", &channel_block::set_snr_db, without_gil(), py::arg("snr_db"))
        .def("_set_doppler", &channel_block::set_doppler, without_gil())
        .def("interference", &channel_block::interference, without_gil());
    block_class<blocks::ofdm_modulator, layout::sptr>(m, "ofdm_modulator");
    block_class<blocks::ofdm_demodulator,
                layout::sptr,
                int,
                ofdm::estimator_choice,
                double>(m, "ofdm_demodulator")
        .def("set_noise_power",
             &blocks::ofdm_demodulator::set_noise_power,
             without_gil(),
             py::arg("noise_power"));
    block_class<blocks::cluster_joiner, ints, int>(m, "cluster_joiner");
    block_class<blocks::cluster_picker, ints, int, int, int>(m, "cluster_picker");
}

} // namespace gr::noma::bindings

// SPDX-License-Identifier: GPL-3.0-or-later
// The numpy face of the mapper, the channel and the detector.
#include "bindings.h"

#include <gnuradio/noma/channel.h>
#include <gnuradio/noma/detector.h>
#include <gnuradio/noma/estimator.h>
#include <gnuradio/noma/random.h>

#include "support/require.h"

namespace gr::noma::bindings {
namespace {

using each_code = std::vector<codes::code::sptr>;
using samples = std::vector<sample>;

constellation::sptr
make_constellation(const std::vector<std::pair<array<sample>, std::vector<int>>>& tables,
                   int tx_antennas)
{
    std::vector<constellation::layer> layers;
    layers.reserve(tables.size());
    for (const auto& [points, owners] : tables)
        layers.push_back({ { points.data(), points.data() + points.size() }, owners });
    return std::make_shared<constellation>(std::move(layers), tx_antennas);
}

array<sample> map_bits(const constellation::sptr& points,
                       const each_code& codes,
                       const std::vector<array<uint8_t>>& bits)
{
    mapper kernel(points, codes);
    require(bits.size() == kernel.framings().size(),
            "bits must have one array for each of the ",
            points->users(),
            " users, not ",
            bits.size());
    const size_t symbols = kernel.framings()[0].symbols_in(bits[0].size());
    std::vector<const uint8_t*> streams;
    for (size_t user = 0; user < bits.size(); ++user) {
        const size_t needed = kernel.framings()[user].bits_in(symbols);
        require(static_cast<size_t>(bits[user].size()) == needed,
                "user ",
                user + 1,
                " must have ",
                needed,
                " bits for ",
                symbols,
                " symbols, not ",
                bits[user].size());
        streams.push_back(bits[user].data());
    }
    const size_t tx = points->tx_antennas();
    array<sample> antennas({ tx, symbols });
    const auto rows = rows_of(antennas.mutable_data(), tx, symbols);
    const py::gil_scoped_release release;
    kernel.map(streams.data(), symbols, rows.data());
    return antennas;
}

py::tuple propagate(const channel_options& options, const array<sample>& inputs)
{
    channel kernel(options);
    const size_t tx = options.tx_antennas;
    const size_t rx = options.rx_antennas;
    const size_t count = inputs.size() / tx;
    array<sample> outputs({ rx, count });
    array<sample> states({ holds_in(count, options.hold), rx, tx });
    const auto rows = rows_of(outputs.mutable_data(), rx, count);
    sample* matrices = states.mutable_data();
    {
        const py::gil_scoped_release release;
        kernel.process(
            rows_of(inputs.data(), tx, count).data(), count, rows.data(), matrices);
    }
    return py::make_tuple(outputs, states);
}

array<sample> draw_states(const channel_options& options, size_t count)
{
    channel kernel(options);
    array<sample> states({ count,
                           static_cast<size_t>(options.rx_antennas),
                           static_cast<size_t>(options.tx_antennas) });
    sample* matrices = states.mutable_data();
    const py::gil_scoped_release release;
    kernel.draw(count, matrices);
    return states;
}

array<float> detect(const constellation::sptr& points,
                    const detector_options& options,
                    const array<sample>& inputs,
                    const array<sample>& states,
                    const std::vector<array<uint8_t>>& sent)
{
    detector kernel(points, options);
    const size_t rx = options.rx_antennas;
    const size_t links = rx * points->tx_antennas();
    const size_t count = inputs.size() / rx;
    require(static_cast<size_t>(states.size()) == holds_in(count, options.hold) * links,
            "state must hold ",
            holds_in(count, options.hold),
            " matrices of ",
            rx,
            " x ",
            points->tx_antennas());
    for (int user = 1; user <= points->users(); ++user) {
        if (user <= static_cast<int>(sent.size()))
            kernel.reveal(user, sent[user - 1].data(), sent[user - 1].size());
        require(kernel.revealed(user) >= count,
                "sent must hold user ",
                user,
                "'s bits for all ",
                count,
                " symbols");
    }
    array<float> llrs(static_cast<ssize_t>(kernel.frames().bits_in(count)));
    float* to = llrs.mutable_data();
    const py::gil_scoped_release release;
    for (size_t done = 0, size = 0; done < count; done += size) {
        size = std::min(count - done, kernel.room());
        kernel.push(rows_of(inputs.data() + done, rx, count).data(),
                    states.data() + holds_in(done, options.hold) * links,
                    size);
        if (done + size == count)
            kernel.flush();
        to += kernel.pull(to, kernel.ready());
    }
    return llrs;
}

array<sample> estimate(const constellation::sptr& points,
                       const estimator_options& options,
                       const array<sample>& inputs)
{
    estimator kernel(points, options);
    const auto [tx, pilots, interval] = kernel.layout();
    const size_t rx = options.rx_antennas;
    const size_t count = inputs.size() / rx;
    require(count % (pilots + interval) == 0,
            "samples must hold whole intervals of ",
            pilots,
            " pilots and ",
            interval,
            " symbols, not ",
            count,
            " in all");
    array<sample> states({ count / (pilots + interval), rx, tx });
    sample* to = states.mutable_data();
    const py::gil_scoped_release release;
    for (size_t done = 0; done < count; done += pilots + interval, to += rx * tx)
        kernel.estimate(rows_of(inputs.data() + done, rx, count).data(), interval, to);
    return states;
}

array<uint8_t> draw_bits(uint64_t seed, uint32_t stream, uint64_t first, ssize_t count)
{
    array<uint8_t> bits(count);
    random_stream{ seed, random_stream::purpose::bits, stream }.bits(
        first, count, bits.mutable_data());
    return bits;
}

} // namespace

void bind_link(py::module& m)
{
    py::class_<constellation, constellation::sptr>(m, "Constellation")
        .def(py::init(&make_constellation))
        .def_property_readonly("users", &constellation::users)
        .def_property_readonly("tx_antennas", &constellation::tx_antennas)
        .def_property_readonly("owners", &constellation::owners)
        .def("power_of", &constellation::power_of)
        .def("stronger_than", &constellation::stronger_than);
    py::class_<channel_options>(m, "ChannelOptions")
        .def(py::init<int,
                      int,
                      double,
                      double,
                      double,
                      samples,
                      samples,
                      int64_t,
                      uint64_t,
                      samples,
                      double,
                      int,
                      int,
                      double,
                      int,
                      std::string,
                      double,
                      std::vector<double>>())
        .def("give", [](channel_options& self, const array<sample>& matrices) {
            self.matrices.assign(matrices.data(), matrices.data() + matrices.size());
        });
    m.def("draw_states", draw_states);
    py::class_<estimator_options>(m, "EstimatorOptions")
        .def(py::init<int, int, int, double, std::string, int, int, double>());
    m.def("estimate", estimate);
    py::class_<detector_options>(m, "DetectorOptions")
        .def(py::init<int,
                      int,
                      int64_t,
                      double,
                      std::string,
                      std::string,
                      bool,
                      each_code,
                      codes::decoder_options>());
    m.def("map_bits", map_bits);
    m.def("propagate", propagate);
    m.def("detect", detect);
    m.def("detector_plan",
          [](const constellation::sptr& points, const detector_options& options) {
              const detector kernel(points, options);
              return std::pair(kernel.path(), kernel.cancelled());
          });
    m.def("draw_bits", draw_bits);
}

} // namespace gr::noma::bindings

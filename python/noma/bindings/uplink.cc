// SPDX-License-Identifier: GPL-3.0-or-later
#include "block_class.h"

#include <gnuradio/noma/blocks/uplink.h>
#include <gnuradio/noma/channel.h>

#include "support/buffer.h"
#include "support/require.h"

namespace gr::noma::bindings {
namespace {

// `means` is (symbols, users).
py::tuple lmmse(const uplink_shape& shape,
                const array<sample>& inputs,
                const array<sample>& states,
                double noise_power,
                const array<float>& means)
{
    constexpr size_t chunk = 256;
    require(shape.bits_per_symbol == 1, "lmmse is for BPSK");
    lmmse_detector kernel(shape, chunk);
    kernel.set_noise_power(noise_power);
    const size_t users = shape.users;
    const size_t rx = shape.rx_antennas;
    const size_t count = inputs.size() / rx;
    require(static_cast<size_t>(states.size()) ==
                    holds_in(count, shape.hold) * rx * users &&
                static_cast<size_t>(means.size()) == count * users,
            "the samples, the matrices and the means must cover the same symbols");
    array<float> llrs({ round_up(count, chunk), users });
    array<float> variances({ round_up(count, chunk), users });
    float* values = llrs.mutable_data();
    float* spreads = variances.mutable_data();
    std::fill(
        std::copy_n(means.data(), count * users, values), values + llrs.size(), 0.0F);
    std::vector<int32_t> places(chunk * users);
    for (size_t i = 0; i < places.size(); ++i)
        places[lmmse_detector::place(i / users, i % users, users)] =
            static_cast<int32_t>(i);
    {
        const py::gil_scoped_release release;
        for (size_t done = 0; done < count; done += chunk) {
            const size_t size = std::min(chunk, count - done);
            kernel.store(rows_of(inputs.data() + done, rx, count).data(),
                         states.data() + holds_in(done, shape.hold) * rx * users,
                         size,
                         0);
            kernel.detect(
                size, places.data(), values + done * users, spreads + done * users);
        }
    }
    return py::make_tuple(llrs, variances);
}

} // namespace

void bind_uplink(py::module& m)
{
    py::class_<uplink_shape>(m, "UplinkShape")
        .def(py::init<int, int, int, int64_t, int, std::vector<double>>());
    m.def("lmmse", lmmse);
    block_class<blocks::lmmse_detector, uplink_shape, double, std::string, int>(
        m, "lmmse_detector");
    block_class<blocks::uplink_receiver,
                codes::code::sptr,
                std::vector<std::vector<int>>,
                uplink_shape,
                std::string,
                codes::decoder_options,
                double>(m, "uplink_receiver");
}

} // namespace gr::noma::bindings

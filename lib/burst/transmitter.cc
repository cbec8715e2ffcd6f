// SPDX-License-Identifier: GPL-3.0-or-later
#include "burst/header.h"
#include "burst/vectors.h"
#include "support/require.h"

namespace gr::noma {

using namespace burst;

struct burst_transmitter::work {
    static constexpr size_t tap_count = 2 * pulse_reach + 1;

    work(const burst_format& format, double peak)
        : shape(format),
          slots(shape.symbols + 2 * pulse_reach + shape.guard),
          taps(shape.sps, tap_count),
          symbols(2, slots + tap_count),
          shaped(2, slots)
    {
        double worst = 0;
        for (size_t phase = 0; phase < shape.sps; ++phase) {
            double sum = 0;
            for (size_t j = 0; j < tap_count; ++j) {
                const double time =
                    static_cast<double>(phase) / static_cast<double>(shape.sps) +
                    pulse_reach - static_cast<double>(j);
                taps[phase][j] = static_cast<float>(pulse(time));
                sum += std::abs(pulse(time));
            }
            worst = std::max(worst, sum);
        }
        gain = 0.98 / worst /
               std::max<double>(in_range("peak", peak, 1e-6, 1e6), shape.amplitude);
        for (size_t phase = 0; phase < shape.sps; ++phase)
            for (size_t j = 0; j < tap_count; ++j)
                taps[phase][j] *= static_cast<float>(gain);
    }

    void lay_out(size_t antenna, const sample* payload)
    {
        float* real = symbols[0] + 2 * pulse_reach;
        float* imag = symbols[1] + 2 * pulse_reach;
        const auto put = [&](size_t at, sample value) {
            real[at] = value.real();
            imag[at] = value.imag();
        };
        const sample beam = shape.beam(antenna);
        for (size_t i = 0; i < head_symbols; ++i)
            put(i, beam * head[i]);
        std::array<sample, sync_symbols + 2 * size_t{ constellation::max_antennas }>
            group;
        for (size_t i = 0; i < shape.group_symbols; ++i)
            group[i] = i < sync_symbols
                           ? beam * sync_symbol(i)
                           : shape.orthogonal_pilot(antenna, i - sync_symbols);
        for (size_t g = 0; g < shape.groups; ++g) {
            const size_t at = shape.group_start(g);
            for (size_t i = 0; i < shape.group_symbols; ++i)
                put(at + i, group[i] * layout::scrambler(g));
            if (g + 1 < shape.groups)
                split_usable(payload + g * data_interval,
                             shape.data_size(g),
                             real + at + shape.group_symbols,
                             imag + at + shape.group_symbols);
        }
    }

    layout shape;
    size_t slots; // symbol times in a burst
    planes taps;  // a row for each sample of a symbol
    planes symbols;
    planes shaped;
    double gain;
    header_codec codec;
    std::array<sample, head_symbols> head;
};

burst_transmitter::burst_transmitter(const burst_format& format, double peak)
    : d_work(std::make_unique<work>(format, peak))
{
}

burst_transmitter::~burst_transmitter() = default;

size_t burst_transmitter::length() const { return d_work->slots * d_work->shape.sps; }

double burst_transmitter::gain() const { return d_work->gain; }

void burst_transmitter::modulate(uint32_t sequence,
                                 const sample* const* payload,
                                 sample* const* samples)
{
    work& w = *d_work;
    const layout& shape = w.shape;
    w.codec.modulate({ format_version,
                       shape.format.system,
                       static_cast<uint8_t>(shape.tx),
                       shape.format.slot,
                       sequence,
                       static_cast<uint32_t>(shape.payload),
                       shape.format.fingerprint },
                     w.head.data());
    for (size_t antenna = 0; antenna < shape.tx; ++antenna) {
        w.lay_out(antenna, payload[antenna]);
        for (size_t phase = 0; phase < shape.sps; ++phase) {
            for (size_t part = 0; part < 2; ++part)
                correlate(w.symbols[part],
                          { w.taps[phase], work::tap_count, 1 },
                          w.slots,
                          w.shaped[part]);
            const float* real = w.shaped[0];
            const float* imag = w.shaped[1];
            sample* to = samples[antenna] + phase;
            for (size_t i = 0, count = w.slots, step = shape.sps; i < count; ++i)
                to[i * step] = { real[i], imag[i] };
        }
    }
}

} // namespace gr::noma

// SPDX-License-Identifier: GPL-3.0-or-later
#include "burst/modulator.h"

#include "burst/header.h"
#include "support/require.h"
#include "support/vectors.h"

namespace gr::noma::burst {
namespace {

struct modulator final : writer {
    static constexpr size_t tap_count = 2 * pulse_reach + 1;

    modulator(const burst_format& format, double peak)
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
        level = 0.98 / worst /
                std::max<double>(in_range("peak", peak, 1e-6, 1e6), shape.amplitude);
        for (size_t phase = 0; phase < shape.sps; ++phase)
            for (size_t j = 0; j < tap_count; ++j)
                taps[phase][j] *= static_cast<float>(level);
    }

    size_t length() const override { return slots * shape.sps; }
    double gain() const override { return level; }

    void write(const burst_header& header,
               const sample* const* payload,
               sample* const* samples) override
    {
        codec.modulate(header, head.data());
        for (size_t antenna = 0; antenna < shape.tx; ++antenna) {
            lay_out(antenna, payload[antenna]);
            for (size_t phase = 0; phase < shape.sps; ++phase) {
                for (size_t part = 0; part < 2; ++part)
                    correlate(symbols[part],
                              { taps[phase], tap_count, 1 },
                              slots,
                              shaped[part]);
                const float* real = shaped[0];
                const float* imag = shaped[1];
                sample* to = samples[antenna] + phase;
                for (size_t i = 0, count = slots, step = shape.sps; i < count; ++i)
                    to[i * step] = { real[i], imag[i] };
            }
        }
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
    double level;
    header_codec codec;
    std::array<sample, head_symbols> head;
};

} // namespace

std::unique_ptr<writer> make_modulator(const burst_format& format, double peak)
{
    return std::make_unique<modulator>(format, peak);
}

} // namespace gr::noma::burst

// SPDX-License-Identifier: GPL-3.0-or-later
#include "burst/ofdm_writer.h"

#include "burst/header.h"
#include "burst/ofdm_layout.h"
#include "support/rows.h"

#include <cmath>

namespace gr::noma::burst {
namespace {

// Each antenna's mean power is 10 dB under the clipping, whose errors are then near -60
// dB.
constexpr float clipping = 0.98F;
constexpr double backed_off = 0.1;

class ofdm_writer final : public writer
{
public:
    explicit ofdm_writer(const burst_format& format)
        : d_shape(format),
          d_oversampling(format.samples_per_symbol),
          d_size(clipping * std::sqrt(backed_off)),
          d_cell_size(d_size * std::sqrt(d_shape.frame->grid.points /
                                         static_cast<double>(
                                             d_shape.frame->grid.carriers.size()))),
          d_frames(d_shape.frame,
                   d_oversampling,
                   d_cell_size / std::abs(d_shape.frame->weight(0, 0))),
          d_header(d_shape.head, d_oversampling, d_cell_size),
          d_head(at(d_shape.frame_start(0))),
          d_tail(d_shape.tail->samples() * d_oversampling)
    {
        write_opening();
        const sample* nothing = nullptr;
        sample* to = d_tail.data();
        ofdm::modulator(d_shape.tail, d_oversampling, d_cell_size)
            .modulate(&nothing, 0, &to);
    }

    size_t length() const override
    {
        return at(d_shape.tail_start() + 1) + d_shape.guard() * d_oversampling;
    }
    double gain() const override
    {
        return d_size / std::abs(d_shape.frame->weight(0, 0));
    }

    void write(const burst_header& header,
               const sample* const* payload,
               sample* const* samples) override
    {
        d_codec.modulate(header, d_symbols.data());
        const sample* header_cells = d_symbols.data() + preamble_symbols;
        sample* head = d_head.data() + at(0);
        d_header.modulate(&header_cells, header_symbols, &head);

        const size_t tx = d_shape.frame->tx;
        const size_t size = d_shape.frame->payload;
        std::array<const sample*, constellation::max_antennas> from{};
        std::array<sample*, constellation::max_antennas> to{};
        for (size_t index = 0; index < d_shape.frames; ++index) {
            for (size_t antenna = 0; antenna < tx; ++antenna) {
                from[antenna] = payload[antenna] + index * size;
                to[antenna] = samples[antenna] + at(d_shape.frame_start(index));
            }
            d_frames.modulate(
                from.data(), std::min(size, d_shape.payload - index * size), to.data());
        }
        for (size_t antenna = 0; antenna < tx; ++antenna) {
            const auto beam = sample(std::polar(1.0, beam_angle(antenna)));
            sample* own = samples[antenna];
            sample* tail = own + at(d_shape.tail_start());
            scale_samples(d_head.data(), beam, d_head.size(), own);
            scale_samples(d_tail.data(), beam, d_tail.size(), tail);
            std::fill(tail + d_tail.size(), own + length(), 0);
            clip_samples(own, length(), clipping);
        }
    }

private:
    //! The sample at which an OFDM symbol starts.
    size_t at(size_t symbol) const
    {
        return (pulse_reach * ofdm_layout::sps + ofdm_layout::opening +
                symbol * d_shape.frame->grid.symbol_samples()) *
               d_oversampling;
    }

    void write_opening()
    {
        const size_t sps = ofdm_layout::sps * d_oversampling;
        // As strong as a cell, so that it is found at one SNR on any grid; but unclipped.
        const double size = std::min(d_cell_size, 2 * d_size);
        for (size_t offset = 0; offset <= 2 * pulse_reach * sps; ++offset) {
            const double time =
                static_cast<double>(offset) / static_cast<double>(sps) - pulse_reach;
            const auto tap = static_cast<float>(size * pulse(time));
            for (size_t i = 0; i < preamble_symbols + marker_symbols; ++i)
                d_head[i * sps + offset] +=
                    tap * (i < preamble_symbols ? layout::known_symbol(i)
                                                : layout::marker(i - preamble_symbols));
        }
    }

    ofdm_layout d_shape;
    size_t d_oversampling;
    double d_size;      // a sample's root-mean-square, on each antenna
    double d_cell_size; // and a cell's
    ofdm::modulator d_frames;
    ofdm::modulator d_header;
    header_codec d_codec;
    std::array<sample, head_symbols> d_symbols;
    std::vector<sample> d_head; // the samples before the first frame
    std::vector<sample> d_tail;
};

} // namespace

std::unique_ptr<writer> make_ofdm_writer(const burst_format& format)
{
    return std::make_unique<ofdm_writer>(format);
}

} // namespace gr::noma::burst

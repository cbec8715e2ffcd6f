// SPDX-License-Identifier: GPL-3.0-or-later
#include "burst/ofdm_reader.h"

#include "support/require.h"
#include "support/vectors.h"

#include <algorithm>
#include <cmath>

namespace gr::noma::burst {
namespace {

// A header behind a marker that is this clear could only fail by being on another grid.
constexpr double clear_share = 0.6;
// A signal's own mean seldom has this many times its usual power.
constexpr double least_offset = 8;
// Above this SNR a path that was too weak to see can matter, so the margin is allowed
// anyway.
constexpr double high_snr = 100;

} // namespace

ofdm_reader::ofdm_reader(const burst_format& format, size_t rx)
    : d_shape(format),
      d_rx(ofdm::checked_antennas(*d_shape.frame, static_cast<int>(rx))),
      d_choice(format.ofdm_estimator),
      d_single_carrier(layout({ 1, 1, ofdm_layout::sps }), rx),
      d_opening(d_shape),
      d_window(d_shape.frame->grid),
      d_head(d_shape, rx),
      d_drift(d_shape, rx)
{
    require(format.samples_per_symbol == 1,
            "an OFDM receiver needs the grid's own sample rate");
    require(d_choice.method != "perfect",
            "a receiver on the air must estimate the channel");
    in_range("a burst's samples, over all antennas,", length() * rx, 1, 1 << 25);
    in_range(
        "a burst's channel gains", d_shape.payload * rx * d_shape.frame->tx, 1, 1 << 27);
    d_alignment.offsets.resize(rx);
    frame_reader(false);
}

size_t ofdm_reader::head_length() const
{
    return std::max(d_single_carrier.head_length(),
                    ofdm_layout::opening + d_shape.head->samples() + d_shape.doubt() + 2);
}

ofdm::cell_reader& ofdm_reader::frame_reader(bool has_margin)
{
    std::unique_ptr<ofdm::cell_reader>& own = d_readers[has_margin ? 1 : 0];
    if (!own)
        own = std::make_unique<ofdm::cell_reader>(
            d_shape.frame, d_rx, d_choice, has_margin ? head_reader::margin : 0);
    return *own;
}

// DC must go before the carrier is turned, which would move it onto data.
void ofdm_reader::measure_offsets(const planes& samples, size_t at, size_t count)
{
    for (size_t r = 0; r < d_rx; ++r) {
        const moments own =
            moments_of(samples[2 * r] + at, samples[2 * r + 1] + at, count);
        const bool is_real =
            std::norm(own.mean) * static_cast<double>(count) > least_offset * own.power;
        d_alignment.offsets[r] = is_real ? own.mean : 0;
    }
}

std::optional<burst_header> ofdm_reader::decode_either_way(
    const planes& samples, size_t at, const opening_reader::outcome& opening)
{
    ofdm_alignment trial = d_alignment;
    trial.start =
        (opening.paths.first + opening.paths.last - d_shape.frame->grid.prefix) / 2;
    trial.drift = 0;
    trial.scales.assign(d_rx, 1);
    for (const bool is_inverted : { d_alignment.is_inverted, !d_alignment.is_inverted }) {
        trial.is_inverted = is_inverted;
        trial.cycles = is_inverted ? -opening.cycles : opening.cycles;
        d_window.align(samples, at, trial);
        if (const std::optional<burst_header> header = d_head.decode(d_window)) {
            d_is_spread = d_head.refine(*header, trial);
            trial.start = std::min(trial.start, static_cast<double>(d_shape.doubt()));
            d_alignment = trial;
            return header;
        }
    }
    return std::nullopt;
}

std::optional<burst_header>
ofdm_reader::read_header(const planes& samples, const preamble_search::candidate& found)
{
    measure_offsets(samples, found.at, head_length());
    const std::optional<opening_reader::outcome> opening =
        d_opening.read(samples, found, d_alignment.offsets);
    if (opening) {
        if (const std::optional<burst_header> header =
                decode_either_way(samples, found.at, *opening))
            return header;
        if (opening->share > clear_share)
            return burst_header{ ofdm_version, 0, 0, 0, 0, 0, 0 };
    }
    if (!found.is_confirmed)
        return std::nullopt;
    const std::optional<burst_header> header =
        d_single_carrier.read_header(samples, found);
    return header && header->version != ofdm_version ? header : std::nullopt;
}

size_t ofdm_reader::read_payload(const planes& samples, size_t at, received_burst& burst)
{
    const ofdm::layout& frame = *d_shape.frame;
    measure_offsets(samples, at, d_shape.samples());
    d_window.align(samples, at, d_alignment);
    const double beam_power = d_head.level(d_window, d_alignment);
    const std::optional<double> heard =
        d_drift.refine(samples, at, d_window, d_alignment);
    const double power = std::max(heard ? *heard - 1 : beam_power, 0.01) / frame.power;
    for (float& scale : d_alignment.scales)
        scale /= static_cast<float>(std::sqrt(power));
    d_window.align(samples, at, d_alignment);
    burst.carrier_offset =
        d_alignment.is_inverted ? -d_alignment.cycles : d_alignment.cycles;
    burst.noise_power = 1 / power;

    const size_t links = d_rx * frame.tx;
    burst.symbols.resize(d_rx);
    burst.states.resize(d_shape.payload * links);
    ofdm::cell_reader& own = frame_reader(d_is_spread || power * frame.power > high_snr);
    std::array<sample*, constellation::max_antennas> symbols{};
    for (size_t index = 0; index < d_shape.frames; ++index) {
        const size_t first = index * frame.payload;
        for (size_t r = 0; r < d_rx; ++r) {
            for (size_t symbol = 0; symbol < frame.symbols.size(); ++symbol)
                d_window.transform(
                    d_shape.frame_start(index) + symbol, r, own.cells(symbol, r));
            burst.symbols[r].resize(d_shape.payload);
            symbols[r] = &burst.symbols[r][first];
        }
        burst.estimate_error = own.estimate(burst.noise_power, true) - burst.noise_power;
        own.write(std::min(frame.payload, d_shape.payload - first),
                  symbols.data(),
                  &burst.states[first * links]);
    }
    return d_head.has_tail(d_window) ? d_shape.samples() - d_shape.guard()
                                     : preamble_symbols * ofdm_layout::sps;
}

} // namespace gr::noma::burst

// SPDX-License-Identifier: GPL-3.0-or-later
#include "burst/demodulator.h"

#include "support/vectors.h"

#include <algorithm>
#include <cmath>
#include <functional>

namespace gr::noma::burst {
namespace {

template <class Symbol>
std::vector<float> listed(size_t count, const Symbol& symbol)
{
    std::vector<float> values(count);
    for (size_t i = 0; i < count; ++i)
        values[i] = symbol(i);
    return values;
}

sample phasor(double turns)
{
    return std::polar(1.0F, static_cast<float>(2 * M_PI * (turns - std::floor(turns))));
}

} // namespace

demodulator::demodulator(const layout& shape, size_t rx)
    : d_shape(shape),
      d_rx(rx),
      d_hold(burst_receiver::hold_of(shape.format.payload_symbols)),
      d_sampler(shape, rx),
      d_equaliser(shape.symbols),
      d_preamble_timing(listed(preamble_symbols, layout::known_symbol)),
      d_sync_timing(listed(sync_symbols, sync_symbol)),
      d_symbols(2 * rx, shape.symbols + equaliser::reach),
      d_turned(2, head_symbols),
      d_scales(rx)
{
    for (size_t antenna = 0; antenna < shape.tx; ++antenna)
        for (size_t i = 0; i < shape.orthogonal_symbols; ++i)
            d_pilots.push_back(shape.orthogonal_pilot(antenna, i));
}

std::optional<burst_header>
demodulator::read_header(const planes& samples, const preamble_search::candidate& found)
{
    d_cycles = found.cycles;
    d_clock = {};
    d_sampler.load(samples, found.at, head_length(), d_cycles);
    d_sampler.sample_symbols(0, preamble_symbols, d_clock, d_symbols);
    d_clock.offset -= d_preamble_timing.lateness(d_symbols, 0);
    d_sampler.sample_symbols(0, head_symbols, d_clock, d_symbols);
    if (!match_head())
        return std::nullopt;
    if (has_marker())
        return burst_header{ ofdm_version, 0, 0, 0, 0, 0, 0 };
    return decode_either_way();
}

// Noise, or a header, has this share of its energy along the marker once in 1e17 times.
bool demodulator::has_marker() const
{
    constexpr float least_share = 0.15F;
    sample along = 0;
    float energy = 0;
    for (size_t i = 0; i < marker_symbols; ++i) {
        along += d_head[preamble_symbols + i] * layout::marker(i);
        energy += std::norm(d_head[preamble_symbols + i]);
    }
    return std::norm(along) > least_share * marker_symbols * energy;
}

// The known symbols are real, so only the header tells an inverted spectrum. Its CRC does
// not: the code often corrects a whole negated Q. So the decoded header's own Q decides.
// Leaves the head in d_head as it was sent.
std::optional<burst_header> demodulator::decode_either_way()
{
    const auto conjugate = [&] {
        for (sample& symbol : d_head)
            symbol = std::conj(symbol);
    };
    bool is_conjugated = d_is_inverted;
    if (is_conjugated)
        conjugate();
    std::optional<burst_header> header = d_codec.demodulate(d_head.data());
    if (!header) {
        conjugate();
        is_conjugated = !is_conjugated;
        header = d_codec.demodulate(d_head.data());
    }
    if (!header)
        return std::nullopt;

    const std::array<sample, head_symbols> heard = d_head;
    d_codec.modulate(*header, d_head.data());
    double agreement = 0;
    for (size_t i = preamble_symbols; i < head_symbols; ++i)
        agreement += heard[i].imag() * d_head[i].imag();
    d_is_inverted = is_conjugated != (agreement < 0);
    return header;
}

// Refines the carrier, and combines the antennas into d_head. False if this is no head.
bool demodulator::match_head()
{
    constexpr size_t stretch = 32;
    // Five times the search's own error, at the weakest signal that it finds.
    constexpr double reach = 0.005;
    d_times.clear();
    d_beams.assign(head_symbols / stretch * d_rx, 0);
    std::array<float, constellation::max_antennas> powers{};
    float known = 0;
    for (size_t first = 0; first < head_symbols; first += stretch)
        d_times.push_back(static_cast<double>(first) + stretch / 2.0);
    for (size_t i = 0; i < head_symbols; ++i) {
        const float symbol = layout::known_symbol(i);
        known += symbol * symbol;
        for (size_t r = 0; r < d_rx && symbol != 0; ++r) {
            d_beams[i / stretch * d_rx + r] += symbol * symbol_at(d_symbols, r, i);
            powers[r] += std::norm(symbol_at(d_symbols, r, i));
        }
    }
    const double cycles = best_frequency(d_beams, d_times, reach);
    d_cycles += cycles / static_cast<double>(d_shape.sps);

    d_snr = 0;
    d_head.fill(0);
    for (size_t r = 0; r < d_rx; ++r) {
        sample gain = 0;
        for (size_t t = 0; t < d_times.size(); ++t)
            gain += d_beams[t * d_rx + r] * phasor(-cycles * d_times[t]) / known;
        const float noise =
            std::max(powers[r] / known - std::norm(gain), 0.01F * std::norm(gain)) +
            1e-30F;
        d_snr += std::norm(gain) / noise;
        const sample weight = std::conj(gain) / noise;
        derotate(d_symbols[2 * r],
                 d_symbols[2 * r + 1],
                 head_symbols,
                 0,
                 cycles,
                 d_turned[0],
                 d_turned[1]);
        for (size_t i = 0; i < head_symbols; ++i)
            d_head[i] += weight * symbol_at(d_turned, 0, i);
    }
    return d_snr > 0.15; // no header decodes below this
}

// Fits a line to each group's timing by a Kalman filter, and samples the next where it
// says.
void demodulator::track_clock()
{
    // An echo moves the preamble's estimate by about 0.05 against the groups'. Their
    // unknown neighbours add the noise of an SNR of 17 dB.
    double offset_variance = 0.0025 + d_preamble_timing.variance() / d_snr;
    double drift_variance = std::pow(max_drift / 3, 2);
    double covariance = 0;
    const double noise = d_sync_timing.variance() * (1 / d_snr + 0.02);
    for (size_t g = 0; g < d_shape.groups; ++g) {
        const size_t at = d_shape.group_start(g);
        d_sampler.sample_symbols(at, sync_symbols, d_clock, d_symbols);
        const auto time = static_cast<double>(at);
        const double to_offset = offset_variance + time * covariance;
        const double to_drift = covariance + time * drift_variance;
        const double spread = to_offset + time * to_drift + noise;
        const double error = d_sync_timing.lateness(d_symbols, at) / spread;
        d_clock = { d_clock.offset - to_offset * error,
                    std::clamp(d_clock.drift - to_drift * error, -max_drift, max_drift) };
        offset_variance -= to_offset * to_offset / spread;
        covariance -= to_offset * to_drift / spread;
        drift_variance -= to_drift * to_drift / spread;
    }
}

// Each group's gain on the beam, and from what that leaves, each antenna's noise.
void demodulator::measure_noise()
{
    d_beams.assign(d_shape.groups * d_rx, 0);
    for (size_t r = 0; r < d_rx; ++r) {
        double left = 0;
        double heard = 0;
        for (size_t g = 0; g < d_shape.groups; ++g) {
            sample& gain = d_beams[g * d_rx + r];
            const size_t at = d_shape.group_start(g);
            for (size_t i = 0; i < sync_symbols; ++i)
                gain += symbol_at(d_symbols, r, at + i) * (sync_symbol(i) / sync_symbols);
            for (size_t i = 0; i < sync_symbols; ++i)
                left +=
                    std::norm(symbol_at(d_symbols, r, at + i) - gain * sync_symbol(i));
            heard += std::norm(gain);
            gain *= layout::scrambler(g);
        }
        const double noise = (left / (sync_symbols - 1) + 1e-5 * heard) /
                             static_cast<double>(d_shape.groups);
        d_scales[r] = noise > 1e-30 ? static_cast<float>(1 / std::sqrt(noise)) : 0;
        for (size_t g = 0; g < d_shape.groups; ++g)
            d_beams[g * d_rx + r] *= d_scales[r];
    }
}

void demodulator::estimate_channel(received_burst& burst)
{
    const size_t tx = d_shape.tx;
    const size_t links = d_rx * tx;
    const size_t pilots = tx > 1 ? d_shape.orthogonal_symbols : sync_symbols;
    d_times.clear();
    for (size_t g = 0; g < d_shape.groups; ++g)
        d_times.push_back(
            static_cast<double>(d_shape.group_start(g) + d_shape.group_symbols) -
            static_cast<double>(pilots + 1) / 2);
    const double cycles =
        best_frequency(d_beams, d_times, std::min(4e-4, 16 / d_times.back()));
    burst.carrier_offset =
        d_cycles + (d_is_inverted ? -cycles : cycles) / static_cast<double>(d_shape.sps);

    const float energy =
        static_cast<float>(pilots) * d_shape.amplitude * d_shape.amplitude;
    d_gains.resize(d_shape.groups * links);
    for (size_t g = 0; g < d_shape.groups; ++g) {
        const sample back = phasor(-cycles * d_times[g]);
        for (size_t link = 0; link < links; ++link) {
            const size_t r = link / tx;
            sample sum = 0;
            for (size_t i = 0; i < d_shape.orthogonal_symbols; ++i)
                sum += std::conj(d_pilots[link % tx * pilots + i]) *
                       symbol_at(d_symbols, r, d_shape.group_start(g) + sync_symbols + i);
            d_gains[g * links + link] =
                back * (tx > 1 ? sum * (layout::scrambler(g) * d_scales[r] / energy)
                               : d_beams[g * d_rx + r] / d_shape.amplitude);
        }
    }
    smooth(d_gains, links, 1 / energy, d_scratch);

    double power = 1e-12;
    for (const sample gain : d_gains)
        power += std::norm(gain) / static_cast<double>(d_gains.size());
    burst.noise_power = 1 / power;
    const auto level = static_cast<float>(std::sqrt(burst.noise_power));
    for (float& scale : d_scales)
        scale *= level;

    burst.states.resize(d_shape.payload / d_hold * links);
    for (size_t first = 0; first < d_shape.payload; first += d_hold) {
        const size_t middle = first + d_hold / 2;
        const size_t g = middle / data_interval;
        const auto time = static_cast<double>(
            d_shape.group_start(g) + d_shape.group_symbols + middle % data_interval);
        const auto share =
            static_cast<float>((time - d_times[g]) / (d_times[g + 1] - d_times[g]));
        const sample turn = level * phasor(cycles * time);
        for (size_t link = 0; link < links; ++link)
            burst.states[first / d_hold * links + link] =
                turn * ((1 - share) * d_gains[g * links + link] +
                        share * d_gains[(g + 1) * links + link]);
    }
}

size_t demodulator::read_payload(const planes& samples, size_t at, received_burst& burst)
{
    d_sampler.load(samples, at, length(), d_cycles);
    track_clock();
    d_sampler.sample_symbols(0, d_shape.symbols + pulse_reach, d_clock, d_symbols);
    for (size_t r = 0; r < d_rx && d_is_inverted; ++r) {
        float* imag = d_symbols[2 * r + 1];
        std::transform(imag, imag + d_shape.symbols + pulse_reach, imag, std::negate());
    }
    d_equaliser.apply(d_head.data(), d_shape.symbols, d_symbols);
    measure_noise();
    estimate_channel(burst);

    burst.symbols.resize(d_rx);
    for (size_t r = 0; r < d_rx; ++r) {
        burst.symbols[r].resize(d_shape.payload);
        const float scale = d_scales[r];
        for (size_t g = 0; g + 1 < d_shape.groups; ++g) {
            const float* real =
                d_symbols[2 * r] + d_shape.group_start(g) + d_shape.group_symbols;
            const float* imag = real + d_symbols.stride();
            sample* to = &burst.symbols[r][g * data_interval];
            for (size_t i = 0, count = d_shape.data_size(g); i < count; ++i)
                to[i] = { real[i] * scale, imag[i] * scale };
        }
    }
    return preamble_symbols * d_shape.sps;
}

} // namespace gr::noma::burst

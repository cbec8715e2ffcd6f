// SPDX-License-Identifier: GPL-3.0-or-later
#include "channel/path_gains.h"

#include <algorithm>
#include <cmath>

namespace gr::noma {
namespace {

// A Doppler of exactly 0 would make each of a fading's draws independent.
double moving(double doppler) { return std::max(std::abs(doppler), 1e-18); }

} // namespace

path_gains::path_gains(const multipath_options& options)
    : d_paths(options.paths),
      d_line_of_sight(options.flat.line_of_sight),
      d_hold(options.flat.hold),
      d_doppler(options.flat.doppler),
      d_terms(d_paths.size() * options.flat.rx_antennas * options.flat.tx_antennas),
      d_kept(2 + (options.grid ? options.grid->symbol_samples() / knot_samples : 0)),
      d_knots(is_frozen() ? 1 : d_kept + fading::page, d_terms)
{
    d_line_of_sight.resize(d_terms / d_paths.size(), 1);
    channel_options law = options.flat;
    law.k_factor = 0;
    law.hold = is_frozen() ? max_hold : static_cast<int64_t>(knot_samples);
    for (const path& own : d_paths) {
        const bool is_half = own.kind == path::spectrum::half_bathtub;
        const int side = own.doppler < 0 ? -1 : 1;
        law.doppler = is_frozen() ? 0 : moving(is_half ? own.doppler : d_doppler);
        law.seed += 0x9E3779B97F4A7C15;
        d_fadings.emplace_back();
        if (is_half || own.kind == path::spectrum::jakes)
            d_fadings.back() = std::make_unique<fading>(law, is_half ? side : 0);
    }
}

void path_gains::set_doppler(double doppler)
{
    d_doppler = doppler;
    for (size_t i = 0; i < d_paths.size() && !is_frozen(); ++i)
        if (d_paths[i].kind == path::spectrum::jakes)
            d_fadings[i]->set_law(0, moving(doppler), d_pages * fading::page);
}

void path_gains::draw(uint64_t first, size_t count, size_t row)
{
    const size_t paths = d_paths.size();
    const size_t stride = d_knots.stride();
    const double turns = is_frozen() ? 0 : sight_share * d_doppler * knot_samples;
    const std::complex<double> turn = std::polar(1.0, 2 * M_PI * turns);
    for (size_t term = 0; term < d_terms; ++term) {
        const path& own = d_paths[term % paths];
        const size_t link = term / paths;
        const auto size = static_cast<float>(std::sqrt(own.power));
        sample* to = d_knots[row] + term;
        if (fading* process = d_fadings[term % paths].get()) {
            const size_t at = process->seek(first);
            const float* real = process->draws()[2 * link] + at;
            const float* imag = process->draws()[2 * link + 1] + at;
            for (size_t i = 0; i < count; ++i)
                to[i * stride] = { size * real[i], size * imag[i] };
        } else if (own.kind == path::spectrum::line_of_sight) {
            std::complex<double> phase = d_sight_phase;
            for (size_t i = 0; i < count; ++i, phase *= turn)
                to[i * stride] = size * d_line_of_sight[link] * sample(phase);
        } else if (d_pages == 0) {
            for (size_t i = 0; i < count; ++i)
                to[i * stride] = size * d_line_of_sight[link];
        }
    }
    const double advance = 2 * M_PI * turns * static_cast<double>(count);
    d_sight_phase = std::polar(1.0, std::arg(d_sight_phase) + advance);
}

uint64_t path_gains::seek(uint64_t position)
{
    const uint64_t length = is_frozen() ? d_hold : page_samples;
    if (position < d_pages * length)
        return d_pages * length - position;
    if (is_frozen()) {
        draw(d_pages, 1, 0);
    } else {
        std::copy(d_knots[fading::page], d_knots[fading::page + d_kept], d_knots[0]);
        draw(d_pages * fading::page, fading::page, d_kept);
        if (d_pages == 0)
            std::copy_n(d_knots[d_kept], d_terms, d_knots[d_kept - 1]);
    }
    return ++d_pages * length - position;
}

// A page's draws are the knots that end its segments.
size_t path_gains::row_of(uint64_t position) const
{
    return is_frozen()
               ? 0
               : position / knot_samples + d_kept - 1 - (d_pages - 1) * fading::page;
}

void path_gains::mean(uint64_t first, size_t count, sample* means)
{
    if (is_frozen()) {
        std::copy_n(d_knots[0], d_terms, means);
        return;
    }
    const size_t start = first % knot_samples;
    d_weights.assign(div_up(start + count, knot_samples) + 1, 0);
    for (size_t knot = 0; knot + 1 < d_weights.size(); ++knot) {
        const size_t origin = knot * knot_samples;
        const auto from = static_cast<float>(std::max(start, origin) - origin);
        const auto to =
            static_cast<float>(std::min(start + count - origin, knot_samples));
        const float share = (to - from) / static_cast<float>(count);
        const float lateness = (from + to - 1) / (2 * knot_samples);
        d_weights[knot] += share * (1 - lateness);
        d_weights[knot + 1] += share * lateness;
    }
    weighted_sum(d_weights.data(), { d_knots, row_of(first), d_weights.size() }, means);
}

} // namespace gr::noma

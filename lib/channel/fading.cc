// SPDX-License-Identifier: GPL-3.0-or-later
#include "channel/fading.h"

#include "channel/correlation.h"
#include "support/require.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "channel/fading.cc"
#include <hwy/foreach_target.h>

#include "support/complex-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::noma::HWY_NAMESPACE {

// Link `target` of `to` becomes the sum of weights[i step] times link first + i step.
void mix_links(const planes& from,
               size_t first,
               size_t step,
               const sample* weights,
               size_t weight_step,
               size_t terms,
               size_t count,
               planes& to,
               size_t target)
{
    for (size_t i = 0; i < count; i += float_lanes) {
        complexes sum = complexes::all(0);
        for (size_t t = 0; t < terms; ++t)
            sum.add_product(complexes::all(weights[t * weight_step]),
                            complexes::load(from, first + t * step, i));
        sum.store(to, target, i);
    }
}

// draws = scatter draws + direct rotation, for one link.
void add_direct(float scatter,
                sample direct,
                const planes& rotation,
                size_t count,
                planes& draws,
                size_t link)
{
    const rows_view turns = rotation.from(0, 0);
    float* real = draws[2 * link];
    float* imag = draws[2 * link + 1];
    for (size_t i = 0; i < count; i += float_lanes) {
        complexes sum{ hn::Load(df, real + i), hn::Load(df, imag + i) };
        sum = sum * splat(scatter);
        sum.add_product(complexes::all(direct), complexes::load(turns, 0, i));
        hn::Store(sum.re, df, real + i);
        hn::Store(sum.im, df, imag + i);
    }
}

// Multiplies one link by `scale`, and by the first pair of `factors` unless that is null.
void multiply_link(
    float scale, const planes* factors, size_t count, planes& draws, size_t link)
{
    for (size_t i = 0; i < count; i += float_lanes) {
        complexes product = complexes::all(0);
        product.add_product(complexes::load(draws, link, i) * splat(scale),
                            factors != nullptr ? complexes::load(*factors, 0, i)
                                               : complexes::all(1));
        product.store(draws, link, i);
    }
}

void keep_rank(size_t rows, size_t columns, size_t rank, size_t count, planes& draws)
{
    for (size_t i = 0; i < count; i += float_lanes) {
        floats norms[constellation::max_users];
        for (size_t c = 0; c < columns; ++c) {
            norms[c] = hn::Zero(df);
            for (size_t r = 0; r < rows; ++r)
                norms[c] += hn::Sqrt(complexes::load(draws, r * columns + c, i).norm());
        }
        floats places[constellation::max_users];
        for (size_t c = 0; c < columns; ++c) {
            places[c] = splat(1);
            for (size_t other = 0; other < columns; ++other)
                places[c] += hn::IfThenElseZero(other < c ? norms[other] >= norms[c]
                                                          : norms[other] > norms[c],
                                                splat(1));
        }
        for (size_t row = 0; row < 2 * rows; ++row) {
            floats kept = hn::Zero(df);
            for (size_t c = 0; c < columns; ++c)
                kept = hn::IfThenElse(
                    places[c] == splat(static_cast<float>(rank)),
                    hn::Load(df, draws[2 * (row / 2 * columns + c) + row % 2] + i),
                    kept);
            hn::Store(kept, df, draws[row] + i);
        }
    }
}

} // namespace gr::noma::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::noma {

HWY_EXPORT(mix_links);
HWY_EXPORT(add_direct);
HWY_EXPORT(multiply_link);
HWY_EXPORT(keep_rank);

fading::fading(const channel_options& options, int side)
    : d_options(options),
      d_side(side),
      d_columns(std::max(options.tx_antennas, options.ranked_users)),
      d_size(options.hold < 64 ? page : random_stream::group),
      d_rx_root(correlation_root(
          "rx_correlation", options.rx_correlation, options.rx_antennas)),
      d_tx_root(correlation_root(
          "tx_correlation", options.tx_correlation, static_cast<int>(d_columns))),
      d_draws(2 * d_columns * options.rx_antennas, d_size),
      d_spare(d_rx_root.empty() && d_tx_root.empty() ? 0 : d_draws.rows(), d_size),
      d_rotation(2, d_size),
      d_scratch(jakes_process::make_scratch())
{
    const size_t links = d_columns * options.rx_antennas;
    choose_law();
    require(options.matrices.size() % links == 0,
            "each of matrices must be ",
            options.rx_antennas,
            " x ",
            d_columns);
    for (const sample value : options.matrices)
        require(std::norm(value) <= 1e12F,
                "matrices must be finite and at most 1e6 in size");
    require(options.tx_gains_db.empty() ||
                static_cast<int>(options.tx_gains_db.size()) == options.tx_antennas,
            "tx_gains_db must have one entry for each of the ",
            options.tx_antennas,
            " transmit antennas");
    for (const double gain_db : options.tx_gains_db)
        in_range("each of tx_gains_db", gain_db, -120, 120);
    if (options.line_of_sight.empty())
        d_options.line_of_sight.assign(links, 1);
    require(d_options.line_of_sight.size() == links,
            "line_of_sight must be a ",
            options.rx_antennas,
            " x ",
            d_columns,
            " matrix");
    for (const sample value : d_options.line_of_sight)
        require(std::norm(value) <= 1e12F,
                "line_of_sight must be finite and at most 1e6 in size");
    in_range("line_of_sight_doppler", options.line_of_sight_doppler, -0.5, 0.5);
    std::fill_n(d_rotation[0], d_size, 1.0F);
    set_law(options.k_factor, options.doppler, 0);
}

void fading::choose_law()
{
    const std::string& law = d_options.law;
    if (law == "rician")
        return;
    d_is_double = law == "double-rayleigh";
    require(d_is_double || law == "nakagami",
            "fading must be 'rician', 'nakagami' or 'double-rayleigh', not '",
            law,
            "'");
    require(d_rx_root.empty() && d_tx_root.empty(),
            "fading '",
            law,
            "' is not built with correlation");
    require(d_options.line_of_sight.empty() && d_options.line_of_sight_doppler == 0,
            "fading '",
            law,
            "' has no line_of_sight");
    if (d_is_double)
        d_spare = planes(2, d_size);
    else
        d_nakagami.emplace(d_options.nakagami_m);
}

void fading::set_law(double k_factor, double doppler, uint64_t next)
{
    require(k_factor >= 0,
            "k_factor must be 0 or more (it is linear, not in dB), not ",
            k_factor);
    in_range("doppler (cycles per symbol)", doppler, 0, 0.5);
    const bool is_rician = d_options.law == "rician";
    require(is_rician || doppler == 0,
            "fading '",
            d_options.law,
            "' is not built with doppler");
    d_anchor_periods +=
        static_cast<double>((next - d_anchor_draw) * d_options.hold) * d_options.doppler;
    d_anchor_draw = next;
    d_options.k_factor = is_rician ? k_factor : 0;
    d_options.doppler = doppler;
    d_is_made = false;
    for (auto link = static_cast<uint32_t>(d_processes.size());
         doppler > 0 && link < d_draws.rows() / 2;
         ++link)
        d_processes.emplace_back(
            random_stream{ d_options.seed, random_stream::purpose::doppler, link },
            d_side);
}

size_t fading::seek(uint64_t draw)
{
    if (d_is_made && draw - d_first < d_size)
        return draw - d_first;
    // Independent draws come in groups. A process must not be asked for its past.
    d_first = d_options.doppler > 0 ? draw : draw - draw % random_stream::group;
    const bool is_given = !d_options.matrices.empty();
    const bool is_fixed = !is_given && std::isinf(d_options.k_factor);
    if (is_given) {
        copy_given();
    } else if (d_keeps_steady && would_scramble()) {
        draw_phases();
    } else if (!is_fixed) {
        draw_scatter();
        shape_scatter();
        correlate();
    }
    if (!is_fixed || !d_is_made || d_options.line_of_sight_doppler != 0) {
        if (!is_given)
            add_line_of_sight();
        keep_ranked_column();
        apply_gains();
    }
    d_is_made = true;
    return draw - d_first;
}

void fading::copy_given()
{
    const size_t links = std::max<size_t>(d_draws.rows() / 2, 1);
    const size_t count = d_options.matrices.size() / links;
    for (size_t i = 0; i < d_size; ++i) {
        const sample* matrix = &d_options.matrices[(d_first + i) % count * links];
        for (size_t link = 0; link < links; ++link) {
            d_draws[2 * link][i] = matrix[link].real();
            d_draws[2 * link + 1][i] = matrix[link].imag();
        }
    }
}

void fading::draw_scatter()
{
    const double step = d_options.doppler * static_cast<double>(d_options.hold);
    for (size_t link = 0; link < d_draws.rows() / 2; ++link) {
        float* real = d_draws[2 * link];
        float* imag = d_draws[2 * link + 1];
        if (step > 0)
            d_processes[link].evaluate(
                d_anchor_periods + static_cast<double>(d_first - d_anchor_draw) * step,
                step,
                d_size,
                d_scratch,
                real,
                imag);
        else
            random_stream{ d_options.seed,
                           random_stream::purpose::fading,
                           static_cast<uint32_t>(link) }
                .normals(d_first, d_size, 1, real, imag);
    }
}

bool fading::would_scramble() const
{
    return d_options.hold == 1 && d_options.doppler == 0 && d_options.k_factor == 0 &&
           d_options.matrices.empty();
}

void fading::draw_phases()
{
    for (size_t link = 0; link < d_draws.rows() / 2; ++link) {
        float* real = d_draws[2 * link];
        float* imag = d_draws[2 * link + 1];
        random_stream{ d_options.seed,
                       random_stream::purpose::fading,
                       static_cast<uint32_t>(link) }
            .normals(0, 1, 1, real, imag);
        const sample gain = std::polar(1.0F, std::atan2(imag[0], real[0]));
        std::fill_n(real, d_size, gain.real());
        std::fill_n(imag, d_size, gain.imag());
    }
}

void fading::shape_scatter()
{
    const size_t links = d_draws.rows() / 2;
    for (size_t link = 0; d_nakagami && link < links; ++link)
        d_nakagami->apply(d_draws[2 * link], d_draws[2 * link + 1], d_size);
    for (size_t link = 0; d_is_double && link < links; ++link) {
        random_stream{ d_options.seed,
                       random_stream::purpose::fading,
                       static_cast<uint32_t>(links + link) }
            .normals(d_first, d_size, 1, d_spare[0], d_spare[1]);
        HWY_DYNAMIC_DISPATCH(multiply_link)(1, &d_spare, d_size, d_draws, link);
    }
}

void fading::correlate()
{
    const size_t rows = d_options.rx_antennas;
    const size_t links = rows * d_columns;
    const auto mix = HWY_DYNAMIC_DISPATCH(mix_links);
    if (!d_rx_root.empty()) {
        for (size_t l = 0; l < links; ++l)
            mix(d_draws,
                l % d_columns,
                d_columns,
                &d_rx_root[l / d_columns * rows],
                1,
                rows,
                d_size,
                d_spare,
                l);
        std::swap(d_draws, d_spare);
    }
    if (!d_tx_root.empty()) {
        for (size_t l = 0; l < links; ++l)
            mix(d_draws,
                l - l % d_columns,
                1,
                &d_tx_root[l % d_columns],
                d_columns,
                d_columns,
                d_size,
                d_spare,
                l);
        std::swap(d_draws, d_spare);
    }
}

void fading::add_line_of_sight()
{
    const double k = d_options.k_factor;
    if (k == 0)
        return;
    if (d_options.line_of_sight_doppler != 0) {
        const double cycles =
            d_options.line_of_sight_doppler * static_cast<double>(d_options.hold);
        const auto phasor = [](double turns) {
            return std::polar(1.0, 2 * M_PI * std::fmod(turns, 1.0));
        };
        const std::complex<double> step = phasor(cycles);
        std::complex<double> phase = phasor(cycles * static_cast<double>(d_first));
        for (size_t i = 0; i < d_size; ++i, phase *= step) {
            d_rotation[0][i] = static_cast<float>(phase.real());
            d_rotation[1][i] = static_cast<float>(phase.imag());
        }
    }
    const auto scatter = static_cast<float>(std::sqrt(1 / (k + 1)));
    const auto direct = static_cast<float>(std::sqrt(1 - 1 / (k + 1)));
    for (size_t link = 0; link < d_options.line_of_sight.size(); ++link)
        HWY_DYNAMIC_DISPATCH(add_direct)
    (scatter, direct * d_options.line_of_sight[link], d_rotation, d_size, d_draws, link);
}

void fading::keep_ranked_column()
{
    if (d_options.ranked_users > 1)
        HWY_DYNAMIC_DISPATCH(keep_rank)
    (d_options.rx_antennas, d_columns, d_options.rank, d_size, d_draws);
}

void fading::apply_gains()
{
    const std::vector<double>& gains_db = d_options.tx_gains_db;
    for (size_t link = 0; link < gains_db.size() * d_options.rx_antennas; ++link) {
        const float scale = amplitude_of(gains_db[link % gains_db.size()]);
        HWY_DYNAMIC_DISPATCH(multiply_link)(scale, nullptr, d_size, d_draws, link);
    }
}

} // namespace gr::noma
#endif

// SPDX-License-Identifier: GPL-3.0-or-later
#include "detection/matched_filter.h"

#include <gnuradio/noma/channel.h>

#include "support/require.h"

#include <array>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "detection/matched_filter.cc"
#include <hwy/foreach_target.h>

#include "detection/states-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::noma::HWY_NAMESPACE {
namespace {

// With points of up to 1e6, a log-likelihood stays inside a float.
constexpr float max_feature = 1e22F;

HWY_INLINE void store_features(complexes u, floats weight, float* to, size_t stride)
{
    const auto is_usable = hn::Abs(u.re) + hn::Abs(u.im) + weight < splat(max_feature);
    hn::StoreU(hn::IfThenElseZero(is_usable, u.re), df, to);
    hn::StoreU(hn::IfThenElseZero(is_usable, u.im), df, to + stride);
    hn::StoreU(hn::IfThenElseZero(is_usable, weight), df, to + 2 * stride);
}

HWY_INLINE void add_rows(complexes* rows, size_t count, size_t width)
{
    for (size_t i = width; i < count * width; ++i)
        rows[i % width] = rows[i % width] + rows[i];
}

HWY_INLINE void match_pairs(
    const complexes* h, size_t rx, size_t tx, floats scale, planes& features, size_t at)
{
    size_t row = 3 * tx;
    for (size_t a = 0; a < tx; ++a)
        for (size_t b = a + 1; b < tx; ++b) {
            complexes sum = complexes::all(0);
            for (size_t r = 0; r < rx; ++r)
                sum.add_match(h[r * tx + a], h[r * tx + b]);
            const auto is_usable = hn::LoadU(df, features[3 * a + 2] + at) > hn::Zero(df);
            for (const floats part : { sum.re, sum.im })
                hn::StoreU(hn::IfThenElseZero(
                               is_usable, finite(part * (scale + scale), max_feature)),
                           df,
                           features[row++] + at);
        }
}

// One matrix for all the symbols, with each antenna's gains and weight as scalars.
template <size_t Rx>
HWY_NOINLINE void match_held(const matched_filter::shape& shape,
                             const sample* const* inputs,
                             size_t first,
                             size_t count,
                             const sample* state,
                             float* to,
                             size_t stride)
{
    const size_t tx = shape.tx;
    const floats scale = splat(shape.scale);
    float weights[constellation::max_antennas];
    for (size_t a = 0; a < tx; ++a) {
        floats sum = complexes::all(state[a]).norm();
        for (size_t r = 1; r < Rx; ++r)
            sum += complexes::all(state[r * tx + a]).norm();
        weights[a] = hn::GetLane(sum * scale);
    }
    std::array<const sample*, Rx> from{};
    std::copy_n(inputs, Rx, from.begin());
    for (size_t i = 0; i < count; i += float_lanes) {
        complexes y[Rx];
        for (size_t r = 0; r < Rx; ++r)
            y[r] = complexes::load(from[r] + first + i, count - i) * (scale + scale);
        for (size_t a = 0; a < tx; ++a) {
            complexes u = complexes::all(0);
            for (size_t r = 0; r < Rx; ++r)
                u.add_match(complexes::all(state[r * tx + a]), y[r]);
            store_features(u, splat(weights[a]), to + 3 * a * stride + i, stride);
        }
    }
}

// `states` is one matrix if `is_held`, or else one for each symbol. Rx is 0 for any
// shape, or the antennas that hear a single one, whose few gains then stay in registers.
template <size_t Rx>
HWY_NOINLINE void match_shape(const matched_filter::shape& shape,
                              const sample* const* inputs,
                              size_t first,
                              size_t count,
                              const sample* states,
                              bool is_held,
                              float* scratch,
                              planes& features,
                              size_t at)
{
    const size_t tx = Rx != 0 ? 1 : shape.tx;
    const size_t heard = Rx != 0 ? Rx : shape.rx;
    const bool is_sum = Rx == 0 && shape.is_sum;
    const size_t links = heard * tx;
    const size_t rx = is_sum ? 1 : heard;
    const floats scale = splat(shape.scale);
    const size_t stride = features.stride();
    complexes local[2 * Rx + 1] = {};
    auto* h = Rx != 0 ? local : reinterpret_cast<complexes*>(scratch);
    complexes* y = h + links;
    auto* weights = reinterpret_cast<floats*>(y + heard);
    for (size_t i = 0; i < count; i += float_lanes) {
        if (!is_held || i == 0) {
            if (is_held)
                std::transform(states, states + links, h, complexes::all);
            else
                load_states(states + i * links, links, count - i, h);
            if (is_sum)
                add_rows(h, heard, tx);
            for (size_t a = 0; a < tx; ++a) {
                floats sum = h[a].norm();
                for (size_t r = 1; r < rx; ++r)
                    sum += h[r * tx + a].norm();
                weights[a] = sum * scale;
            }
        }
        for (size_t r = 0; r < heard; ++r)
            y[r] = complexes::load(inputs[r] + first + i, count - i) * (scale + scale);
        if (is_sum)
            add_rows(y, heard, 1);
        float* to = features[0] + at + i;
        for (size_t a = 0; a < tx; ++a, to += 3 * stride) {
            complexes u = complexes::all(0);
            for (size_t r = 0; r < rx; ++r)
                u.add_match(h[r * tx + a], y[r]);
            store_features(u, weights[a], to, stride);
        }
        if (Rx == 0 && shape.has_pairs)
            match_pairs(h, rx, tx, scale, features, at + i);
    }
}

} // namespace

void match_symbols(const matched_filter::shape& shape,
                   const sample* const* inputs,
                   size_t first,
                   size_t count,
                   const sample* states,
                   bool is_held,
                   float* scratch,
                   planes& features,
                   size_t at)
{
    if (is_held && shape.rx <= 4 && !shape.is_sum && !shape.has_pairs) {
        const std::array held{
            match_held<1>, match_held<2>, match_held<3>, match_held<4>
        };
        held[shape.rx - 1](
            shape, inputs, first, count, states, features[0] + at, features.stride());
        return;
    }
    const std::array kernels{ match_shape<0>, match_shape<1>, match_shape<2> };
    kernels[shape.tx == 1 && shape.rx <= 2 && !shape.is_sum ? shape.rx : 0](
        shape, inputs, first, count, states, is_held, scratch, features, at);
}

} // namespace gr::noma::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::noma {

HWY_EXPORT(match_symbols);

matched_filter::matched_filter(size_t tx_antennas,
                               bool has_pairs,
                               const detector_options& options)
    : d_shape{ tx_antennas,
               static_cast<size_t>(in_range(
                   "rx_antennas", options.rx_antennas, 1, constellation::max_antennas)),
               has_pairs,
               options.combining == "sum",
               1 },
      d_hold(in_range("hold", options.hold, 1, max_hold)),
      d_held(d_shape.rx * tx_antennas, 1),
      d_scratch((2 * (d_held.size() + d_shape.rx) + tx_antennas) * max_float_lanes)
{
    require(d_shape.is_sum || options.combining == "mrc",
            "combining must be 'mrc' or 'sum', not '",
            options.combining,
            "'");
    set_noise_power(options.noise_power);
}

void matched_filter::set_noise_power(double noise_power)
{
    // Float samples near 1 are themselves no cleaner than this.
    constexpr double least_noise = 1e-14;
    in_range("noise_power", noise_power, 0, 1e30);
    const double added = d_shape.is_sum ? static_cast<double>(d_shape.rx) : 1;
    d_shape.scale = static_cast<float>(1 / (std::max(noise_power, least_noise) * added));
}

void matched_filter::restart()
{
    d_position = 0;
    std::fill(d_held.begin(), d_held.end(), 1);
}

void matched_filter::process(const sample* const* inputs,
                             const sample* states,
                             size_t count,
                             planes& features,
                             size_t at)
{
    const bool is_held = states == nullptr || d_hold > 1;
    for (size_t done = 0, size = 0; done < count; done += size, d_position += size) {
        size = count - done;
        if (is_held && states != nullptr) {
            const uint64_t phase = d_position % d_hold;
            size = std::min<uint64_t>(size, d_hold - phase);
            if (phase == 0) {
                std::copy_n(states, d_held.size(), d_held.begin());
                states += d_held.size();
            }
        }
        HWY_DYNAMIC_DISPATCH(match_symbols)
        (d_shape,
         inputs,
         done,
         size,
         is_held ? d_held.data() : states,
         is_held,
         d_scratch.data(),
         features,
         at + done);
    }
}

} // namespace gr::noma
#endif

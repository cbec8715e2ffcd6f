// SPDX-License-Identifier: GPL-3.0-or-later
#include "channel/jakes.h"

#include <algorithm>
#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "channel/jakes.cc"
#include <hwy/foreach_target.h>

#include "support/math-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::noma::HWY_NAMESPACE {

constexpr size_t jakes_taps = 1024;
constexpr size_t page_knots = 256;
constexpr size_t page_segments = page_knots - random_stream::group;

// Adds `white`, filtered, to the knots.
void filter_page(const float* taps, const float* white, float* knots)
{
    constexpr size_t unroll = 8;
    for (size_t i = 0; i < page_knots; i += unroll * float_lanes) {
        floats sums[unroll];
        for (size_t v = 0; v < unroll; ++v)
            sums[v] = hn::Load(df, knots + i + v * float_lanes);
        for (size_t t = 0; t < jakes_taps; ++t)
            for (size_t v = 0; v < unroll; ++v)
                sums[v] = hn::MulAdd(splat(taps[t]),
                                     hn::LoadU(df, white + i + t + v * float_lanes),
                                     sums[v]);
        for (size_t v = 0; v < unroll; ++v)
            hn::Store(sums[v], df, knots + i + v * float_lanes);
    }
}

// Writes each segment's polynomial to six rows.
void fit_page(const float* knots, float* rows, size_t stride)
{
    // 120 times the quintic B-spline's weights: a row for each power of t.
    static constexpr float basis[6][6] = {
        { 1, 26, 66, 26, 1, 0 },    { -5, -50, 0, 50, 5, 0 },  { 10, 20, -60, 20, 10, 0 },
        { -10, 20, 0, -20, 10, 0 }, { 5, -20, 30, -20, 5, 0 }, { -1, 5, -10, 10, -5, 1 }
    };
    for (size_t power = 0; power < 6; ++power)
        for (size_t i = 0; i < page_segments; i += float_lanes) {
            floats sum = hn::Zero(df);
            for (size_t k = 0; k < 6; ++k)
                sum = hn::MulAdd(
                    splat(basis[power][k] / 120), hn::LoadU(df, knots + i + k), sum);
            hn::Store(sum, df, rows + power * stride + i);
        }
}

// Evaluates at `start` + i `step` segments into the page, while that stays inside it.
size_t evaluate_page(const planes& polynomials,
                     double start,
                     double step,
                     size_t count,
                     float* real,
                     float* imag)
{
    const double per_segment = 1 / step;
    size_t done = 0;
    while (done < count) {
        const double position = start + static_cast<double>(done) * step;
        const auto segment = static_cast<size_t>(position);
        if (segment >= page_segments)
            break;
        const double fraction = position - static_cast<double>(segment);
        const auto inside =
            1 + static_cast<size_t>(std::min((1 - fraction) * per_segment,
                                             static_cast<double>(count - done - 1)));
        floats terms[12];
        for (size_t row = 0; row < 12; ++row)
            terms[row] = splat(polynomials[row][segment]);
        floats places = hn::Iota(df, 0);
        for (size_t i = 0; i < inside; i += float_lanes, places += splat(float_lanes)) {
            const floats t = hn::MulAdd(places,
                                        splat(static_cast<float>(step)),
                                        splat(static_cast<float>(fraction)));
            floats re = terms[5];
            floats im = terms[11];
            for (size_t power = 5; power-- != 0;) {
                re = hn::MulAdd(re, t, terms[power]);
                im = hn::MulAdd(im, t, terms[6 + power]);
            }
            hn::StoreU(re, df, real + done + i);
            hn::StoreU(im, df, imag + done + i);
        }
        done += inside;
    }
    return done;
}

} // namespace gr::noma::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::noma {

HWY_EXPORT(filter_page);
HWY_EXPORT(fit_page);
HWY_EXPORT(evaluate_page);
using HWY_NAMESPACE::jakes_taps;
using HWY_NAMESPACE::page_knots;
using HWY_NAMESPACE::page_segments;

namespace {

constexpr double knots_a_period = 4;

// The square root of the tapered autocorrelation's spectrum, less the spline's droop.
// A side alone has the taps (even + j odd), where the odd ones are the Hilbert transform.
struct filters {
    std::vector<float> whole;
    std::vector<float> even;
    std::vector<float> odd;
    std::vector<float> minus_odd;
};

filters design_filters()
{
    constexpr size_t size = 2048;
    constexpr double taper_knots = 48 * knots_a_period;
    std::vector<double> cosine(size);
    std::vector<double> correlation(size / 2);
    for (size_t i = 0; i < size; ++i)
        cosine[i] = std::cos(2 * M_PI * static_cast<double>(i) / size);
    for (size_t i = 0; i < size / 2; ++i) {
        const auto lag = static_cast<double>(i);
        correlation[i] = j0(2 * M_PI * lag / knots_a_period) *
                         std::exp(-0.5 * std::pow(lag / taper_knots, 2));
    }
    const auto transform = [&](const std::vector<double>& even, size_t at) {
        double sum = even[0];
        for (size_t i = 1; i < even.size(); ++i)
            sum += 2 * even[i] * cosine[i * at % size];
        return sum;
    };
    std::vector<double> gain(size * 9 / 32); // nothing is left just past the band's edge
    for (size_t i = 0; i < gain.size(); ++i) {
        const double angle = M_PI * static_cast<double>(i) / size;
        const double droop = i == 0 ? 1 : std::pow(std::sin(angle) / angle, 6);
        gain[i] = std::sqrt(std::max(0.0, transform(correlation, i))) / droop;
    }
    const std::vector<float> zeros(jakes_taps);
    filters taps{ zeros, zeros, zeros, zeros };
    for (size_t i = 0; i < jakes_taps / 2; ++i) {
        const size_t later = jakes_taps / 2 + i;
        const size_t earlier = jakes_taps / 2 - i;
        const double even = transform(gain, i) / size;
        double odd = 0;
        for (size_t f = 1; f < gain.size(); ++f)
            odd += 2 * gain[f] * cosine[(f * i + 3 * size / 4) % size] / size;
        taps.whole[later] = taps.whole[earlier] = static_cast<float>(even);
        taps.even[later] = taps.even[earlier] = static_cast<float>(even * M_SQRT1_2);
        // The taps slide over the noise unreversed, which turns the odd ones' sign.
        taps.odd[earlier] = taps.minus_odd[later] = static_cast<float>(odd * M_SQRT1_2);
        taps.odd[later] = taps.minus_odd[earlier] = -taps.odd[earlier];
    }
    return taps;
}

void fit_part(const planes& white, size_t part, int side, planes& polynomials)
{
    static const filters taps = design_filters();
    const auto filter = HWY_DYNAMIC_DISPATCH(filter_page);
    alignas(max_vector_bytes) float knots[page_knots] = {};
    filter((side == 0 ? taps.whole : taps.even).data(), white[part], knots);
    if (side != 0)
        filter(((side > 0) == (part == 1) ? taps.odd : taps.minus_odd).data(),
               white[1 - part],
               knots);
    HWY_DYNAMIC_DISPATCH(fit_page)(knots, polynomials[6 * part], polynomials.stride());
}

} // namespace

planes jakes_process::make_scratch() { return { 2, jakes_taps + page_knots }; }

void jakes_process::evaluate(
    double start, double step, size_t count, planes& scratch, float* real, float* imag)
{
    for (size_t done = 0; done < count;) {
        const double position =
            (start + static_cast<double>(done) * step) * knots_a_period;
        const auto page =
            static_cast<int64_t>(position) / static_cast<int64_t>(page_segments);
        const uint64_t first_knot = page * page_segments;
        if (page != d_page) {
            d_stream.normals(
                first_knot, jakes_taps + page_knots, 1, scratch[0], scratch[1]);
            for (size_t part = 0; part < 2; ++part)
                fit_part(scratch, part, d_side, d_polynomials);
            d_page = page;
        }
        done += HWY_DYNAMIC_DISPATCH(evaluate_page)(d_polynomials,
                                                    position -
                                                        static_cast<double>(first_knot),
                                                    step * knots_a_period,
                                                    count - done,
                                                    real + done,
                                                    imag + done);
    }
}

jakes_process::jakes_process(random_stream stream, int side)
    : d_stream(stream), d_side(side), d_polynomials(12, page_segments)
{
}

} // namespace gr::noma
#endif

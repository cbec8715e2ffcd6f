// SPDX-License-Identifier: GPL-3.0-or-later
#include "ofdm/tracker.h"

#include "support/require.h"

#include <algorithm>
#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "ofdm/tracker.cc"
#include <hwy/foreach_target.h>

#include "support/complex-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::noma::HWY_NAMESPACE {
namespace {

// Vectors of complex numbers in memory, with their parts apart.
struct held_complexes {
    HWY_INLINE complexes operator[](size_t i) const
    {
        return { hn::Load(df, parts + 2 * i * float_lanes),
                 hn::Load(df, parts + (2 * i + 1) * float_lanes) };
    }
    HWY_INLINE void set(size_t i, const complexes& value) const
    {
        hn::Store(value.re, df, parts + 2 * i * float_lanes);
        hn::Store(value.im, df, parts + (2 * i + 1) * float_lanes);
    }

    float* parts;
};

} // namespace

// Writes each link's mean of (y - H x) conj(x), for every bin of one symbol.
void likely_steps(const ofdm::heard_frame& heard,
                  size_t symbol,
                  const complex_rows& current,
                  const ofdm::point_table& points,
                  float noise_power,
                  float* scratch,
                  complex_rows& out)
{
    const size_t rx = heard.rx;
    const size_t tx = heard.links / rx;
    const size_t terms = points.terms;
    const held_complexes gains{ scratch };
    const held_complexes steps{ gains.parts + 2 * heard.links * float_lanes };
    const held_complexes cells{ steps.parts + 2 * heard.links * float_lanes };
    float* distances = cells.parts + 2 * rx * float_lanes;
    const auto error = [&](size_t point, size_t r) HWY_ATTR {
        complexes left = cells[r];
        for (size_t t = point * terms; t < (point + 1) * terms; ++t)
            left.add_product(gains[r * tx + points.antennas[t]],
                             complexes::all(-points.values[t]));
        return left;
    };

    for (size_t i = 0; i < out.stride(); i += float_lanes) {
        for (size_t r = 0; r < rx; ++r)
            cells.set(r, complexes::load(heard.cells_of(symbol, r) + i, float_lanes));
        for (size_t link = 0; link < heard.links; ++link) {
            gains.set(link, complexes::load(current[link] + i, float_lanes));
            steps.set(link, complexes::all(0));
        }
        floats least = splat(3e38F);
        for (size_t point = 0; point < points.size(); ++point) {
            floats distance = hn::Zero(df);
            for (size_t r = 0; r < rx; ++r)
                distance += error(point, r).norm();
            hn::Store(distance, df, distances + point * float_lanes);
            least = hn::Min(least, distance);
        }
        floats total = hn::Zero(df);
        for (size_t point = 0; point < points.size(); ++point) {
            const floats excess = least - hn::Load(df, distances + point * float_lanes);
            const floats weight = fast_exp(finite(excess * splat(1 / noise_power), 40));
            total += weight;
            for (size_t r = 0; r < rx; ++r) {
                const complexes left = error(point, r) * weight;
                for (size_t t = point * terms; t < (point + 1) * terms; ++t) {
                    const size_t link = r * tx + points.antennas[t];
                    complexes sum = steps[link];
                    sum.add_match(complexes::all(points.values[t]), left);
                    steps.set(link, sum);
                }
            }
        }
        for (size_t link = 0; link < heard.links; ++link)
            (steps[link] * (splat(1) / total)).store(out[link] + i, float_lanes);
    }
}

} // namespace gr::noma::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::noma {

HWY_EXPORT(likely_steps);

namespace ofdm {
namespace {

point_table table_of(const std::vector<sample>& points, size_t tx)
{
    require(!points.empty() && points.size() % tx == 0,
            "tracked needs the points that are sent, with a value for each antenna");
    const size_t count =
        in_range("the points to track by", points.size() / tx, 1, tracker::max_points);
    point_table table;
    for (size_t point = 0; point < count; ++point) {
        const sample* values = &points[point * tx];
        const size_t active = tx - std::count(values, values + tx, sample(0));
        table.terms = std::max(table.terms, active);
    }
    for (size_t point = 0; point < count; ++point) {
        for (size_t antenna = 0; antenna < tx; ++antenna)
            if (points[point * tx + antenna] != sample(0)) {
                table.antennas.push_back(antenna);
                table.values.push_back(points[point * tx + antenna]);
            }
        table.antennas.resize((point + 1) * table.terms);
        table.values.resize((point + 1) * table.terms);
    }
    return table;
}

} // namespace

tracker::tracker(const layout::sptr& frame,
                 size_t rx,
                 const std::vector<sample>& points,
                 double margin)
    : d_frame(frame),
      d_points(table_of(points, frame->tx)),
      d_trained(frame, rx, margin, true),
      d_basis(frame->grid, margin, frame->grid.carriers),
      d_current(rx * frame->tx, frame->grid.points),
      d_steps(d_current),
      d_modes(2, d_basis.rank()),
      d_scratch((4 * rx * frame->tx + 2 * rx + d_points.size()) * max_float_lanes)
{
}

// A share a of each step lags a mode of strength m by about d m / a^2, where d is the
// prior's change in a symbol, and lets in a N / 2 of the noise. Their sum is least near
// a^3 = 4 d m / N. With several antennas, each is active in few cells and a step is
// rougher.
double tracker::choose_shares(double noise_power)
{
    const double power = std::norm(d_frame->weight(0, 0));
    const double noise = noise_power / power + 1e-7;
    const double change = 2 * (1 - prior_correlation(*d_frame, 1));
    const double most = d_frame->tx == 1 ? 1 : 0.5;
    double left = 0;
    for (size_t v = 0; v < d_basis.rank(); ++v) {
        const double strength = d_basis.strength(v);
        const double share = std::min({ std::cbrt(4 * change * strength / noise),
                                        strength / (strength + noise),
                                        most });
        d_modes[0][v] = static_cast<float>(share / strength / power);
        left += noise * share / (2 - share) * d_basis.share(v) / strength;
    }
    return left;
}

void tracker::follow(const heard_frame& heard, size_t index, double noise_power)
{
    const layout& frame = *d_frame;
    HWY_DYNAMIC_DISPATCH(likely_steps)
    (heard,
     index,
     d_current,
     d_points,
     static_cast<float>(noise_power),
     d_scratch.data(),
     d_steps);

    const size_t turn = frame.symbols[index].turn;
    for (size_t i = 0; i < frame.grid.pilots.size(); ++i) {
        const size_t bin = frame.grid.bin(frame.grid.pilots[i]);
        for (size_t r = 0; r < heard.rx; ++r) {
            sample left = heard.cells_of(index, r)[bin] * layout::pilot(index, i);
            for (size_t a = 0; a < frame.tx; ++a)
                left -= d_current[r * frame.tx + a][bin] * frame.weight(a, turn);
            for (size_t a = 0; a < frame.tx; ++a)
                d_steps[r * frame.tx + a][bin] = left * std::conj(frame.weight(a, turn));
        }
    }
    for (size_t link = 0; link < heard.links; ++link) {
        d_basis.analyse(d_steps[link], d_modes[1]);
        multiply_rows(d_modes[1], d_modes[0], d_modes.stride());
        d_basis.synthesise(d_modes[1], d_current[link], true);
    }
}

double tracker::estimate(heard_frame& heard, double noise_power)
{
    const layout& frame = *d_frame;
    const double trained = d_trained.estimate(heard, noise_power);
    const double error = std::max(trained, choose_shares(noise_power));
    const size_t stride = d_current.stride();
    const size_t length = heard.links * stride;

    bool is_fresh =
        false; // whether the next symbol with data has gains from new training
    bool has_begun = false;
    for (size_t index = 0; index < frame.symbols.size(); ++index) {
        is_fresh = is_fresh ||
                   std::binary_search(frame.groups.begin(), frame.groups.end(), index);
        if (layout::data_in(frame.symbols[index], frame.payload) == 0)
            continue;
        sample* gains = heard.gains_of(index, 0);
        sample* current = d_current[0];
        for (size_t i = 0; is_fresh && i < length; ++i)
            current[i] = has_begun ? (current[i] + gains[i]) * 0.5F : gains[i];
        is_fresh = false;
        has_begun = true;
        std::copy_n(current, length, gains);
        if (!frame.symbols[index].is_training)
            follow(heard, index, noise_power + frame.power * error + 1e-12);
    }
    return error;
}

} // namespace ofdm
} // namespace gr::noma
#endif

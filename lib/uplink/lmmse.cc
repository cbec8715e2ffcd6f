// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/noma/channel.h>
#include <gnuradio/noma/uplink.h>

#include "support/require.h"

#include <algorithm>
#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "uplink/lmmse.cc"
#include <hwy/foreach_target.h>

#include "uplink/levels-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::noma::HWY_NAMESPACE {
namespace {

constexpr size_t tile = lmmse_detector::tile;
constexpr float max_llr = 100;
constexpr size_t max_streams = size_t{ 2 } * constellation::max_antennas;
// A float Cholesky factor cannot resolve noise much further under the signals that are
// still in doubt.
constexpr float least_noise_share = 1e-5F;

// A lower triangle, row by row.
constexpr size_t entry(size_t row, size_t column) { return row * (row + 1) / 2 + column; }

// In place, with the diagonal inverted. At unit noise no true pivot is under 1.
HWY_INLINE void factorise(floats* c, size_t rows)
{
#pragma GCC unroll 8
    for (size_t i = 0; i < rows; ++i) {
#pragma GCC unroll 8
        for (size_t j = 0; j <= i; ++j) {
            floats sum = c[entry(i, j)];
#pragma GCC unroll 8
            for (size_t p = 0; p < j; ++p)
                sum = hn::NegMulAdd(c[entry(i, p)], c[entry(j, p)], sum);
            c[entry(i, j)] = j < i ? sum * c[entry(j, j)]
                                   : splat(1) / hn::Sqrt(hn::Max(sum, splat(1)));
        }
    }
}

// By columns, so that the steps of one row do not wait for each other.
HWY_INLINE void whiten(const floats* factor, size_t rows, floats* x)
{
#pragma GCC unroll 8
    for (size_t j = 0; j < rows; ++j) {
        x[j] *= factor[entry(j, j)];
#pragma GCC unroll 8
        for (size_t i = j + 1; i < rows; ++i)
            x[i] = hn::NegMulAdd(factor[entry(i, j)], x[j], x[i]);
    }
}

// `columns` is each user's column of H and then y, as [column][row][symbol of the tile].
// Rows is 0 for any number.
template <size_t Rows>
HWY_NOINLINE void detect_vector(const float* columns,
                                size_t any_rows,
                                size_t users,
                                const floats* means,
                                floats* scratch,
                                float limit,
                                float* llrs,
                                float* variances)
{
    const size_t rows = Rows != 0 ? Rows : any_rows;
    const auto h = [&](size_t column, size_t row) HWY_ATTR {
        return hn::Load(df, columns + (column * rows + row) * tile);
    };
    floats local[3][Rows != 0 ? Rows : 1];
    floats* residual = Rows != 0 ? local[0] : scratch;
    floats* sums = Rows != 0 ? local[1] : scratch + rows;
    floats* x = Rows != 0 ? local[2] : scratch + rows;
    floats* c = scratch + 2 * rows;

#pragma GCC unroll 8
    for (size_t i = 0; i < rows; ++i) {
        floats rest = h(users, i);
#pragma GCC unroll 8
        for (size_t j = 0; j <= i; ++j)
            sums[j] = splat(j == i ? 1 : 0);
        for (size_t k = 0; k < users; ++k) {
            rest = hn::NegMulAdd(h(k, i), means[2 * k], rest);
            const floats weighted = h(k, i) * means[2 * k + 1];
#pragma GCC unroll 8
            for (size_t j = 0; j <= i; ++j)
                sums[j] = hn::MulAdd(weighted, h(k, j), sums[j]);
        }
        residual[i] = rest;
#pragma GCC unroll 8
        for (size_t j = 0; j <= i; ++j)
            c[entry(i, j)] = sums[j];
    }
    floats trace = hn::Zero(df);
#pragma GCC unroll 8
    for (size_t i = 0; i < rows; ++i)
        trace += c[entry(i, i)];
    const floats more_noise = hn::Max(
        hn::MulSub(trace, splat(least_noise_share / static_cast<float>(rows)), splat(1)),
        hn::Zero(df));
#pragma GCC unroll 8
    for (size_t i = 0; i < rows; ++i)
        c[entry(i, i)] += more_noise;
    factorise(c, rows);
    whiten(c, rows, residual);
    for (size_t k = 0; k < users; ++k) {
#pragma GCC unroll 8
        for (size_t i = 0; i < rows; ++i)
            x[i] = h(k, i);
#pragma GCC unroll 8
        for (size_t i = 0; i < rows; ++i) // the next tile, which has left the cache
            __builtin_prefetch(columns + ((users + 1 + k) * rows + i) * tile);
        whiten(c, rows, x);
        floats g = hn::Zero(df);
        floats w = hn::Zero(df);
#pragma GCC unroll 8
        for (size_t i = 0; i < rows; ++i) {
            g = hn::MulAdd(x[i], x[i], g);
            w = hn::MulAdd(x[i], residual[i], w);
        }
        const floats left =
            hn::Max(hn::NegMulAdd(means[2 * k + 1], g, splat(1)), splat(1e-6F));
        const floats half = hn::MulAdd(g, means[2 * k], w) / left;
        hn::Store(finite(half + half, limit), df, llrs + k * float_lanes);
        if (variances != nullptr)
            hn::Store(left / g, df, variances + k * float_lanes);
    }
}

// As detect_vector, from and to the bits of streams that have more than two levels.
template <class Kernel>
void detect_levels(const Kernel& kernel, size_t streams, size_t axis_bits, float* bits)
{
    const axis_levels levels(axis_bits);
    const size_t step = axis_bits * float_lanes;
    floats means[2 * max_streams];
    HWY_ALIGN float found[2][max_streams * float_lanes];
    HWY_ALIGN float llrs[axis_levels::max_bits * float_lanes];
    for (size_t k = 0; k < streams; ++k)
        levels.moments(bits + k * step, means[2 * k], means[2 * k + 1]);
    kernel(means, 1e30F, found[0], found[1]);
    for (size_t k = 0; k < streams; ++k) {
        levels.demap(bits + k * step,
                     hn::Load(df, found[0] + k * float_lanes) * splat(0.5F),
                     hn::Load(df, found[1] + k * float_lanes),
                     llrs);
        std::copy_n(llrs, step, bits + k * step);
    }
}

} // namespace

// A stream is a real user: BPSK, or one axis of QAM.
void detect_tiles(const float* tiles,
                  size_t count,
                  size_t rows,
                  size_t streams,
                  size_t axis_bits,
                  const int32_t* places,
                  float* values,
                  float* variances,
                  float* scratch)
{
    auto* sized = rows == 8 ? detect_vector<8> : detect_vector<0>;
    sized = rows == 4 ? detect_vector<4> : sized;
    const size_t bits = streams * axis_bits;
    floats means[2 * max_streams];
    HWY_ALIGN float results[2][max_streams * axis_levels::max_bits * float_lanes];
    for (size_t i = 0; i < round_up(count, tile); i += float_lanes) {
        const int32_t* where = places + lmmse_detector::place(i, 0, bits);
        for (size_t k = 0; k < bits; ++k)
            for (size_t lane = 0; lane < float_lanes; ++lane)
                results[0][k * float_lanes + lane] = values[where[k * tile + lane]];
        const size_t next = i + float_lanes < count ? i + float_lanes : i;
        const int32_t* later = places + lmmse_detector::place(next, 0, bits);
        for (size_t k = 0; k < bits; ++k)
            for (size_t lane = 0; lane < float_lanes; ++lane)
                __builtin_prefetch(values + later[k * tile + lane]);

        const float* columns = tiles + i / tile * (streams + 1) * rows * tile + i % tile;
        auto* work = reinterpret_cast<floats*>(scratch);
        const auto kernel =
            [&](const floats* priors, float limit, float* llrs, float* spreads) {
                sized(columns, rows, streams, priors, work, limit, llrs, spreads);
            };
        if (axis_bits > 1) {
            detect_levels(kernel, streams, axis_bits, results[0]);
        } else {
            for (size_t k = 0; k < streams; ++k) {
                means[2 * k] = hn::Load(df, results[0] + k * float_lanes);
                means[2 * k + 1] = hn::NegMulAdd(means[2 * k], means[2 * k], splat(1));
            }
            kernel(
                means, max_llr, results[0], variances != nullptr ? results[1] : nullptr);
        }
        for (size_t part = 0; part < (variances != nullptr ? 2 : 1); ++part)
            for (size_t k = 0; k < bits; ++k)
                for (size_t lane = 0; lane < float_lanes; ++lane)
                    (part == 0 ? values : variances)[where[k * tile + lane]] =
                        results[part][k * float_lanes + lane];
    }
}

} // namespace gr::noma::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::noma {

HWY_EXPORT(detect_tiles);

struct lmmse_detector::storage {
    size_t users;
    size_t axes;
    size_t axis_bits;
    size_t rows;
    uint64_t hold;
    std::vector<sample> held;
    buffer<float> tiles;
    buffer<float> scratch;
    uint64_t position = 0;
    float variance = 0.5; // of one real part of the noise
};

lmmse_detector::lmmse_detector(const uplink_shape& shape, size_t capacity)
{
    constexpr size_t max_bytes = size_t{ 2 } << 30U;
    const size_t users = in_range("users", shape.users, 1, constellation::max_antennas);
    const size_t rx =
        in_range("rx_antennas", shape.rx_antennas, 1, constellation::max_antennas);
    const size_t rows =
        in_range("real_antennas", shape.real_antennas, 2 * rx - 1, 2 * rx);
    const uint64_t hold = in_range("hold", shape.hold, 1, max_hold);
    const size_t bits = in_range("bits_per_symbol", shape.bits_per_symbol, 1, 12);
    require(bits == 1 || bits % 2 == 0, "bits_per_symbol must be 1 or even, not ", bits);
    const size_t axes = bits == 1 ? 1 : 2;
    const size_t columns = users * axes + 1;
    const size_t size =
        round_up(in_range("capacity", capacity, 1, 1 << 24), tile) * columns * rows;
    require(size * sizeof(float) <= max_bytes,
            "a frame of ",
            capacity,
            " symbols from ",
            users,
            " users on ",
            rows,
            " real antennas needs ",
            size * sizeof(float) >> 20U,
            " MiB, and the limit is ",
            max_bytes >> 20U);
    d_storage = std::make_unique<storage>(
        storage{ users,
                 axes,
                 bits / axes,
                 rows,
                 hold,
                 std::vector<sample>(rx * users, 1),
                 buffer<float>(size + columns * rows * tile),
                 buffer<float>((rows + 5) * rows / 2 * max_float_lanes) });
}

lmmse_detector::~lmmse_detector() = default;

void lmmse_detector::set_noise_power(double noise_power)
{
    d_storage->variance = static_cast<float>(
        std::max(in_range("noise_power", noise_power, 0, 1e30), 1e-30) / 2);
}

void lmmse_detector::restart() { d_storage->position = 0; }

void lmmse_detector::store(const sample* const* inputs,
                           const sample* states,
                           size_t count,
                           size_t at)
{
    // Float samples hold nothing much further under the signal.
    constexpr float least_noise_share = 1e-11F;
    storage& s = *d_storage;
    const size_t columns = s.users * s.axes + 1;
    const float axis_scale = s.axes == 1 ? 1 : std::sqrt(0.5F);
    for (size_t i = 0; i < count; ++i, ++s.position) {
        if (states != nullptr && s.position % s.hold == 0) {
            std::copy_n(states, s.held.size(), s.held.begin());
            states += s.held.size();
        }
        float power = 0;
        float heard = 0;
        for (const sample gain : s.held)
            power += std::norm(gain);
        for (size_t r = 0; 2 * r < s.rows; ++r)
            heard += std::norm(inputs[r][i]);
        const bool is_usable = power + heard < 1e30F;
        const float scale =
            1 / std::sqrt(std::max(
                    s.variance, least_noise_share * power / static_cast<float>(s.rows)));
        float* to =
            s.tiles.data() + (at + i) / tile * columns * s.rows * tile + (at + i) % tile;
        const auto put = [&](size_t row, sample value) {
            *to = is_usable ? scale * (row % 2 == 0 ? value.real() : value.imag()) : 0;
            to += tile;
        };
        for (size_t k = 0; k < s.users; ++k) {
            for (size_t row = 0; row < s.rows; ++row)
                put(row, axis_scale * s.held[row / 2 * s.users + k]);
            for (size_t row = 0; row < s.rows && s.axes == 2; ++row)
                put(row, sample(0, axis_scale) * s.held[row / 2 * s.users + k]);
        }
        for (size_t row = 0; row < s.rows; ++row)
            put(row, inputs[row / 2][i]);
    }
}

void lmmse_detector::detect(size_t count,
                            const int32_t* places,
                            float* values,
                            float* variances)
{
    storage& s = *d_storage;
    require(variances == nullptr || s.axis_bits == 1, "QAM's bits have no variances");
    HWY_DYNAMIC_DISPATCH(detect_tiles)
    (s.tiles.data(),
     count,
     s.rows,
     s.users * s.axes,
     s.axis_bits,
     places,
     values,
     variances,
     s.scratch.data());
}

} // namespace gr::noma
#endif

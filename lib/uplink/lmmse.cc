// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/noma/channel.h>
#include <gnuradio/noma/uplink.h>

#include "support/require.h"
#include "uplink/lmmse_storage.h"

#include <algorithm>
#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "uplink/lmmse.cc"
#include <hwy/foreach_target.h>

#include "ldpc/odds-inl.h"
#include "uplink/lmmse-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::noma::HWY_NAMESPACE {
namespace {

// Replaces the means in s.values by LLRs.
void detect_tile(lmmse_detector::storage& s,
                 size_t index,
                 size_t tiles,
                 bool has_variances)
{
    auto* sized = s.rows == 8 ? lmmse_solver<8>::run : lmmse_solver<0>::run;
    sized = s.rows == 4 ? lmmse_solver<4>::run : sized;
    const size_t streams = s.streams();
    const size_t bits = s.bits();
    const float* columns = s.tiles.read(index);
    tile_store::bytes coming = s.tiles.place_of(std::min(index + 1, tiles - 1));
    float* values = s.values.data();
    floats means[2 * max_streams];
    HWY_ALIGN float results[2][max_streams * axis_levels::max_bits * float_lanes];
    for (size_t i = 0; i < tile; i += float_lanes, coming.count = 0) {
        auto* work = reinterpret_cast<floats*>(s.scratch.data());
        const auto kernel =
            [&](const floats* priors, float limit, float* llrs, float* spreads) {
                sized({ columns + i,
                        s.rows,
                        streams,
                        priors,
                        work,
                        limit,
                        llrs,
                        spreads,
                        coming });
            };
        if (s.axis_bits > 1) {
            for (size_t k = 0; k < bits; ++k)
                hn::Store(hn::Load(df, values + k * tile + i),
                          df,
                          results[0] + k * float_lanes);
            detect_levels(kernel, streams, s.axis_bits, results[0]);
        } else {
            for (size_t k = 0; k < streams; ++k) {
                means[2 * k] = hn::Load(df, values + k * tile + i);
                means[2 * k + 1] = hn::NegMulAdd(means[2 * k], means[2 * k], splat(1));
            }
            kernel(means, max_llr, results[0], has_variances ? results[1] : nullptr);
        }
        for (size_t part = 0; part < (has_variances ? 2 : 1); ++part) {
            float* to = (part == 0 ? values : s.variances.data()) + i;
            for (size_t k = 0; k < bits; ++k)
                hn::Store(
                    hn::Load(df, results[part] + k * float_lanes), df, to + k * tile);
        }
    }
}

// A sign bit for each of these symbols of a tile whose LLR is minus its posterior.
HWY_INLINE floats signs_of(uint16_t inverted, size_t first)
{
    static_assert(tile == 16);
    HWY_ALIGN static constexpr uint32_t bit_of[tile] = {
        1, 2, 4, 8, 16, 32, 64, 128, 256, 512, 1024, 2048, 4096, 8192, 16384, 32768
    };
    const auto is_inverted =
        hn::TestBit(hn::Set(du, inverted), hn::Load(du, bit_of + first));
    return hn::IfThenZeroElse(hn::RebindMask(df, is_inverted), hn::SignBit(df));
}

} // namespace

void detect_tiles(lmmse_detector::storage& s,
                  size_t tiles,
                  const int32_t* places,
                  float* values,
                  float* variances)
{
    const size_t size = s.bits() * tile;
    float* own = s.values.data();
    for (size_t index = 0; index < tiles; ++index, places += size) {
        for (size_t i = 0; i < size; ++i)
            own[i] = values[places[i]];
        detect_tile(s, index, tiles, variances != nullptr);
        for (size_t i = 0; i < size; ++i)
            values[places[i]] = own[i];
        for (size_t i = 0; i < size && variances != nullptr; ++i)
            variances[places[i]] = s.variances[i];
    }
}

void refine_tiles(lmmse_detector::storage& s, size_t tiles, lmmse_detector::beliefs at)
{
    constexpr size_t few_bits = 8; // whose posteriors stay in the second-level cache
    const size_t bits = s.bits();
    const size_t size = bits * tile;
    float* own = s.values.data();
    for (size_t index = 0; index < tiles; ++index) {
        const int32_t* places = at.places + index * size;
        const uint16_t* inverted = at.inverted + index * bits;
        float* heard = at.heard + index * size;
        const int32_t* later = index + 1 < tiles ? places + size : places;
#pragma GCC unroll 8
        for (size_t i = 0; i < size; ++i)
            own[i] = at.posteriors[places[i]];
        for (size_t i = 0; i < size; i += float_lanes) {
            // The mean is tanh(LLR / 2).
            const floats prior = hn::Load(df, own + i) - hn::Load(df, heard + i);
            const floats doubt = doubt_of(prior);
            const floats mean =
                hn::CopySign((splat(1) - doubt) / (splat(1) + doubt), prior);
            hn::Store(hn::Xor(mean, signs_of(inverted[i / tile], i % tile)), df, own + i);
            if (bits <= few_bits)
                continue;
#pragma GCC unroll 16
            for (size_t lane = 0; lane < float_lanes; ++lane)
                __builtin_prefetch(at.posteriors + later[i + lane], 1, 2);
        }
        detect_tile(s, index, tiles, false);
        for (size_t i = 0; i < size; i += float_lanes) {
            const floats news =
                hn::Xor(hn::Load(df, own + i), signs_of(inverted[i / tile], i % tile));
            hn::Store(news - hn::Load(df, heard + i), df, own + i);
            hn::Store(news, df, heard + i);
        }
#pragma GCC unroll 8
        for (size_t i = 0; i < size; ++i)
            at.posteriors[places[i]] += own[i];
    }
}

} // namespace gr::noma::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::noma {

HWY_EXPORT(detect_tiles);
HWY_EXPORT(refine_tiles);

lmmse_detector::lmmse_detector(const uplink_shape& shape,
                               size_t capacity,
                               bool is_compact)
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
                 tile_store(div_up(capacity, tile), columns * rows * tile, is_compact),
                 buffer<float>((rows + 7) * rows / 2 * max_float_lanes),
                 buffer<float>(users * bits * tile),
                 buffer<float>(users * bits * tile) });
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
        float* to = s.tiles.write((at + i) / tile) + (at + i) % tile;
        // Each antenna's parts are two rows, and the last may be left out.
        const auto put_column = [&, rows = s.rows](const auto& value_at) {
            for (size_t row = 0; row < rows; row += 2) {
                const sample value = is_usable ? scale * value_at(row / 2) : 0;
                to[row * tile] = value.real();
                if (row + 1 < rows)
                    to[(row + 1) * tile] = value.imag();
            }
            to += rows * tile;
        };
        const size_t users = s.users;
        for (const sample* gains = s.held.data(); gains != s.held.data() + users;
             ++gains) {
            put_column([&](size_t r) { return axis_scale * gains[r * users]; });
            if (s.axes == 2)
                put_column(
                    [&](size_t r) { return sample(0, axis_scale) * gains[r * users]; });
        }
        put_column([&](size_t r) { return inputs[r][i]; });
    }
}

void lmmse_detector::detect(size_t count,
                            const int32_t* places,
                            float* values,
                            float* variances)
{
    storage& s = *d_storage;
    require(variances == nullptr || s.axis_bits == 1, "QAM's bits have no variances");
    HWY_DYNAMIC_DISPATCH(detect_tiles)(s, div_up(count, tile), places, values, variances);
}

void lmmse_detector::refine(size_t count, const beliefs& bits)
{
    HWY_DYNAMIC_DISPATCH(refine_tiles)(*d_storage, div_up(count, tile), bits);
}

} // namespace gr::noma
#endif

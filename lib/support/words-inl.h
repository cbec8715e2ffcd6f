// SPDX-License-Identifier: GPL-3.0-or-later
// 16-bit LLRs with a frame, or a part of one, in each lane. A row is one vector.
// Such an LLR is ln P(0)/P(1), so that a bit is a sign bit.
#if defined(NOMA_SUPPORT_WORDS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef NOMA_SUPPORT_WORDS_INL_H
#undef NOMA_SUPPORT_WORDS_INL_H
#else
#define NOMA_SUPPORT_WORDS_INL_H
#endif

#include "support/math-inl.h"

#include <algorithm>

HWY_BEFORE_NAMESPACE();
namespace gr::noma::HWY_NAMESPACE {

constexpr tag<int16_t> dw;
using words = hn::Vec<tag<int16_t>>;
constexpr size_t word_lanes = hn::MaxLanes(dw);
//! Every instruction set can shuffle freely within this many lanes.
constexpr size_t block_lanes = 8;

struct quantiser {
    float per_nat;
    float limit; //!< in its own units
};

//! Converts 8 of the interface's LLRs.
HWY_INLINE void quantise_block(const float* llrs, quantiser scale, int16_t* to)
{
    const hn::CappedTag<float, block_lanes> d;
    const hn::RebindToSigned<decltype(d)> whole;
    const hn::Rebind<int16_t, decltype(d)> narrow;
    const auto bias = hn::Set(d, rounding_bias);
    for (size_t i = 0; i < block_lanes; i += hn::Lanes(d)) {
        auto x = hn::LoadU(d, llrs + i) * hn::Set(d, -scale.per_nat);
        x = hn::IfThenElseZero(hn::Eq(x, x), x);
        x = hn::Min(hn::Max(x, hn::Set(d, -scale.limit)), hn::Set(d, scale.limit));
        const auto rounded = hn::BitCast(whole, x + bias) - hn::BitCast(whole, bias);
        hn::StoreU(hn::DemoteTo(narrow, rounded), narrow, to + i);
    }
}

//! Converts `count` LLRs. Each 8 go `stride` values after the last, and zeros fill the
//! last 8.
HWY_INLINE void
quantise(const float* llrs, size_t count, quantiser scale, int16_t* to, size_t stride)
{
    for (; count >= block_lanes; count -= block_lanes, llrs += block_lanes, to += stride)
        quantise_block(llrs, scale, to);
    if (count == 0)
        return;
    float last[block_lanes] = {};
    std::copy_n(llrs, count, last);
    quantise_block(last, scale, to);
}

template <class Wide>
HWY_INLINE void shuffle_pairs(words (&rows)[block_lanes], size_t gap)
{
    const hn::Repartition<Wide, tag<int16_t>> d;
    words mixed[block_lanes];
#pragma GCC unroll 4
    for (size_t pair = 0; pair < block_lanes / 2; ++pair) {
        const size_t first = pair / gap * 2 * gap + pair % gap;
        const auto a = hn::BitCast(d, rows[first]);
        const auto b = hn::BitCast(d, rows[first + gap]);
        mixed[2 * pair] = hn::BitCast(dw, hn::InterleaveLower(d, a, b));
        mixed[2 * pair + 1] = hn::BitCast(dw, hn::InterleaveUpper(d, a, b));
    }
#pragma GCC unroll 8
    for (size_t i = 0; i < block_lanes; ++i)
        rows[i] = mixed[i];
}

//! Turns each block of 8 lanes by 8 rows over its diagonal.
HWY_INLINE void transpose_blocks(int16_t* rows)
{
    words some[block_lanes];
#pragma GCC unroll 8
    for (size_t i = 0; i < block_lanes; ++i)
        some[i] = hn::Load(dw, rows + i * word_lanes);
    shuffle_pairs<int16_t>(some, 1);
    shuffle_pairs<int32_t>(some, 2);
    shuffle_pairs<int64_t>(some, 4);
#pragma GCC unroll 8
    for (size_t i = 0; i < block_lanes; ++i)
        hn::Store(some[i], dw, rows + i * word_lanes);
}

/*!
 * Puts `count` LLRs from start_of(lane) into each of the first `used` lanes of `rows`,
 * which has room for a multiple of 8. Other lanes get old values.
 */
template <class Start>
HWY_INLINE void load_lanes(
    const Start& start_of, size_t used, size_t count, quantiser scale, int16_t* rows)
{
    // This many rows stay in the first-level cache while every lane is written.
    constexpr size_t stretch = 128;
    constexpr size_t line = 64 / sizeof(float);
    const float* starts[word_lanes];
    for (size_t lane = 0; lane < used; ++lane)
        starts[lane] = start_of(lane);
    for (size_t first = 0; first < count;
         first += stretch, rows += stretch * word_lanes) {
        const size_t size = std::min(stretch, count - first);
        for (size_t lane = 0; lane < used; ++lane) {
            // These are too many streams for the processor to foresee.
            for (size_t i = first + size; i < std::min(count, first + 2 * stretch);
                 i += line)
                __builtin_prefetch(starts[lane] + i, 0, 2);
            int16_t* to =
                rows + lane % block_lanes * word_lanes + (lane - lane % block_lanes);
            quantise(starts[lane] + first, size, scale, to, block_lanes * word_lanes);
        }
        for (size_t i = 0; i < size; i += block_lanes)
            transpose_blocks(rows + i * word_lanes);
    }
}

//! Writes the sign bits of row_at(0) to row_at(count - 1), a byte each, from
//! start_of(lane).
template <class Row, class Start>
HWY_INLINE void
store_signs(const Row& row_at, size_t count, const Start& start_of, size_t used)
{
    constexpr size_t group = 16;
    const tag<uint16_t> d;
    const hn::FixedTag<uint8_t, group> out;
    for (size_t first = 0; first < count; first += group) {
        const size_t size = std::min(group, count - first);
        auto packed = hn::Zero(d);
        for (size_t i = size; i-- != 0;)
            packed =
                packed + packed + hn::ShiftRight<15>(hn::BitCast(d, row_at(first + i)));
        HWY_ALIGN uint16_t signs[word_lanes + 4] = {}; // masks are read 8 bytes at a time
        hn::Store(packed, d, signs);
        for (size_t lane = 0; lane < used; ++lane) {
            uint8_t* to = start_of(lane) + first;
            const auto* mask = reinterpret_cast<const uint8_t*>(signs + lane);
            if (size == group)
                hn::StoreU(
                    hn::IfThenElseZero(hn::LoadMaskBits(out, mask), hn::Set(out, 1)),
                    out,
                    to);
            for (size_t i = 0; i < size && size != group; ++i)
                to[i] = signs[lane] >> i & 1U;
        }
    }
}

} // namespace gr::noma::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif

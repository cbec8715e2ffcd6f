// SPDX-License-Identifier: GPL-3.0-or-later
// 8-bit min-sum check nodes.
#include "ldpc/engine.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "ldpc/min_sum.cc"
#include <hwy/foreach_target.h>

#include "ldpc/layered-inl.h"
#include "support/bits-inl.h"


HWY_BEFORE_NAMESPACE();
namespace gr::noma::HWY_NAMESPACE {
namespace {

struct min_sum {
    using value = int8_t;
    using V = hn::Vec<tag<int8_t>>;
    static constexpr tag<int8_t> d{};

    static constexpr int8_t certain = 127;
    static constexpr float per_nat = 4;
    // Larger messages let saturated posteriors fall apart when decoding runs on.
    static constexpr uint8_t max_message = 31;
    // The exact rule gives less than the least input: by an amount that depends on the
    // gap to the second least, but by no more than half. These were searched for the
    // lowest error rate in benchmarks/error_rates.py.
    alignas(16) static constexpr uint8_t offset_by_gap[16] = { 4, 3, 3, 3, 2, 2, 2, 2,
                                                               1, 1, 1, 1, 1, 1, 1, 1 };

    static constexpr uint8_t weakest_offset = 2;
    static constexpr size_t max_unrolled = HWY_TARGET == HWY_EMU128 ? 0 : 22;

    static HWY_INLINE V minus(V a, V b) { return hn::SaturatedSub(a, b); }
    static HWY_INLINE V plus(V a, V b) { return hn::SaturatedAdd(a, b); }
    // Magnitudes are unsigned, so that -128 has one.
    static HWY_INLINE bytes size(V a) { return hn::BitCast(db, hn::Abs(a)); }
    static HWY_INLINE V magnitude(V a) { return hn::Abs(a); }
    static HWY_INLINE V least(V a, V b)
    {
        return hn::BitCast(d, hn::Min(hn::BitCast(db, a), hn::BitCast(db, b)));
    }

    // m, negated where `sign` is negative.
    static HWY_INLINE V with_sign(V m, V sign)
    {
#if HWY_TARGET == HWY_AVX2
        return V{ _mm256_sign_epi8(m.raw, hn::Or(sign, hn::Set(d, 1)).raw) };
#elif HWY_TARGET == HWY_SSE4
        return V{ _mm_sign_epi8(m.raw, hn::Or(sign, hn::Set(d, 1)).raw) };
#else
        return hn::IfThenElse(hn::Lt(sign, hn::Zero(d)), hn::Neg(m), m);
#endif
    }


    static void convert_exactly(const float* llrs, size_t count, int8_t* values)
    {
        const hn::Rebind<int8_t, tag<float>> narrow;
        const floats bias = splat(rounding_bias);
        for (size_t i = 0; i < count; i += float_lanes) {
            const size_t at = std::min(i, count - float_lanes);
            const floats scaled =
                finite(hn::LoadU(df, llrs + at) * splat(-per_nat), certain);
            const auto whole = hn::BitCast(di, scaled + bias) - hn::BitCast(di, bias);
            hn::StoreU(hn::DemoteTo(narrow, whole), narrow, values + at);
        }
    }

    static void convert(const float* llrs, size_t count, int8_t* values)
    {
#if HWY_TARGET == HWY_AVX2
        // Saturating packs do the clamping. NaN, infinity and overflow all become the
        // lowest value; only if that appears is the slower conversion needed.
        const __m256 scale = _mm256_set1_ps(-per_nat);
        const __m256i order = _mm256_setr_epi32(0, 4, 1, 5, 2, 6, 3, 7);
        __m256i lowest = _mm256_setzero_si256();
        for (size_t i = 0; i < count; i += byte_lanes) {
            const size_t at = std::min(i, count - byte_lanes);
            __m256i whole[4];
            for (size_t j = 0; j < 4; ++j)
                whole[j] = _mm256_cvtps_epi32(
                    _mm256_mul_ps(_mm256_loadu_ps(llrs + at + 8 * j), scale));
            const __m256i low = _mm256_packs_epi32(whole[0], whole[1]);
            const __m256i high = _mm256_packs_epi32(whole[2], whole[3]);
            lowest = _mm256_min_epi16(lowest, _mm256_min_epi16(low, high));
            const V packed{ _mm256_permutevar8x32_epi32(_mm256_packs_epi16(low, high),
                                                        order) };
            hn::StoreU(hn::Max(packed, hn::Set(d, -certain)), d, values + at);
        }
        if (_mm256_movemask_epi8(
                _mm256_cmpeq_epi16(lowest, _mm256_set1_epi16(INT16_MIN))) == 0)
            return;
#elif HWY_TARGET == HWY_AVX3
        const __m512i order =
            _mm512_setr_epi32(0, 4, 8, 12, 1, 5, 9, 13, 2, 6, 10, 14, 3, 7, 11, 15);
        auto lowest = hn::Zero(tag<int16_t>());
        for (size_t i = 0; i < count; i += byte_lanes) {
            const size_t at = std::min(i, count - byte_lanes);
            __m512i whole[4];
            for (size_t j = 0; j < 4; ++j)
                whole[j] = _mm512_cvtps_epi32(
                    (hn::LoadU(df, llrs + at + 16 * j) * splat(-per_nat)).raw);
            const decltype(lowest) low{ _mm512_packs_epi32(whole[0], whole[1]) };
            const decltype(lowest) high{ _mm512_packs_epi32(whole[2], whole[3]) };
            lowest = hn::Min(lowest, hn::Min(low, high));
            const V packed{ _mm512_permutexvar_epi32(
                order, _mm512_packs_epi16(low.raw, high.raw)) };
            hn::StoreU(hn::Max(packed, hn::Set(d, -certain)), d, values + at);
        }
        if (hn::AllFalse(tag<int16_t>(), lowest == hn::Set(tag<int16_t>(), INT16_MIN)))
            return;
#endif
        convert_exactly(llrs, count, values);
    }

    template <size_t Degree>
    static HWY_INLINE void update(const check_vector<int8_t>& check, size_t degree)
    {
        V inputs[Degree != 0 ? Degree : ldpc::code::max_check_degree];
        V signs = hn::LoadU(d, check.posteriors + check.loads[0]);
        bytes second = hn::Set(db, max_message);
        bytes first = hn::Min(size(signs), second);
#pragma GCC unroll 22
        for (size_t e = 0; e < degree; ++e) {
            inputs[e] = minus(hn::LoadU(d, check.posteriors + check.loads[1 + e]),
                              hn::Load(d, check.old_messages + e * byte_lanes));
            const bytes m = size(inputs[e]);
            second = hn::Min(second, hn::Max(first, m));
            first = hn::Min(first, m);
            signs = hn::Xor(signs, inputs[e]);
        }
        const bytes gap = hn::Min(second - first, hn::Set(db, 15));
        const bytes offset =
            hn::Min(hn::TableLookupBytes(hn::LoadDup128(db, offset_by_gap), gap),
                    hn::AverageRound(first, hn::Zero(db)));
        const V to_others = with_sign(hn::BitCast(d, first - offset), signs);
        const V to_weakest = with_sign(
            hn::BitCast(d, hn::SaturatedSub(second, hn::Set(db, weakest_offset))), signs);
#pragma GCC unroll 22
        for (size_t e = 0; e < degree; ++e) {
            const auto is_weakest = hn::RebindMask(d, hn::Eq(size(inputs[e]), first));
            const V message =
                with_sign(hn::IfThenElse(is_weakest, to_weakest, to_others), inputs[e]);
            hn::Store(message, d, check.messages + e * byte_lanes);
            hn::Store(plus(inputs[e], message), d, check.targets + check.stores[e]);
        }
    }

    static V to_leaf(const check_vector<int8_t>& check, size_t degree)
    {
        V signs = hn::Zero(d);
        bytes weakest = hn::Set(db, certain);
        for (size_t e = 0; e < degree; ++e) {
            const V input = minus(hn::LoadU(d, check.posteriors + check.loads[1 + e]),
                                  hn::Load(d, check.old_messages + e * byte_lanes));
            weakest = hn::Min(weakest, size(input));
            signs = hn::Xor(signs, input);
        }
        return with_sign(hn::BitCast(d, weakest), signs);
    }
};

} // namespace

std::unique_ptr<ldpc::engine>
new_min_sum(std::shared_ptr<const ldpc::decoding_graph> graph,
            const ldpc::decoder_options& options)
{
    return std::make_unique<layered_engine<min_sum>>(std::move(graph), options);
}

} // namespace gr::noma::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::noma {

HWY_EXPORT(new_min_sum);

std::unique_ptr<ldpc::engine>
ldpc::make_min_sum(std::shared_ptr<const decoding_graph> graph,
                   const decoder_options& options)
{
    return HWY_DYNAMIC_DISPATCH(new_min_sum)(std::move(graph), options);
}

} // namespace gr::noma
#endif

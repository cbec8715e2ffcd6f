// SPDX-License-Identifier: GPL-3.0-or-later
#include "support/compare.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "support/compare.cc"
#include <hwy/foreach_target.h>

#include "support/bits-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::noma::HWY_NAMESPACE {

size_t count_bit_errors(const uint8_t* sent, const uint8_t* received, size_t count)
{
    const tag<uint64_t> wide;
    auto sums = hn::Zero(wide);
    size_t i = 0;
    for (; i + byte_lanes <= count; i += byte_lanes)
        sums += hn::SumsOf8(
            hn::And(hn::Xor(hn::LoadU(db, sent + i), hn::LoadU(db, received + i)),
                    hn::Set(db, 1)));
    if (i != 0 && i != count) { // the last vector overlaps the one before
        const size_t last = count - byte_lanes;
        const bytes wrong =
            hn::Xor(hn::LoadU(db, sent + last), hn::LoadU(db, received + last));
        sums += hn::SumsOf8(
            hn::IfThenZeroElse(hn::FirstN(db, i - last), hn::And(wrong, hn::Set(db, 1))));
        i = count;
    }
    size_t errors = hn::GetLane(hn::SumOfLanes(wide, sums));
    for (; i < count; ++i)
        errors += (sent[i] ^ received[i]) & 1U;
    return errors;
}

size_t count_sign_errors(const uint8_t* sent, const float* llrs, size_t count)
{
    const hn::Rebind<uint8_t, tag<int32_t>> narrow;
    auto sums = hn::Zero(di);
    size_t i = 0;
    for (; i + float_lanes <= count; i += float_lanes) {
        const auto ones =
            hn::BitCast(di, hn::VecFromMask(df, hn::LoadU(df, llrs + i) > hn::Zero(df)));
        sums += hn::And(hn::Xor(hn::PromoteTo(di, hn::LoadU(narrow, sent + i)), ones),
                        hn::Set(di, 1));
    }
    size_t errors = hn::GetLane(hn::SumOfLanes(di, sums));
    for (; i < count; ++i)
        errors += (sent[i] & 1U) ^ static_cast<unsigned>(llrs[i] > 0);
    return errors;
}

} // namespace gr::noma::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::noma {

HWY_EXPORT(count_bit_errors);
HWY_EXPORT(count_sign_errors);

size_t count_errors(const uint8_t* sent, const uint8_t* received, size_t count)
{
    return HWY_DYNAMIC_DISPATCH(count_bit_errors)(sent, received, count);
}

size_t count_errors(const uint8_t* sent, const float* llrs, size_t count)
{
    return HWY_DYNAMIC_DISPATCH(count_sign_errors)(sent, llrs, count);
}

} // namespace gr::noma
#endif

// SPDX-License-Identifier: GPL-3.0-or-later
// Float sum-product check nodes.
#include "ldpc/engine.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "ldpc/sum_product.cc"
#include <hwy/foreach_target.h>

#include "ldpc/layered-inl.h"
#include "ldpc/odds-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::noma::HWY_NAMESPACE {
namespace {

struct sum_product {
    using value = float;

    static constexpr float certain = 1000;
    static constexpr float per_nat = 1;
    static constexpr size_t max_unrolled = HWY_TARGET == HWY_EMU128 ? 0 : 6;

    static HWY_INLINE floats minus(floats a, floats b) { return a - b; }
    static HWY_INLINE floats plus(floats a, floats b) { return a + b; }
    static HWY_INLINE floats magnitude(floats a) { return hn::Abs(a); }
    static HWY_INLINE floats least(floats a, floats b) { return hn::Min(a, b); }

    static void convert(const float* llrs, size_t count, float* values)
    {
        for (size_t i = 0; i < count; i += float_lanes) {
            const size_t at = std::min(i, count - float_lanes);
            hn::StoreU(hn::Zero(df) - finite(hn::LoadU(df, llrs + at), certain),
                       df,
                       values + at);
        }
    }

    static HWY_INLINE floats input(const check_vector<float>& check, size_t edge)
    {
        return hn::LoadU(df, check.posteriors + check.loads[1 + edge]) -
               hn::Load(df, check.old_messages + edge * float_lanes);
    }

    template <size_t Degree>
    static HWY_INLINE void update(const check_vector<float>& check, size_t degree)
    {
        floats inputs[Degree != 0 ? Degree : ldpc::code::max_check_degree];
        const floats leaf = hn::LoadU(df, check.posteriors + check.loads[0]);
        update_check<Degree>(
            leaf,
            odds::of(doubt_of(leaf)),
            degree,
            inputs,
            [&](size_t e) HWY_ATTR { return input(check, e); },
            [&](size_t e, floats message) HWY_ATTR {
                hn::Store(message, df, check.messages + e * float_lanes);
                hn::Store(inputs[e] + message, df, check.targets + check.stores[e]);
            });
    }

    static floats to_leaf(const check_vector<float>& check, size_t degree)
    {
        floats signs = hn::Zero(df);
        odds all = odds::of(hn::Zero(df));
        for (size_t e = 0; e < degree; ++e) {
            const floats llr = input(check, e);
            all = all.with(doubt_of(llr), e);
            signs = hn::Xor(signs, llr);
        }
        return all.llr(signs);
    }
};

} // namespace

std::unique_ptr<ldpc::engine>
new_sum_product(std::shared_ptr<const ldpc::decoding_graph> graph,
                const ldpc::decoder_options& options)
{
    return std::make_unique<layered_engine<sum_product>>(std::move(graph), options);
}

} // namespace gr::noma::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::noma {

HWY_EXPORT(new_sum_product);

std::unique_ptr<ldpc::engine>
ldpc::make_sum_product(std::shared_ptr<const decoding_graph> graph,
                       const decoder_options& options)
{
    return HWY_DYNAMIC_DISPATCH(new_sum_product)(std::move(graph), options);
}

} // namespace gr::noma
#endif

// SPDX-License-Identifier: GPL-3.0-or-later
#include "uplink/user_decoders.h"

#include "support/require.h"
#include "uplink/check_order.h"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "uplink/user_decoders.cc"
#include <hwy/foreach_target.h>

#include "ldpc/lanes-inl.h"
#include "ldpc/odds-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::noma::HWY_NAMESPACE {
namespace {

// A vector holds Slots checks, for a group of users each.
template <size_t Slots>
class lane_decoders final : public user_decoders
{
    static constexpr size_t width = float_lanes / Slots;

public:
    lane_decoders(const ldpc::code& code, size_t users)
        : d_users(users),
          d_groups(div_up(users, width)),
          d_zero(static_cast<uint32_t>(code.block_columns()) * code.circulant_size()),
          d_group_size((d_zero + 2) * width),
          d_sent(code.sent_positions()),
          d_message(code.message_positions()),
          d_fillers(code.filler_positions()),
          d_order(code, Slots, d_zero + 1)
    {
        constexpr size_t max_values = 1 << 29;
        const size_t messages = d_groups * d_order.columns.size() * width;
        require(messages + d_groups * d_group_size + 2 * users * d_sent.size() <=
                    max_values,
                "the decoders of ",
                users,
                " users of this code would need over 2 GiB");
        d_posteriors.resize(d_groups * d_group_size);
        d_messages.resize(messages);
        d_sent.push_back(static_cast<int>(d_zero));
        d_fillers.push_back(static_cast<int>(d_zero));
    }

    float* posteriors() override { return d_posteriors.data(); }

    int32_t place(size_t user, size_t bit) const override
    {
        return static_cast<int32_t>(offset_of(user, d_sent[bit]));
    }

    void reset() override
    {
        std::fill(d_posteriors.begin(), d_posteriors.end(), 0.0F);
        std::fill(d_messages.begin(), d_messages.end(), 0.0F);
        for (size_t user = 0; user < d_users; ++user)
            for (const int column : d_fillers)
                d_posteriors[offset_of(user, column)] = 1e6F;
        d_is_forward = true;
    }

    void pass() override
    {
        auto* messages = reinterpret_cast<floats*>(d_messages.data());
        for (size_t group = 0; group < d_groups; ++group)
            sweep(&d_posteriors[group * d_group_size],
                  messages + group * d_order.starts.back());
        d_is_forward = !d_is_forward;
    }

    uint64_t passing(bool all_or_none) const override
    {
        uint64_t passed = 0;
        for (size_t first = 0; first < d_users; first += width) {
            const float* posteriors = &d_posteriors[offset_of(first, 0)];
            const uint64_t users =
                (uint64_t{ 1 } << std::min(width, d_users - first)) - 1;
            uint64_t failed = 0;
            for (size_t step = 0; step < d_order.steps(); ++step) {
                floats parity = hn::Zero(df);
                for (size_t e = d_order.starts[step]; e < d_order.starts[step + 1]; ++e)
                    parity =
                        hn::Xor(parity, load(posteriors, &d_order.columns[e * Slots]));
                failed |=
                    frames_of(di, hn::BitCast(di, parity) < hn::Zero(di), width) & users;
                if (all_or_none && failed != 0)
                    return 0;
            }
            for (const uint32_t column : d_message) {
                const uint32_t twice[2] = { column, column };
                failed |= frames_of(df, load(posteriors, twice) == hn::Zero(df), width);
            }
            passed |= (users & ~failed) << first;
        }
        return passed;
    }

    void decide(size_t user, uint8_t* message) const override
    {
        for (const int column : d_message)
            *message++ = d_posteriors[offset_of(user, column)] < 0 ? 1 : 0;
    }

private:
    size_t offset_of(size_t user, size_t column) const
    {
        return user / width * d_group_size + column * width + user % width;
    }

    static HWY_INLINE floats load(const float* posteriors, const uint32_t* columns)
    {
        const hn::Half<tag<float>> half;
        if constexpr (Slots == 1)
            return hn::Load(df, posteriors + columns[0] * width);
        return hn::Combine(df,
                           hn::Load(half, posteriors + columns[1] * width),
                           hn::Load(half, posteriors + columns[0] * width));
    }

    static HWY_INLINE void
    store(floats values, float* posteriors, const uint32_t* columns)
    {
        const hn::Half<tag<float>> half;
        if constexpr (Slots == 1) {
            hn::Store(values, df, posteriors + columns[0] * width);
        } else {
            hn::Store(hn::LowerHalf(half, values), half, posteriors + columns[0] * width);
            hn::Store(hn::UpperHalf(half, values), half, posteriors + columns[1] * width);
        }
    }

    // Degree is 0 for any.
    template <size_t Degree>
    static HWY_INLINE void update(const uint32_t* columns,
                                  size_t any_degree,
                                  float* posteriors,
                                  floats* messages)
    {
        const size_t degree = Degree != 0 ? Degree : any_degree;
        floats inputs[Degree != 0 ? Degree : ldpc::code::max_check_degree];
        update_check<Degree>(
            hn::Zero(df),
            odds::of(splat(1e-18F)),
            degree,
            inputs,
            [&](size_t e)
                HWY_ATTR { return load(posteriors, columns + e * Slots) - messages[e]; },
            [&](size_t e, floats message) HWY_ATTR {
                messages[e] = message;
                store(inputs[e] + message, posteriors, columns + e * Slots);
            });
    }

    HWY_NOINLINE void sweep(float* posteriors, floats* messages) const
    {
        const size_t steps = d_order.steps();
        const uint32_t* starts = d_order.starts.data();
        const uint32_t* all_columns = d_order.columns.data();
        const bool is_forward = d_is_forward;
        for (size_t done = 0; done < steps; ++done) {
            const size_t step = is_forward ? done : steps - 1 - done;
            // The arrays outgrow the nearer caches, and the bits come in no order.
            if (const size_t later = is_forward ? step + 6 : step - 6; later < steps)
                for (size_t e = starts[later]; e < starts[later + 1]; ++e) {
                    __builtin_prefetch(messages + e);
                    for (size_t slot = 0; slot < Slots; ++slot)
                        __builtin_prefetch(posteriors +
                                           all_columns[e * Slots + slot] * width);
                }
            const size_t degree = starts[step + 1] - starts[step];
            const uint32_t* columns = all_columns + starts[step] * Slots;
            floats* own = messages + starts[step];
            if (degree == 6)
                update<6>(columns, degree, posteriors, own);
            else if (degree == 5)
                update<5>(columns, degree, posteriors, own);
            else if (degree == 4)
                update<4>(columns, degree, posteriors, own);
            else
                update<0>(columns, degree, posteriors, own);
        }
    }

    size_t d_users;
    size_t d_groups;
    uint32_t d_zero; // a column after the code's own. The spare one follows it
    size_t d_group_size;
    std::vector<int> d_sent;
    std::vector<int> d_message;
    std::vector<int> d_fillers;
    check_order d_order;
    bool d_is_forward = true;
    buffer<float> d_posteriors; // [group][column][user]
    buffer<float> d_messages;   // [group][edge][slot][user]
};

} // namespace

std::unique_ptr<user_decoders> new_user_decoders(const ldpc::code& code, size_t users)
{
    if (2 * users <= float_lanes)
        return std::make_unique<lane_decoders<2>>(code, users);
    return std::make_unique<lane_decoders<1>>(code, users);
}

} // namespace gr::noma::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::noma {

HWY_EXPORT(new_user_decoders);

std::unique_ptr<user_decoders> make_user_decoders(const ldpc::code& code, size_t users)
{
    return HWY_DYNAMIC_DISPATCH(new_user_decoders)(code, users);
}

} // namespace gr::noma
#endif

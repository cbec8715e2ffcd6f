// SPDX-License-Identifier: GPL-3.0-or-later
#include "uplink/user_decoders.h"

#include "support/require.h"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "uplink/user_decoders.cc"
#include <hwy/foreach_target.h>

#include "ldpc/lanes-inl.h"
#include "ldpc/odds-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::noma::HWY_NAMESPACE {
namespace {

// Posteriors and messages are ln P(0)/P(1), so that a bit is a sign bit.
class lane_decoders final : public user_decoders
{
public:
    lane_decoders(const ldpc::code& code, size_t users)
        : d_users(users),
          d_groups(div_up(users, float_lanes)),
          d_columns(static_cast<size_t>(code.block_columns()) * code.circulant_size()),
          d_sent(code.sent_positions()),
          d_message(code.message_positions()),
          d_fillers(code.filler_positions()),
          d_signs(d_sent.size(), -1)
    {
        for (const int bit : code.inverted_bits())
            d_signs[bit] = 1;
        list_checks(code);
        constexpr size_t max_values = 1 << 29;
        require(d_groups * float_lanes *
                        (d_edges.size() + d_columns + 2 * d_sent.size()) <=
                    max_values,
                "the decoders of ",
                users,
                " users of this code would need over 2 GiB");
        d_exchange.resize(d_groups * (d_sent.size() + 1) * float_lanes);
        d_heard.resize(d_exchange.size());
        d_posteriors.resize(d_groups * d_columns * float_lanes);
        d_messages.resize(d_groups * d_edges.size() * float_lanes);
    }

    float* exchange() override { return d_exchange.data(); }

    int32_t place(size_t user, size_t bit) const override
    {
        return static_cast<int32_t>((user / float_lanes * (d_sent.size() + 1) + bit) *
                                        float_lanes +
                                    user % float_lanes);
    }

    void reset() override
    {
        for (buffer<float>* values :
             { &d_exchange, &d_heard, &d_posteriors, &d_messages })
            std::fill(values->begin(), values->end(), 0.0F);
        for (size_t group = 0; group < d_groups; ++group)
            for (const int column : d_fillers)
                vectors(d_posteriors, group)[column] = splat(1e4F);
        d_is_forward = true;
    }

    void pass() override
    {
        for (size_t group = 0; group < d_groups; ++group) {
            floats* exchange = vectors(d_exchange, group);
            floats* heard = vectors(d_heard, group);
            floats* posteriors = vectors(d_posteriors, group);
            // Lanes with no user would otherwise take their own means for LLRs.
            const auto is_user =
                hn::FirstN(df, std::min(float_lanes, d_users - group * float_lanes));
            for (size_t bit = 0; bit < d_sent.size(); ++bit) {
                const floats llr =
                    hn::IfThenElseZero(is_user, exchange[bit] * splat(d_signs[bit]));
                posteriors[d_sent[bit]] = posteriors[d_sent[bit]] - heard[bit] + llr;
                heard[bit] = llr;
            }
            sweep(posteriors, vectors(d_messages, group));
            for (size_t bit = 0; bit < d_sent.size(); ++bit) {
                const floats llr =
                    (posteriors[d_sent[bit]] - heard[bit]) * splat(d_signs[bit]);
                const floats doubt = doubt_of(llr);
                exchange[bit] =
                    hn::CopySign((splat(1) - doubt) / (splat(1) + doubt), llr);
            }
            exchange[d_sent.size()] = hn::Zero(df);
        }
        d_is_forward = !d_is_forward;
    }

    uint64_t passing(bool all_or_none) const override
    {
        uint64_t passed = 0;
        for (size_t group = 0; group < d_groups; ++group) {
            const auto* posteriors =
                reinterpret_cast<const floats*>(d_posteriors.data()) + group * d_columns;
            const uint64_t users =
                (uint64_t{ 1 } << std::min(float_lanes, d_users - group * float_lanes)) -
                1;
            uint64_t failed = 0;
            for (size_t check = 0; check + 1 < d_starts.size(); ++check) {
                floats parity = hn::Zero(df);
                for (uint32_t e = d_starts[check]; e < d_starts[check + 1]; ++e)
                    parity = hn::Xor(parity, posteriors[d_edges[e]]);
                failed |=
                    frames_of(di, hn::BitCast(di, parity) < hn::Zero(di), float_lanes) &
                    users;
                if (all_or_none && failed != 0)
                    return 0;
            }
            for (const int column : d_message)
                failed |= frames_of(df, posteriors[column] == hn::Zero(df), float_lanes);
            passed |= (users & ~failed) << (group * float_lanes);
        }
        return passed;
    }

    void decide(size_t user, uint8_t* message) const override
    {
        const float* posteriors = d_posteriors.data() +
                                  user / float_lanes * d_columns * float_lanes +
                                  user % float_lanes;
        for (const int column : d_message)
            *message++ = posteriors[column * float_lanes] < 0 ? 1 : 0;
    }

private:
    floats* vectors(buffer<float>& values, size_t group) const
    {
        return reinterpret_cast<floats*>(values.data() +
                                         group * (values.size() / d_groups));
    }

    // A check says nothing if it has a bit that is in no other, and is never sent or
    // known.
    void list_checks(const ldpc::code& code)
    {
        const int z = code.circulant_size();
        std::vector<int> uses(d_columns);
        for (const auto* known : { &d_sent, &d_fillers, &d_message })
            for (const int column : *known)
                uses[column] = 1;
        const std::vector<ldpc::circulant>& blocks = code.circulants();
        for (const ldpc::circulant& block : blocks)
            for (int i = 0; i < z; ++i)
                ++uses[block.column * z + i];
        for (auto first = blocks.begin(), last = first; first != blocks.end();
             first = last) {
            last = std::find_if(first, blocks.end(), [&](const auto& block) {
                return block.row != first->row;
            });
            for (int i = 0; i < z; ++i) {
                for (auto block = first; block != last; ++block)
                    d_edges.push_back(block->column * z + (i + block->shift) % z);
                if (std::any_of(d_edges.begin() + d_starts.back(),
                                d_edges.end(),
                                [&](uint32_t column) { return uses[column] == 1; }))
                    d_edges.resize(d_starts.back());
                else
                    d_starts.push_back(d_edges.size());
            }
        }
    }

    // Degree is 0 for any.
    template <size_t Degree>
    static HWY_INLINE void update(const uint32_t* columns,
                                  size_t any_degree,
                                  floats* posteriors,
                                  floats* messages)
    {
        const size_t degree = Degree != 0 ? Degree : any_degree;
        floats inputs[Degree != 0 ? Degree : ldpc::code::max_check_degree];
        update_check<Degree>(
            hn::Zero(df),
            odds::of(splat(1e-18F)),
            degree,
            inputs,
            [&](size_t e) HWY_ATTR { return posteriors[columns[e]] - messages[e]; },
            [&](size_t e, floats message) HWY_ATTR {
                messages[e] = message;
                posteriors[columns[e]] = inputs[e] + message;
            });
    }

    // Neighbouring checks of an accumulator wait for each other, so several stretches of
    // it are swept side by side.
    void sweep(floats* posteriors, floats* messages) const
    {
        constexpr size_t stretches = 4;
        const size_t checks = d_starts.size() - 1;
        const size_t length = div_up(checks, stretches);
        for (size_t step = 0; step < length; ++step)
            for (size_t check = d_is_forward ? step : length - 1 - step; check < checks;
                 check += length) {
                const uint32_t first = d_starts[check];
                const size_t degree = d_starts[check + 1] - first;
                // The arrays outgrow the nearer caches, and the bits come in no order.
                const size_t ahead = first + (d_is_forward ? 3 * degree : -3 * degree);
                for (size_t e = ahead; e < ahead + degree && e < d_edges.size(); ++e) {
                    __builtin_prefetch(posteriors + d_edges[e]);
                    __builtin_prefetch(messages + e);
                }
                if (degree == 6)
                    update<6>(&d_edges[first], degree, posteriors, messages + first);
                else if (degree == 5)
                    update<5>(&d_edges[first], degree, posteriors, messages + first);
                else if (degree == 4)
                    update<4>(&d_edges[first], degree, posteriors, messages + first);
                else
                    update<0>(&d_edges[first], degree, posteriors, messages + first);
            }
    }

    size_t d_users;
    size_t d_groups;
    size_t d_columns;
    std::vector<int> d_sent;
    std::vector<int> d_message;
    std::vector<int> d_fillers;
    std::vector<float>
        d_signs; // from the interface's LLR of each transmitted bit to ours
    std::vector<uint32_t> d_edges;
    std::vector<uint32_t> d_starts{ 0 };
    bool d_is_forward = true;
    buffer<float> d_exchange;
    buffer<float> d_heard; // the detector's last LLRs
    buffer<float> d_posteriors;
    buffer<float> d_messages;
};

} // namespace

std::unique_ptr<user_decoders> new_user_decoders(const ldpc::code& code, size_t users)
{
    return std::make_unique<lane_decoders>(code, users);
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

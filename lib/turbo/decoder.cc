// SPDX-License-Identifier: GPL-3.0-or-later
// The schedule of a turbo decoder. windows.h has the layout.
#include "turbo/trellis.h"
#include "turbo/windows.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "turbo/decoder.cc"
#include <hwy/foreach_target.h>

#include "turbo/bcjr-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::noma::HWY_NAMESPACE {
namespace {

// A window learns its state by running through this many of its neighbour's steps first,
// from the metrics that those had in the last iteration. Fewer raise the error rates in
// benchmarks/code_rates.py, and more cost time.
constexpr size_t warm_up_steps = 32;
// A frame stops early once both decoders agree, and no bit is less sure than these 4
// nats.
constexpr int16_t sure_enough = 64;

HWY_INLINE words row(const int16_t* rows, size_t index)
{
    return hn::Load(dw, rows + index * word_lanes);
}

HWY_INLINE words shuffled(words values, const turbo::shuffle& lanes)
{
    const tag<uint8_t> d;
    return hn::BitCast(dw,
                       hn::TableLookupBytes(hn::BitCast(d, values),
                                            hn::LoadDup128(d, lanes.bytes.data())));
}

buffer<int16_t> rows_for(size_t count)
{
    return buffer<int16_t>(round_up(count, block_lanes) * word_lanes);
}

//! What one of the two decoders keeps, in its own order of the bits.
struct constituent {
    constituent(const turbo::row_order& from_other, size_t states)
        : order(from_other),
          systematic(rows_for(order.rows.size())),
          inputs(systematic),
          extrinsics(systematic),
          early_metrics(states * word_lanes),
          late_metrics(early_metrics)
    {
    }

    const turbo::row_order& order;
    buffer<int16_t> systematic;
    buffer<int16_t> inputs; //!< those, plus the other decoder's word
    buffer<int16_t> extrinsics;
    //! Where the backward and the forward warm-up start.
    buffer<int16_t> early_metrics;
    buffer<int16_t> late_metrics;
};

template <class Trellis, class Math>
class turbo_engine final : public codes::decoder_engine
{
    using metrics = state_metrics<Trellis, Math>;
    static constexpr size_t tail_bits = size_t{ 2 } * Trellis::memory; // of each encoder
    static constexpr size_t state_values = Trellis::states * word_lanes;

public:
    turbo_engine(std::shared_ptr<const turbo::code> code,
                 const codes::decoder_options& options)
        : d_code(std::move(code)),
          d_plan(*d_code),
          d_max_iterations(options.max_iterations),
          d_early_stop(options.early_stop),
          d_channel(rows_for(3 * d_plan.steps)),
          d_tails(rows_for(2 * tail_bits)),
          d_sides{ { d_plan.natural, Trellis::states },
                   { d_plan.interleaved, Trellis::states } },
          d_decided(rows_for(d_plan.steps)),
          d_backward(d_plan.steps * state_values)
    {
    }

    size_t batch_frames() const override { return word_lanes / d_plan.windows; }

    void decode(const float* llrs,
                size_t first,
                size_t last,
                const codes::decoder_output& output) override
    {
        for (size_t count = 0; first < last; first += count) {
            count = std::min(last - first, batch_frames());
            receive(llrs + first * d_code->n(), count);
            start();
            run(count, output.from(first, d_code->k()));
            deliver(output.bits + first * d_code->k(), count);
        }
    }

private:
    void receive(const float* llrs, size_t frames)
    {
        const size_t windows = d_plan.windows;
        const size_t steps = d_plan.steps;
        const size_t n = d_code->n();
        const auto window = [&](size_t lane) {
            return llrs + lane / windows * n + lane % windows * 3 * steps;
        };
        const auto tail = [&](size_t lane) {
            return llrs + (lane / windows + 1) * n - 2 * tail_bits;
        };
        load_lanes(window, frames * windows, 3 * steps, turbo_input, d_channel.data());
        load_lanes(tail, frames * windows, 2 * tail_bits, turbo_input, d_tails.data());
        // A filler is zero, and so is the first encoder's parity for it.
        for (size_t bit = 0; bit < static_cast<size_t>(d_code->fillers()); ++bit)
            for (size_t lane = bit / steps; lane < word_lanes; lane += windows)
                for (size_t part = 0; part < 2; ++part)
                    d_channel[(3 * (bit % steps) + part) * word_lanes + lane] =
                        static_cast<int16_t>(turbo_input.limit);
    }

    void start()
    {
        const turbo::row_order& order = d_plan.interleaved;
        const int16_t* channel = d_channel.data();
        for (size_t t = 0; t < d_plan.steps; ++t) {
            const words moved =
                shuffled(row(channel, 3 * size_t{ order.rows[t] }), order.shuffles[t]);
            hn::Store(row(channel, 3 * t), dw, &d_sides[0].systematic[t * word_lanes]);
            hn::Store(moved, dw, &d_sides[1].systematic[t * word_lanes]);
            hn::Store(hn::Zero(dw), dw, &d_sides[1].extrinsics[t * word_lanes]);
        }
        for (constituent& side : d_sides) {
            std::fill(side.early_metrics.begin(), side.early_metrics.end(), 0);
            std::fill(side.late_metrics.begin(), side.late_metrics.end(), 0);
        }
    }

    // Each window takes its neighbour's metrics, but window `edge` takes `own`.
    HWY_INLINE void hand_over(metrics& warmed,
                              const turbo::shuffle& lanes,
                              size_t edge,
                              const metrics& own) const
    {
        const words window = hn::And(
            hn::Iota(dw, 0), hn::Set(dw, static_cast<int16_t>(d_plan.windows - 1)));
        const auto is_edge = window == hn::Set(dw, static_cast<int16_t>(edge));
        warmed.recentre();
#pragma GCC unroll 8
        for (unsigned s = 0; s < metrics::states; ++s)
            warmed.of[s] =
                hn::IfThenElse(is_edge, own.of[s], shuffled(warmed.of[s], lanes));
    }

    size_t warm_up() const { return d_plan.windows > 1 ? warm_up_steps : 0; }

    metrics after_tail(size_t side) const
    {
        const int16_t* tail = &d_tails[side * tail_bits * word_lanes];
        metrics beta(true);
        for (size_t step = Trellis::memory; step-- != 0;)
            beta.step_back(row(tail, 2 * step), row(tail, 2 * step + 1));
        beta.recentre();
        return beta;
    }

    // It gathers the other decoder's word as it goes, while its own stores hold it up.
    // The last pass feeds nothing back, and errs less if it takes that word unscaled.
    template <bool IsLast>
    HWY_NOINLINE void run_back(size_t side)
    {
        constituent& own = d_sides[side];
        const int16_t* parities = &d_channel[(1 + side) * word_lanes];
        const int16_t* systematic = own.systematic.data();
        const int16_t* others = d_sides[1 - side].extrinsics.data();
        const uint32_t* rows = own.order.rows.data();
        const turbo::shuffle* shuffles = own.order.shuffles.data();
        const auto input_at = [=](size_t t) HWY_ATTR {
            const words word = row(others, rows[t]);
            const words prior = IsLast ? log_map::passed_on(word) : Math::passed_on(word);
            return row(systematic, t) + shuffled(prior, shuffles[t]);
        };

        metrics beta(own.early_metrics.data());
        for (size_t t = warm_up(); t-- != 0;) {
            beta.recentre();
            beta.step_back(input_at(t), row(parities, 3 * t));
        }
        hand_over(beta, d_plan.from_next, d_plan.windows - 1, after_tail(side));

        int16_t* inputs = own.inputs.data();
        int16_t* stored = d_backward.data();
        for (size_t t = d_plan.steps; t-- != 0;) {
            const words input = input_at(t);
            hn::Store(input, dw, inputs + t * word_lanes);
            beta.store(stored + t * state_values);
            beta.step_back(input, row(parities, 3 * t));
            if (t % recentring_steps == 0)
                beta.recentre();
        }
        if (warm_up() != 0)
            std::copy_n(stored + (warm_up() - 1) * state_values,
                        state_values,
                        own.early_metrics.data());
    }

    HWY_NOINLINE void run_on(size_t side)
    {
        constituent& own = d_sides[side];
        const int16_t* parities = &d_channel[(1 + side) * word_lanes];
        const int16_t* inputs = own.inputs.data();
        const size_t steps = d_plan.steps;
        const size_t late = steps - warm_up();
        metrics alpha(own.late_metrics.data());
        for (size_t t = late; t < steps; ++t) {
            alpha.recentre();
            alpha.template step_on<false>(row(inputs, t), row(parities, 3 * t), nullptr);
        }
        hand_over(alpha, d_plan.from_previous, 0, metrics(true));

        int16_t* extrinsics = own.extrinsics.data();
        const int16_t* stored = d_backward.data();
        for (size_t t = 0; t < steps; ++t, stored += state_values) {
            if (HWY_UNLIKELY(t == late))
                alpha.store(own.late_metrics.data());
            const words extrinsic = alpha.template step_on<true>(
                row(inputs, t), row(parities, 3 * t), stored);
            hn::Store(extrinsic, dw, extrinsics + t * word_lanes);
            if (t % recentring_steps == 0)
                alpha.recentre();
        }
    }

    static HWY_INLINE words posterior(const constituent& side, size_t t)
    {
        return row(side.inputs.data(), t) + row(side.extrinsics.data(), t);
    }

    // Keeps the posteriors of the lanes that are `running`. Returns each lane's weakest,
    // which is negative if the two decoders disagree.
    words judge(const int16_t* running)
    {
        const turbo::row_order& order = d_plan.natural;
        const auto is_running = hn::MaskFromVec(hn::Load(dw, running));
        words weakest = hn::Set(dw, INT16_MAX);
        for (size_t t = 0; t < d_plan.steps; ++t) {
            const words last =
                shuffled(posterior(d_sides[1], order.rows[t]), order.shuffles[t]);
            const words sign = hn::ShiftRight<15>(posterior(d_sides[0], t));
            weakest = hn::Min(weakest, hn::Xor(last, sign) - sign);
            hn::Store(hn::IfThenElse(is_running, last, row(d_decided.data(), t)),
                      dw,
                      &d_decided[t * word_lanes]);
        }
        return weakest;
    }

    void run(size_t frames, const codes::decoder_output& output)
    {
        const size_t windows = d_plan.windows;
        HWY_ALIGN int16_t running[word_lanes] = {};
        HWY_ALIGN int16_t weakest[word_lanes];
        std::fill_n(running, frames * windows, -1);
        size_t left = frames;
        for (int iteration = 1; left != 0; ++iteration) {
            const bool is_last = iteration == d_max_iterations;
            run_back<false>(0);
            run_on(0);
            if (is_last)
                run_back<true>(1);
            else
                run_back<false>(1);
            run_on(1);
            if (!d_early_stop && !is_last)
                continue;
            hn::Store(judge(running), dw, weakest);
            for (size_t f = 0; f < frames; ++f) {
                const int16_t* own = weakest + f * windows;
                const int16_t least = *std::min_element(own, own + windows);
                if (running[f * windows] == 0 || (least < sure_enough && !is_last))
                    continue;
                std::fill_n(running + f * windows, windows, 0);
                --left;
                if (output.ok != nullptr)
                    output.ok[f] = least > 0 ? 1 : 0;
                if (output.iterations != nullptr)
                    output.iterations[f] = iteration;
            }
        }
    }

    void deliver(uint8_t* bits, size_t frames)
    {
        const size_t block = d_code->block();
        const size_t fillers = d_code->fillers();
        d_blocks.resize(fillers != 0 ? frames * block : 0);
        uint8_t* to = fillers != 0 ? d_blocks.data() : bits;
        const int16_t* decided = d_decided.data();
        const size_t steps = d_plan.steps;
        store_signs([=](size_t t) HWY_ATTR { return row(decided, t); },
                    steps,
                    [=](size_t lane) { return to + lane * steps; },
                    frames * d_plan.windows);
        for (size_t f = 0; f < frames && fillers != 0; ++f)
            std::copy_n(
                to + f * block + fillers, block - fillers, bits + f * (block - fillers));
    }

    std::shared_ptr<const turbo::code> d_code;
    turbo::window_plan d_plan;
    int d_max_iterations;
    bool d_early_stop;
    buffer<int16_t> d_channel; // x, z and z' for each step
    buffer<int16_t> d_tails;
    constituent d_sides[2];
    buffer<int16_t> d_decided;
    buffer<int16_t> d_backward;
    std::vector<uint8_t> d_blocks; // with their fillers
};

template <class Trellis>
std::unique_ptr<codes::decoder_engine> engine_for(std::shared_ptr<const turbo::code> code,
                                                  const codes::decoder_options& options)
{
    if (options.algorithm == "min-sum")
        return std::make_unique<turbo_engine<Trellis, max_log_map>>(std::move(code),
                                                                    options);
    return std::make_unique<turbo_engine<Trellis, log_map>>(std::move(code), options);
}

} // namespace

std::unique_ptr<codes::decoder_engine> new_turbo(std::shared_ptr<const turbo::code> code,
                                                 const codes::decoder_options& options)
{
    if (code->kind() == turbo::encoders::lte)
        return engine_for<turbo::lte_trellis>(std::move(code), options);
    return engine_for<turbo::four_state_trellis>(std::move(code), options);
}

} // namespace gr::noma::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::noma {

HWY_EXPORT(new_turbo);

std::unique_ptr<codes::decoder_engine>
turbo::make_engine(std::shared_ptr<const code> code,
                   const codes::decoder_options& options)
{
    return HWY_DYNAMIC_DISPATCH(new_turbo)(std::move(code), options);
}

} // namespace gr::noma
#endif

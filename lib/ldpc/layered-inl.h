// SPDX-License-Identifier: GPL-3.0-or-later
// The layered schedule, for any check-node arithmetic.
#if defined(NOMA_LDPC_LAYERED_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef NOMA_LDPC_LAYERED_INL_H
#undef NOMA_LDPC_LAYERED_INL_H
#else
#define NOMA_LDPC_LAYERED_INL_H
#endif

#include "ldpc/engine.h"
#include "ldpc/lanes-inl.h"

#include <algorithm>
#include <array>

HWY_BEFORE_NAMESPACE();
namespace gr::noma::HWY_NAMESPACE {

//! One vector of checks. Edge e's posterior is read at `posteriors + loads[1 + e]`.
template <class T>
struct check_vector {
    const T* posteriors;
    const uint32_t* loads;
    T* targets;
    const uint32_t* stores;
    const T* old_messages;
    T* messages;
};

/*!
 * Inside the engine an LLR is ln P(0)/P(1), so that a bit is a sign bit and parity is
 * XOR. `Math` supplies:
 *  - value, certain, per_nat: the type, a known zero, and the units in one nat
 *  - convert(llrs, count, values): from the interface's LLRs, with count >= one vector
 *  - minus(a, b), plus(a, b), magnitude(a), least(a, b)
 *  - update<Degree>(check, degree), where Degree 0 stands for any
 *  - to_leaf(check, degree): the check's message to its leaf
 */
template <class Math>
class layered_engine final : public ldpc::engine
{
    using T = typename Math::value;
    using V = hn::Vec<tag<T>>;
    using group = ldpc::schedule::group;
    static constexpr tag<T> d{};
    static constexpr size_t lanes = hn::MaxLanes(tag<T>());

public:
    layered_engine(std::shared_ptr<const ldpc::decoding_graph> graph,
                   const ldpc::decoder_options& options)
        : d_graph(std::move(graph)),
          d_schedules(ldpc::make_schedules(*d_graph, lanes, options.early_stop)),
          d_max_iterations(options.max_iterations),
          d_early_stop(options.early_stop),
          d_frame_size(round_up(d_graph->columns * d_graph->z, lanes))
    {
        const ldpc::schedule& widest = d_schedules.back();
        d_frames = d_shuffled = d_captured = padded<T>(widest.frames * d_frame_size);
        d_posteriors = padded<T>(widest.posterior_count);
        d_messages = padded<T>(widest.message_count);
        d_zeros = padded<T>(widest.max_degree * lanes);
        d_sums = padded<float>(d_frame_size);
        d_upright.resize(d_graph->inverted.empty() ? 0 : d_graph->sent.offsets.size());
        hn::Store(hn::Set(d, Math::certain), d, d_posteriors.data());
        for (size_t frame = 0; frame < widest.frames; ++frame)
            set_fillers(d_frames.data() + frame * d_frame_size);
    }

    size_t batch_frames() const override { return d_schedules.back().frames; }

    void decode(const float* llrs,
                size_t first,
                size_t last,
                const ldpc::decoder_output& output) override
    {
        const size_t n = d_graph->sent.offsets.size();
        const bool soft = output.message_llrs != nullptr || output.sent_llrs != nullptr;
        const size_t columns = soft ? d_graph->columns : d_graph->message_columns;
        for (size_t count = 0; first < last; first += count) {
            count = std::min(last - first, batch_frames());
            d_plan =
                &*std::find_if(d_schedules.begin(),
                               d_schedules.end(),
                               [&](const auto& plan) { return plan.frames >= count; });
            for (size_t f = 0; f < count; ++f)
                receive(llrs + (first + f) * n, d_frames.data() + f * d_frame_size);
            load_columns();

            run(first, count, columns, soft, output);
            const size_t size = round_up(columns * d_graph->z, lanes);
            const T* values =
                deinterleave(d_captured.data(), d_plan->frames, size, d_shuffled.data());
            for (size_t f = 0; f < count; ++f)
                deliver(values + f * size, first + f, output);
        }
    }

private:
    void set_fillers(T* frame) const
    {
        for (const uint32_t offset : d_graph->fillers)
            frame[offset] = Math::certain;
    }

    void invert(float* llrs) const
    {
        for (const int bit : d_graph->inverted)
            llrs[bit] = -llrs[bit];
    }

    // Rate recovery. What is never sent keeps its first value: zero, or a filler's.
    void receive(const float* llrs, T* frame)
    {
        const ldpc::placement& sent = d_graph->sent;
        if (!d_graph->inverted.empty()) {
            std::copy_n(llrs, d_upright.size(), d_upright.begin());
            invert(d_upright.data());
            llrs = d_upright.data();
        }
        const auto is_short = [](const ldpc::run& run) { return run.length < lanes; };
        if (!d_graph->repeats && !sent.runs.empty() &&
            std::none_of(sent.runs.begin(), sent.runs.end(), is_short)) {
            for (const ldpc::run run : sent.runs)
                Math::convert(llrs + run.packed, run.length, frame + run.spread);
            return;
        }
        float* sums = d_sums.data();
        if (d_graph->repeats) {
            std::fill(d_sums.begin(), d_sums.end(), 0.0F);
            for (const uint32_t offset : sent.offsets) {
                const float llr = *llrs++;
                sums[offset] += llr == llr ? std::clamp(llr, -1e30F, 1e30F) : 0.0F;
            }
        } else {
            for (const uint32_t offset : sent.offsets)
                sums[offset] = *llrs++;
        }
        Math::convert(sums, d_frame_size, frame);
        set_fillers(frame);
    }

    void load_columns()
    {
        const T* from = interleave(d_frames.data(),
                                   d_plan->frames,
                                   d_frame_size,
                                   d_shuffled.data(),
                                   d_captured.data());
        const size_t length = d_plan->length;
        T* posteriors = d_posteriors.data();
        if (d_graph->z == 1) {
            copy_vectors(from, d_graph->columns * lanes, posteriors + lanes);
            return;
        }
        for (const auto [offset, rotation] : d_plan->homes) {
            T* slot = posteriors + offset;
            copy_vectors(from + rotation, length - rotation, slot);
            copy_vectors(from, rotation, slot + length - rotation);
            hn::StoreU(hn::Load(d, slot), d, slot + length);
            from += length;
        }
    }

    void run(size_t first,
             size_t count,
             size_t columns,
             bool soft,
             const ldpc::decoder_output& output)
    {
        const uint64_t all = ~uint64_t{ 0 } >> (64 - count);
        uint64_t running = all;
        for (int iteration = 1; running != 0; ++iteration) {
            iterate(iteration == 1);
            const bool is_last = iteration == d_max_iterations;
            if (!d_early_stop && !is_last)
                continue;
            const uint64_t passed =
                d_early_stop || output.ok != nullptr ? passing(running) : 0;
            const uint64_t ended = is_last ? running : passed;
            if (ended == 0)
                continue;
            capture(columns, running == all ? 0 : all & ~running);
            if (soft)
                capture_leaves(all & ~running);
            running &= ~ended;
            for (size_t f = 0; f < count; ++f) {
                if ((ended >> f & 1U) != 0 && output.ok != nullptr)
                    output.ok[first + f] = passed >> f & 1U;
                if ((ended >> f & 1U) != 0 && output.iterations != nullptr)
                    output.iterations[first + f] = iteration;
            }
        }
    }

    template <size_t Degree, bool InPlace>
    static HWY_NOINLINE void
    update_group(const check_vector<T>& start, group g, size_t length, bool is_first)
    {
        check_vector<T> check = start;
        const size_t degree = Degree != 0 ? Degree : g.degree;
        const size_t old_step = is_first ? 0 : degree * lanes;
        uint32_t stores[Degree != 0 ? Degree : 1]; // a copy can stay in registers
        if (Degree != 0 && !InPlace) {
            std::copy_n(start.stores, Degree, stores);
            check.stores = stores;
        }
        for (size_t v = 0; v < g.vectors; ++v) {
            Math::template update<Degree>(check, degree);
            check.loads += degree + 1;
            check.stores += InPlace ? degree + 1 : 0;
            check.targets += InPlace ? 0 : lanes;
            check.old_messages += old_step;
            check.messages += degree * lanes;
        }
#pragma GCC unroll 22
        for (size_t e = 0; e < degree && !InPlace; ++e) {
            T* slot = check.targets - g.vectors * lanes + check.stores[e];
            hn::StoreU(hn::Load(d, slot), d, slot + length);
        }
    }

    template <size_t... Degrees>
    static constexpr auto unrolled(std::index_sequence<Degrees...> /*degrees*/)
    {
        using pair = std::array<decltype(&update_group<0, false>), 2>;
        return std::array<pair, sizeof...(Degrees)>{ pair{
            &update_group<Degrees, false>, &update_group<Degrees, true> }... };
    }

    void iterate(bool is_first)
    {
        static constexpr auto updates =
            unrolled(std::make_index_sequence<Math::max_unrolled + 1>());
        const bool in_place = d_graph->z == 1;
        T* messages = d_messages.data();
        for (const group g : d_plan->groups) {
            const uint32_t* loads = d_plan->loads.data() + g.first_load;
            const check_vector<T> check{ d_posteriors.data(),
                                         loads,
                                         d_posteriors.data(),
                                         in_place ? loads + 1
                                                  : d_plan->stores.data() + g.first_store,
                                         is_first ? d_zeros.data() : messages,
                                         messages };
            updates[g.degree < updates.size() ? g.degree : 0][in_place ? 1 : 0](
                check, g, d_plan->length, is_first);
            messages += size_t{ g.degree } * g.vectors * lanes;
        }
    }


    static HWY_INLINE auto is_negative(V v)
    {
        const tag<hwy::MakeSigned<T>> signs;
        return hn::RebindMask(d, hn::Lt(hn::BitCast(signs, v), hn::Zero(signs)));
    }

    // Sign bits, set where a check fails. A leaf follows its check's message, unless its
    // own LLR is stronger than the check's weakest input.
    HWY_INLINE V failures(const uint32_t* loads, const T* messages, size_t degree) const
    {
        const T* posteriors = d_posteriors.data();
        V parity = hn::Zero(d);
        if (loads[0] == ldpc::schedule::no_leaf) {
            for (size_t e = 1; e <= degree; ++e)
                parity = hn::Xor(parity, hn::LoadU(d, posteriors + loads[e]));
            return parity;
        }
        const V leaf = hn::LoadU(d, posteriors + loads[0]);
        V signs = hn::Zero(d);
        V weakest = Math::magnitude(leaf);
        for (size_t e = 0; e < degree; ++e) {
            const V posterior = hn::LoadU(d, posteriors + loads[1 + e]);
            const V input = Math::minus(posterior, hn::Load(d, messages + e * lanes));
            parity = hn::Xor(parity, posterior);
            signs = hn::Xor(signs, input);
            weakest = Math::least(weakest, Math::magnitude(input));
        }
        return hn::Xor(
            parity, hn::IfThenElse(hn::Eq(weakest, Math::magnitude(leaf)), signs, leaf));
    }

    // Those of `frames` whose checks all hold, with no message bit left undecided.
    uint64_t passing(uint64_t frames) const
    {
        const T* messages = d_messages.data() + d_plan->message_count;
        const uint32_t* loads = d_plan->home_loads.data() + d_plan->home_loads.size();
        // The last checks are the heaviest, and so the likeliest to fail.
        for (auto g = d_plan->groups.rbegin(); g != d_plan->groups.rend(); ++g) {
            for (size_t left = g->vectors; left != 0;) {
                V failed = hn::Zero(d);
                for (size_t v = 0; v < 16 && left != 0; ++v, --left) {
                    loads -= g->degree + 1;
                    messages -= g->degree * lanes;
                    failed = hn::Or(failed, failures(loads, messages, g->degree));
                }
                frames &= ~frames_of(d, is_negative(failed), d_plan->frames);
                if (frames == 0)
                    return 0;
            }
        }
        auto undecided = hn::FirstN(d, 0);
        for (size_t column = 0; column < d_graph->message_columns; ++column) {
            const T* slot = d_posteriors.data() + d_plan->homes[column].offset;
            for (size_t i = 0; i < d_plan->length; i += lanes)
                undecided = hn::Or(undecided, hn::Eq(hn::Load(d, slot + i), hn::Zero(d)));
        }
        return frames & ~frames_of(d, undecided, d_plan->frames);
    }

    // Copies posteriors to d_captured, unrotated, except for the frames in `kept`.
    void capture(size_t columns, uint64_t kept)
    {
        const auto keep = lanes_of(d, kept, d_plan->frames);
        const size_t length = d_plan->length;
        T* to = d_captured.data();
        for (size_t column = 0; column < columns; ++column, to += length) {
            const auto [offset, rotation] = d_plan->homes[column];
            const T* slot = d_posteriors.data() + offset;
            size_t at = rotation == 0 ? 0 : length - rotation;
            for (size_t i = 0; i < length; i += lanes) {
                const V fresh = hn::LoadU(d, slot + at);
                hn::StoreU(kept == 0 ? fresh
                                     : hn::IfThenElse(keep, hn::LoadU(d, to + i), fresh),
                           d,
                           to + i);
                at = at + lanes >= length ? at + lanes - length : at + lanes;
            }
        }
    }

    // Adds each check's message to its leaf in d_captured.
    void capture_leaves(uint64_t kept)
    {
        const auto fresh = hn::Not(lanes_of(d, kept, d_plan->frames));
        const size_t length = d_plan->length;
        check_vector<T> check{};
        check.posteriors = d_posteriors.data();
        check.loads = d_plan->home_loads.data();
        check.old_messages = d_messages.data();
        for (const auto& layer : d_graph->layers) {
            const size_t degree = layer.edges.size();
            for (size_t i = 0; i < length; i += lanes) {
                if (layer.leaf >= 0) {
                    T* to = d_captured.data() + layer.leaf * length + i;
                    const V own = hn::LoadU(d, to);
                    const V sum = Math::plus(own, Math::to_leaf(check, degree));
                    const auto mask =
                        hn::And(fresh, hn::FirstN(d, std::min(lanes, length - i)));
                    hn::StoreU(hn::IfThenElse(mask, sum, own), d, to);
                }
                check.loads += degree + 1;
                check.old_messages += degree * lanes;
            }
        }
    }

    void deliver(const T* values, size_t frame, const ldpc::decoder_output& output) const
    {
        const ldpc::placement& message = d_graph->message;
        uint8_t* bits = output.bits + frame * message.offsets.size();
        for (const ldpc::run run : message.runs)
            decide(values + run.spread, run.length, bits + run.packed);
        if (message.runs.empty())
            for (const uint32_t offset : message.offsets)
                *bits++ = values[offset] < 0;

        const auto write_soft = [&](const ldpc::placement& where, float* llrs) {
            if (llrs == nullptr)
                return;
            llrs += frame * where.offsets.size();
            for (const uint32_t offset : where.offsets)
                *llrs++ = static_cast<float>(values[offset]) * (-1.0F / Math::per_nat);
        };
        write_soft(message, output.message_llrs);
        write_soft(d_graph->sent, output.sent_llrs);
        if (output.sent_llrs != nullptr)
            invert(output.sent_llrs + frame * d_graph->sent.offsets.size());
    }

    static HWY_INLINE void decide(const T* values, size_t count, uint8_t* bits)
    {
        if constexpr (sizeof(T) == 1) {
            for (size_t i = 0; count >= lanes && i < count; i += lanes) {
                const size_t at = std::min(i, count - lanes);
                hn::StoreU(hn::IfThenElseZero(is_negative(hn::LoadU(d, values + at)),
                                              hn::Set(d, 1)),
                           d,
                           reinterpret_cast<T*>(bits + at));
            }
            if (count >= lanes)
                return;
        }
        for (size_t i = 0; i < count; ++i)
            bits[i] = values[i] < 0;
    }

    std::shared_ptr<const ldpc::decoding_graph> d_graph;
    std::vector<ldpc::schedule> d_schedules;
    const ldpc::schedule* d_plan = nullptr;

    int d_max_iterations;
    bool d_early_stop;
    size_t d_frame_size;
    buffer<T> d_frames;   // channel values, one frame after another
    buffer<T> d_shuffled; // scratch
    buffer<T> d_captured; // each frame's posteriors when it ended, interleaved
    buffer<T> d_posteriors;
    buffer<T> d_messages; // check to bit, in the order of use
    buffer<T> d_zeros;    // the messages before the first iteration
    buffer<float> d_sums;
    std::vector<float> d_upright; // a frame's LLRs, with no bit inverted
};

} // namespace gr::noma::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif

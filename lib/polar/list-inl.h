// SPDX-License-Identifier: GPL-3.0-or-later
// List decoding of one frame, with a path in each lane. The short cuts, which change no
// result, are from Hashemi, Condo and Gross, "Fast and Flexible Successive-Cancellation
// List Decoders for Polar Codes".
//
// No path's memory is copied when it branches. A node returns which path each survivor
// came from, and its parent shuffles just the rows that it reads again.
#if defined(NOMA_POLAR_LIST_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef NOMA_POLAR_LIST_INL_H
#undef NOMA_POLAR_LIST_INL_H
#else
#define NOMA_POLAR_LIST_INL_H
#endif

#include "polar/rows-inl.h"

#include <array>

HWY_BEFORE_NAMESPACE();
namespace gr::noma::HWY_NAMESPACE {

//! For each of Width paths, the one that it came from.
template <size_t Width>
class lineage
{
public:
    lineage()
    {
        for (size_t path = 0; path < Width; ++path)
            d_bytes[path] = bytes_of(path);
    }

    bool is_changed() const { return d_is_changed; }
    size_t parent(size_t path) const { return (d_bytes[path] & 0xFF) / 2; }
    void set_parent(size_t path, size_t parent)
    {
        d_bytes[path] = bytes_of(parent);
        d_is_changed = true;
    }

    //! Goes on by `later`.
    HWY_INLINE void extend(const lineage& later)
    {
        later.reorder(d_bytes.data(), Width);
        d_is_changed = d_is_changed || later.d_is_changed;
    }

    //! Gives each path its parent's values, in `count` values of whole rows.
    HWY_INLINE void reorder(int16_t* rows, size_t count) const
    {
        if (!d_is_changed)
            return;
        if constexpr (Width == block_lanes) {
            over_rows<Width>(count, [=](auto d, size_t i) HWY_ATTR {
                const auto order = hn::LoadDup128(d, d_bytes.data());
                hn::Store(
                    hn::TableLookupBytes(hn::Load(d, rows + i), order), d, rows + i);
            });
        } else {
            for (size_t first = 0; first < count; first += Width)
                reorder_blocks(rows + first);
        }
    }

private:
    // The two bytes of a path's lane, as a byte shuffle names them.
    static constexpr int16_t bytes_of(size_t path)
    {
        return static_cast<int16_t>(0x0202 * path + 0x0100);
    }

    HWY_INLINE void reorder_blocks(int16_t* row) const
    {
        constexpr size_t blocks = Width / block_lanes;
        hn::Vec<decltype(d_block)> sources[blocks];
        for (size_t b = 0; b < blocks; ++b)
            sources[b] = hn::Load(d_block, row + b * block_lanes);
        for (size_t to = 0; to < Width; to += block_lanes) {
            const auto order = hn::Load(d_block, d_bytes.data() + to);
            const auto within = hn::And(order, hn::Set(d_block, 0x0F0F));
            auto chosen = hn::TableLookupBytes(sources[0], within);
            for (size_t b = 1; b < blocks; ++b)
                chosen =
                    hn::IfThenElse(order < hn::Set(d_block, bytes_of(b * block_lanes)),
                                   chosen,
                                   hn::TableLookupBytes(sources[b], within));
            hn::Store(chosen, d_block, row + to);
        }
    }

    alignas(16) std::array<int16_t, Width> d_bytes;
    bool d_is_changed = false;
};

class any_list
{
public:
    virtual ~any_list() = default;
    //! Gives the best path that meets the checks and returns true, or else just the best.
    virtual bool decode(const float* llrs, uint8_t* bits) = 0;
};

template <size_t Width>
class list_decoder final : public any_list
{
    using costs = std::array<int32_t, Width>;
    // Far above any real path's metric, which is at most 2^16 LLRs of 2^13.
    static constexpr int32_t unborn = 1 << 30;
    // Row numbers must fit a lane.
    static constexpr size_t most_free_rows = 1024;

public:
    list_decoder(const polar::code& code, const polar::tree& tree, size_t paths)
        : d_code(code),
          d_tree(tree),
          d_paths(paths),
          d_size(code.n() * Width),
          d_input(round_up(code.n(), block_lanes)),
          d_llrs(2 * d_size),
          d_x(d_size)
    {
    }

    bool decode(const float* llrs, uint8_t* bits) override
    {
        quantise(llrs, d_code.n(), polar_input, d_input.data(), block_lanes);
        for (size_t i = 0; i < d_size; i += block_lanes)
            hn::Store(hn::Set(d_block, d_input[i / Width]), d_block, &d_llrs[i]);
        d_metrics.fill(unborn);
        d_metrics[0] = 0;
        d_sums.fill(d_code.rule().target);
        visit(1, d_llrs.data(), 0, d_size);

        undo_transform<Width>(d_x.data(), d_size);
        alignas(16) int16_t unmet[Width];
        for (size_t b = 0; b < Width; b += block_lanes)
            hn::Store(unmet_checks(d_block, d_code.rule(), d_tree, &d_x[b], Width),
                      d_block,
                      unmet + b);
        const auto rank = [&](size_t path) {
            return std::pair(unmet[path] != 0 || d_metrics[path] >= unborn,
                             d_metrics[path]);
        };
        size_t best = 0;
        for (size_t path = 1; path < d_paths; ++path)
            best = rank(path) < rank(best) ? path : best;
        for (const int position : d_code.message_positions())
            *bits++ = d_x[position * Width + best] != 0 ? 1 : 0;
        return !rank(best).first;
    }

private:
    // What each path pays for deciding that all the bits are 0; or with `sign` -1, all 1.
    static HWY_INLINE costs cost_of(const int16_t* llrs, size_t count, int16_t sign)
    {
        const hn::CappedTag<int32_t, block_lanes> d;
        const hn::Rebind<int16_t, decltype(d)> narrow;
        costs paid;
        for (size_t lane = 0; lane < Width; lane += hn::Lanes(d)) {
            auto sum = hn::Zero(d);
            for (size_t i = lane; i < count; i += Width) {
                const auto against = hn::Load(narrow, llrs + i) * hn::Set(narrow, -sign);
                sum = sum + hn::PromoteTo(d, hn::Max(against, hn::Zero(narrow)));
            }
            hn::StoreU(sum, d, paid.data() + lane);
        }
        return paid;
    }

    // Each path may also go on with another decision, for `extra`. The best of those take
    // the places of the worst paths. Returns a bit for each place that was taken.
    uint32_t branch(const costs& extra, lineage<Width>& step)
    {
        costs others;
        for (size_t path = 0; path < Width; ++path)
            others[path] = d_metrics[path] + extra[path];
        uint32_t taken = 0;
        while (true) {
            // A metric and its path in one number, so that choosing needs no branches.
            int64_t worst = 0;
            int64_t best = INT64_MAX;
            for (size_t path = 0; path < d_paths; ++path) {
                const auto place = static_cast<int64_t>(path);
                worst = std::max(worst, int64_t{ d_metrics[path] } << 8 | place);
                best = std::min(best, int64_t{ others[path] } << 8 | place);
            }
            if (best >> 8 >= std::min<int64_t>(worst >> 8, unborn))
                return taken;
            d_metrics[worst & 0xFF] = std::exchange(others[best & 0xFF], INT32_MAX);
            step.set_parent(worst & 0xFF, best & 0xFF);
            taken |= 1U << (worst & 0xFF);
        }
    }

    lineage<Width> decide_repetition(const int16_t* llrs, size_t count, int16_t* x)
    {
        const costs zeros = cost_of(llrs, count, 1);
        const costs ones = cost_of(llrs, count, -1);
        costs extra;
        for (size_t path = 0; path < Width; ++path) {
            d_metrics[path] += std::min(zeros[path], ones[path]);
            extra[path] = std::abs(zeros[path] - ones[path]);
        }
        lineage<Width> step;
        const uint32_t taken = branch(extra, step);
        for (size_t path = 0; path < Width; ++path) {
            const size_t parent = step.parent(path);
            x[path] =
                (ones[parent] < zeros[parent]) != ((taken >> path & 1U) != 0) ? -1 : 0;
        }
        for (size_t i = Width; i < count; i += block_lanes)
            hn::Store(hn::Load(d_block, x + i % Width), d_block, x + i);
        return step;
    }

    // Each path's weakest LLR: its size, and its row.
    static HWY_INLINE void
    find_weakest(const int16_t* llrs, size_t count, costs& sizes, int16_t* rows)
    {
        for (size_t b = 0; b < Width; b += block_lanes) {
            auto least = hn::Abs(hn::Load(d_block, llrs + b));
            auto where = hn::Zero(d_block);
            auto row = where;
            for (size_t i = b + Width; i < count; i += Width) {
                row = row + hn::Set(d_block, 1);
                const auto size = hn::Abs(hn::Load(d_block, llrs + i));
                where = hn::IfThenElse(size < least, row, where);
                least = hn::Min(least, size);
            }
            hn::Store(least, d_block, rows + b);
            std::copy_n(rows + b, block_lanes, &sizes[b]);
            hn::Store(where, d_block, rows + b);
        }
    }

    // It branches on each path's weakest bits in turn, until no flip is worth a place.
    lineage<Width> decide_free(int16_t* llrs, size_t count, int16_t* x)
    {
        lineage<Width> whole;
        for (size_t round = 0; round < std::min(count / Width, d_paths - 1); ++round) {
            costs sizes;
            alignas(16) int16_t rows[Width];
            find_weakest(llrs, count, sizes, rows);
            lineage<Width> step;
            const uint32_t taken = branch(sizes, step);
            if (taken == 0)
                break;
            step.reorder(llrs, count);
            whole.extend(step);
            for (size_t path = 0; path < d_paths; ++path) { // that bit is now settled
                int16_t& llr = llrs[rows[step.parent(path)] * Width + path];
                llr = (llr < 0) != ((taken >> path & 1U) != 0) ? -INT16_MAX : INT16_MAX;
            }
        }
        decide<Width>(llrs, count, x);
        return whole;
    }

    // A check that is still unmet when its own position comes must be 1.
    void steer(size_t position, const int16_t* llrs, int16_t* x)
    {
        const uint32_t column = d_code.rule().columns[position];
        for (size_t path = 0; path < Width; ++path) {
            const bool is_one = (d_sums[path] & column & (0U - column)) != 0;
            d_metrics[path] += std::max(0, is_one ? llrs[path] : -llrs[path]);
            x[path] = is_one ? -1 : 0;
        }
    }

    void add_to_sums(size_t position, const lineage<Width>& step, const int16_t* x)
    {
        const std::array<uint32_t, Width> before = d_sums;
        for (size_t path = 0; path < Width; ++path)
            d_sums[path] = before[step.parent(path)] ^
                           (x[path] != 0 ? d_code.rule().columns[position] : 0);
    }

    lineage<Width> visit_halves(size_t node, int16_t* llrs, size_t first, size_t count)
    {
        const size_t half = count / 2;
        int16_t* below = llrs + count;
        int16_t* x = &d_x[first];
        left_llrs<Width>(llrs, half, below);
        lineage<Width> left = visit(2 * node, below, first, half);
        left.reorder(llrs, count);
        right_llrs<Width>(llrs, x, half, below);
        const lineage<Width> right = visit(2 * node + 1, below, first + half, half);
        right.reorder(x, half);
        join_halves<Width>(x, half);
        left.extend(right);
        return left;
    }

    // The node has `count` values from `first`. Its halves' LLRs go after its own.
    lineage<Width> visit(size_t node, int16_t* llrs, size_t first, size_t count)
    {
        int16_t* x = &d_x[first];
        const polar::node kind = d_tree.nodes[node];
        lineage<Width> step;
        if (kind == polar::node::frozen) {
            const costs paid = cost_of(llrs, count, 1);
            for (size_t path = 0; path < Width; ++path)
                d_metrics[path] += paid[path];
            clear_bits<Width>(x, count);
            return step;
        }
        if (kind == polar::node::repetition)
            return decide_repetition(llrs, count, x);
        if (kind == polar::node::steering)
            steer(first / Width, llrs, x);
        else if (kind == polar::node::free && count <= most_free_rows * Width)
            step = decide_free(llrs, count, x);
        else
            return visit_halves(node, llrs, first, count);
        if (d_code.rule().steering != 0)
            add_to_sums(first / Width, step, x);
        return step;
    }

    const polar::code& d_code;
    const polar::tree& d_tree;
    size_t d_paths;
    size_t d_size;
    buffer<int16_t> d_input;
    buffer<int16_t> d_llrs; // the root's, then those of each node on the way down
    buffer<int16_t> d_x;
    costs d_metrics{};
    std::array<uint32_t, Width>
        d_sums{}; // the checks that are unmet so far, if any steer
};

} // namespace gr::noma::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif

// SPDX-License-Identifier: GPL-3.0-or-later
// Successive cancellation with a frame in each lane, and the short cuts of Sarkis, Giard,
// Vardy, Thibeault and Gross, "Fast Polar Decoders: Algorithm and Implementation".
#if defined(NOMA_POLAR_CANCELLATION_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef NOMA_POLAR_CANCELLATION_INL_H
#undef NOMA_POLAR_CANCELLATION_INL_H
#else
#define NOMA_POLAR_CANCELLATION_INL_H
#endif

#include "polar/rows-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::noma::HWY_NAMESPACE {

class successive_cancellation
{
public:
    successive_cancellation(const polar::code& code, const polar::tree& tree)
        : d_code(code),
          d_tree(tree),
          d_size(code.n() * word_lanes),
          d_llrs(2 * round_up(code.n(), block_lanes) * word_lanes),
          d_x(d_size),
          d_u(d_size),
          d_weakest(word_lanes),
          d_unmet(word_lanes)
    {
    }

    //! For up to a vector of frames.
    void decode(const float* llrs, size_t frames, uint8_t* bits)
    {
        const size_t n = d_code.n();
        const size_t k = d_code.k();
        load_lanes([=](size_t lane) { return llrs + lane * n; },
                   frames,
                   n,
                   polar_input,
                   d_llrs.data());
        std::fill(d_weakest.begin(), d_weakest.end(), INT16_MAX);
        visit(1, d_llrs.data(), 0, d_size);

        const int16_t* u = d_u.data();
        const int* positions = d_code.message_positions().data();
        hn::Store(
            unmet_checks(dw, d_code.rule(), d_tree, u, word_lanes), dw, d_unmet.data());
        store_signs([=](size_t i)
                        HWY_ATTR { return hn::Load(dw, u + positions[i] * word_lanes); },
                    k,
                    [=](size_t lane) { return bits + lane * k; },
                    frames);
    }

    bool meets_checks(size_t frame) const { return d_unmet[frame] == 0; }
    //! Whether some bit had an LLR of zero.
    bool had_to_guess(size_t frame) const { return d_weakest[frame] == 0; }

private:
    void note_weakest(words sizes)
    {
        hn::Store(hn::Min(sizes, hn::Load(dw, d_weakest.data())), dw, d_weakest.data());
    }

    void decide_free(const int16_t* llrs, size_t count, int16_t* x)
    {
        words weakest = hn::Set(dw, INT16_MAX);
        for (size_t i = 0; i < count; i += word_lanes)
            weakest = hn::Min(weakest, hn::Abs(hn::Load(dw, llrs + i)));
        note_weakest(weakest);
        decide<word_lanes>(llrs, count, x);
    }

    // Where the signs have odd parity, the first of the weakest is flipped.
    void decide_parity_check(const int16_t* llrs, size_t count, int16_t* x)
    {
        words weakest = hn::Set(dw, INT16_MAX);
        words second = weakest;
        words parity = hn::Zero(dw);
        for (size_t i = 0; i < count; i += word_lanes) {
            const words llr = hn::Load(dw, llrs + i);
            second = hn::Min(second, hn::Max(weakest, hn::Abs(llr)));
            weakest = hn::Min(weakest, hn::Abs(llr));
            parity = hn::Xor(parity, llr);
        }
        note_weakest(second);
        words is_odd = hn::ShiftRight<15>(parity);
        for (size_t i = 0; i < count; i += word_lanes) {
            const words llr = hn::Load(dw, llrs + i);
            const words flip = hn::IfThenElseZero(hn::Abs(llr) == weakest, is_odd);
            is_odd = hn::Xor(is_odd, flip);
            hn::Store(hn::Xor(hn::ShiftRight<15>(llr), flip), dw, x + i);
        }
    }

    // The node has `count` values from `first`. Its halves' LLRs go after its own.
    void visit(size_t node, int16_t* llrs, size_t first, size_t count)
    {
        int16_t* x = &d_x[first];
        const polar::node kind = d_tree.nodes[node];
        if (kind == polar::node::frozen) {
            clear_bits<word_lanes>(x, count);
            return;
        }
        if (kind == polar::node::free || kind == polar::node::parity_check) {
            if (kind == polar::node::free)
                decide_free(llrs, count, x);
            else
                decide_parity_check(llrs, count, x);
            std::copy_n(x, count, &d_u[first]);
            undo_transform<word_lanes>(&d_u[first], count);
            return;
        }
        const size_t half = count / 2;
        int16_t* below = llrs + count;
        if (d_tree.nodes[2 * node] != polar::node::frozen)
            left_llrs<word_lanes>(llrs, half, below);
        visit(2 * node, below, first, half);
        right_llrs<word_lanes>(llrs, x, half, below);
        visit(2 * node + 1, below, first + half, half);
        if (first + count != d_size) // nothing comes after to read it
            join_halves<word_lanes>(x, half);
    }

    const polar::code& d_code;
    const polar::tree& d_tree;
    size_t d_size;
    buffer<int16_t> d_llrs; // the root's, then those of each node on the way down
    buffer<int16_t> d_x;
    buffer<int16_t> d_u;
    buffer<int16_t> d_weakest;
    buffer<int16_t> d_unmet;
};

} // namespace gr::noma::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif

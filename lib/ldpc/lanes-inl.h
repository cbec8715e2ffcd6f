// SPDX-License-Identifier: GPL-3.0-or-later
// Moving frames into and out of the interleaved, rotated columns of schedule.h.
#if defined(NOMA_LDPC_LANES_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef NOMA_LDPC_LANES_INL_H
#undef NOMA_LDPC_LANES_INL_H
#else
#define NOMA_LDPC_LANES_INL_H
#endif

#include "support/math-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::noma::HWY_NAMESPACE {

//! Copies whole vectors, so up to one vector more than `count`.
template <class T>
HWY_INLINE void copy_vectors(const T* from, size_t count, T* to)
{
    const tag<T> d;
    for (size_t i = 0; i < count; i += hn::Lanes(d))
        hn::StoreU(hn::LoadU(d, from + i), d, to + i);
}

/*!
 * Transposes `frames` rows of `size` values, by as many perfect shuffles as `frames` has
 * factors of two. `size` is whole vectors. Returns whichever buffer holds the result.
 */
template <class T>
const T* interleave(const T* from, size_t frames, size_t size, T* to, T* spare)
{
    const tag<hwy::MakeUnsigned<T>> d;
    using U = hwy::MakeUnsigned<T>;
    const size_t half = frames * size / 2;
    for (size_t done = 1; done < frames; done *= 2) {
        for (size_t i = 0; i < half; i += hn::Lanes(d))
            hn::StoreInterleaved2(hn::BitCast(d, hn::Load(tag<T>(), from + i)),
                                  hn::BitCast(d, hn::Load(tag<T>(), from + half + i)),
                                  d,
                                  reinterpret_cast<U*>(to + 2 * i));
        from = to;
        std::swap(to, spare);
    }
    return from;
}

//! The inverse of interleave(). It overwrites both buffers.
template <class T>
const T* deinterleave(T* from, size_t frames, size_t size, T* spare)
{
    const tag<T> d;
    const size_t half = frames * size / 2;
    for (size_t done = 1; done < frames; done *= 2) {
        for (size_t i = 0; i < half; i += hn::Lanes(d)) {
            const auto low = hn::Load(d, from + 2 * i);
            const auto high = hn::Load(d, from + 2 * i + hn::Lanes(d));
            hn::Store(hn::ConcatEven(d, high, low), d, spare + i);
            hn::Store(hn::ConcatOdd(d, high, low), d, spare + half + i);
        }
        std::swap(from, spare);
    }
    return from;
}

//! A bit for each frame that has a lane set in `mask`.
template <class D>
HWY_INLINE uint64_t frames_of(D d, hn::Mask<D> mask, size_t frames)
{
    uint64_t bits = 0;
    hn::StoreMaskBits(d, mask, reinterpret_cast<uint8_t*>(&bits));
    for (size_t width = hn::Lanes(d) / 2; width >= frames; width /= 2)
        bits = (bits | bits >> width) & ((uint64_t{ 1 } << width) - 1);
    return bits;
}

//! The inverse of frames_of().
template <class D>
HWY_INLINE hn::Mask<D> lanes_of(D d, uint64_t bits, size_t frames)
{
    for (size_t width = frames; width < hn::Lanes(d); width *= 2)
        bits |= bits << width;
    return hn::LoadMaskBits(d, reinterpret_cast<const uint8_t*>(&bits));
}

} // namespace gr::noma::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif

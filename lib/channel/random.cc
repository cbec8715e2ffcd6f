// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/noma/random.h>

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "channel/random.cc"
#include <hwy/foreach_target.h>

#include "support/bits-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::noma::HWY_NAMESPACE {
namespace {

using words = hn::Vec<tag<uint32_t>>;

// Counters are used 16 at a time, whatever the vector width.
constexpr size_t counters = 16;
// Independent vectors at once, to hide the rounds' latency: what the registers hold.
constexpr size_t streams = HWY_TARGET == HWY_AVX3 || HWY_ARCH_ARM ? 4 : 2;
using blocks = words[streams][4];

template <int Bits>
HWY_INLINE words rotate_left(words x)
{
    return hn::RotateRight<32 - Bits>(x);
}

template <int First, int Second>
HWY_INLINE void mix(words& a, words& b, words& c, words& d)
{
    a += b;
    b = hn::Xor(rotate_left<First>(b), a);
    c += d;
    d = hn::Xor(rotate_left<Second>(d), c);
}

class threefry
{
public:
    explicit threefry(const random_stream& stream)
        : d_key{ static_cast<uint32_t>(stream.seed),
                 static_cast<uint32_t>(stream.seed >> 32U),
                 static_cast<uint32_t>(stream.use),
                 stream.number,
                 0x1BD11BDA }
    {
        d_key[4] ^= d_key[0] ^ d_key[1] ^ d_key[2] ^ d_key[3];
    }

    // Lane j of vector v has the counter first + v lanes + j. `first` is whole vectors.
    HWY_INLINE void generate(uint64_t first, blocks& x) const
    {
        for (auto& y : x) {
            y[0] = hn::Iota(du, 0) + hn::Set(du, static_cast<uint32_t>(first));
            y[1] = hn::Set(du, static_cast<uint32_t>(first >> 32U));
            y[2] = y[3] = hn::Zero(du);
            first += float_lanes;
        }
        add_key(x, 0);
        two_rounds<10, 26, 11, 21>(x);
        two_rounds<13, 27, 23, 5>(x);
        add_key(x, 1);
        two_rounds<6, 20, 17, 11>(x);
        two_rounds<25, 10, 18, 20>(x);
        add_key(x, 2);
        two_rounds<10, 26, 11, 21>(x);
        two_rounds<13, 27, 23, 5>(x);
        add_key(x, 3);
        for (auto& y : x)
            mix<6, 20>(y[0], y[1], y[2], y[3]);
    }

private:
    template <int A, int B, int C, int D>
    static HWY_INLINE void two_rounds(blocks& x)
    {
        for (auto& y : x)
            mix<A, B>(y[0], y[1], y[2], y[3]);
        for (auto& y : x)
            mix<C, D>(y[0], y[3], y[2], y[1]);
    }

    HWY_INLINE void add_key(blocks& x, uint32_t step) const
    {
        for (auto& y : x)
            for (uint32_t i = 0; i < 4; ++i)
                y[i] += hn::Set(du, d_key[(step + i) % 5] + (i == 3 ? step : 0));
    }

    uint32_t d_key[5];
};

// Box and Muller's transform: |z|^2 = -power ln u, at a uniform angle.
HWY_INLINE void to_normal(words a, words b, float power, float* real, float* imag)
{
    const floats u =
        hn::ConvertTo(df, hn::BitCast(di, hn::ShiftRight<1>(a))) + splat(0.5F);
    const floats radius = hn::Sqrt(hn::Abs(log_ratio(splat(0x1p31F), u)) * splat(power));
    // The upper bits give an angle of t quarter turns, |t| <= 1, and the lowest bit a
    // mirror image. The polynomials are minimax fits.
    const floats t = hn::ConvertTo(df, hn::BitCast(di, b)) * splat(0x1p-31F);
    const floats t2 = t * t;
    floats sine = hn::MulAdd(t2, splat(-4.3331e-3F), splat(7.943434e-2F));
    sine =
        hn::MulAdd(hn::MulAdd(sine, t2, splat(-0.64589285F)), t2, splat(1.57079101F)) * t;
    floats cosine = hn::MulAdd(t2, splat(-1.909574e-2F), splat(0.25258024F));
    cosine =
        hn::MulAdd(hn::MulAdd(cosine, t2, splat(-1.2334845F)), t2, splat(0.9999933F));
    hn::StoreU(hn::Xor(radius * cosine, hn::BitCast(df, hn::ShiftLeft<31>(b))), df, real);
    hn::StoreU(radius * sine, df, imag);
}

} // namespace

void draw_normals(const random_stream& stream,
                  uint64_t first,
                  size_t count,
                  float power,
                  float* real,
                  float* imag)
{
    // Counter 16 g + j gives draws 32 g + j and 32 g + 16 + j.
    const threefry generator(stream);
    const size_t total = div_up(count, random_stream::group) * counters;
    for (size_t c = 0; c < total; c += streams * float_lanes) {
        blocks x;
        generator.generate(first / 2 + c, x);
#pragma GCC unroll 4
        for (size_t v = 0; v < streams; ++v) {
            if (c + v * float_lanes >= total)
                break;
            const size_t counter = c + v * float_lanes;
            const size_t at = counter + counter / counters * counters;
            to_normal(x[v][0], x[v][1], power, real + at, imag + at);
            to_normal(
                x[v][2], x[v][3], power, real + at + counters, imag + at + counters);
        }
    }
}

void draw_bits(const random_stream& stream, uint64_t first, size_t count, uint8_t* bits)
{
    // 32 counters make a page of 512 bytes. Bit i is bit i / 512 of byte i mod 512.
    constexpr size_t page_counters = 2 * counters;
    constexpr size_t page_bytes = 16 * page_counters;
    const threefry generator(stream);
    HWY_ALIGN uint32_t page[4 * page_counters];
    HWY_ALIGN uint8_t unpacked[8 * page_bytes];
    while (count != 0) {
        const uint64_t counter = first / sizeof(unpacked) * page_counters;
        for (size_t c = 0; c < page_counters; c += streams * float_lanes) {
            blocks x;
            generator.generate(counter + c, x);
            for (size_t v = 0; v < std::min(streams, page_counters / float_lanes); ++v)
                for (size_t w = 0; w < 4; ++w)
                    hn::Store(
                        x[v][w], du, page + w * page_counters + c + v * float_lanes);
        }
        for (size_t i = 0; i < page_bytes; i += byte_lanes) {
            words x = hn::Load(du, page + i / 4);
            for (size_t b = 0; b < 8; ++b, x = hn::ShiftRight<1>(x))
                hn::Store(hn::And(hn::BitCast(db, x), hn::Set(db, 1)),
                          db,
                          unpacked + b * page_bytes + i);
        }
        const size_t skip = first % sizeof(unpacked);
        const size_t size = std::min(count, sizeof(unpacked) - skip);
        bits = std::copy_n(unpacked + skip, size, bits);
        first += size;
        count -= size;
    }
}

} // namespace gr::noma::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::noma {

HWY_EXPORT(draw_normals);
HWY_EXPORT(draw_bits);

void random_stream::normals(
    uint64_t first, size_t count, float power, float* real, float* imag) const
{
    HWY_DYNAMIC_DISPATCH(draw_normals)(*this, first, count, power, real, imag);
}

void random_stream::bits(uint64_t first, size_t count, uint8_t* bits) const
{
    HWY_DYNAMIC_DISPATCH(draw_bits)(*this, first, count, bits);
}

} // namespace gr::noma
#endif

// SPDX-License-Identifier: GPL-3.0-or-later
// The LMMSE detector's algebra, with a symbol in each lane.
#if defined(NOMA_UPLINK_LMMSE_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef NOMA_UPLINK_LMMSE_INL_H
#undef NOMA_UPLINK_LMMSE_INL_H
#else
#define NOMA_UPLINK_LMMSE_INL_H
#endif

#include <gnuradio/noma/uplink.h>

#include "uplink/levels-inl.h"
#include "uplink/tile_store.h"

HWY_BEFORE_NAMESPACE();
namespace gr::noma::HWY_NAMESPACE {

constexpr size_t tile = lmmse_detector::tile;
constexpr float max_llr = 100;
constexpr size_t max_streams = size_t{ 2 } * constellation::max_antennas;
// A float Cholesky factor cannot resolve noise much further under the signals that are
// still in doubt.
constexpr float least_noise_share = 1e-5F;

// A lower triangle, row by row.
constexpr size_t entry(size_t row, size_t column) { return row * (row + 1) / 2 + column; }

// C becomes L D L', in place, with D inverted on the diagonal. At unit noise no true
// pivot is under 1. It goes by columns and takes no roots, so its chain of waits is
// short.
HWY_INLINE void factorise(floats* c, size_t rows)
{
#pragma GCC unroll 8
    for (size_t j = 0; j < rows; ++j) {
        const floats inverse = splat(1) / hn::Max(c[entry(j, j)], splat(1));
        c[entry(j, j)] = inverse;
#pragma GCC unroll 8
        for (size_t step = 1; step < rows - j; ++step) {
            const size_t i =
                rows - step; // from the last, as earlier rows are still needed
            const floats share = c[entry(i, j)] * inverse;
#pragma GCC unroll 8
            for (size_t p = j + 1; p <= i; ++p)
                c[entry(i, p)] = hn::NegMulAdd(share, c[entry(p, j)], c[entry(i, p)]);
            c[entry(i, j)] = share;
        }
    }
}

// Multiplies Count vectors, `stride` apart, by the inverse of L.
template <size_t Count>
HWY_INLINE void whiten(const floats* factor, size_t rows, size_t stride, floats* x)
{
#pragma GCC unroll 8
    for (size_t j = 0; j < rows; ++j)
#pragma GCC unroll 8
        for (size_t i = j + 1; i < rows; ++i)
#pragma GCC unroll 2
            for (size_t v = 0; v < Count * stride; v += stride)
                x[v + i] = hn::NegMulAdd(factor[entry(i, j)], x[v + j], x[v + i]);
}

//! One vector of a tile's symbols.
struct lmmse_job {
    const float*
        columns; //!< each user's column of H and then y, as [column][row][symbol]
    size_t rows;
    size_t users;
    const floats* means; //!< each user's mean and variance
    floats* scratch;
    float limit;
    float* llrs;
    float* variances;         //!< or null
    tile_store::bytes coming; //!< to fetch meanwhile
};

// Rows is 0 for any number. Otherwise the work of a row, or of a user, fits the
// registers.
template <size_t Rows>
class lmmse_solver
{
public:
    static HWY_NOINLINE void run(const lmmse_job& job)
    {
        lmmse_solver solver(job);
        solver.add_up();
        solver.solve();
    }

private:
    explicit lmmse_solver(const lmmse_job& job)
        : d_job(job), d_residual(job.scratch + 2 * rows()), d_c(d_residual + rows())
    {
    }

    HWY_INLINE size_t rows() const { return Rows != 0 ? Rows : d_job.rows; }

    HWY_INLINE floats h(size_t column, size_t row) const
    {
        return hn::Load(df, d_job.columns + (column * rows() + row) * tile);
    }

    // C = I + H diag(v) H' and y - H m. A long row goes with a short one, so that there
    // are always enough sums under way.
    HWY_INLINE void add_up()
    {
        const size_t rows = this->rows();
        const size_t users = d_job.users;
        floats local[Rows + 1];
        floats* sums = Rows != 0 ? local : d_job.scratch;
#pragma GCC unroll 4
        for (size_t early = 0; 2 * early < rows; ++early) {
            const size_t pair[2] = { early, rows - 1 - early };
            floats* own[2] = { sums, sums + early + 1 };
            floats rests[2] = { h(d_job.users, pair[0]), h(d_job.users, pair[1]) };
#pragma GCC unroll 9
            for (size_t j = 0; j <= rows; ++j)
                sums[j] = splat(j == early || j == rows ? 1 : 0);
            for (size_t k = 0; k < users; ++k)
#pragma GCC unroll 2
                for (size_t n = 0; n < 2; ++n) {
                    rests[n] = hn::NegMulAdd(h(k, pair[n]), d_job.means[2 * k], rests[n]);
                    const floats weighted = h(k, pair[n]) * d_job.means[2 * k + 1];
#pragma GCC unroll 8
                    for (size_t j = 0; j <= pair[n]; ++j)
                        own[n][j] = hn::MulAdd(weighted, h(k, j), own[n][j]);
                }
#pragma GCC unroll 2
            for (size_t n = 0; n < 2; ++n) {
                d_residual[pair[n]] = rests[n];
#pragma GCC unroll 8
                for (size_t j = 0; j <= pair[n]; ++j)
                    d_c[entry(pair[n], j)] = own[n][j];
            }
        }
    }

    HWY_INLINE void solve()
    {
        const size_t rows = this->rows();
        floats trace = hn::Zero(df);
#pragma GCC unroll 8
        for (size_t i = 0; i < rows; ++i)
            trace += d_c[entry(i, i)];
        const floats more_noise = hn::Max(
            hn::MulSub(
                trace, splat(least_noise_share / static_cast<float>(rows)), splat(1)),
            hn::Zero(df));
#pragma GCC unroll 8
        for (size_t i = 0; i < rows; ++i)
            d_c[entry(i, i)] += more_noise;
        factorise(d_c, rows);
        whiten<1>(d_c, rows, 1, d_residual);

        constexpr size_t together = HWY_TARGET == HWY_AVX3 || HWY_ARCH_ARM ? 2 : 1;
        constexpr size_t line = 64;
        const size_t share =
            together * round_up(div_up(d_job.coming.count, d_job.users), line);
        size_t k = 0;
        for (size_t at = 0; k + together <= d_job.users; k += together) {
            for (const size_t end = std::min(at + share, d_job.coming.count); at < end;
                 at += line)
                __builtin_prefetch(d_job.coming.first + at, 0, 2);
            detect_users<together>(k);
        }
        if (k < d_job.users)
            detect_users<1>(k);
    }

    template <size_t Count>
    HWY_INLINE void detect_users(size_t first)
    {
        const size_t rows = this->rows();
        floats local[Count * Rows + 1];
        floats* all = Rows != 0 ? local : d_job.scratch;
#pragma GCC unroll 16
        for (size_t i = 0; i < Count * rows; ++i)
            all[i] = h(first, i);
        whiten<Count>(d_c, rows, rows, all);
#pragma GCC unroll 2
        for (size_t n = 0; n < Count; ++n) {
            const size_t k = first + n;
            const floats* x = all + n * rows;
            floats g = hn::Zero(df);
            floats w = hn::Zero(df);
#pragma GCC unroll 8
            for (size_t i = 0; i < rows; ++i) {
                const floats scaled = x[i] * d_c[entry(i, i)];
                g = hn::MulAdd(scaled, x[i], g);
                w = hn::MulAdd(scaled, d_residual[i], w);
            }
            const floats left =
                hn::Max(hn::NegMulAdd(d_job.means[2 * k + 1], g, splat(1)), splat(1e-6F));
            const floats half = hn::MulAdd(g, d_job.means[2 * k], w) / left;
            hn::Store(finite(half + half, d_job.limit), df, d_job.llrs + k * float_lanes);
            if (d_job.variances != nullptr)
                hn::Store(left / g, df, d_job.variances + k * float_lanes);
        }
    }

    lmmse_job d_job;
    floats* d_residual;
    floats* d_c;
};

// As lmmse_solver, from and to the bits of streams that have more than two levels.
template <class Kernel>
void detect_levels(const Kernel& kernel, size_t streams, size_t axis_bits, float* bits)
{
    const axis_levels levels(axis_bits);
    const size_t step = axis_bits * float_lanes;
    floats means[2 * max_streams];
    HWY_ALIGN float found[2][max_streams * float_lanes];
    HWY_ALIGN float llrs[axis_levels::max_bits * float_lanes];
    for (size_t k = 0; k < streams; ++k)
        levels.moments(bits + k * step, means[2 * k], means[2 * k + 1]);
    kernel(means, 1e30F, found[0], found[1]);
    for (size_t k = 0; k < streams; ++k) {
        levels.demap(bits + k * step,
                     hn::Load(df, found[0] + k * float_lanes) * splat(0.5F),
                     hn::Load(df, found[1] + k * float_lanes),
                     llrs);
        std::copy_n(llrs, step, bits + k * step);
    }
}

} // namespace gr::noma::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif

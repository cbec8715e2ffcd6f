// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/noma/ldpc/encoder.h>

#include "ldpc/encoding_plan.h"
#include "support/require.h"

#include <cstring>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "ldpc/encoder.cc"
#include <hwy/foreach_target.h>

#include "support/bits-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::noma::HWY_NAMESPACE {
namespace {

using ldpc::encoding_plan;

template <size_t Vectors>
HWY_INLINE void
sum_vectors(const uint8_t* source, const uint32_t* terms, size_t count, uint8_t* target)
{
    bytes sums[Vectors];
    for (bytes& sum : sums)
        sum = hn::Zero(db);
    for (size_t t = 0; t < count; ++t)
        for (size_t v = 0; v < Vectors; ++v)
            sums[v] = hn::Xor(sums[v], hn::LoadU(db, source + terms[t] + v * byte_lanes));
    for (size_t v = 0; v < Vectors; ++v)
        hn::StoreU(sums[v], db, target + v * byte_lanes);
}

// XORs `count` terms of `length` bytes, and writes up to a vector more than that.
HWY_INLINE void sum_terms(const uint8_t* source,
                          const uint32_t* terms,
                          size_t count,
                          size_t length,
                          uint8_t* target)
{
    size_t i = 0;
    for (; i + 5 * byte_lanes < length; i += 6 * byte_lanes)
        sum_vectors<6>(source + i, terms, count, target + i);
    for (; i + 2 * byte_lanes < length; i += 3 * byte_lanes)
        sum_vectors<3>(source + i, terms, count, target + i);
    for (; i < length; i += byte_lanes)
        sum_vectors<1>(source + i, terms, count, target + i);
}

HWY_INLINE void repeat_column(uint8_t* column, size_t z)
{
    for (size_t i = 0; i < z; i += byte_lanes)
        hn::StoreU(hn::LoadU(db, column + i), db, column + z + i);
}

void substitute(const encoding_plan& plan,
                const std::vector<encoding_plan::sum>& pass,
                size_t z,
                uint8_t* work)
{
    const uint32_t* all_terms = plan.terms.data();
    for (const encoding_plan::sum sum : pass) {
        const uint32_t* terms = all_terms + sum.first_term;
        if (z == 1) {
            uint8_t bit = 0;
            for (size_t t = 0; t < sum.term_count; ++t)
                bit ^= work[terms[t]];
            work[sum.target] = bit;
            continue;
        }
        sum_terms(work, terms, sum.term_count, z, work + sum.target);
        if (sum.is_read)
            repeat_column(work + sum.target, z);
    }
}

void scatter(const ldpc::placement& where, const uint8_t* bits, uint8_t* work)
{
    for (const ldpc::run run : where.runs)
        copy_low_bits(bits + run.packed, run.length, work + run.spread);
    if (!where.runs.empty())
        return;
    for (const uint32_t offset : where.offsets)
        work[offset] = *bits++ & 1U;
}

void gather(const ldpc::placement& where, const uint8_t* work, uint8_t* bits)
{
    for (const ldpc::run run : where.runs)
        copy_low_bits(work + run.spread, run.length, bits + run.packed);
    if (!where.runs.empty())
        return;
    for (const uint32_t offset : where.offsets)
        *bits++ = work[offset];
}

// Leaves the gap bits in `gap`, one to a byte. `packed` is scratch of the same size.
void solve_gap(const encoding_plan& plan, uint8_t* work, uint8_t* packed, uint8_t* gap)
{
    uint8_t* syndrome = work + plan.syndrome_offset;
    std::memset(syndrome + plan.syndrome_bits, 0, 8);
    const size_t row_bytes = plan.inverse_row_bytes;
    std::memset(packed, 0, round_up(row_bytes, byte_lanes));

    constexpr size_t batch = 128;
    uint32_t rows[batch];
    for (size_t bit = 0; bit < plan.syndrome_bits;) {
        size_t count = 0;
        for (; count < batch && bit < plan.syndrome_bits; bit += 8) {
            const unsigned eight = pack_eight(syndrome + bit);
            rows[count++] = (bit * 4 + eight % 16) * row_bytes;
            rows[count++] = (bit * 4 + 16 + eight / 16) * row_bytes;
        }
        sum_terms(plan.inverse.data(), rows, count, row_bytes, gap);
        for (size_t i = 0; i < row_bytes; i += byte_lanes)
            hn::StoreU(hn::Xor(hn::LoadU(db, packed + i), hn::LoadU(db, gap + i)),
                       db,
                       packed + i);
    }
    for (size_t i = 0; i < row_bytes; ++i)
        unpack_eight(packed[i], gap + 8 * i);
}

} // namespace

void encode_frames(const ldpc::code& code,
                   const uint8_t* messages,
                   uint8_t* words,
                   size_t frames,
                   uint8_t* work,
                   uint8_t* gap,
                   size_t gap_bytes)
{
    const encoding_plan& plan = code.plan();
    const size_t z = code.circulant_size();
    for (size_t frame = 0; frame < frames; ++frame) {
        scatter(plan.message, messages + frame * code.k(), work);
        std::memset(gap, 0, plan.gap.offsets.size());
        scatter(plan.gap, gap, work);
        for (const uint32_t column : plan.free_columns)
            repeat_column(work + column, z);
        if (plan.syndrome_bits != 0) {
            substitute(plan, plan.first_pass, z, work);
            solve_gap(plan, work, gap + gap_bytes, gap);
            scatter(plan.gap, gap, work);
            for (const uint32_t column : plan.gap_columns)
                repeat_column(work + column, z);
        }
        substitute(plan, plan.second_pass, z, work);
        gather(plan.sent, work, words + frame * code.n());
    }
}

} // namespace gr::noma::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::noma {

HWY_EXPORT(encode_frames);

ldpc::encoder::encoder(code::sptr code)
    : d_code(present("code", std::move(code))),
      d_work(d_code->plan().buffer_bytes + 2 * max_vector_bytes),
      d_gap(2 * (d_code->plan().gap.offsets.size() + max_vector_bytes))
{
}

void ldpc::encoder::encode(const uint8_t* messages, uint8_t* words, size_t frames)
{
    const size_t misalignment =
        reinterpret_cast<uintptr_t>(d_work.data()) % max_vector_bytes;
    uint8_t* work = d_work.data() + max_vector_bytes - misalignment;
    HWY_DYNAMIC_DISPATCH(encode_frames)
    (*d_code, messages, words, frames, work, d_gap.data(), d_gap.size() / 2);
    for (size_t frame = 0; frame < frames; ++frame, words += d_code->n())
        for (const int bit : d_code->inverted_bits())
            words[bit] ^= 1U;
}

} // namespace gr::noma
#endif

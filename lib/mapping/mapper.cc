// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/noma/mapper.h>

#include "mapping/split.h"
#include "support/require.h"

#include <algorithm>
#include <cstring>
#include <utility>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "mapping/mapper.cc"
#include <hwy/foreach_target.h>

#include "support/bits-inl.h"
#include "support/complex-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::noma::HWY_NAMESPACE {

constexpr size_t map_chunk = 512;

void split_to_rows(const uint8_t* bits,
                   size_t count,
                   const std::vector<int>& rows,
                   uint8_t* label_bits,
                   size_t stride)
{
    const auto row = [&](size_t b) { return label_bits + rows[b] * stride; };
    size_t i = 0;
    if (rows.size() == 1) {
        std::memcpy(row(0), bits, count);
        return;
    }
    for (; rows.size() == 2 && i + byte_lanes <= count; i += byte_lanes) {
        bytes v[2];
        hn::LoadInterleaved2(db, bits + 2 * i, v[0], v[1]);
        for (size_t b = 0; b < 2; ++b)
            hn::StoreU(v[b], db, row(b) + i);
    }
    for (; rows.size() == 4 && i + byte_lanes <= count; i += byte_lanes) {
        bytes v[4];
        hn::LoadInterleaved4(db, bits + 4 * i, v[0], v[1], v[2], v[3]);
        for (size_t b = 0; b < 4; ++b)
            hn::StoreU(v[b], db, row(b) + i);
    }
    // Up to eight bits are packed by one multiplication, which reads past the symbol.
    const size_t width = rows.size();
    for (; width <= 8 && (i + byte_lanes - 1) * width + 8 <= count * width;
         i += byte_lanes) {
        HWY_ALIGN uint8_t packed[byte_lanes];
        for (size_t j = 0; j < byte_lanes; ++j)
            packed[j] = pack_low_bits(bits + (i + j) * width);
        const bytes labels = hn::Load(db, packed);
        for (size_t b = 0; b < width; ++b)
            hn::StoreU(hn::Min(hn::And(labels, hn::Set(db, 1U << b)), hn::Set(db, 1)),
                       db,
                       row(b) + i);
    }
    for (size_t b = 0; b < width; ++b) {
        uint8_t* to = row(b);
        for (size_t j = i; j < count; ++j)
            to[j] = bits[j * width + b];
    }
}

// For one antenna and layers of at most four points, selecting is faster than looking up.
void select_points(const constellation& points,
                   const uint8_t* label_bits,
                   size_t count,
                   sample* antenna)
{
    const hn::Rebind<uint8_t, tag<int32_t>> narrow;
    for (size_t i = 0; i < count; i += float_lanes) {
        const uint8_t* row = label_bits + i;
        const auto next_bit = [&]() HWY_ATTR {
            const auto bits =
                hn::PromoteTo(di, hn::LoadU(narrow, std::exchange(row, row + map_chunk)));
            return hn::RebindMask(df, hn::TestBit(bits, hn::Set(di, 1)));
        };
        const auto select =
            [](auto is_one, const complexes& zero, const complexes& one) HWY_ATTR {
                return complexes{ hn::IfThenElse(is_one, one.re, zero.re),
                                  hn::IfThenElse(is_one, one.im, zero.im) };
            };
        complexes sum = complexes::all(0);
        for (const constellation::layer& layer : points.layers()) {
            const auto point = [&](size_t label) HWY_ATTR {
                return complexes::all(layer.points[label]);
            };
            const auto first = next_bit();
            sum = sum + (layer.owners.size() == 1
                             ? select(first, point(0), point(1))
                             : select(next_bit(),
                                      select(first, point(0), point(2)),
                                      select(first, point(1), point(3))));
        }
        sum.store(antenna + i, count - i);
    }
}

// Zeros everywhere, and then each symbol's one point.
void place_points(const std::vector<mapper::lone_point>& table,
                  const uint16_t* labels,
                  size_t count,
                  sample* const* antennas,
                  size_t antenna_count,
                  size_t offset)
{
    for (size_t a = 0; a < antenna_count; ++a)
        std::memset(static_cast<void*>(antennas[a] + offset), 0, count * sizeof(sample));
    const mapper::lone_point* by_label = table.data();
    for (size_t i = 0; i < count; ++i) {
        const mapper::lone_point& lone = by_label[labels[i]];
        std::memcpy(antennas[lone.antenna] + offset + i, &lone.point, sizeof(sample));
    }
}

void look_up_points(const constellation& points,
                    const std::vector<mapper::lone_point>& lone_points,
                    const uint8_t* label_bits,
                    size_t count,
                    sample* const* antennas,
                    size_t offset)
{
    const auto is_small = [](const constellation::layer& layer) {
        return layer.owners.size() <= 2;
    };
    if (points.tx_antennas() == 1 &&
        std::all_of(points.layers().begin(), points.layers().end(), is_small)) {
        select_points(points, label_bits, count, antennas[0] + offset);
        return;
    }
    const tag<uint16_t> wide;
    const hn::Rebind<uint8_t, tag<uint16_t>> narrow;
    const size_t antenna_count = points.tx_antennas();
    HWY_ALIGN uint16_t labels[map_chunk];
    bool is_first = true;
    for (const constellation::layer& layer : points.layers()) {
        for (size_t i = 0; i < count; i += hn::Lanes(wide)) {
            auto label = hn::Zero(wide);
            for (size_t b = 0; b < layer.owners.size(); ++b) {
                const auto bit = hn::PromoteTo(
                    wide, hn::LoadU(narrow, label_bits + b * map_chunk + i));
                label = label + label + hn::And(bit, hn::Set(wide, 1));
            }
            hn::Store(label, wide, labels + i);
        }
        if (!lone_points.empty()) {
            place_points(lone_points, labels, count, antennas, antenna_count, offset);
            return;
        }
        for (size_t a = 0; a < antenna_count; ++a) {
            const sample* table = layer.points.data() + a;
            sample* to = antennas[a] + offset;
            if (is_first)
                for (size_t i = 0; i < count; ++i)
                    std::memcpy(
                        to + i, table + labels[i] * antenna_count, sizeof(sample));
            else
                for (size_t i = 0; i < count; ++i)
                    to[i] += table[labels[i]];
        }
        label_bits += layer.owners.size() * map_chunk;
        is_first = false;
    }
}

} // namespace gr::noma::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::noma {

HWY_EXPORT(split_to_rows);
HWY_EXPORT(look_up_points);
using HWY_NAMESPACE::map_chunk;

void split_symbols(const uint8_t* bits,
                   size_t count,
                   const std::vector<int>& rows,
                   uint8_t* label_bits,
                   size_t stride)
{
    HWY_DYNAMIC_DISPATCH(split_to_rows)(bits, count, rows, label_bits, stride);
}

std::vector<framing> frame_users(const constellation& points,
                                 const codes::code_list& codes)
{
    require(codes.empty() || static_cast<int>(codes.size()) == points.users(),
            "codes must have one entry for each of the ",
            points.users(),
            " users, not ",
            codes.size());
    std::vector<framing> framings;
    for (int user = 1; user <= points.users(); ++user)
        framings.emplace_back(codes.empty() ? nullptr : codes[user - 1],
                              points.bits_of(user).size());
    return framings;
}

void require_same_labels(const constellation& current, const constellation& next)
{
    require(current.owners() == next.owners() &&
                current.tx_antennas() == next.tx_antennas(),
            "a new constellation must keep the users, their bits per symbol and the "
            "antennas");
}

mapper::mapper(constellation::sptr points, const codes::code_list& codes)
    : d_points(present("constellation", std::move(points))),
      d_framings(frame_users(*d_points, codes)),
      d_padded(map_chunk * constellation::max_table_bits),
      d_label_bits(map_chunk * d_points->owners().size())
{
    list_lone_points();
}

void mapper::list_lone_points()
{
    d_lone_points.clear();
    const ptrdiff_t tx = d_points->tx_antennas();
    const std::vector<sample>& table = d_points->layers()[0].points;
    const auto is_active = [](sample point) { return point != sample(0); };
    for (auto row = table.begin(); tx > 1 && row != table.end(); row += tx) {
        if (std::count_if(row, row + tx, is_active) > 1) {
            d_lone_points.clear();
            return;
        }
        const auto active = std::find_if(row, row + tx - 1, is_active);
        d_lone_points.push_back({ *active, static_cast<size_t>(active - row) });
    }
}

void mapper::set_constellation(constellation::sptr points)
{
    require_same_labels(*d_points, *present("constellation", points));
    d_points = std::move(points);
    list_lone_points();
}

void mapper::split_bits(int user, const uint8_t* bits, size_t symbols)
{
    const framing& frame = d_framings[user - 1];
    if (frame.is_padded()) {
        std::fill_n(d_padded.begin(), symbols * frame.bits_per_symbol, 0);
        for (size_t done = 0, count = 0; done < symbols; done += count) {
            const size_t at = (d_position + done) % frame.frame_symbols;
            count = std::min(symbols - done, frame.frame_symbols - at);
            const size_t size = frame.bits_in(at + count) - frame.bits_in(at);
            std::copy_n(bits, size, d_padded.data() + done * frame.bits_per_symbol);
            bits += size;
        }
        bits = d_padded.data();
    }
    split_symbols(bits, symbols, d_points->bits_of(user), d_label_bits.data(), map_chunk);
}

void mapper::map(const uint8_t* const* bits, size_t symbols, sample* const* antennas)
{
    const uint64_t start = d_position;
    for (size_t done = 0; done < symbols; done += map_chunk) {
        const size_t count = std::min(map_chunk, symbols - done);
        for (int user = 1; user <= d_points->users(); ++user) {
            const framing& frame = d_framings[user - 1];
            split_bits(user,
                       bits[user - 1] +
                           (frame.bits_in(d_position) - frame.bits_in(start)),
                       count);
        }
        HWY_DYNAMIC_DISPATCH(look_up_points)
        (*d_points, d_lone_points, d_label_bits.data(), count, antennas, done);
        d_position += count;
    }
}

} // namespace gr::noma
#endif

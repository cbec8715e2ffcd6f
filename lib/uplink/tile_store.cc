// SPDX-License-Identifier: GPL-3.0-or-later
#include "uplink/tile_store.h"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "uplink/tile_store.cc"
#include <hwy/foreach_target.h>

#include "support/math-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::noma::HWY_NAMESPACE {

// Returns whether they all fit.
bool narrow_values(const float* from, size_t count, int16_t* to)
{
    const hn::Rebind<int16_t, tag<float>> narrow;
    floats largest = hn::Zero(df);
    for (size_t i = 0; i < count; i += float_lanes) {
        const floats steps = hn::Load(df, from + i) * splat(tile_store::steps_a_unit);
        largest = hn::Max(largest, hn::Abs(steps));
        hn::Store(hn::DemoteTo(narrow, hn::NearestInt(finite(steps, INT16_MAX))),
                  narrow,
                  to + i);
    }
    return hn::AllTrue(df, largest <= splat(INT16_MAX));
}

void widen_values(const int16_t* from, size_t count, float* to)
{
    const hn::Rebind<int16_t, tag<float>> narrow;
    for (size_t i = 0; i < count; i += float_lanes)
        hn::Store(hn::ConvertTo(df, hn::PromoteTo(di, hn::Load(narrow, from + i))) *
                      splat(1 / tile_store::steps_a_unit),
                  df,
                  to + i);
}

} // namespace gr::noma::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::noma {

HWY_EXPORT(narrow_values);
HWY_EXPORT(widen_values);

tile_store::tile_store(size_t tiles, size_t size, bool is_compact)
    : d_size(size),
      d_is_compact(is_compact),
      d_open(tiles),
      d_draft(is_compact ? size : 0),
      d_expanded(d_draft),
      d_narrow(is_compact ? tiles * size : 0),
      d_wide(tiles, buffer<float>(is_compact ? 0 : size)),
      d_is_narrow(tiles, is_compact)
{
}

void tile_store::put_away()
{
    d_is_narrow[d_open] = HWY_DYNAMIC_DISPATCH(narrow_values)(
        d_draft.data(), d_size, &d_narrow[d_open * d_size]);
    if (!d_is_narrow[d_open])
        d_wide[d_open] = d_draft;
}

float* tile_store::write(size_t tile)
{
    if (!d_is_compact)
        return d_wide[tile].data();
    if (tile != d_open) {
        if (d_open != d_wide.size())
            put_away();
        std::fill(d_draft.begin(), d_draft.end(), 0.0F);
        d_open = tile;
    }
    return d_draft.data();
}

const float* tile_store::read(size_t tile)
{
    if (tile == d_open)
        return d_draft.data();
    if (!d_is_narrow[tile])
        return d_wide[tile].data();
    HWY_DYNAMIC_DISPATCH(widen_values)
    (&d_narrow[tile * d_size], d_size, d_expanded.data());
    return d_expanded.data();
}

tile_store::bytes tile_store::place_of(size_t tile) const
{
    if (d_is_narrow[tile])
        return { reinterpret_cast<const char*>(&d_narrow[tile * d_size]),
                 d_size * sizeof(int16_t) };
    return { reinterpret_cast<const char*>(d_wide[tile].data()), d_size * sizeof(float) };
}

} // namespace gr::noma
#endif

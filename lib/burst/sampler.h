// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "burst/layout.h"

namespace gr::noma::burst {

//! Symbol i is sampled `offset + drift i` symbols late.
struct symbol_clock {
    double offset = 0;
    double drift = 0;

    double lateness(size_t symbol) const
    {
        return offset + drift * static_cast<double>(symbol);
    }
};

//! The matched filter, at any timing, over one burst whose DC and carrier it has removed.
class sampler
{
public:
    sampler(const layout& shape, size_t rx);

    //! The samples before a burst's first symbol that load() reads.
    size_t lead() const { return d_lead_symbols * d_sps; }

    //! Takes `count` samples from the first symbol's, at `first`. Later ones count as
    //! zeros.
    void load(const planes& samples, size_t first, size_t count, double cycles);

    //! Writes symbols `first` onwards to the same places in a pair of rows for each
    //! antenna.
    void sample_symbols(size_t first,
                        size_t count,
                        const symbol_clock& clock,
                        planes& symbols) const;

private:
    static constexpr size_t steps = 128; // timings in a symbol
    static constexpr size_t tap_count = 2 * pulse_reach + 1;

    size_t d_sps;
    size_t d_lead_symbols;
    planes d_taps; // a row for each timing and sample of a symbol
    planes d_turned;
    planes d_phases; // a row for each antenna, part and sample of a symbol
};

} // namespace gr::noma::burst

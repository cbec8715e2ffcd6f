// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/noma/ofdm/modem.h>

#include "support/rows.h"

namespace gr::noma::ofdm {

//! A frame after the transform. A row has every bin.
struct heard_frame {
    heard_frame(const layout& frame, size_t rx, bool has_gains);

    const sample* cells_of(size_t symbol, size_t antenna) const
    {
        return cells[symbol * rx + antenna];
    }
    sample* gains_of(size_t symbol, size_t link) { return gains[symbol * links + link]; }
    const sample* gains_of(size_t symbol, size_t link) const
    {
        return gains[symbol * links + link];
    }

    size_t rx;
    size_t links;       //!< link = receive antenna x tx + transmit antenna
    complex_rows cells; //!< a row for each symbol and antenna
    complex_rows gains; //!< a row for each symbol and link
};

//! Estimates the gains of a channel whose links have a mean power of 1.
class estimator
{
public:
    virtual ~estimator() = default;
    //! Fills the gains of each symbol with data, and returns their error's variance.
    virtual double estimate(heard_frame& heard, double noise_power) = 0;
};

//! The symbols from `first` to `end`, which are estimated from these groups of training.
struct stretch {
    size_t first;
    size_t end;
    size_t earlier_group;
    size_t later_group; //!< the last of them
};

//! Cuts a frame so that each symbol has the `count` nearest groups, or all that there
//! are.
std::vector<stretch> stretches_of(const layout& frame, size_t count);

//! \param margin the samples by which delays may lie outside the prefix, on either side
std::unique_ptr<estimator> make_estimator(const layout::sptr& frame,
                                          size_t rx,
                                          const estimator_choice& choice,
                                          double margin);

} // namespace gr::noma::ofdm

// SPDX-License-Identifier: GPL-3.0-or-later
// The structure of a labelled constellation, which selects the detector's fast paths.
#pragma once

#include <gnuradio/noma/constellation.h>

namespace gr::noma {

//! A term of the point that depends on a few label bits alone.
struct factor {
    static constexpr unsigned in_phase = 1;
    static constexpr unsigned quadrature = 2;
    static constexpr unsigned both = in_phase | quadrature;

    std::vector<int> bits;      //!< places in the whole label, most significant first
    std::vector<sample> points; //!< 2^bits values, for each antenna if there are several
    unsigned axes;

    double variance() const;
    sample mean() const;
};

//! The step, if these are 2, 4 or 8 levels at step x (±1, ±3, ...) in any order, or else
//! 0.
float even_step(std::vector<float> levels);

struct structure {
    explicit structure(const constellation& points);

    //! The axes on which a user's LLRs depend.
    unsigned axes_of(const std::vector<int>& user_bits) const;

    //! No point uses more than one antenna.
    bool is_one_active = true;
    //! Above 0 if that many first bits choose the antenna, and `factors` sum to its
    //! point.
    size_t antenna_bits = 0;
    //! With several antennas and no antenna bits, the whole table as one factor.
    std::vector<factor> factors;
};

} // namespace gr::noma

// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "burst/ofdm_layout.h"
#include "burst/search.h"

namespace gr::noma::burst {

//! The places of the first and the last path in a profile of power against delay.
struct path_span {
    double first;
    double last;
};

//! Of the peaks above `least`, those with the most power that fit in `width`.
path_span span_of_paths(const std::vector<float>& profile, float least, size_t width);

//! The carrier and the paths of an OFDM burst, from its preamble and its marker.
class opening_reader
{
public:
    struct outcome {
        double cycles;   //!< a sample
        path_span paths; //!< in samples after the candidate's
        double share;    //!< of the energy received, that the strongest path explains
    };

    explicit opening_reader(const ofdm_layout& shape);

    //! \param offsets each antenna's DC
    std::optional<outcome> read(const planes& samples,
                                const preamble_search::candidate& found,
                                const std::vector<sample>& offsets);

private:
    void sum_words(const planes& samples,
                   const preamble_search::candidate& found,
                   const std::vector<sample>& offsets);
    double carrier_error() const;
    void match_marker(const planes& samples,
                      size_t first,
                      double cycles,
                      const std::vector<sample>& offsets);

    size_t d_doubt;
    size_t d_prefix;
    size_t d_slack; // the words by which a path may be off
    std::vector<sample> d_word_sums;
    std::array<float, marker_symbols> d_marker{};
    std::array<float, 3> d_smoothing{};
    planes d_turned;
    planes d_smoothed;
    planes d_matches;
    std::vector<float> d_profile; // noise has a mean of 1 on each antenna
    std::vector<float> d_best;
};

} // namespace gr::noma::burst

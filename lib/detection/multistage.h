// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/noma/detector.h>

#include "detection/demapper.h"

namespace gr::noma {

/*!
 * The LLRs of a multilevel code, after Imai and Hirakawa, "A New Multilevel Coding Method
 * Using Error-Correcting Codes". Each bit of the label is a level. Its LLRs count only
 * the points that agree with the earlier levels, as those were decoded and encoded again.
 */
class multistage
{
public:
    multistage(const constellation& points,
               const std::vector<codes::code::sptr>& levels,
               const detector_options& options);

    void set_constellation(const constellation& points);
    //! The most frames that detect() takes.
    size_t batch_frames() const { return d_batch; }

    //! From whole frames of matched_filter's features, writes their LLRs in the order
    //! sent.
    void detect(const float* features, size_t stride, size_t frames, float* llrs);

private:
    struct level {
        codes::decoder decoder;
        std::unique_ptr<codes::encoder_engine> encoder;
    };

    size_t d_symbols; // in a frame
    bool d_max_log;
    std::vector<level> d_levels; // all but the last, which nothing depends on
    std::vector<demap_plan> d_plans;
    demapper d_demapper;
    size_t d_batch = 1;
    size_t d_known_stride;
    std::vector<uint8_t> d_known; // a row of symbols for each level
    std::vector<uint8_t> d_messages;
    std::vector<float> d_llrs;
};

} // namespace gr::noma

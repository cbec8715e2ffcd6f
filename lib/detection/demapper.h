// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "detection/demap_plan.h"
#include "support/buffer.h"

namespace gr::noma {

//! Runs demap_plans, a chunk of symbols at a time.
class demapper
{
public:
    static constexpr size_t chunk = 256;

    struct input {
        const float* features; //!< matched_filter's first row
        size_t feature_stride;
        const uint8_t* known; //!< a row of symbols for each bit of the label
        size_t known_stride;
        size_t count; //!< symbols, at most `chunk`. Rows are read up to a vector further.
    };

    demapper();

    //! Writes count x own_bits LLRs, in the order sent.
    void demap(const demap_plan& plan, const input& in, bool max_log, float* llrs);

private:
    planes d_residual; // the features, less what is known
    planes d_llrs;     // a row for each bit
    planes d_spare;
    buffer<float> d_scratch;
};

} // namespace gr::noma

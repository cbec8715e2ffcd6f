// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/noma/burst.h>

namespace gr::noma::burst {

//! What burst_transmitter does, for one waveform.
class writer
{
public:
    virtual ~writer() = default;

    virtual size_t length() const = 0;
    virtual double gain() const = 0;
    virtual void write(const burst_header& header,
                       const sample* const* payload,
                       sample* const* samples) = 0;
};

} // namespace gr::noma::burst

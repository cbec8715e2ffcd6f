// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "burst/search.h"

namespace gr::noma::burst {

//! Turns one burst's samples into symbols and channel state. It sees the whole burst at
//! once. There is one for each waveform.
class reader
{
public:
    virtual ~reader() = default;

    //! The samples that are read before a burst's first symbol, and from it on.
    virtual size_t lead() const = 0;
    virtual size_t head_length() const = 0;
    virtual size_t length() const = 0;

    virtual std::optional<burst_header>
    read_header(const planes& samples, const preamble_search::candidate& found) = 0;
    /*!
     * For the header that was read last, whose first symbol is now at sample `at`.
     * \return the samples from there in which no other burst can start
     */
    virtual size_t
    read_payload(const planes& samples, size_t at, received_burst& burst) = 0;
    //! Whether that burst's spectrum is inverted. Its symbols are given out upright.
    virtual bool is_inverted() const = 0;
};

} // namespace gr::noma::burst

// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/noma/codes/code.h>

namespace gr::noma::codes {

/*!
 * Decodes any code. A frame's result does not depend on the frames that are decoded with
 * it. One thread at a time may use a decoder.
 */
class NOMA_API decoder
{
public:
    explicit decoder(code::sptr code, const decoder_options& options = {});

    //! \param llrs frames x n values of ln P(1)/P(0). NaN is an erasure.
    void decode(const float* llrs, size_t frames, const decoder_output& output);

    //! How many frames a call needs to reach full speed.
    size_t batch_frames() const;

private:
    code::sptr d_code;
    std::vector<std::unique_ptr<decoder_engine>> d_engines; // one for each thread
};

} // namespace gr::noma::codes

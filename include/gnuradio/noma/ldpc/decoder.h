// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/noma/ldpc/code.h>

#include <cstdint>
#include <string>

namespace gr::noma::ldpc {

struct decoder_options {
    std::string algorithm = "min-sum"; //!< or "sum-product"
    int max_iterations = 20;           //!< 1 to 10000
    bool early_stop = true;            //!< stop a frame as soon as all its checks hold
    int threads = 1;                   //!< 1 to 256; they share a call's frames
};

//! Where results go. Any pointer but `bits` may be null.
struct decoder_output {
    uint8_t* bits = nullptr;       //!< frames x k
    uint8_t* ok = nullptr;         //!< a frame's checks hold, and no bit is undecided
    int32_t* iterations = nullptr; //!< one for each frame
    float* message_llrs = nullptr; //!< frames x k posteriors
    float* sent_llrs = nullptr;    //!< frames x n posteriors
};

class engine;

/*!
 * A layered decoder, with rate recovery. "min-sum" works in 8 bits, and gives the same
 * result on every instruction set; "sum-product" works in floats.
 *
 * A frame's result does not depend on the frames that are decoded with it. One thread at
 * a time may use a decoder.
 */
class NOMA_API decoder
{
public:
    explicit decoder(code::sptr code, const decoder_options& options = {});
    ~decoder();
    decoder(decoder&& other) noexcept;
    decoder& operator=(decoder&& other) noexcept;

    //! \param llrs frames x n values of ln P(1)/P(0). NaN is an erasure.
    void decode(const float* llrs, size_t frames, const decoder_output& output);

    //! How many frames a call needs to reach full speed.
    size_t batch_frames() const;

private:
    code::sptr d_code;
    std::vector<std::unique_ptr<engine>> d_engines; // one for each thread
};

} // namespace gr::noma::ldpc

// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/noma/ldpc/code.h>

#include <cstdint>

namespace gr::noma {

/*!
 * Sum-product decoders of one code, with a user in each lane, that keep their messages.
 *
 * A pass is layered, and passes run through the checks in alternate directions, which
 * carries news both ways along an accumulator.
 */
class user_decoders
{
public:
    virtual ~user_decoders() = default;

    //! Every bit's ln P(0)/P(1). The detector adds what it hears, and a pass the rest.
    virtual float* posteriors() = 0;
    //! Where in posteriors() a user's transmitted bit is. Bit n is known to be 0.
    virtual int32_t place(size_t user, size_t bit) const = 0;

    //! Forgets the last frame.
    virtual void reset() = 0;
    virtual void pass() = 0;
    //! A bit for each user whose checks hold. With `all_or_none`, it may stop at a
    //! failure.
    virtual uint64_t passing(bool all_or_none) const = 0;
    virtual void decide(size_t user, uint8_t* message) const = 0;
};

std::unique_ptr<user_decoders> make_user_decoders(const ldpc::code& code, size_t users);

} // namespace gr::noma

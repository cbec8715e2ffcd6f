// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/noma/codes/decoder.h>
#include <gnuradio/noma/ldpc/decoder.h> // for programs that expect it from here
#include <gnuradio/noma/mapper.h>

namespace gr::noma {

struct detector_options {
    int user = 1;
    int rx_antennas = 1;
    int64_t hold = 1; //!< symbols for each channel matrix
    double noise_power = 1;
    //! Or "symbol-sic", "classic-sic", "genie-sic", "joint-ml".
    std::string receiver = "codeword-sic";
    std::string combining = "mrc"; //!< or "sum"
    bool max_log = false;
    //! One for each user (null for none), or empty. They set the frames and their
    //! padding. If it is empty, codeword-sic has nothing to decode, and is joint-ml.
    codes::code_list codes;
    codes::decoder_options decoder; //!< for the users that codeword-sic cancels
};

class matched_filter;
class canceller;

/*!
 * One user's LLRs from the samples of any labelled constellation.
 *
 * Stronger users are resolved in turn, by their nearest point, by decoding or by being
 * revealed, and only the points that carry their bits are kept. Everything else is
 * marginalised or, by classic-sic and genie-sic, counted as Gaussian noise. Decoding
 * needs whole frames, so samples are pushed in and LLRs are pulled out later.
 */
class NOMA_API detector
{
public:
    detector(const constellation::sptr& points, const detector_options& options);
    ~detector();

    //! Moves the points. The labels and the order of cancellation stay as they are.
    void set_constellation(constellation::sptr points);
    void set_noise_power(double noise_power);

    //! Begins a new stream.
    void restart();

    const constellation::sptr& points() const;
    //! How this user's LLRs lie on symbols.
    const framing& frames() const;
    //! The users that are cancelled, in order.
    std::vector<int> cancelled() const;
    //! What the last step works on: "one axis", "two axes", "spatial" or "general".
    std::string path() const;

    //! For genie-sic: the next bits that a user sent. Those that it does not need are
    //! ignored.
    void reveal(int user, const uint8_t* bits, size_t count);
    //! The symbols after those pushed for which a user's bits are revealed, if needed.
    size_t revealed(int user) const;

    //! The symbols that push() can take. It is not 0 unless ready() is above 0, or
    //! some user's revealed() is 0.
    size_t room() const;
    /*!
     * \param inputs `count` samples for each receive antenna
     * \param states the rx x tx matrix of each hold that starts in them; null for all
     * ones
     */
    void push(const sample* const* inputs, const sample* states, size_t count);
    //! Ends the stream: users whose last frame is incomplete are marginalised there.
    void flush();
    //! Whether any symbol that was pushed has not been pulled.
    bool is_holding() const;
    //! The LLRs that can be pulled.
    size_t ready() const;
    //! Writes whole symbols' LLRs, at most `limit`, and returns how many.
    size_t pull(float* llrs, size_t limit);

private:
    std::unique_ptr<canceller> d_canceller;
    std::unique_ptr<matched_filter> d_filter;
};

} // namespace gr::noma

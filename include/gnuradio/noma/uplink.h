// SPDX-License-Identifier: GPL-3.0-or-later
// Uplink MIMO-NOMA, after Chi, Liu, Song, Yuen, Guan and Li, "Practical MIMO-NOMA: Low
// Complexity & Capacity-Approaching Solution".
#pragma once

#include <gnuradio/noma/codes/decoder.h>
#include <gnuradio/noma/constellation.h>
#include <gnuradio/noma/ldpc/decoder.h> // for programs that expect it from here

namespace gr::noma {

//! Each user sends from one antenna. Real and imaginary parts are antennas of their own.
struct NOMA_API uplink_shape {
    int users = 1;
    int rx_antennas = 1;
    int real_antennas =
        2; //!< 2 rx_antennas, or one fewer to drop the last imaginary part
    int64_t hold = 1;
    //! 1 for BPSK, or an even number for square QAM: Gray-labelled, in-phase bits first.
    int bits_per_symbol = 1;
    //! Each user's mean power at the receiver, which sets the order of cancelling alone.
    std::vector<double> gains_db{};

    //! The users from 0: the strongest first, and equals by their numbers.
    std::vector<size_t> order() const;
    size_t symbols_for(size_t bits) const;
};

/*!
 * The LMMSE detector, over a block of symbols y = H x + z that it stores.
 *
 * From each user's prior mean m and variance v = 1 - m^2, with C = I + H diag(v) H' at
 * unit noise: g = h'C^-1 h, w = h'C^-1 (y - H m), and the extrinsic LLR is 2 (w + g m) /
 * (1 - v g). One Cholesky factor of C serves every user. Each lane holds one symbol.
 *
 * A QAM user is two real ones, with the columns h and j h. Their means and variances come
 * from their bits' means, and each bit's LLR is given the others' priors.
 */
class NOMA_API lmmse_detector
{
public:
    //! Symbols are stored this many together.
    static constexpr size_t tile = 16;

    //! If it `is_compact`, it rounds what it stores to 65 dB under the noise, and symbols
    //! must be stored in order.
    lmmse_detector(const uplink_shape& shape, size_t capacity, bool is_compact = false);
    ~lmmse_detector();

    void set_noise_power(double noise_power);
    //! Begins a new stream.
    void restart();

    //! Stores the stream's next symbols from `at` on. Arguments as detector::push().
    void
    store(const sample* const* inputs, const sample* states, size_t count, size_t at);

    /*!
     * Replaces the prior means of the first `count` symbols, rounded up to a tile, by
     * LLRs. \param places    where in `values` each is, in the order
     * [tile][user][bit][symbol] \param variances null, or like `values`, for the
     * extrinsic variances of BPSK
     */
    void detect(size_t count,
                const int32_t* places,
                float* values,
                float* variances = nullptr);

    //! What decoders believe. All but `posteriors` are in the order of detect()'s places.
    struct beliefs {
        float* posteriors; //!< ln P(0)/P(1), of the bits that were encoded
        const int32_t* places;
        //! For each tile and bit, a mask of the symbols in which it was sent inverted.
        const uint16_t* inverted;
        float* heard; //!< the part of each posterior that this detector gave; aligned
    };

    /*!
     * Replaces its part of each posterior, from what the rest of them say. It goes a tile
     * at a time, so a bit that is sent several times gains from each copy in the same
     * pass.
     */
    void refine(size_t count, const beliefs& bits);

    //! The entry of `places` for one symbol and user, counted from 0. With QAM, each bit
    //! of a symbol counts as a user.
    static size_t place(size_t symbol, size_t user, size_t users)
    {
        return (symbol / tile * users + user) * tile + symbol % tile;
    }

    struct storage;

private:
    std::unique_ptr<storage> d_storage;
};

/*!
 * Every user's LLRs where there is no code. "lmmse" cancels nothing. "lmmse-sic" decides
 * and cancels each user once, in the shape's order. "iterative" cancels each by its mean,
 * which is small where it is in doubt, and goes round `rounds` times: the probabilistic
 * data association of Luo, Pattipati, Willett and Hasegawa.
 */
class NOMA_API uncoded_receiver
{
public:
    static constexpr size_t capacity = 256;

    uncoded_receiver(const uplink_shape& shape, const std::string& receiver, int rounds);

    //! Where up to `capacity` symbols are stored.
    lmmse_detector& symbols() { return d_detector; }

    void detect(size_t count);
    //! For a user counted from 0.
    const float* llrs(size_t user) const { return &d_llrs[user * capacity * d_bits]; }

private:
    lmmse_detector d_detector;
    std::vector<size_t> d_order;
    size_t d_bits; // in a symbol
    bool d_is_hard;
    int d_rounds; // 0 to cancel nothing
    std::vector<int32_t> d_places;
    std::vector<float> d_means; // these three are [user][symbol][bit]
    std::vector<float> d_trial;
    std::vector<float> d_llrs;
};

/*!
 * Decodes one frame of every user. "iterative" alternates the detector with passes of
 * sum-product decoders that keep their messages. "lmmse-sic" decodes and cancels each
 * user once, in the shape's order.
 */
class NOMA_API uplink_receiver
{
public:
    //! \param interleavers for each user, the order in which the code's n bits are sent
    uplink_receiver(const codes::code::sptr& code,
                    const std::vector<std::vector<int>>& interleavers,
                    const uplink_shape& shape,
                    const std::string& receiver,
                    const codes::decoder_options& options);
    ~uplink_receiver();

    //! Where a frame's symbols are stored. Zeros fill the last.
    lmmse_detector& symbols() { return d_detector; }

    void start();
    //! Does one round, or one user. Returns false once the frame is finished.
    bool step();

    //! The results of a finished frame, for users counted from 0.
    const uint8_t* message(size_t user) const;
    bool is_ok(size_t user) const;
    int iterations(size_t user) const;

    class strategy;

private:
    lmmse_detector d_detector;
    std::unique_ptr<strategy> d_strategy;
};

} // namespace gr::noma

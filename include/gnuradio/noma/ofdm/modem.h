// SPDX-License-Identifier: GPL-3.0-or-later
// OFDM, a frame at a time. The transforms are unitary.
#pragma once

#include <gnuradio/noma/ofdm/layout.h>

#include <string>

namespace gr::noma::ofdm {

class NOMA_API modulator
{
public:
    //! \param oversampling the samples for each of the grid's
    explicit modulator(layout::sptr frame, size_t oversampling = 1, double gain = 1);
    ~modulator();

    /*!
     * \param symbols `count` for each antenna, at most the payload. Filler follows them
     * \param samples room for a frame on each antenna
     */
    void modulate(const sample* const* symbols, size_t count, sample* const* samples);

private:
    struct work;
    std::unique_ptr<work> d_work;
};

struct estimator_choice {
    std::string method = "lmmse"; //!< or "perfect", "ls", "tracked"
    //! For "tracked": every point that a data cell may hold, with a value for each
    //! antenna.
    std::vector<sample> points;
};

//! Takes a frame to what a detector takes, with a channel matrix for each symbol.
class NOMA_API demodulator
{
public:
    demodulator(layout::sptr frame, int rx_antennas, const estimator_choice& choice);
    ~demodulator();

    //! The matrices of the true state in a frame: one for each used carrier of each
    //! symbol.
    size_t true_states() const;

    /*!
     * \param samples a frame on each antenna
     * \param truth   the true state, which only "perfect" reads
     * \param symbols room for the payload on each antenna
     * \param states  room for as many rx x tx matrices
     * \return the noise power of those symbols, with the estimate's error added
     */
    double demodulate(const sample* const* samples,
                      const sample* truth,
                      double noise_power,
                      sample* const* symbols,
                      sample* states);

private:
    struct work;
    std::unique_ptr<work> d_work;
};

} // namespace gr::noma::ofdm

// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/noma/constellation.h>

#include <string>

namespace gr::noma {

//! Each `interval` data symbols follow `pilots` pilots. Pilot i is a 1 on antenna i mod
//! tx.
struct NOMA_API pilot_layout {
    pilot_layout(int tx_antennas, int pilots, int interval);

    size_t tx_antennas;
    size_t pilots;
    size_t interval;
};

struct estimator_options {
    int rx_antennas = 1;
    int pilots = 8;
    int interval = 1024;
    double noise_power = 1;
    std::string method = "soft"; //!< or "pilots", "ijcedd", "ijcedd-vbl"
    int rounds = 3;              //!< at most
    int block = 4;               //!< symbols, for ijcedd-vbl
    double doppler = 0; //!< at 0, each interval's channel is independent of the last
};

/*!
 * Estimates one channel matrix for each interval, where one antenna is active at a time.
 *
 * From symbols Q and samples Z, the MMSE estimate is Z Q' (Q Q' + N0 I)^-1, and Q Q' is
 * diagonal. The pilots start both sums. Data symbols add to them by their nearest point
 * (ijcedd: all at once; ijcedd-vbl: block by block), or by their posterior mean and
 * energy (soft: expectation-maximisation). Under Doppler the sums carry over, and fade.
 */
class NOMA_API estimator
{
public:
    estimator(const constellation::sptr& points, const estimator_options& options);
    ~estimator();

    void set_noise_power(double noise_power);
    const pilot_layout& layout() const;
    //! Begins a new stream, with no memory of the channel.
    void restart();

    /*!
     * \param inputs for each receive antenna, the pilots and then `count` data symbols
     * \param state  room for one rx x tx matrix
     */
    void estimate(const sample* const* inputs, size_t count, sample* state);

private:
    class work;
    std::unique_ptr<work> d_work;
};

} // namespace gr::noma

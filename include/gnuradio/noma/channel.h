// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/noma/constellation.h>

#include <cstdint>
#include <string>

namespace gr::noma {

/*!
 * y = H x + n, with H = sqrt(K / (K + 1)) L + sqrt(1 / (K + 1)) Rr^1/2 W Rt^1/2.
 * Matrices are row-major.
 */
struct channel_options {
    int tx_antennas = 1;
    int rx_antennas = 1;
    double snr_db = 20;  //!< N0 = 10^(-snr_db / 10); infinity for no noise
    double k_factor = 0; //!< linear; infinity leaves only L
    double doppler = 0;  //!< cycles per symbol; at 0, each W is independent of the last
    //! Rt and Rr: a whole matrix, or one value z for z^|p - q|. Empty for none.
    std::vector<sample> tx_correlation;
    std::vector<sample> rx_correlation;
    int64_t hold = 1; //!< symbols for each H
    uint64_t seed = 0;
    std::vector<sample> line_of_sight; //!< L, rx x tx; empty for all ones
    double line_of_sight_doppler = 0;  //!< cycles per symbol
    /*!
     * With ranked_users above 1, W has a column for each, and this single-antenna link
     * takes the one that is `rank`th by falling 1-norm. Give all users the same seed.
     */
    int ranked_users = 1;
    int rank = 1;
    //! The variance of a Gaussian error in each entry of the state that is given out.
    double csi_error = 0;
    //! Channels that differ only in this have the same fading and independent noise.
    int noise_stream = 0;
    /*!
     * "rician", "nakagami" or "double-rayleigh". In the last two H = W, whose entries are
     * independent, with unit power and a uniform phase: they ignore k_factor, and take no
     * Doppler, correlation or line of sight.
     */
    std::string law = "rician";
    double nakagami_m = 1;
    //! A power gain for each transmit antenna, which the state includes. Empty for none.
    std::vector<double> tx_gains_db;
    //! If there are any, these stand for the law's H in turn, before ranking and gains.
    std::vector<sample> matrices;
};

class fading;

//! A flat MIMO channel. Its output does not depend on how the input is cut into calls.
class NOMA_API channel
{
public:
    explicit channel(const channel_options& options);
    ~channel();

    const channel_options& options() const { return d_options; }
    double noise_power() const;
    void set_snr_db(double snr_db);
    //! These two act from the next H on.
    void set_k_factor(double k_factor);
    void set_doppler(double doppler);

    /*!
     * For a signal whose receiver must estimate the channel. Until restart(), while the
     * law is a new fade with no line of sight for each symbol, which no receiver could
     * follow, each gain is 1, at a fixed random phase. Returns whether the law is that
     * now.
     */
    bool keep_steady();

    //! The symbols sent so far.
    uint64_t position() const { return d_position; }
    //! Begins a new stream, with the first draws again.
    void restart();

    /*!
     * \param inputs  `count` samples for each transmit antenna
     * \param outputs `count` samples for each receive antenna
     * \param states  null, or room for the H of each hold that starts in these symbols
     */
    void process(const sample* const* inputs,
                 size_t count,
                 sample* const* outputs,
                 sample* states);

    //! The H of the first `count` holds, with no error. The stream then begins anew.
    void draw(size_t count, sample* matrices);

private:
    struct workspace;

    channel_options d_options;
    uint64_t d_position = 0;
    std::unique_ptr<fading> d_fading;
    std::unique_ptr<workspace> d_work;
};

//! How many holds start in the first `symbols` symbols of a stream.
constexpr uint64_t holds_in(uint64_t symbols, uint64_t hold)
{
    return (symbols + hold - 1) / hold;
}

constexpr int64_t max_hold = 1 << 30;

} // namespace gr::noma

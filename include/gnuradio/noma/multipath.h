// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/noma/channel.h>
#include <gnuradio/noma/ofdm/layout.h>

#include <optional>

namespace gr::noma {

struct path {
    enum class spectrum {
        jakes,        //!< Rayleigh, at the channel's Doppler
        half_bathtub, //!< Rayleigh, with Jakes' spectrum between 0 and its own Doppler
                      //!< only
        fixed,        //!< constant
        line_of_sight //!< of constant size, turning at 0.7 of the channel's Doppler
    };

    double delay = 0; //!< samples
    double power = 1;
    spectrum kind = spectrum::jakes;
    double doppler = 0; //!< a half bathtub's, signed, in cycles per sample
};

//! y(t) = the sum over paths of sqrt(power) H(t) x(t - delay), plus noise.
struct multipath_options {
    static constexpr size_t max_paths = 256;
    static constexpr double max_delay = 4096;
    static constexpr double max_doppler = 0.01;

    /*!
     * Its antennas, noise, seed, correlations, line of sight and error in the state. Its
     * doppler is in cycles per sample. With a hold above 1, each path is frozen for that
     * many samples, and then drawn anew.
     */
    channel_options flat;
    std::vector<path> paths;
    //! With it, the channel gives each carrier's true state, for symbols that start at 0.
    std::optional<ofdm::grid> grid;
    double signal_power = 1; //!< of a cell, over all antennas, for interference()
};

/*!
 * A MIMO channel with fractional delays. Its output does not depend on how the input is
 * cut into calls. It has no delay of its own, so it holds a few samples back.
 */
class NOMA_API multipath_channel
{
public:
    explicit multipath_channel(const multipath_options& options);
    ~multipath_channel();

    const multipath_options& options() const { return d_options; }
    double noise_power() const;
    //! The mean power that other carriers and symbols put in a cell of the grid.
    double interference() const { return d_interference; }
    void set_snr_db(double snr_db);
    //! It acts within 4096 samples, with no jump in the gains.
    void set_doppler(double doppler);

    //! Begins a new stream, with the first draws again.
    void restart();

    //! Takes `count` samples for each antenna. Writes at most as many, and returns how
    //! many.
    size_t process(const sample* const* inputs, size_t count, sample* const* outputs);
    //! The samples that have been taken, and not yet written.
    size_t held() const;
    //! At the stream's end, writes up to `room` of those, and returns how many.
    size_t flush(sample* const* outputs, size_t room);

    //! The rx x tx matrices that wait: one for each used carrier of each symbol written.
    size_t states_ready() const;
    //! Writes `count` of those, or with null discards them.
    void take_states(sample* states, size_t count);

private:
    class work;

    multipath_options d_options;
    double d_interference = 0;
    std::unique_ptr<work> d_work;
};

} // namespace gr::noma

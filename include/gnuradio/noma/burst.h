// SPDX-License-Identifier: GPL-3.0-or-later
// The burst modem. docs/formats.md defines what it sends.
#pragma once

#include <gnuradio/noma/constellation.h>
#include <gnuradio/noma/ofdm/modem.h>

#include <cstdint>
#include <optional>

namespace gr::noma {

//! What both ends must agree on.
struct burst_format {
    int tx_antennas = 1;
    int payload_symbols = 1024;
    int samples_per_symbol = 2;
    double power = 1; //!< of a payload symbol, over all antennas; the pilots match it
    //! The header carries these three for the receiver to compare.
    uint8_t system = 0;
    uint8_t slot = 0;
    uint32_t fingerprint = 0;
    /*!
     * With it, the payload is sent in such OFDM frames. samples_per_symbol then counts
     * the samples for each of the grid's, and a receiver needs it to be 1.
     */
    ofdm::layout::sptr ofdm_frame = nullptr;
    ofdm::estimator_choice ofdm_estimator = {}; //!< the receiver's own choice
};

struct burst_header {
    uint8_t version;
    uint8_t system;
    uint8_t tx_antennas;
    uint8_t slot;
    uint32_t sequence;
    uint32_t payload_symbols;
    uint32_t fingerprint;
};

class NOMA_API burst_transmitter
{
public:
    //! \param peak the largest magnitude of a payload symbol; samples then stay under 1
    burst_transmitter(const burst_format& format, double peak);
    ~burst_transmitter();

    //! The samples in a burst.
    size_t length() const;
    //! The samples' root-mean-square size, for symbols of unit power.
    double gain() const;
    //! `payload` and `samples` have one row for each antenna.
    void
    modulate(uint32_t sequence, const sample* const* payload, sample* const* samples);

private:
    struct work;
    std::unique_ptr<work> d_work;
};

struct received_burst {
    uint32_t sequence = 0;
    uint64_t start = 0;        //!< the sample of the preamble's first symbol
    double carrier_offset = 0; //!< cycles per sample
    double noise_power = 1;    //!< the state's entries have a mean power of 1
    std::vector<std::vector<sample>> symbols; //!< the payload on each antenna
    std::vector<sample> states;               //!< an rx x tx matrix for each hold
    double estimate_error =
        0; //!< what the state's error adds to the noise, where that is known
};

struct burst_counts {
    uint64_t found = 0;
    uint64_t lost = 0;    //!< gaps in the sequence numbers
    uint64_t foreign = 0; //!< good headers of another format
    std::optional<burst_header> last_foreign;
    double snr_db = 0; //!< these three are the last burst's
    double carrier_offset = 0;
    bool is_inverted = false; //!< whether I and Q were swapped, or Q negated
};

//! Finds bursts in a stream. Its output does not depend on how that is cut into calls.
class NOMA_API burst_receiver
{
public:
    burst_receiver(const burst_format& format, int rx_antennas);
    ~burst_receiver();

    //! The symbols for each channel matrix: the payload's largest divisor up to 64.
    static int hold_of(int payload_symbols);
    //! The same; or with OFDM, 1.
    static int hold_for(const burst_format& format);

    //! Takes up to `count` samples, and returns how many: some, once next() has given
    //! null.
    size_t push(const sample* const* inputs, size_t count);
    //! The next burst that is whole, valid until the next call; or null.
    const received_burst* next();
    //! Says that no more samples will come, so that next() stops waiting for any.
    void end_stream();
    //! Begins a new stream. The counts go on, and a burst that was cut off is lost.
    void restart();

    const burst_counts& counts() const;

private:
    class work;
    std::unique_ptr<work> d_work;
};

} // namespace gr::noma

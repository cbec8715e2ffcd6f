// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/noma/blocks/stream_block.h>
#include <gnuradio/noma/detector.h>

#include <mutex>

namespace gr::noma {
class planes;
}

namespace gr::noma::blocks {

/*!
 * A stream for each receive antenna in, then the channel state (all ones if it is left
 * out). For genie-sic, each user's code bits follow, as the mapper took them. One user's
 * LLRs out. Tags are read from the first antenna.
 */
class NOMA_API detector : public stream_block
{
public:
    detector(const constellation::sptr& points, const detector_options& options);

    void set_constellation(constellation::sptr points);
    void set_noise_power(double noise_power);

    wiring inspect() override;

private:
    void restart(bool was_locked) override;
    void need(gr_vector_int& required) override;
    bool has_work() override;
    void finish() override;
    int transform(int room,
                  const gr_vector_int& counts,
                  const gr_vector_const_void_star& inputs,
                  const gr_vector_void_star& outputs) override;

    size_t pull(float* llrs, size_t limit);
    bool has_room_for_truth(int user) const;

    std::mutex d_mutex;
    noma::detector d_detector;
    detector_options d_options;
    int d_revealed_users; // the inputs after the state
    size_t d_rx;
    size_t d_links;
    uint64_t d_hold;
    uint64_t d_position = 0;
    std::vector<float> d_spill; // the rest of a symbol that did not fit the output
    std::vector<tag_t> d_tags;
};

/*!
 * For one transmit antenna: the inputs of a detector in, and the maximum-ratio estimate
 * of each symbol out, for constellation plots.
 */
class NOMA_API combiner : public stream_block
{
public:
    combiner(int rx_antennas, int64_t hold);

    wiring inspect() override;

private:
    void restart(bool was_locked) override;
    void need(gr_vector_int& required) override;
    int transform(int room,
                  const gr_vector_int& counts,
                  const gr_vector_const_void_star& inputs,
                  const gr_vector_void_star& outputs) override;

    std::shared_ptr<matched_filter> d_filter;
    std::shared_ptr<planes> d_features;
    size_t d_rx;
    uint64_t d_hold;
    uint64_t d_position = 0;
    std::vector<tag_t> d_tags;
};

} // namespace gr::noma::blocks

// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/noma/detector.h>

#include "detection/demapper.h"
#include "detection/multistage.h"
#include "support/bit_queue.h"

#include <map>

namespace gr::noma {

/*!
 * Successive cancellation over a window of matched_filter's features.
 *
 * Each stronger user is a stage, which trails the one before it by up to one of its own
 * frames. A stage leaves its user's bits, and a mark that they are known, beside the
 * features. Positions count symbols from the start of the stream.
 */
class canceller
{
public:
    canceller(constellation::sptr points, const detector_options& options);

    void set_constellation(constellation::sptr points);
    void restart();
    const constellation::sptr& points() const { return d_points; }
    bool has_pairs() const { return d_has_pairs; }
    const framing& frames() const { return d_framings[d_user - 1]; }
    std::vector<int> cancelled() const;
    std::string path();

    void reveal(int user, const uint8_t* bits, size_t count);
    size_t revealed(int user) const;

    size_t room() const;
    //! Makes room for `count` symbols, and returns where in features() they go.
    size_t reserve(size_t count);
    planes& features() { return d_features; }
    //! Takes in the features that were written.
    void commit(size_t count);
    void flush();

    bool is_holding() const { return d_next != d_end; }
    size_t ready() const
    {
        return frames().bits_in(resolved()) - frames().bits_in(d_next);
    }
    size_t pull(float* llrs, size_t limit);

private:
    struct stage {
        int user;
        uint64_t resolved = 0;
        bit_queue truth; // only for a user that is revealed, from `resolved` on
        // Only for a user that is decoded:
        std::vector<float> llrs;
        std::optional<codes::decoder> decoder;
        std::unique_ptr<codes::encoder_engine> encoder;
        std::vector<uint8_t> messages;
        std::vector<uint8_t> ok;
        std::vector<uint8_t> word; // padded to whole symbols
    };

    bool cancels(const detector_options& options);
    void add_stage(int user, const detector_options& options);
    uint64_t resolved() const
    {
        if (d_multistage)
            return d_staged;
        return d_stages.empty() ? d_end : d_stages.back().resolved;
    }
    const demap_plan& plan(int user, unsigned known_users);
    void demap(int user, uint64_t from, uint64_t to, bool max_log, float* llrs);
    void decide_symbols(stage& step, uint64_t limit);
    void decode_frames(stage& step, uint64_t limit);
    void take_truth(stage& step, uint64_t limit);
    void mark_known(int user, uint64_t from, size_t count, const uint8_t* bits);
    void detect_levels(bool is_last);
    void advance(bool is_last);

    constellation::sptr d_points;
    structure d_shape;
    bool d_has_pairs;
    std::vector<framing> d_framings;
    int d_user;
    bool d_max_log;
    bool d_is_genie;
    weaker_users d_weaker;
    std::vector<stage> d_stages;
    std::map<std::pair<int, unsigned>, demap_plan> d_plans; // made when first needed
    demapper d_demapper;

    size_t d_window = 0;
    uint64_t d_origin = 0; // of the rows below
    uint64_t d_next = 0;   // to be pulled
    uint64_t d_end = 0;
    planes d_features;
    std::vector<uint8_t> d_known_bits;  // rows as long as the features', one a label bit
    std::vector<uint8_t> d_known_users; // a mask for each symbol
    std::vector<float> d_padded;
    std::vector<uint8_t> d_decisions;

    // Only for a multilevel code, whose LLRs wait here from d_origin up to d_staged:
    std::optional<multistage> d_multistage;
    std::vector<float> d_staged_llrs;
    uint64_t d_staged = 0;
};

} // namespace gr::noma

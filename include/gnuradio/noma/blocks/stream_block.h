// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/noma/api.h>

#include <atomic>
#include <climits>

namespace gr::noma::blocks {

struct wiring;

/*!
 * What every block here owes a flowgraph, beside its own work.
 *
 * - GNU Radio empties its buffers at each start, and at each unlock(). So each begins a
 *   new stream.
 * - At the start, it compares what it assumes with the blocks before it.
 * - At the end, it gives out what it holds, and names what it must drop.
 * - An exception ends the flowgraph, which would otherwise wait for ever.
 */
class NOMA_API stream_block : public gr::block
{
public:
    //! Says that the inputs end where they will, so that what is left is worth no word.
    void allow_leftovers() { d_allows_leftovers = true; }

    //! What its output is, and what is wrong with its input. Call it once they are wired.
    virtual wiring inspect();

    //! The items with which a call is at its quickest, for each item.
    struct batch {
        int input = 1;
        int output = 1;
    };
    virtual batch best_batch() const { return {}; }

    bool check_topology(int inputs, int outputs) override;
    bool start() override;
    bool stop() override;
    void forecast(int noutput_items, gr_vector_int& required) override;
    int general_work(int noutput_items,
                     gr_vector_int& ninput_items,
                     gr_vector_const_void_star& inputs,
                     gr_vector_void_star& outputs) override;

protected:
    stream_block(const std::string& name,
                 const io_signature::sptr& input,
                 const io_signature::sptr& output);

    //! Forgets the last stream. After an unlock(), its sources go on from where they
    //! were.
    virtual void restart(bool /*was_locked*/) {}
    //! The least items that each input must have for the next step. By default 1.
    virtual void need(gr_vector_int& required);
    //! Whether it can go on without them.
    virtual bool has_work() { return false; }
    //! An input has ended, so what is held must come out as it is.
    virtual void finish() {}
    //! As general_work(). After finish(), no input has any items.
    virtual int transform(int room,
                          const gr_vector_int& counts,
                          const gr_vector_const_void_star& inputs,
                          const gr_vector_void_star& outputs) = 0;

    bool has_finished() const { return d_has_finished; }
    //! Says once if any of these is not 0 or 1.
    void expect_bits(int port, const void* bits, size_t count);

    //! What the constructor of a block says of its ports.
    struct {
        //! The items of a frame that it gathers over several calls, if it does.
        uint64_t gathered_frame = 0;
        //! Inputs from this one on only accompany the others, and may outlast them.
        int first_companion = INT_MAX;
        //! Whether its output is wrong when its input starts at any other item.
        bool is_framed = true;
        //! A cap on an output's buffer that is lower would stall it.
        long least_buffer = 0;
    } d_ports;

private:
    //! Whether a block that is wired to this one, however far away, has this flag set.
    bool has_any(std::atomic<bool> stream_block::*flag);
    void report_restart();
    void report_leftovers(const gr_vector_int& required, int ended);

    std::vector<long> d_caps; // as the user set them
    std::weak_ptr<block_detail> d_last_detail;
    bool d_has_run = false;
    bool d_was_interrupted = false;
    bool d_has_finished = false;
    bool d_allows_leftovers = false;
    size_t d_bits_checked = 0;
    bool d_has_seen_bytes = false;
    std::atomic<bool> d_is_refused = false;
    std::atomic<bool> d_has_cut = false; // it has ended the streams after it, and said so
    std::atomic<bool> d_has_complained = false;
    std::atomic<bool> d_has_reported_restart = false;
};

} // namespace gr::noma::blocks

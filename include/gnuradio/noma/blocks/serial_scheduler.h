// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/noma/api.h>

#include <memory>
#include <vector>

namespace gr::noma::blocks {

/*!
 * Runs a flowgraph of this module's stream blocks once, in turn, on one thread.
 *
 * GNU Radio gives each block a thread. For blocks as quick as these, waking the threads
 * and passing long buffers between cores is a third of the work. Here each block
 * takes a few thousand items that are still in the cache. The blocks cannot tell the two
 * apart, so their output is the same.
 */
class NOMA_API serial_scheduler
{
public:
    struct source {
        size_t block; //!< its place in the list
        int port;
    };
    struct node {
        block_sptr block;
        std::vector<source> inputs; //!< each from an earlier block
    };

    explicit serial_scheduler(const std::vector<node>& nodes);
    ~serial_scheduler();

    //! These three are as a top_block's. If the flowgraph stalls, wait() throws.
    void start();
    void stop();
    void wait();

private:
    class work;
    std::unique_ptr<work> d_work;
};

} // namespace gr::noma::blocks

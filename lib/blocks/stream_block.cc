// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/noma/blocks/stream_block.h>

#include "blocks/stream_end.h"
#include "blocks/wiring.h"

#include <boost/thread/thread_only.hpp>

#include <mutex>
#include <numeric>
#include <thread>

namespace gr::noma::blocks {
namespace {

// GNU Radio's own size of a buffer, unless its configuration names another.
constexpr long usual_buffer_bytes = 1 << 16;

// Every bit is checked at first, and later only so many in a call, which costs nothing.
constexpr size_t bits_checked_whole = 1 << 20;
constexpr size_t bits_checked_later = 64;

// Streams of one length end a moment apart. One that is still open after this is longer.
constexpr int patience_ms = 2000;

// Whether an input has `needed` items or is still open, once it has had time to end.
bool goes_on(const gr::block& block, int port, int needed)
{
    for (int waited = 0; waited < patience_ms; ++waited) {
        if (has_ended(block, port, needed))
            return false;
        if (waiting_at(block, port) >= needed)
            break;
        boost::this_thread::interruption_point();
        std::this_thread::sleep_for(std::chrono::milliseconds(1));
    }
    return true;
}

} // namespace

stream_block::stream_block(const std::string& name,
                           const io_signature::sptr& input,
                           const io_signature::sptr& output)
    : gr::block(name, input, output)
{
    set_tag_propagation_policy(TPP_DONT);
}

wiring stream_block::inspect() { return {}; }

// The last call before the buffers are made.
bool stream_block::check_topology(int /*inputs*/, int outputs)
{
    d_caps.clear();
    for (int port = 0; port < outputs; ++port) {
        const long cap = d_caps.emplace_back(max_output_buffer(port));
        const long least = d_ports.least_buffer;
        if (cap > 0 && cap < least && port == 0)
            d_logger->warn(
                "its buffer must hold {} items, so the cap of {} is raised", least, cap);
        // Under any cap, GNU Radio ignores the least size that a block asks for.
        const long most_if_capped =
            std::max(usual_buffer_bytes /
                         static_cast<long>(output_signature()->sizeof_stream_item(port)),
                     2L * output_multiple());
        if (cap > 0)
            set_max_output_buffer(port,
                                  least > most_if_capped ? -1 : std::max(cap, least));
    }
    return true;
}

bool stream_block::start()
{
    // Some versions leave each buffer's size behind as a cap, which shrinks the next.
    for (size_t port = 0; port < d_caps.size(); ++port)
        set_max_output_buffer(static_cast<int>(port), d_caps[port]);

    if (d_has_run)
        restart(d_last_detail.lock() == detail());
    if (d_was_interrupted && d_ports.is_framed)
        report_restart();
    d_has_run = true;
    d_last_detail = detail();
    d_has_finished = false;
    d_has_cut = false;
    d_bits_checked = 0;

    const wiring found = inspect();
    d_is_refused = found.would_stall;
    d_has_complained = !found.complaint.empty();
    if (found.would_stall)
        d_logger->error("{}. It would stall, so it stops", found.complaint);
    else if (!found.complaint.empty())
        d_logger->warn("{}", found.complaint);
    return true;
}

bool stream_block::stop()
{
    d_was_interrupted = !detail()->done();
    return true;
}

bool stream_block::has_any(std::atomic<bool> stream_block::*flag)
{
    const std::set<gr::block*> blocks = wired_to(*this);
    return std::any_of(blocks.begin(), blocks.end(), [&](gr::block* other) {
        const auto* ours = dynamic_cast<stream_block*>(other);
        return ours != nullptr && ours->*flag;
    });
}

void stream_block::report_restart()
{
    // Our own blocks begin anew together, so they stay in step.
    for (int port = 0; port < detail()->ninputs(); ++port)
        if (facts_at(*this, port).is_ours)
            return;
    static std::mutex one_at_a_time;
    const std::lock_guard lock(one_at_a_time);
    if (has_any(&stream_block::d_has_reported_restart))
        return;
    d_has_reported_restart = true;
    d_logger->warn(
        "the flowgraph was restarted in mid-stream, and GNU Radio discarded what its "
        "buffers held. Frames now count from the next item, so a source that does not "
        "begin again has lost items, and may be out of step with its frames");
}

void stream_block::report_leftovers(const gr_vector_int& required, int ended)
{
    const int streams =
        std::min(static_cast<int>(required.size()), d_ports.first_companion);
    const auto is_explained = [&] {
        // A buffer also counts as ended once any one of its readers has left.
        return !writer_of(*this, ended)->detail()->done() ||
               has_any(&stream_block::d_is_refused) ||
               has_any(&stream_block::d_has_cut) ||
               has_any(&stream_block::d_has_complained);
    };
    for (int port = 0; port < streams; ++port) {
        if (!goes_on(*this, port, std::max(1, required[port])) || is_explained())
            continue;
        d_has_cut = true;
        d_logger->warn(
            "input {} ended before input {}, so the rest of that is dropped. {}",
            ended,
            port,
            ended == d_ports.first_companion
                ? "The channel state needs a matrix for each hold"
                : "Pad the shorter one");
        return;
    }
    for (int port = 0; port < streams; ++port) {
        const uint64_t frame = d_ports.gathered_frame;
        const uint64_t waiting = waiting_at(*this, port);
        const uint64_t part =
            frame != 0 ? (nitems_read(port) + waiting) % frame : waiting;
        if (part == 0 || is_explained())
            continue;
        d_logger->warn("input {} ended with part of a frame, {} items of {}, which is "
                       "dropped. Pad it to whole frames",
                       port,
                       part,
                       frame != 0 ? frame : static_cast<uint64_t>(required[port]));
        return;
    }
}

void stream_block::expect_bits(int port, const void* bits, size_t count)
{
    if (d_bits_checked >= bits_checked_whole)
        count = std::min(count, bits_checked_later);
    d_bits_checked += count;
    const auto* first = static_cast<const uint8_t*>(bits);
    const uint8_t all =
        std::accumulate(first, first + count, uint8_t{ 0 }, std::bit_or<uint8_t>());
    if (all <= 1 || std::exchange(d_has_seen_bytes, true))
        return;
    d_logger->warn(
        "input {} has packed bytes, and only the lowest bit of each is used. It needs "
        "one bit to a byte: put Unpack K Bits before it, with K = 8",
        port);
}

void stream_block::need(gr_vector_int& required)
{
    std::fill(required.begin(), required.end(), 1);
}

// The scheduler ends a block whose input has, if it asks for more. It sees the end no
// sooner than this does, so nothing is left behind.
void stream_block::forecast(int /*noutput_items*/, gr_vector_int& required)
{
    need(required);
    for (int port = 0; port < static_cast<int>(required.size()); ++port) {
        if (d_has_finished || d_is_refused || !has_ended(*this, port, required[port]))
            continue;
        d_has_finished = true;
        finish();
        if (!d_allows_leftovers)
            report_leftovers(required, port);
    }
    if (d_has_finished || d_is_refused || has_work())
        std::fill(required.begin(), required.end(), 0);
}

int stream_block::general_work(int noutput_items,
                               gr_vector_int& ninput_items,
                               gr_vector_const_void_star& inputs,
                               gr_vector_void_star& outputs)
try {
    if (d_is_refused || (d_has_finished && !has_work()))
        return WORK_DONE;
    if (d_has_finished)
        std::fill(ninput_items.begin(), ninput_items.end(), 0);
    return transform(noutput_items, ninput_items, inputs, outputs);
} catch (const std::exception& error) {
    d_is_refused = true;
    d_logger->error("{}", error.what());
    return WORK_DONE;
}

} // namespace gr::noma::blocks

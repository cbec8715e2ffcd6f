// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block_detail.h>
#include <gnuradio/noma/blocks/stream_block.h>

#include "blocks/serial_wire.h"

namespace gr::noma::blocks {

inline stream_block::batch batch_of(const block_sptr& block)
{
    const auto* ours = dynamic_cast<const stream_block*>(block.get());
    return ours != nullptr ? ours->best_batch() : stream_block::batch{};
}

//! A block in a serial_scheduler, and its ends of the wires.
class station
{
public:
    explicit station(block_sptr own) : block(std::move(own)), d_batch(batch_of(block)) {}

    void start()
    {
        for (size_t port = 0; port < inputs.size(); ++port)
            d_readers.push_back(block->detail()->input(port).get());
        d_counts.resize(inputs.size());
        d_required.resize(inputs.size());
        d_from.resize(inputs.size());
        d_to.resize(outputs.size());
        block->start();
    }

    bool is_done() const { return d_is_done; }

    //! Calls the block if it can work, and returns whether anything changed. If it
    //! `is_choosy`, only a full call will do.
    bool step(bool is_choosy)
    {
        if (is_done())
            return false;
        const auto has_lost_a_reader = [](const serial_wire* wire) {
            return wire->counter()->done();
        };
        if (std::any_of(outputs.begin(), outputs.end(), has_lost_a_reader))
            return end();
        const int room = room_for_output(is_choosy);
        if (room == 0)
            return false;

        if (is_choosy && is_starved())
            return false;

        block->forecast(room, d_required);
        bool is_short = false;
        for (size_t port = 0; port < inputs.size(); ++port) {
            buffer_reader& reader = *d_readers[port];
            d_counts[port] = reader.items_available();
            if (reader.done() && d_counts[port] < d_required[port])
                return end();
            const int wanted = is_choosy && !reader.done() && d_required[port] != 0
                                   ? std::max(d_required[port], d_batch.input)
                                   : d_required[port];
            is_short = is_short || d_counts[port] < wanted;
        }
        return !is_short && call(room);
    }

    block_sptr block;
    std::vector<serial_wire*> inputs;
    std::vector<serial_wire*> outputs;

private:
    int room_for_output(bool is_choosy) const
    {
        size_t room = INT_MAX;
        for (const serial_wire* wire : outputs) {
            const size_t own = wire->room();
            if (is_choosy && 2 * own < wire->capacity())
                return 0;
            room = std::min(room, own);
        }
        return static_cast<int>(room - room % block->output_multiple());
    }

    bool is_starved() const
    {
        const auto is_empty = [](buffer_reader* reader) {
            return reader->items_available() == 0 && !reader->done();
        };
        return !d_readers.empty() &&
               std::all_of(d_readers.begin(), d_readers.end(), is_empty);
    }

    uint64_t items_moved() const
    {
        uint64_t total = 0;
        for (buffer_reader* reader : d_readers)
            total += reader->nitems_read();
        for (const serial_wire* wire : outputs)
            total += wire->counter()->nitems_written();
        return total;
    }

    bool call(int room)
    {
        for (size_t port = 0; port < inputs.size(); ++port)
            d_from[port] = inputs[port]->next_for(*d_readers[port]);
        for (size_t port = 0; port < outputs.size(); ++port)
            d_to[port] = outputs[port]->make_room();
        const uint64_t before = items_moved();
        const int made = block->general_work(room, d_counts, d_from, d_to);
        if (made == gr::block::WORK_DONE)
            return end();
        if (made != gr::block::WORK_CALLED_PRODUCE)
            block->detail()->produce_each(made);
        return items_moved() != before;
    }

    bool end()
    {
        d_is_done = true;
        block->detail()->set_done(true);
        return true;
    }

    stream_block::batch d_batch;
    bool d_is_done = false;
    std::vector<buffer_reader*> d_readers;
    gr_vector_int d_counts;
    gr_vector_int d_required;
    gr_vector_const_void_star d_from;
    gr_vector_void_star d_to;
};

} // namespace gr::noma::blocks

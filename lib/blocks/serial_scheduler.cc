// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/noma/blocks/serial_scheduler.h>

#include "blocks/serial_station.h"
#include "support/require.h"

#include <boost/thread/thread_only.hpp>

#include <deque>

namespace gr::noma::blocks {
namespace {

// The bytes that one block writes in a call, over all its ports. Fewer need more calls,
// and more fall out of the second-level cache; the link rows of `gr-noma bench` set it.
constexpr size_t bytes_a_call = 1 << 16;
constexpr size_t least_items = 1 << 11;
constexpr size_t most_bytes_of_a_row = 1 << 21;
// More than GNU Radio would give a buffer, so that whatever runs there runs here.
constexpr size_t items_of_a_grown_row = 1 << 21;

} // namespace

class serial_scheduler::work
{
public:
    explicit work(const std::vector<node>& nodes)
    {
        // For each block's outputs, the most items that any reader would like at once.
        std::vector<std::vector<int>> wishes(nodes.size());
        for (size_t place = 0; place < nodes.size(); ++place)
            for (const source& from : nodes[place].inputs) {
                require(from.block < place && from.port >= 0,
                        "a block must come after those that it reads");
                std::vector<int>& ports = wishes[from.block];
                ports.resize(std::max<size_t>(ports.size(), from.port + 1));
                ports[from.port] =
                    std::max(ports[from.port], batch_of(nodes[place].block).input);
            }
        for (size_t place = 0; place < nodes.size(); ++place)
            add(nodes[place], wishes[place]);
    }

    void start()
    {
        for (station& each : d_stations)
            each.start();
        d_thread = boost::thread([this] {
            try {
                run();
            } catch (const boost::thread_interrupted&) { // by stop()
            } catch (const std::exception&) {
                d_error = std::current_exception();
            }
            for (station& each : d_stations)
                each.block->stop();
        });
    }

    void stop() { d_thread.interrupt(); }

    std::exception_ptr join()
    {
        const boost::this_thread::disable_interruption until_joined;
        if (d_thread.joinable())
            d_thread.join();
        return d_error;
    }

private:
    void add(const node& next, const std::vector<int>& wishes)
    {
        const block_sptr& block = present("block", next.block);
        const auto inputs = static_cast<int>(next.inputs.size());
        const auto outputs = static_cast<int>(wishes.size());
        const auto fits = [](const io_signature::sptr& ports, int count) {
            return count >= ports->min_streams() && count <= ports->max_streams();
        };
        require(fits(block->input_signature(), inputs) &&
                    fits(block->output_signature(), outputs) &&
                    std::count(wishes.begin(), wishes.end(), 0) == 0 &&
                    block->check_topology(inputs, outputs),
                block->name(),
                " has a port that is not connected");

        station& added = d_stations.emplace_back(block);
        const block_detail_sptr detail = make_block_detail(inputs, outputs);
        for (const source& from : next.inputs) {
            serial_wire* wire = d_stations[from.block].outputs[from.port];
            detail->set_input(added.inputs.size(),
                              buffer_add_reader(wire->counter(), 0, block));
            added.inputs.push_back(wire);
        }
        for (int port = 0; port < outputs; ++port) {
            added.outputs.push_back(&add_wire(block, port, outputs, wishes[port]));
            detail->set_output(port, added.outputs.back()->counter());
        }
        block->set_detail(detail);
    }

    serial_wire& add_wire(const block_sptr& writer, int port, int ports, size_t wish)
    {
        const io_signature::sptr signature = writer->output_signature();
        const size_t item_size = signature->sizeof_stream_item(port);
        const size_t first_size = signature->sizeof_stream_item(0);
        size_t usual = std::max(bytes_a_call / first_size / ports, least_items);
        usual = std::min(usual, div_up(most_bytes_of_a_row, item_size));
        usual = std::max<size_t>({ usual, 2 * wish, 2UL * batch_of(writer).output });
        const size_t most = std::max<size_t>(
            { usual, items_of_a_grown_row, 4UL * writer->output_multiple() });
        return d_wires.emplace_back(writer, item_size, usual, most);
    }

    bool go_round(bool is_choosy)
    {
        bool has_changed = false;
        for (station& each : d_stations)
            has_changed = each.step(is_choosy) || has_changed;
        return has_changed;
    }

    // Where two branches meet, one may have to hold what the other delays.
    bool grow_full_wires()
    {
        bool has_grown = false;
        for (const station& each : d_stations)
            for (serial_wire* wire : each.outputs)
                if (wire->room() < static_cast<size_t>(each.block->output_multiple()))
                    has_grown = wire->grow() || has_grown;
        return has_grown;
    }

    void run()
    {
        const auto is_done = [](const station& each) { return each.is_done(); };
        while (!std::all_of(d_stations.begin(), d_stations.end(), is_done)) {
            boost::this_thread::interruption_point();
            if (!go_round(true) && !go_round(false) && !grow_full_wires())
                throw std::runtime_error("the flowgraph has stalled");
        }
    }

    std::deque<serial_wire> d_wires;
    std::vector<station> d_stations;
    boost::thread d_thread;
    std::exception_ptr d_error;
};

serial_scheduler::serial_scheduler(const std::vector<node>& nodes)
    : d_work(std::make_unique<work>(nodes))
{
}

serial_scheduler::~serial_scheduler()
{
    try {
        d_work->stop();
        d_work->join();
    } catch (...) {
        // Only a thread that joins itself fails so, and it still uses the blocks.
        std::terminate();
    }
}

void serial_scheduler::start() { d_work->start(); }
void serial_scheduler::stop() { d_work->stop(); }

void serial_scheduler::wait()
{
    if (const std::exception_ptr error = d_work->join())
        std::rethrow_exception(error);
}

} // namespace gr::noma::blocks

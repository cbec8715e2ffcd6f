// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/noma/blocks/multipath_channel.h>

#include "blocks/ports.h"
#include "blocks/wiring.h"

namespace gr::noma::blocks {
namespace {

io_signature::sptr outputs_of(const multipath_options& options)
{
    const int rx =
        in_range("rx_antennas", options.flat.rx_antennas, 1, constellation::max_antennas);
    return options.grid ? antennas_and_state(rx, options.flat.tx_antennas, true)
                        : streams_of<sample>(rx);
}

} // namespace

multipath_channel::multipath_channel(const multipath_options& options)
    : stream_block(
          "multipath_channel",
          streams_of<sample>(in_range(
              "tx_antennas", options.flat.tx_antennas, 1, constellation::max_antennas)),
          outputs_of(options)),
      d_channel(options),
      d_rx(options.flat.rx_antennas)
{
    d_ports.is_framed = false;
    ask_for_buffers(*this, buffer_items);
    if (options.grid) {
        // A symbol's state comes only after its last sample.
        d_ports.least_buffer = 2 * static_cast<long>(options.grid->symbol_samples());
        set_min_output_buffer(d_rx,
                              std::max(d_ports.least_buffer,
                                       buffer_matrices(d_rx, options.flat.tx_antennas)));
    }
}

wiring multipath_channel::inspect()
{
    wiring found;
    found.output = facts_of_antennas(*this);
    const std::optional<ofdm::grid>& grid = d_channel.options().grid;
    const ofdm::layout::sptr& sent = found.output.ofdm_frame;
    if (grid && sent && !(*grid == sent->grid))
        found.complain("its grid differs from the OFDM modulator's. Give both the same");
    found.output.is_faded = true;
    found.output.hold = 0;
    found.output.true_grid = grid;
    return found;
}

void multipath_channel::restart(bool /*was_locked*/)
{
    const std::lock_guard lock(d_mutex);
    d_channel.restart();
    d_tagged_noise_power = -1;
}

void multipath_channel::set_snr_db(double snr_db)
{
    const std::lock_guard lock(d_mutex);
    d_channel.set_snr_db(snr_db);
}

void multipath_channel::set_doppler(double doppler)
{
    const std::lock_guard lock(d_mutex);
    d_channel.set_doppler(doppler);
}

double multipath_channel::interference()
{
    const std::lock_guard lock(d_mutex);
    return d_channel.interference();
}

bool multipath_channel::has_work()
{
    return d_channel.states_ready() != 0 || (has_finished() && d_channel.held() != 0);
}

void multipath_channel::pass_tags(size_t inputs, int count)
{
    const double noise_power = d_channel.noise_power() + d_channel.interference();
    for (int r = 0; r < d_rx && d_tagged_noise_power != noise_power; ++r)
        add_item_tag(
            r, nitems_written(r), noise_power_key(), pmt::from_double(noise_power));
    d_tagged_noise_power = noise_power;
    for (unsigned port = 0; port < inputs; ++port) {
        get_tags_in_window(d_tags, port, 0, count);
        for (const tag_t& tag : d_tags)
            for (int r = 0; r < d_rx && !pmt::eq(tag.key, noise_power_key()); ++r)
                add_item_tag(r, tag);
    }
}

int multipath_channel::transform(int room,
                                 const gr_vector_int& counts,
                                 const gr_vector_const_void_star& inputs,
                                 const gr_vector_void_star& outputs)
{
    const std::lock_guard lock(d_mutex);
    size_t written = 0;
    if (d_channel.states_ready() == 0) {
        const int count = std::min(room, *std::min_element(counts.begin(), counts.end()));
        const auto antennas = typed<sample>(outputs, d_rx);
        pass_tags(inputs.size(), count);
        written =
            has_finished()
                ? d_channel.flush(antennas.data(), room)
                : d_channel.process(typed<const sample>(inputs, inputs.size()).data(),
                                    count,
                                    antennas.data());
        consume_each(count);
    }
    if (static_cast<int>(outputs.size()) > d_rx) {
        const size_t states = std::min<size_t>(room, d_channel.states_ready());
        d_channel.take_states(static_cast<sample*>(outputs[d_rx]), states);
        produce(d_rx, static_cast<int>(states));
    } else {
        d_channel.take_states(nullptr, d_channel.states_ready());
    }
    for (int r = 0; r < d_rx; ++r)
        produce(r, static_cast<int>(written));
    return WORK_CALLED_PRODUCE;
}

} // namespace gr::noma::blocks

// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/noma/blocks/mimo_channel.h>

#include "blocks/ports.h"
#include "blocks/wiring.h"

namespace gr::noma::blocks {

mimo_channel::mimo_channel(const channel_options& options)
    : stream_block(
          "mimo_channel",
          streams_of<sample>(in_range(
              "tx_antennas", options.tx_antennas, 1, constellation::max_antennas)),
          antennas_and_state(options.rx_antennas, options.tx_antennas, true)),
      d_channel(options)
{
    d_ports.is_framed = false;
    ask_for_buffers(*this, buffer_items);
    set_min_output_buffer(options.rx_antennas,
                          buffer_matrices(options.rx_antennas, options.tx_antennas));
}

wiring mimo_channel::inspect()
{
    wiring found;
    found.output = facts_of_antennas(*this);
    const std::lock_guard lock(d_mutex);
    const channel_options& law = d_channel.options();
    const bool is_plain = std::isinf(law.k_factor) && law.line_of_sight_doppler == 0 &&
                          std::all_of(law.line_of_sight.begin(),
                                      law.line_of_sight.end(),
                                      [](sample gain) { return gain == sample(1); });
    const bool has_gains = std::any_of(law.tx_gains_db.begin(),
                                       law.tx_gains_db.end(),
                                       [](double gain_db) { return gain_db != 0; });
    found.output.is_faded = found.output.is_faded || !is_plain || has_gains ||
                            law.law != "rician" || !law.matrices.empty();
    found.output.hold = law.hold;
    return found;
}

bool mimo_channel::start()
{
    stream_block::start();
    const stream_facts sent = facts_of_antennas(*this);
    const std::lock_guard lock(d_mutex);
    if ((sent.bursts || sent.pilots || sent.ofdm_frame) && d_channel.keep_steady())
        d_logger->info(
            "no receiver of this signal could follow a new fade for each sample, "
            "so it does not fade. For fading, give it a Doppler or a longer hold");
    return true;
}

void mimo_channel::restart(bool /*was_locked*/)
{
    const std::lock_guard lock(d_mutex);
    d_channel.restart();
    d_tagged_noise_power = -1;
}

void mimo_channel::set_snr_db(double snr_db)
{
    const std::lock_guard lock(d_mutex);
    d_channel.set_snr_db(snr_db);
}

void mimo_channel::set_k_factor(double k_factor)
{
    const std::lock_guard lock(d_mutex);
    d_channel.set_k_factor(k_factor);
}

void mimo_channel::set_doppler(double doppler)
{
    const std::lock_guard lock(d_mutex);
    d_channel.set_doppler(doppler);
}

int mimo_channel::transform(int room,
                            const gr_vector_int& counts,
                            const gr_vector_const_void_star& inputs,
                            const gr_vector_void_star& outputs)
{
    const std::lock_guard lock(d_mutex);
    const int rx = d_channel.options().rx_antennas;
    const int count = std::min(room, *std::min_element(counts.begin(), counts.end()));
    const bool has_state = static_cast<int>(outputs.size()) > rx;

    for (int r = 0; r < rx && d_tagged_noise_power != d_channel.noise_power(); ++r)
        add_item_tag(r,
                     nitems_written(r),
                     noise_power_key(),
                     pmt::from_double(d_channel.noise_power()));
    d_tagged_noise_power = d_channel.noise_power();
    for (unsigned port = 0; port < inputs.size(); ++port) {
        get_tags_in_window(d_tags, port, 0, count);
        for (const tag_t& tag : d_tags)
            for (int r = 0; r < rx && !pmt::eq(tag.key, noise_power_key()); ++r)
                add_item_tag(r, tag);
    }

    const uint64_t hold = d_channel.options().hold;
    const uint64_t holds = holds_in(d_channel.position(), hold);
    d_channel.process(typed<const sample>(inputs, inputs.size()).data(),
                      count,
                      typed<sample>(outputs, rx).data(),
                      has_state ? static_cast<sample*>(outputs[rx]) : nullptr);
    consume_each(count);
    if (has_state)
        produce(rx, static_cast<int>(holds_in(d_channel.position(), hold) - holds));
    for (int r = 0; r < rx; ++r)
        produce(r, count);
    return WORK_CALLED_PRODUCE;
}

} // namespace gr::noma::blocks

// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/noma/blocks/estimation.h>

#include "blocks/ports.h"
#include "blocks/stream_end.h"

namespace gr::noma::blocks {

pilot_inserter::pilot_inserter(int tx_antennas, int pilots, int interval)
    : gr::block("pilot_inserter",
                streams_of<sample>(
                    in_range("tx_antennas", tx_antennas, 1, constellation::max_antennas)),
                streams_of<sample>(in_range(
                    "tx_antennas", tx_antennas, 1, constellation::max_antennas))),
      d_layout(tx_antennas, pilots, interval)
{
    set_tag_propagation_policy(TPP_DONT);
    ask_for_buffers(*this, buffer_items);
}

void pilot_inserter::forecast(int /*noutput_items*/, gr_vector_int& required)
{
    std::fill(required.begin(), required.end(), 1);
}

int pilot_inserter::general_work(int noutput_items,
                                 gr_vector_int& ninput_items,
                                 gr_vector_const_void_star& inputs,
                                 gr_vector_void_star& outputs)
{
    const auto [tx, pilots, interval] = d_layout;
    const size_t available = *std::min_element(ninput_items.begin(), ninput_items.end());
    const size_t room = noutput_items;
    size_t read = 0;
    size_t written = 0;
    while (written < room && read < available) {
        const bool is_pilot = d_phase < pilots;
        const size_t count =
            std::min(room - written,
                     is_pilot ? pilots - d_phase
                              : std::min(available - read, pilots + interval - d_phase));
        for (size_t a = 0; a < tx; ++a) {
            sample* to = static_cast<sample*>(outputs[a]) + written;
            if (!is_pilot)
                std::copy_n(static_cast<const sample*>(inputs[a]) + read, count, to);
            for (size_t i = 0; is_pilot && i < count; ++i)
                to[i] = (d_phase + i) % tx == a ? 1 : 0;
        }
        read += is_pilot ? 0 : count;
        written += count;
        d_phase = (d_phase + count) % (pilots + interval);
    }
    for (unsigned a = 0; a < tx; ++a) {
        get_tags_in_window(d_tags, a, 0, read);
        for (tag_t& tag : d_tags) {
            tag.offset += (tag.offset / interval + 1) * pilots;
            add_item_tag(a, tag);
        }
    }
    consume_each(static_cast<int>(read));
    return static_cast<int>(written);
}

channel_estimator::channel_estimator(const constellation::sptr& points,
                                     const estimator_options& options)
    : gr::block("channel_estimator",
                streams_of<sample>(in_range(
                    "rx_antennas", options.rx_antennas, 1, constellation::max_antennas)),
                antennas_and_state(options.rx_antennas,
                                   present("constellation", points)->tx_antennas(),
                                   false)),
      d_estimator(points, options),
      d_held(options.rx_antennas, std::vector<sample>(options.pilots + options.interval))
{
    set_tag_propagation_policy(TPP_DONT);
    ask_for_buffers(*this, buffer_items);
    set_min_output_buffer(options.rx_antennas,
                          buffer_matrices(options.rx_antennas, points->tx_antennas()));
}

void channel_estimator::set_noise_power(double noise_power)
{
    const std::lock_guard lock(d_mutex);
    d_estimator.set_noise_power(noise_power);
}

bool channel_estimator::is_cut_short() const
{
    for (int port = 0;
         port < static_cast<int>(d_held.size()) && d_filled > d_estimator.layout().pilots;
         ++port)
        if (has_ended(*this, port))
            return true;
    return false;
}

void channel_estimator::forecast(int /*noutput_items*/, gr_vector_int& required)
{
    const bool has_output = d_sent != 0 || d_filled == d_held[0].size() || is_cut_short();
    std::fill(required.begin(), required.end(), has_output ? 0 : 1);
}

void channel_estimator::take(const gr_vector_const_void_star& inputs,
                             size_t first,
                             size_t count)
{
    const pilot_layout& layout = d_estimator.layout();
    get_tags_in_window(d_tags, 0, first, first + count);
    for (tag_t& tag : d_tags) {
        if (is_noise_power(tag))
            d_estimator.set_noise_power(pmt::to_double(tag.value));
        const size_t phase = d_filled + (tag.offset - nitems_read(0) - first);
        tag.offset = d_intervals * layout.interval + std::max(phase, layout.pilots) -
                     layout.pilots;
        add_item_tag(0, tag);
    }
    for (size_t r = 0; r < d_held.size(); ++r)
        std::copy_n(static_cast<const sample*>(inputs[r]) + first,
                    count,
                    d_held[r].data() + d_filled);
    d_filled += count;
}

int channel_estimator::general_work(int noutput_items,
                                    gr_vector_int& ninput_items,
                                    gr_vector_const_void_star& inputs,
                                    gr_vector_void_star& outputs)
{
    const std::lock_guard lock(d_mutex);
    const size_t rx = d_held.size();
    const pilot_layout& layout = d_estimator.layout();
    const size_t available = *std::min_element(ninput_items.begin(), ninput_items.end());
    size_t read = 0;
    size_t written = 0;
    size_t states = 0;
    while (written < static_cast<size_t>(noutput_items)) {
        if (d_sent == 0) {
            const size_t count = std::min(available - read, d_held[0].size() - d_filled);
            take(inputs, read, count);
            read += count;
            if (d_filled < d_held[0].size() && !is_cut_short())
                break;
            std::array<const sample*, constellation::max_antennas> rows{};
            std::transform(d_held.begin(),
                           d_held.end(),
                           rows.begin(),
                           [](const auto& row) { return row.data(); });
            d_estimator.estimate(rows.data(),
                                 d_filled - layout.pilots,
                                 static_cast<sample*>(outputs[rx]) +
                                     states++ * rx * layout.tx_antennas);
            d_sent = layout.pilots;
            ++d_intervals;
        }
        const size_t count = std::min(noutput_items - written, d_filled - d_sent);
        for (size_t r = 0; r < rx; ++r)
            std::copy_n(d_held[r].data() + d_sent,
                        count,
                        static_cast<sample*>(outputs[r]) + written);
        written += count;
        d_sent += count;
        if (d_sent == d_filled)
            d_sent = d_filled = 0;
    }
    consume_each(static_cast<int>(read));
    produce(static_cast<int>(rx), static_cast<int>(states));
    for (size_t r = 0; r < rx; ++r)
        produce(static_cast<int>(r), static_cast<int>(written));
    return WORK_CALLED_PRODUCE;
}

} // namespace gr::noma::blocks

// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/noma/blocks/estimation.h>

#include "blocks/ports.h"
#include "blocks/wiring.h"

namespace gr::noma::blocks {

pilot_inserter::pilot_inserter(int tx_antennas, int pilots, int interval)
    : stream_block("pilot_inserter",
                   streams_of<sample>(in_range(
                       "tx_antennas", tx_antennas, 1, constellation::max_antennas)),
                   streams_of<sample>(in_range(
                       "tx_antennas", tx_antennas, 1, constellation::max_antennas))),
      d_layout(tx_antennas, pilots, interval)
{
    d_ports.is_framed = false;
    ask_for_buffers(*this, buffer_items);
}

wiring pilot_inserter::inspect()
{
    wiring found;
    found.output = facts_of_antennas(*this);
    found.output.pilots = d_layout;
    return found;
}

void pilot_inserter::restart(bool /*was_locked*/) { d_phase = 0; }

int pilot_inserter::transform(int room,
                              const gr_vector_int& counts,
                              const gr_vector_const_void_star& inputs,
                              const gr_vector_void_star& outputs)
{
    const auto [tx, pilots, interval] = d_layout;
    const size_t available = *std::min_element(counts.begin(), counts.end());
    const size_t space = room;
    size_t read = 0;
    size_t written = 0;
    while (written < space && read < available) {
        const bool is_pilot = d_phase < pilots;
        const size_t count =
            std::min(space - written,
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
    : stream_block(
          "channel_estimator",
          streams_of<sample>(in_range(
              "rx_antennas", options.rx_antennas, 1, constellation::max_antennas)),
          antennas_and_state(options.rx_antennas,
                             present("constellation", points)->tx_antennas(),
                             false)),
      d_estimator(points, options),
      d_points(points),
      d_noise_power(options.noise_power),
      d_held(options.rx_antennas, std::vector<sample>(options.pilots + options.interval))
{
    ask_for_buffers(*this, buffer_items);
    set_min_output_buffer(options.rx_antennas,
                          buffer_matrices(options.rx_antennas, points->tx_antennas()));
}

void channel_estimator::set_noise_power(double noise_power)
{
    const std::lock_guard lock(d_mutex);
    d_estimator.set_noise_power(noise_power);
    d_noise_power = noise_power;
}

wiring channel_estimator::inspect()
{
    wiring found;
    found.output = facts_at(*this, 0);
    const pilot_layout& own = d_estimator.layout();
    const std::optional<pilot_layout> sent = std::exchange(found.output.pilots, {});
    if (sent && (sent->pilots != own.pilots || sent->interval != own.interval))
        found.complain(fmt::format("it expects {} pilots for each {} symbols, but {} are "
                                   "sent for each {}. Give the pilot inserter the same",
                                   own.pilots,
                                   own.interval,
                                   sent->pilots,
                                   sent->interval));
    if (!sent && found.output.points)
        found.complain("its input has no pilots. Put a pilot inserter after the mapper");
    check_points(found, *d_points, found.output.points);
    found.output.hold = own.interval;
    return found;
}

void channel_estimator::restart(bool was_locked)
{
    const std::lock_guard lock(d_mutex);
    d_estimator.restart();
    if (!was_locked)
        d_estimator.set_noise_power(d_noise_power);
    d_filled = d_sent = d_intervals = 0;
}

// The stream's end cuts the last interval short.
bool channel_estimator::has_work()
{
    return d_sent != 0 || d_filled == d_held[0].size() ||
           (has_finished() && d_filled > d_estimator.layout().pilots);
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

int channel_estimator::transform(int room,
                                 const gr_vector_int& counts,
                                 const gr_vector_const_void_star& inputs,
                                 const gr_vector_void_star& outputs)
{
    const std::lock_guard lock(d_mutex);
    const size_t rx = d_held.size();
    const pilot_layout& layout = d_estimator.layout();
    const size_t available = *std::min_element(counts.begin(), counts.end());
    size_t read = 0;
    size_t written = 0;
    size_t states = 0;
    while (written < static_cast<size_t>(room)) {
        if (d_sent == 0) {
            const size_t count = std::min(available - read, d_held[0].size() - d_filled);
            take(inputs, read, count);
            read += count;
            if (!has_work())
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
        const size_t count = std::min(room - written, d_filled - d_sent);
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

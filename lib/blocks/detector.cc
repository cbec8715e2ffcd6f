// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/noma/blocks/detector.h>

#include "blocks/ports.h"
#include "blocks/stream_end.h"
#include "detection/matched_filter.h"

namespace gr::noma::blocks {

detector::detector(const constellation::sptr& points, const detector_options& options)
    : gr::block("detector",
                antennas_and_state(options.rx_antennas,
                                   present("constellation", points)->tx_antennas(),
                                   true),
                streams_of<float>(1)),
      d_detector(points, options),
      d_rx(options.rx_antennas),
      d_links(d_rx * points->tx_antennas()),
      d_hold(options.hold)
{
    set_tag_propagation_policy(TPP_DONT);
    ask_for_buffers(*this, 2L * buffer_items);
    d_spill.reserve(constellation::max_table_bits);
}

void detector::set_constellation(constellation::sptr points)
{
    const std::lock_guard lock(d_mutex);
    d_detector.set_constellation(std::move(points));
}

void detector::set_noise_power(double noise_power)
{
    const std::lock_guard lock(d_mutex);
    d_detector.set_noise_power(noise_power);
}

void detector::forecast(int /*noutput_items*/, gr_vector_int& required)
{
    const std::lock_guard lock(d_mutex);
    antenna_inputs::forecast(required, d_rx, d_hold, d_position, 1);
    for (int port = 0;
         port < static_cast<int>(required.size()) && d_detector.is_holding();
         ++port)
        if (has_ended(*this, port, required[port]))
            d_detector.flush();
    // The scheduler ends a block whose input has, if it asks for more. It sees the end no
    // sooner than the loop above does, so nothing is left behind.
    if (d_detector.ready() != 0 || !d_spill.empty())
        std::fill(required.begin(), required.end(), 0);
}

size_t detector::pull(float* llrs, size_t limit)
{
    size_t count = d_spill.empty() ? d_detector.pull(llrs, limit) : 0;
    if (count == 0 && d_spill.empty()) {
        d_spill.resize(d_detector.frames().bits_per_symbol);
        d_spill.resize(d_detector.pull(d_spill.data(), d_spill.size()));
    }
    for (; count < limit && !d_spill.empty(); d_spill.erase(d_spill.begin()))
        llrs[count++] = d_spill.front();
    return count;
}

int detector::general_work(int noutput_items,
                           gr_vector_int& ninput_items,
                           gr_vector_const_void_star& inputs,
                           gr_vector_void_star& outputs)
{
    const std::lock_guard lock(d_mutex);
    auto* llrs = static_cast<float*>(outputs[0]);
    const size_t limit = noutput_items;
    antenna_inputs in(ninput_items, inputs, d_rx, d_links, d_hold, d_position);
    const uint64_t to_position = d_position - nitems_read(0);
    get_tags_in_window(d_tags, 0, 0, in.left());
    auto tag = d_tags.begin();

    size_t written = pull(llrs, limit);
    while (written < limit && in.left() != 0 && d_detector.room() != 0) {
        size_t count = std::min(in.left(), d_detector.room());
        for (; tag != d_tags.end() && tag->offset + to_position < in.position() + count;
             ++tag) {
            const uint64_t symbol = tag->offset + to_position;
            if (is_noise_power(*tag) && symbol != in.position()) {
                count = symbol - in.position();
                break;
            }
            if (is_noise_power(*tag))
                d_detector.set_noise_power(pmt::to_double(tag->value));
            else
                add_item_tag(0,
                             d_detector.frames().bits_in(symbol),
                             tag->key,
                             tag->value,
                             tag->srcid);
        }
        d_detector.push(in.samples(), in.states(), count);
        in.advance(count);
        written += pull(llrs + written, limit - written);
    }
    d_position = in.position();
    in.consume(*this);
    return static_cast<int>(written);
}

constexpr size_t combiner_chunk = 1024;

combiner::combiner(int rx_antennas, int64_t hold)
    : gr::block(
          "combiner", antennas_and_state(rx_antennas, 1, false), streams_of<sample>(1)),
      d_features(std::make_shared<planes>(3, combiner_chunk)),
      d_rx(rx_antennas),
      d_hold(hold)
{
    detector_options options;
    options.rx_antennas = rx_antennas;
    options.hold = hold;
    d_filter = std::make_shared<matched_filter>(1, false, options);
    set_tag_propagation_policy(TPP_DONT);
}

void combiner::forecast(int /*noutput_items*/, gr_vector_int& required)
{
    antenna_inputs::forecast(required, d_rx, d_hold, d_position, 1);
}

int combiner::general_work(int noutput_items,
                           gr_vector_int& ninput_items,
                           gr_vector_const_void_star& inputs,
                           gr_vector_void_star& outputs)
{
    auto* symbols = static_cast<sample*>(outputs[0]);
    planes& features = *d_features;
    antenna_inputs in(ninput_items, inputs, d_rx, d_rx, d_hold, d_position);
    const size_t total = std::min<size_t>(noutput_items, in.left());
    for (size_t done = 0; done < total; done += combiner_chunk) {
        const size_t count = std::min(combiner_chunk, total - done);
        d_filter->process(in.samples(), in.states(), count, features, 0);
        in.advance(count);
        for (size_t i = 0; i < count; ++i)
            symbols[done + i] =
                sample(features[0][i], features[1][i]) / (2 * features[2][i] + 1e-30F);
    }
    get_tags_in_window(d_tags, 0, 0, total);
    for (const tag_t& tag : d_tags)
        if (!is_noise_power(tag))
            add_item_tag(0, tag);
    d_position = in.position();
    in.consume(*this);
    return static_cast<int>(total);
}

} // namespace gr::noma::blocks

// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/noma/blocks/burst.h>

#include "blocks/ports.h"
#include "blocks/stream_end.h"

namespace gr::noma::blocks {
namespace {

const pmt::pmt_t& sequence_key()
{
    static const pmt::pmt_t key = pmt::intern("burst_sequence");
    return key;
}

io_signature::sptr antennas(const char* name, int count)
{
    return streams_of<sample>(in_range(name, count, 1, constellation::max_antennas));
}

std::array<sample*, constellation::max_antennas>
starts_of(std::vector<std::vector<sample>>& rows)
{
    std::array<sample*, constellation::max_antennas> starts{};
    std::transform(
        rows.begin(), rows.end(), starts.begin(), [](auto& row) { return row.data(); });
    return starts;
}

} // namespace

burst_transmitter::burst_transmitter(const burst_format& format,
                                     double peak,
                                     int idle_samples)
    : gr::block("burst_transmitter",
                antennas("tx_antennas", format.tx_antennas),
                antennas("tx_antennas", format.tx_antennas)),
      d_modem(format, peak),
      d_payload(format.tx_antennas, std::vector<sample>(format.payload_symbols)),
      d_samples(format.tx_antennas, std::vector<sample>(d_modem.length())),
      d_is_continuous(in_range("idle_samples", idle_samples, 0, 1 << 30) > 0),
      d_zeros{ static_cast<size_t>(idle_samples), static_cast<size_t>(idle_samples) }
{
    set_tag_propagation_policy(TPP_DONT);
    ask_for_buffers(*this, 2L * buffer_items);
}

void burst_transmitter::forecast(int /*noutput_items*/, gr_vector_int& required)
{
    std::fill(required.begin(), required.end(), d_unsent != 0 || d_is_continuous ? 0 : 1);
}

void burst_transmitter::take(const gr_vector_const_void_star& inputs, size_t count)
{
    get_tags_in_window(d_tags, 0, 0, count);
    d_waiting_tags.insert(d_waiting_tags.end(), d_tags.begin(), d_tags.end());
    for (size_t a = 0; a < inputs.size(); ++a)
        std::copy_n(
            static_cast<const sample*>(inputs[a]), count, d_payload[a].data() + d_filled);
    d_filled += count;
    consume_each(static_cast<int>(count));
}

void burst_transmitter::start_burst()
{
    static const pmt::pmt_t length_key = pmt::intern("packet_len");
    for (const tag_t& tag : d_waiting_tags) {
        if (pmt::eq(tag.key, sequence_key()) && pmt::is_integer(tag.value))
            d_sequence = pmt::to_long(tag.value);
        else if (!pmt::eq(tag.key, length_key))
            add_item_tag(0, nitems_written(0), tag.key, tag.value, tag.srcid);
    }
    d_waiting_tags.clear();
    d_modem.modulate(
        d_sequence++, starts_of(d_payload).data(), starts_of(d_samples).data());
    d_filled = 0;
    d_unsent = d_modem.length();
    for (unsigned a = 0; a < d_samples.size(); ++a)
        add_item_tag(a,
                     nitems_written(a),
                     length_key,
                     pmt::from_long(static_cast<long>(d_unsent)));
}

int burst_transmitter::general_work(int noutput_items,
                                    gr_vector_int& ninput_items,
                                    gr_vector_const_void_star& inputs,
                                    gr_vector_void_star& outputs)
{
    const size_t room = noutput_items;
    if (d_unsent == 0 && d_zeros[0] == 0) {
        const size_t available =
            *std::min_element(ninput_items.begin(), ninput_items.end());
        take(inputs, std::min(available, d_payload[0].size() - d_filled));
        if (d_filled == d_payload[0].size())
            start_burst();
        else if (available != 0)
            return 0;
    }
    if (d_unsent != 0) {
        const size_t count = std::min(room, d_unsent);
        for (size_t a = 0; a < outputs.size(); ++a)
            std::copy_n(&d_samples[a][d_modem.length() - d_unsent],
                        count,
                        static_cast<sample*>(outputs[a]));
        d_unsent -= count;
        return static_cast<int>(count);
    }
    // A short stretch, so that the next burst does not wait long behind it.
    size_t count = std::min<size_t>(room, 2048);
    if (d_zeros[0] != 0 || has_ended(*this, 0)) {
        size_t& left = d_zeros[d_zeros[0] != 0 ? 0 : 1];
        count = std::min(count, left);
        left -= count;
    }
    for (void* output : outputs)
        std::fill_n(static_cast<sample*>(output), count, 0);
    return count != 0 ? static_cast<int>(count) : WORK_DONE;
}

burst_receiver::burst_receiver(const burst_format& format, int rx_antennas)
    : gr::block("burst_receiver",
                antennas("rx_antennas", rx_antennas),
                antennas_and_state(rx_antennas, format.tx_antennas, false)),
      d_modem(format, rx_antennas),
      d_hold(noma::burst_receiver::hold_of(format.payload_symbols))
{
    set_tag_propagation_policy(TPP_DONT);
    ask_for_buffers(*this, buffer_items);
    set_min_output_buffer(rx_antennas, buffer_matrices(rx_antennas, format.tx_antennas));
}

burst_counts burst_receiver::counts()
{
    const std::lock_guard lock(d_mutex);
    return d_modem.counts();
}

uint64_t burst_receiver::overflows()
{
    const std::lock_guard lock(d_mutex);
    return d_overflows;
}

void burst_receiver::forecast(int /*noutput_items*/, gr_vector_int& required)
{
    const std::lock_guard lock(d_mutex);
    for (int port = 0; port < static_cast<int>(required.size()); ++port)
        if (has_ended(*this, port))
            d_modem.end_stream();
    if (d_burst == nullptr)
        d_burst = d_modem.next();
    std::fill(required.begin(), required.end(), d_burst != nullptr ? 0 : 1);
}

size_t burst_receiver::take(const gr_vector_const_void_star& inputs, size_t available)
{
    static const pmt::pmt_t rate_key = pmt::intern("rx_rate");
    const size_t count =
        d_modem.push(typed<const sample>(inputs, inputs.size()).data(), available);
    get_tags_in_window(d_tags, 0, 0, count, rate_key);
    d_overflows += std::count_if(
        d_tags.begin(), d_tags.end(), [](const tag_t& tag) { return tag.offset != 0; });
    return count;
}

int burst_receiver::general_work(int noutput_items,
                                 gr_vector_int& ninput_items,
                                 gr_vector_const_void_star& inputs,
                                 gr_vector_void_star& outputs)
{
    const std::lock_guard lock(d_mutex);
    if (d_burst == nullptr) {
        consume_each(static_cast<int>(
            take(inputs, *std::min_element(ninput_items.begin(), ninput_items.end()))));
        d_burst = d_modem.next();
    }
    if (d_burst == nullptr)
        return 0;
    if (d_sent == 0) {
        add_item_tag(0,
                     nitems_written(0),
                     noise_power_key(),
                     pmt::from_double(d_burst->noise_power));
        add_item_tag(
            0, nitems_written(0), sequence_key(), pmt::from_long(d_burst->sequence));
    }
    const size_t rx = inputs.size();
    const size_t payload = d_burst->symbols[0].size();
    const size_t count = std::min<size_t>(noutput_items, payload - d_sent);
    const size_t links = d_burst->states.size() / (payload / d_hold);
    const size_t matrices = holds_in(d_sent + count, d_hold) - holds_in(d_sent, d_hold);
    std::copy_n(d_burst->states.data() + holds_in(d_sent, d_hold) * links,
                matrices * links,
                static_cast<sample*>(outputs[rx]));
    produce(static_cast<int>(rx), static_cast<int>(matrices));
    for (size_t r = 0; r < rx; ++r) {
        std::copy_n(
            &d_burst->symbols[r][d_sent], count, static_cast<sample*>(outputs[r]));
        produce(static_cast<int>(r), static_cast<int>(count));
    }
    d_sent = (d_sent + count) % payload;
    if (d_sent == 0)
        d_burst = nullptr;
    return WORK_CALLED_PRODUCE;
}

} // namespace gr::noma::blocks

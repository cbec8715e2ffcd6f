// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/noma/blocks/burst.h>

#include "blocks/ports.h"
#include "blocks/wiring.h"

namespace gr::noma::blocks {
namespace {

const pmt::pmt_t& sequence_key()
{
    static const pmt::pmt_t key = pmt::intern("burst_sequence");
    return key;
}

const pmt::pmt_t& estimate_error_key()
{
    static const pmt::pmt_t key = pmt::intern("estimate_error");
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
                                     int idle_samples,
                                     int tail_samples)
    : stream_block("burst_transmitter",
                   antennas("tx_antennas", format.tx_antennas),
                   antennas("tx_antennas", format.tx_antennas)),
      d_format(format),
      d_modem(format, peak),
      d_payload(format.tx_antennas, std::vector<sample>(format.payload_symbols)),
      d_samples(format.tx_antennas, std::vector<sample>(d_modem.length())),
      d_idle_samples(in_range("idle_samples", idle_samples, 0, 1 << 30)),
      d_last_zeros(d_idle_samples + in_range("tail_samples", tail_samples, 0, 1 << 30)),
      d_leading_zeros(d_idle_samples),
      d_trailing_zeros(d_last_zeros)
{
    require(idle_samples != 0 || tail_samples == 0, "tail_samples needs idle_samples");
    d_ports.gathered_frame = format.payload_symbols;
    ask_for_buffers(*this, 2L * buffer_items);
}

wiring burst_transmitter::inspect()
{
    wiring found;
    found.output = facts_of_antennas(*this);
    found.output.bursts = d_format;
    return found;
}

// After an unlock() the numbers go on, so that a receiver can count the bursts it missed.
void burst_transmitter::restart(bool was_locked)
{
    d_filled = d_unsent = 0;
    d_leading_zeros = d_idle_samples;
    d_trailing_zeros = d_last_zeros;
    d_waiting_tags.clear();
    if (!was_locked)
        d_sequence = 0;
}

bool burst_transmitter::has_work() { return d_unsent != 0 || d_trailing_zeros != 0; }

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

int burst_transmitter::transform(int room,
                                 const gr_vector_int& counts,
                                 const gr_vector_const_void_star& inputs,
                                 const gr_vector_void_star& outputs)
{
    if (d_unsent == 0 && d_leading_zeros == 0) {
        const size_t available = *std::min_element(counts.begin(), counts.end());
        take(inputs, std::min(available, d_payload[0].size() - d_filled));
        if (d_filled == d_payload[0].size())
            start_burst();
        else if (available != 0)
            return 0;
    }
    if (d_unsent != 0) {
        const size_t count = std::min<size_t>(room, d_unsent);
        for (size_t a = 0; a < outputs.size(); ++a)
            std::copy_n(&d_samples[a][d_modem.length() - d_unsent],
                        count,
                        static_cast<sample*>(outputs[a]));
        d_unsent -= count;
        d_bursts_sent += d_unsent == 0 ? 1 : 0;
        return static_cast<int>(count);
    }
    // A short stretch, so that the next burst does not wait long behind it.
    size_t count = std::min<size_t>(room, 2048);
    if (d_leading_zeros != 0 || has_finished()) {
        size_t& left = d_leading_zeros != 0 ? d_leading_zeros : d_trailing_zeros;
        count = std::min<size_t>(room, left);
        left -= count;
    }
    for (void* output : outputs)
        std::fill_n(static_cast<sample*>(output), count, 0);
    return static_cast<int>(count);
}

burst_receiver::burst_receiver(const burst_format& format, int rx_antennas)
    : stream_block("burst_receiver",
                   antennas("rx_antennas", rx_antennas),
                   antennas_and_state(rx_antennas, format.tx_antennas, false)),
      d_format(format),
      d_modem(format, rx_antennas),
      d_hold(noma::burst_receiver::hold_for(format))
{
    d_ports.is_framed = false;
    ask_for_buffers(*this, 2L * buffer_items);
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

wiring burst_receiver::inspect()
{
    const auto fields = [](const burst_format& f) {
        return std::tuple(f.tx_antennas,
                          f.payload_symbols,
                          f.system,
                          f.fingerprint,
                          f.ofdm_frame != nullptr);
    };
    wiring found;
    found.output = facts_at(*this, 0);
    const std::optional<burst_format> sent = std::exchange(found.output.bursts, {});
    if (sent && (fields(*sent) != fields(d_format) ||
                 sent->samples_per_symbol != d_format.samples_per_symbol))
        found.complain("the transmitter's bursts have another format. Give both ends the "
                       "same scenario or format, and the same samples per symbol");
    if (sent && sent->slot != d_format.slot)
        found.output = {};
    found.output.hold = d_hold;
    found.output.is_faded = true;
    return found;
}

void burst_receiver::restart(bool /*was_locked*/)
{
    const std::lock_guard lock(d_mutex);
    d_modem.restart();
    d_burst = nullptr;
    d_sent = 0;
}

bool burst_receiver::has_work()
{
    const std::lock_guard lock(d_mutex);
    if (d_burst == nullptr)
        d_burst = d_modem.next();
    return d_burst != nullptr;
}

void burst_receiver::finish() { d_modem.end_stream(); }

size_t burst_receiver::take(const sample** inputs, size_t available)
{
    static const pmt::pmt_t rate_key = pmt::intern("rx_rate");
    const size_t count = d_modem.push(inputs, available);
    get_tags_in_window(d_tags, 0, 0, count, rate_key);
    d_overflows += std::count_if(
        d_tags.begin(), d_tags.end(), [](const tag_t& tag) { return tag.offset != 0; });
    consume_each(static_cast<int>(count));
    for (int r = 0; r < input_signature()->max_streams(); ++r)
        inputs[r] += count;
    return count;
}

// As many bursts as there are, since each call wakes every block downstream.
int burst_receiver::transform(int room,
                              const gr_vector_int& counts,
                              const gr_vector_const_void_star& inputs,
                              const gr_vector_void_star& outputs)
{
    const std::lock_guard lock(d_mutex);
    auto from = typed<const sample>(inputs, inputs.size());
    auto to = typed<sample, constellation::max_antennas + 1>(outputs, outputs.size());
    size_t available = *std::min_element(counts.begin(), counts.end());
    for (size_t left = room; left != 0;) {
        size_t taken = 0;
        if (d_burst == nullptr) {
            taken = take(from.data(), available);
            available -= taken;
            d_burst = d_modem.next();
        }
        if (d_burst != nullptr)
            left -= give(to.data(), left);
        else if (taken == 0)
            break;
    }
    return WORK_CALLED_PRODUCE;
}

size_t burst_receiver::give(sample** outputs, size_t room)
{
    if (d_sent == 0) {
        add_item_tag(0,
                     nitems_written(0),
                     noise_power_key(),
                     pmt::from_double(d_burst->noise_power + d_burst->estimate_error));
        if (d_format.ofdm_frame)
            add_item_tag(0,
                         nitems_written(0),
                         estimate_error_key(),
                         pmt::from_double(d_burst->estimate_error));
        add_item_tag(
            0, nitems_written(0), sequence_key(), pmt::from_long(d_burst->sequence));
    }
    const size_t rx = d_burst->symbols.size();
    const size_t payload = d_burst->symbols[0].size();
    const size_t count = std::min(room, payload - d_sent);
    const size_t links = d_burst->states.size() / (payload / d_hold);
    const size_t matrices = holds_in(d_sent + count, d_hold) - holds_in(d_sent, d_hold);
    outputs[rx] = std::copy_n(d_burst->states.data() + holds_in(d_sent, d_hold) * links,
                              matrices * links,
                              outputs[rx]);
    produce(static_cast<int>(rx), static_cast<int>(matrices));
    for (size_t r = 0; r < rx; ++r) {
        outputs[r] = std::copy_n(&d_burst->symbols[r][d_sent], count, outputs[r]);
        produce(static_cast<int>(r), static_cast<int>(count));
    }
    d_sent = (d_sent + count) % payload;
    if (d_sent == 0)
        d_burst = nullptr;
    return count;
}

} // namespace gr::noma::blocks

// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/noma/blocks/ofdm.h>

#include "blocks/frame_rows.h"
#include "blocks/ports.h"
#include "blocks/wiring.h"

namespace gr::noma::blocks {
namespace {

const pmt::pmt_t& short_frame_key()
{
    static const pmt::pmt_t key = pmt::intern("ofdm_symbols");
    return key;
}

int antennas_of(const ofdm::layout::sptr& frame)
{
    return static_cast<int>(present("the layout", frame)->tx);
}

io_signature::sptr
demodulator_inputs(const ofdm::layout::sptr& frame, int rx, bool is_told)
{
    if (is_told)
        return antennas_and_state(rx, antennas_of(frame), false);
    return streams_of<sample>(
        in_range("rx_antennas", rx, 1, constellation::max_antennas));
}

} // namespace

ofdm_modulator::ofdm_modulator(const ofdm::layout::sptr& frame)
    : stream_block("ofdm_modulator",
                   streams_of<sample>(antennas_of(frame)),
                   streams_of<sample>(antennas_of(frame))),
      d_frame(frame),
      d_modulator(frame),
      d_symbols(std::make_shared<frame_rows>(0, frame->tx, frame->payload)),
      d_samples(std::make_shared<frame_rows>(0, frame->tx, frame->samples()))
{
    ask_for_buffers(*this, buffer_items);
}

wiring ofdm_modulator::inspect()
{
    wiring found;
    found.output = facts_of_antennas(*this);
    found.output.ofdm_frame = d_frame;
    return found;
}

void ofdm_modulator::restart(bool /*was_locked*/)
{
    d_symbols->hold(0);
    d_samples->hold(0);
    d_frames = 0;
}

bool ofdm_modulator::has_work()
{
    return d_samples->count() != 0 || (has_finished() && d_symbols->count() != 0);
}

void ofdm_modulator::modulate()
{
    const size_t count = d_symbols->count();
    if (count < d_frame->payload)
        add_item_tag(0,
                     d_frames * d_frame->samples(),
                     short_frame_key(),
                     pmt::from_long(static_cast<long>(count)));
    d_modulator.modulate(d_symbols->rows(), count, d_samples->rows());
    d_symbols->hold(0);
    d_samples->hold(d_frame->samples());
    ++d_frames;
}

int ofdm_modulator::transform(int room,
                              const gr_vector_int& counts,
                              const gr_vector_const_void_star& inputs,
                              const gr_vector_void_star& outputs)
{
    const size_t available = *std::min_element(counts.begin(), counts.end());
    size_t read = 0;
    size_t written = d_samples->drain(outputs, 0, room);
    while (d_samples->count() == 0) {
        const uint64_t place = d_frames * d_frame->samples() + d_symbols->count();
        const size_t count = d_symbols->fill(inputs, read, available - read);
        for (unsigned port = 0; port < inputs.size(); ++port) {
            get_tags_in_window(d_tags, port, read, read + count);
            for (tag_t& tag : d_tags) {
                tag.offset = place + tag.offset - nitems_read(port) - read;
                add_item_tag(port, tag);
            }
        }
        read += count;
        if (d_symbols->room() != 0 && !has_work())
            break;
        modulate();
        written += d_samples->drain(outputs, written, room - written);
    }
    consume_each(static_cast<int>(read));
    return static_cast<int>(written);
}

ofdm_demodulator::ofdm_demodulator(const ofdm::layout::sptr& frame,
                                   int rx_antennas,
                                   const ofdm::estimator_choice& choice,
                                   double noise_power)
    : stream_block("ofdm_demodulator",
                   demodulator_inputs(frame, rx_antennas, choice.method == "perfect"),
                   antennas_and_state(rx_antennas, antennas_of(frame), false)),
      d_frame(frame),
      d_demodulator(frame, rx_antennas, choice),
      d_rx(rx_antennas),
      d_count(frame->payload)
{
    const size_t links = d_rx * frame->tx;
    const bool is_told = choice.method == "perfect";
    d_samples = std::make_shared<frame_rows>(0, d_rx, frame->samples());
    d_truth = std::make_shared<frame_rows>(
        d_rx, is_told ? 1 : 0, is_told ? d_demodulator.true_states() : 0, links);
    d_symbols = std::make_shared<frame_rows>(0, d_rx, frame->payload);
    d_states = std::make_shared<frame_rows>(d_rx, 1, frame->payload, links);
    set_noise_power(noise_power);
    d_ports.first_companion = d_rx;
    d_ports.gathered_frame = frame->samples();
    ask_for_buffers(*this, buffer_items);
    set_min_output_buffer(d_rx, buffer_matrices(d_rx, antennas_of(frame)));
}

void ofdm_demodulator::set_noise_power(double noise_power)
{
    const std::lock_guard lock(d_mutex);
    d_noise_power = d_given_noise_power = in_range("noise_power", noise_power, 0, 1e30);
}

wiring ofdm_demodulator::inspect()
{
    wiring found;
    found.output = facts_at(*this, 0);
    const ofdm::layout::sptr sent = std::exchange(found.output.ofdm_frame, nullptr);
    if (sent && !(*sent == *d_frame))
        found.complain(
            "its frames differ from the OFDM modulator's. Give both ends the same "
            "grid, antennas and symbols per frame");
    if (!sent && found.output.points)
        found.complain("its input is not OFDM. Put an OFDM modulator after the mapper");
    if (detail()->ninputs() > d_rx) {
        const stream_facts state = facts_at(*this, d_rx);
        if (state.hold != 0 ||
            (state.true_grid && !(*state.true_grid == d_frame->grid))) {
            found.complain(
                "its true state must come from a multipath channel with the same grid");
            found.would_stall = true;
        }
    }
    found.output.true_grid.reset();
    found.output.hold = 1;
    found.output.is_faded = true;
    return found;
}

void ofdm_demodulator::restart(bool was_locked)
{
    const std::lock_guard lock(d_mutex);
    for (const auto& rows : { d_samples, d_truth, d_symbols, d_states })
        rows->hold(0);
    if (!was_locked)
        d_noise_power = d_given_noise_power;
    d_tagged_noise_power = -1;
    d_given = 0;
    d_count = d_frame->payload;
}

void ofdm_demodulator::need(gr_vector_int& required)
{
    std::fill(required.begin(), required.end(), d_truth->room() != 0 ? 1 : 0);
    std::fill_n(required.begin(), d_rx, d_samples->room() != 0 ? 1 : 0);
}

bool ofdm_demodulator::has_work() { return d_symbols->count() != 0; }

// Of samples that have just been gathered.
void ofdm_demodulator::read_tags(size_t first, size_t count)
{
    get_tags_in_window(d_tags, 0, first, first + count);
    for (tag_t& tag : d_tags) {
        if (is_noise_power(tag)) {
            d_noise_power = pmt::to_double(tag.value);
        } else if (pmt::eq(tag.key, short_frame_key()) && pmt::is_integer(tag.value)) {
            d_count = std::clamp<long>(
                pmt::to_long(tag.value), 1, static_cast<long>(d_frame->payload));
        } else {
            const size_t place =
                d_samples->count() - count + (tag.offset - nitems_read(0) - first);
            tag.offset = d_given + std::min(place, d_count - 1);
            add_item_tag(0, tag);
        }
    }
}

void ofdm_demodulator::demodulate()
{
    const bool is_told = d_truth->count() != 0;
    const double noise_power =
        d_demodulator.demodulate(d_samples->rows(),
                                 is_told ? d_truth->rows()[0] : nullptr,
                                 d_noise_power,
                                 d_symbols->rows(),
                                 d_states->rows()[0]);
    if (noise_power != d_tagged_noise_power)
        add_item_tag(0, d_given, noise_power_key(), pmt::from_double(noise_power));
    d_tagged_noise_power = noise_power;
    d_samples->hold(0);
    d_truth->hold(0);
    d_symbols->hold(d_count);
    d_states->hold(d_count);
    d_given += std::exchange(d_count, d_frame->payload);
}

int ofdm_demodulator::transform(int room,
                                const gr_vector_int& counts,
                                const gr_vector_const_void_star& inputs,
                                const gr_vector_void_star& outputs)
{
    const std::lock_guard lock(d_mutex);
    const size_t samples = *std::min_element(counts.begin(), counts.begin() + d_rx);
    const bool is_told = static_cast<int>(counts.size()) > d_rx;
    const size_t matrices = is_told ? counts[d_rx] : 0;
    size_t read = 0;
    size_t matrices_read = 0;
    size_t written = 0;
    while (true) {
        d_states->drain(outputs, written, room - written);
        written += d_symbols->drain(outputs, written, room - written);
        if (has_work())
            break;
        const size_t count = d_samples->fill(inputs, read, samples - read);
        read_tags(read, count);
        read += count;
        matrices_read += d_truth->fill(inputs, matrices_read, matrices - matrices_read);
        if (d_samples->room() != 0 || d_truth->room() != 0)
            break;
        demodulate();
    }
    for (int r = 0; r < d_rx; ++r)
        consume(r, static_cast<int>(read));
    if (is_told)
        consume(d_rx, static_cast<int>(matrices_read));
    return static_cast<int>(written);
}

} // namespace gr::noma::blocks

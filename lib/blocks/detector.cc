// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/noma/blocks/detector.h>

#include "blocks/ports.h"
#include "blocks/stream_end.h"
#include "blocks/wiring.h"
#include "detection/matched_filter.h"
#include "support/bit_queue.h"

namespace gr::noma::blocks {

namespace {

int revealed_users(const constellation& points, const detector_options& options)
{
    return options.receiver == "genie-sic" ? points.users() : 0;
}

io_signature::sptr detector_inputs(const constellation& points,
                                   const detector_options& options)
{
    auto heard = antennas_and_state(options.rx_antennas, points.tx_antennas(), true);
    const int users = revealed_users(points, options);
    if (users == 0)
        return heard;
    std::vector<int> sizes(heard->max_streams() + users, sizeof(uint8_t));
    for (int port = 0; port < heard->max_streams(); ++port)
        sizes[port] = heard->sizeof_stream_item(port);
    const auto count = static_cast<int>(sizes.size());
    return io_signature::makev(count, count, sizes);
}

// A word is padded to whole symbols only by a block that is given its code.
void check_padding(wiring& found, int user, const framing& own, const framing& sent)
{
    if ((own.is_padded() || sent.is_padded()) && own.frame_bits != sent.frame_bits)
        found.complain(
            fmt::format("user {}'s words are padded to whole symbols at one end only. "
                        "Give the mapper and the detector the same codes",
                        user));
}

} // namespace

detector::detector(const constellation::sptr& points, const detector_options& options)
    : stream_block("detector",
                   detector_inputs(*present("constellation", points), options),
                   streams_of<float>(1)),
      d_detector(points, options),
      d_options(options),
      d_revealed_users(revealed_users(*points, options)),
      d_rx(options.rx_antennas),
      d_links(d_rx * points->tx_antennas()),
      d_hold(options.hold)
{
    d_options.codes.resize(points->users());
    d_ports.first_companion = options.rx_antennas;
    ask_for_buffers(*this, 2L * buffer_items);
    d_spill.reserve(constellation::max_table_bits);
}

wiring detector::inspect()
{
    wiring found;
    check_state(found, *this, d_options.rx_antennas, d_hold);
    const stream_facts sent = facts_at(*this, 0);
    const std::lock_guard lock(d_mutex);
    const constellation& points = *d_detector.points();
    check_points(found, points, sent.points);
    if (!sent.points || !found.complaint.empty()) {
        found.output.code = points.users() == 1 ? sent.code : nullptr;
        return found;
    }
    for (int user = 1; user <= points.users(); ++user)
        check_code(found,
                   fmt::format("user {}'s", user),
                   d_options.codes[user - 1],
                   sent.codes[user - 1]);
    if (sent.codes[0] && sent.codes[0]->levels().size() > 1 && !d_options.codes[0])
        found.complain("the code is multilevel, so the detector must be given it too");
    const std::vector<framing> framings = frame_users(points, d_options.codes);
    std::vector<int> users = d_detector.cancelled();
    users.push_back(d_options.user);
    for (const int user : users) {
        const bool is_used =
            user == d_options.user || d_revealed_users != 0 ||
            (d_options.receiver == "codeword-sic" && d_options.codes[user - 1]);
        if (is_used)
            check_padding(found, user, framings[user - 1], sent.framings[user - 1]);
    }
    found.output.code = sent.codes[d_options.user - 1];
    return found;
}

void detector::restart(bool was_locked)
{
    const std::lock_guard lock(d_mutex);
    d_detector.restart();
    if (!was_locked)
        d_detector.set_noise_power(d_options.noise_power);
    d_position = 0;
    d_spill.clear();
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
    d_options.noise_power = noise_power;
}

void detector::need(gr_vector_int& required)
{
    antenna_inputs::forecast(required, d_rx, d_hold, d_position, 1);
    for (int user = 1; user <= d_revealed_users; ++user)
        required[d_rx + user] = d_detector.revealed(user) == 0 ? 1 : 0;
}

bool detector::has_room_for_truth(int user) const
{
    const size_t symbols = d_detector.revealed(user);
    return symbols == SIZE_MAX || symbols < bit_queue::most;
}

// The true bits are stored as they come: the mapper reads the same buffers, and would
// otherwise wait for a detector that waits for it.
bool detector::has_work()
{
    for (int user = 1; user <= d_revealed_users && !has_finished(); ++user)
        if (has_room_for_truth(user) &&
            waiting_at(*this, static_cast<int>(d_rx) + user) != 0)
            return true;
    return d_detector.ready() != 0 || !d_spill.empty();
}

void detector::finish()
{
    const std::lock_guard lock(d_mutex);
    d_detector.flush();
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

int detector::transform(int room,
                        const gr_vector_int& counts,
                        const gr_vector_const_void_star& inputs,
                        const gr_vector_void_star& outputs)
{
    const std::lock_guard lock(d_mutex);
    for (int user = 1; user <= d_revealed_users; ++user) {
        const int port = static_cast<int>(d_rx) + user;
        const int count = has_room_for_truth(user) ? counts[port] : 0;
        d_detector.reveal(user, static_cast<const uint8_t*>(inputs[port]), count);
        consume(port, count);
    }
    auto* llrs = static_cast<float*>(outputs[0]);
    const size_t limit = room;
    antenna_inputs in(counts, inputs, d_rx, d_links, d_hold, d_position);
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
    : stream_block(
          "combiner", antennas_and_state(rx_antennas, 1, false), streams_of<sample>(1)),
      d_features(std::make_shared<planes>(3, combiner_chunk)),
      d_rx(rx_antennas),
      d_hold(hold)
{
    detector_options options;
    options.rx_antennas = rx_antennas;
    options.hold = hold;
    d_filter = std::make_shared<matched_filter>(1, false, options);
    d_ports.first_companion = rx_antennas;
}

wiring combiner::inspect()
{
    wiring found;
    check_state(found, *this, static_cast<int>(d_rx), d_hold);
    return found;
}

void combiner::restart(bool /*was_locked*/)
{
    d_filter->restart();
    d_position = 0;
}

void combiner::need(gr_vector_int& required)
{
    antenna_inputs::forecast(required, d_rx, d_hold, d_position, 1);
}

int combiner::transform(int room,
                        const gr_vector_int& counts,
                        const gr_vector_const_void_star& inputs,
                        const gr_vector_void_star& outputs)
{
    auto* symbols = static_cast<sample*>(outputs[0]);
    planes& features = *d_features;
    antenna_inputs in(counts, inputs, d_rx, d_rx, d_hold, d_position);
    const size_t total = std::min<size_t>(room, in.left());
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

// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/noma/blocks/uplink.h>

#include "blocks/ports.h"
#include "blocks/wiring.h"

#include <boost/thread/thread_only.hpp>

#include <numeric>

namespace gr::noma::blocks {
namespace {

io_signature::sptr user_streams(const uplink_shape& shape, size_t item_size)
{
    const int users = in_range("users", shape.users, 1, constellation::max_antennas);
    return io_signature::make(users, users, static_cast<int>(item_size));
}

// Stores `count` symbols from `at` on, obeying noise_power tags. Leaves the others in
// `tags`.
void store_symbols(antenna_inputs& in,
                   size_t count,
                   size_t at,
                   std::vector<tag_t>& tags,
                   noma::lmmse_detector& detector)
{
    const uint64_t first = in.position();
    const auto store_until = [&](uint64_t end) {
        detector.store(
            in.samples(), in.states(), end - in.position(), at + in.position() - first);
        in.advance(end - in.position());
    };
    for (const tag_t& tag : tags) {
        if (is_noise_power(tag)) {
            store_until(tag.offset);
            detector.set_noise_power(pmt::to_double(tag.value));
        }
    }
    store_until(first + count);
    tags.erase(std::remove_if(tags.begin(), tags.end(), is_noise_power), tags.end());
}

// The code that each user's antenna sends, if that is known.
codes::code_list codes_sent(const gr::block& block, size_t users)
{
    const stream_facts sent = facts_at(block, 0);
    const bool is_uplink = sent.codes.size() == users && (!sent.points || users == 1);
    return is_uplink ? sent.codes : codes::code_list(users);
}

// The first antenna's mapper stands for all.
void check_modulation(wiring& found, const gr::block& block, const uplink_shape& shape)
{
    const std::vector<framing> sent = facts_at(block, 0).framings;
    if (sent.size() == 1 &&
        static_cast<int>(sent[0].bits_per_symbol) != shape.bits_per_symbol)
        found.complain(
            fmt::format("its modulation has {} bits per symbol, and the mapper's "
                        "has {}. Give both ends the same modulation",
                        shape.bits_per_symbol,
                        sent[0].bits_per_symbol));
}

} // namespace

lmmse_detector::lmmse_detector(const uplink_shape& shape,
                               double noise_power,
                               const std::string& receiver,
                               int rounds)
    : stream_block("lmmse_detector",
                   antennas_and_state(shape.rx_antennas, shape.users, false),
                   user_streams(shape, sizeof(float))),
      d_shape(shape),
      d_noise_power(noise_power),
      d_receiver(shape, receiver, rounds)
{
    d_receiver.symbols().set_noise_power(noise_power);
    d_ports.first_companion = shape.rx_antennas;
    set_relative_rate(shape.bits_per_symbol, 1);
}

wiring lmmse_detector::inspect()
{
    wiring found;
    check_state(found, *this, d_shape.rx_antennas, d_shape.hold);
    check_modulation(found, *this, d_shape);
    found.port_codes = codes_sent(*this, d_shape.users);
    return found;
}

void lmmse_detector::restart(bool was_locked)
{
    d_receiver.symbols().restart();
    if (!was_locked)
        d_receiver.symbols().set_noise_power(d_noise_power);
    d_position = 0;
    d_sent = d_detected = 0;
}

bool lmmse_detector::has_work() { return d_sent != d_detected; }

void lmmse_detector::need(gr_vector_int& required)
{
    antenna_inputs::forecast(required, d_shape.rx_antennas, d_shape.hold, d_position, 1);
}

int lmmse_detector::transform(int room,
                              const gr_vector_int& counts,
                              const gr_vector_const_void_star& inputs,
                              const gr_vector_void_star& outputs)
{
    antenna_inputs in(counts,
                      inputs,
                      d_shape.rx_antennas,
                      d_shape.rx_antennas * outputs.size(),
                      d_shape.hold,
                      nitems_read(0));
    const size_t bits = d_shape.bits_per_symbol;
    const size_t space = room;
    size_t written = 0;
    while (written < space && (has_work() || in.left() != 0)) {
        if (!has_work()) {
            const size_t count = std::min(uncoded_receiver::capacity, in.left());
            get_tags_in_range(d_tags, 0, in.position(), in.position() + count);
            store_symbols(in, count, 0, d_tags, d_receiver.symbols());
            d_receiver.detect(count);
            for (unsigned user = 0; user < outputs.size(); ++user)
                for (const tag_t& tag : d_tags)
                    add_item_tag(user, tag.offset * bits, tag.key, tag.value, tag.srcid);
            d_sent = 0;
            d_detected = count * bits;
        }
        const size_t count = std::min(space - written, d_detected - d_sent);
        for (size_t user = 0; user < outputs.size(); ++user)
            std::copy_n(d_receiver.llrs(user) + d_sent,
                        count,
                        static_cast<float*>(outputs[user]) + written);
        d_sent += count;
        written += count;
    }
    d_position = in.position();
    in.consume(*this);
    return static_cast<int>(written);
}

uplink_receiver::uplink_receiver(const codes::code::sptr& code,
                                 const std::vector<std::vector<int>>& interleavers,
                                 const uplink_shape& shape,
                                 const std::string& receiver,
                                 const codes::decoder_options& options,
                                 double noise_power)
    : stream_block("uplink_receiver",
                   antennas_and_state(shape.rx_antennas, shape.users, false),
                   user_streams(shape, 1)),
      d_shape(shape),
      d_noise_power(noise_power),
      d_receiver(code, interleavers, shape, receiver, options),
      d_code(code),
      d_interleavers(interleavers),
      d_k(code->k()),
      d_symbols(shape.symbols_for(code->n()))
{
    d_receiver.symbols().set_noise_power(noise_power);
    d_ports.first_companion = shape.rx_antennas;
    d_ports.gathered_frame = d_symbols;
}

wiring uplink_receiver::inspect()
{
    wiring found;
    check_state(found, *this, d_shape.rx_antennas, d_shape.hold);
    check_modulation(found, *this, d_shape);
    const codes::code_list sent = codes_sent(*this, d_shape.users);
    for (size_t user = 0; user < sent.size(); ++user)
        if (sent[user] && !have_same_words(*sent[user], *d_code, d_interleavers[user]))
            found.complain(fmt::format(
                "user {0}'s code or interleaver differs from the one that was sent. Give "
                "the uplink encoder on antenna {1} the same code and seed, and user {0}",
                user + 1,
                user));
    return found;
}

void uplink_receiver::restart(bool was_locked)
{
    d_receiver.symbols().restart();
    if (!was_locked)
        d_receiver.symbols().set_noise_power(d_noise_power);
    d_position = 0;
    d_unsent = 0;
}

void uplink_receiver::need(gr_vector_int& required)
{
    antenna_inputs::forecast(required, d_shape.rx_antennas, d_shape.hold, d_position, 1);
}

bool uplink_receiver::has_work() { return d_unsent != 0; }

void uplink_receiver::decode()
{
    d_receiver.start();
    while (d_receiver.step()) // a frame can take seconds, and stop() must not wait for it
        boost::this_thread::interruption_point();
    for (int user = 0; user < d_shape.users; ++user)
        for (const tag_t& tag : decode_tags(nitems_written(user),
                                            d_receiver.is_ok(user),
                                            d_receiver.iterations(user)))
            add_item_tag(user, tag);
    d_unsent = d_k;
}

int uplink_receiver::transform(int room,
                               const gr_vector_int& counts,
                               const gr_vector_const_void_star& inputs,
                               const gr_vector_void_star& outputs)
{
    if (d_unsent == 0) {
        antenna_inputs in(counts,
                          inputs,
                          d_shape.rx_antennas,
                          d_shape.rx_antennas * outputs.size(),
                          d_shape.hold,
                          nitems_read(0));
        const size_t at = d_position % d_symbols;
        const size_t count = std::min(in.left(), d_symbols - at);
        get_tags_in_window(d_tags, 0, 0, count);
        store_symbols(in, count, at, d_tags, d_receiver.symbols());
        for (unsigned user = 0; user < outputs.size(); ++user)
            for (const tag_t& tag : d_tags)
                add_item_tag(user, nitems_written(user), tag.key, tag.value, tag.srcid);
        d_position += count;
        in.consume(*this);
        if (at + count == d_symbols)
            decode();
    }
    const size_t count = std::min<size_t>(room, d_unsent);
    for (size_t user = 0; user < outputs.size(); ++user)
        std::copy_n(d_receiver.message(user) + (d_k - d_unsent),
                    count,
                    static_cast<uint8_t*>(outputs[user]));
    d_unsent -= count;
    return static_cast<int>(count);
}

} // namespace gr::noma::blocks

// SPDX-License-Identifier: GPL-3.0-or-later
// What the blocks share: port signatures, tag keys and the channel-state stream's rules.
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/noma/channel.h>

#include "support/require.h"

#include <algorithm>

namespace gr::noma::blocks {

//! The least items in a buffer that we fill: each call costs the scheduler microseconds.
constexpr int buffer_items = 1 << 16;

//! Port by port, since the call for all ports writes a line to standard output.
inline void ask_for_buffers(gr::block& block, long items)
{
    for (int port = 0; port < block.output_signature()->max_streams(); ++port)
        block.set_min_output_buffer(port, items);
}

template <class T>
io_signature::sptr streams_of(int count)
{
    return io_signature::make(count, count, sizeof(T));
}

inline io_signature::sptr no_streams() { return io_signature::make(0, 0, 0); }

//! A stream for each receive antenna, then one of channel matrices.
inline io_signature::sptr antennas_and_state(int rx, int tx, bool is_state_optional)
{
    std::vector<int> sizes(in_range("rx_antennas", rx, 1, constellation::max_antennas),
                           sizeof(sample));
    sizes.push_back(rx * in_range("tx_antennas", tx, 1, constellation::max_antennas) *
                    static_cast<int>(sizeof(sample)));
    return io_signature::makev(is_state_optional ? rx : rx + 1, rx + 1, sizes);
}

//! As buffer_items, but no more than a few megabytes of matrices.
inline long buffer_matrices(int rx, int tx)
{
    return std::clamp((1 << 20) / (rx * tx), 64, buffer_items);
}

inline const pmt::pmt_t& noise_power_key()
{
    static const pmt::pmt_t key = pmt::intern("noise_power");
    return key;
}

//! Whether `tag` is a noise_power tag whose value is usable.
inline bool is_noise_power(const tag_t& tag)
{
    return pmt::eq(tag.key, noise_power_key()) &&
           (pmt::is_real(tag.value) || pmt::is_integer(tag.value)) &&
           pmt::to_double(tag.value) >= 0 && pmt::to_double(tag.value) <= 1e30;
}

inline const pmt::pmt_t& decode_ok_key()
{
    static const pmt::pmt_t key = pmt::intern("decode_ok");
    return key;
}

//! Marks a decoded frame's first item.
inline std::array<tag_t, 2> decode_tags(uint64_t offset, bool is_ok, int iterations)
{

    static const pmt::pmt_t iterations_key = pmt::intern("decode_iterations");
    std::array<tag_t, 2> tags;
    tags[0].offset = tags[1].offset = offset;
    tags[0].key = decode_ok_key();
    tags[0].value = pmt::from_bool(is_ok);
    tags[1].key = iterations_key;
    tags[1].value = pmt::from_long(iterations);
    return tags;
}

//! The inputs of a block with antennas_and_state(), from symbol `position` on.
class antenna_inputs
{
public:
    antenna_inputs(const gr_vector_int& counts,
                   const gr_vector_const_void_star& items,
                   size_t rx,
                   size_t links,
                   uint64_t hold,
                   uint64_t position)
        : d_rx(rx), d_links(links), d_hold(hold), d_first(position), d_position(position)
    {
        d_end = position +
                *std::min_element(counts.begin(), counts.begin() + static_cast<int>(rx));
        for (size_t r = 0; r < rx; ++r)
            d_samples[r] = static_cast<const sample*>(items[r]);
        if (items.size() > rx) {
            d_states = static_cast<const sample*>(items[rx]);
            d_end = std::min(d_end, (holds_in(position, hold) + counts[rx]) * hold);
        }
    }

    //! Asks for what the next `symbols` symbols need.
    static void forecast(
        gr_vector_int& required, size_t rx, uint64_t hold, uint64_t position, int symbols)
    {
        std::fill(required.begin(), required.end(), symbols);
        if (required.size() > rx)
            required[rx] = static_cast<int>(holds_in(position + symbols, hold) -
                                            holds_in(position, hold));
    }

    uint64_t position() const { return d_position; }
    size_t left() const { return d_end - d_position; }
    const sample* const* samples() const { return d_samples.data(); }
    //! The matrices of the holds that start from here on, or null if there are none.
    const sample* states() const
    {
        return d_states == nullptr ? nullptr : d_states + holds_used() * d_links;
    }

    void advance(size_t count)
    {
        d_position += count;
        for (size_t r = 0; r < d_rx; ++r)
            d_samples[r] += count;
    }

    void consume(gr::block& block) const
    {
        for (size_t r = 0; r < d_rx; ++r)
            block.consume(static_cast<int>(r), static_cast<int>(d_position - d_first));
        if (d_states != nullptr)
            block.consume(static_cast<int>(d_rx), static_cast<int>(holds_used()));
    }

private:
    uint64_t holds_used() const
    {
        return holds_in(d_position, d_hold) - holds_in(d_first, d_hold);
    }

    size_t d_rx;
    size_t d_links;
    uint64_t d_hold;
    uint64_t d_first;
    uint64_t d_position;
    uint64_t d_end;
    std::array<const sample*, constellation::max_antennas> d_samples{};
    const sample* d_states = nullptr;
};

//! The outputs of a block, as pointers of their type.
template <class T, size_t Most = constellation::max_antennas, class Items>
std::array<T*, Most> typed(const Items& items, size_t count)
{
    std::array<T*, Most> pointers{};
    for (size_t i = 0; i < count; ++i)
        pointers[i] = static_cast<T*>(items[i]);
    return pointers;
}

} // namespace gr::noma::blocks

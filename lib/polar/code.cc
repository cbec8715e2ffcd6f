// SPDX-License-Identifier: GPL-3.0-or-later
#include "polar/tree.h"
#include "support/require.h"

#include <algorithm>
#include <cstring>

namespace gr::noma::polar {
namespace {

static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__);

// Bits are one to a byte, and `bits` has at least 8.
void transform(uint8_t* bits, size_t length)
{
    for (size_t i = 0; i < length; i += 8) {
        uint64_t eight = 0;
        std::memcpy(&eight, bits + i, 8);
        eight ^= eight >> 8U & 0x00FF00FF00FF00FFU;
        eight ^= eight >> 16U & 0x0000FFFF0000FFFFU;
        eight ^= eight >> 32U;
        std::memcpy(bits + i, &eight, 8);
    }
    for (size_t half = 8; half < length; half *= 2)
        for (size_t first = 0; first < length; first += 2 * half)
            for (size_t i = first; i < first + half; i += 8) {
                uint64_t halves[2] = {};
                std::memcpy(&halves[0], bits + i, 8);
                std::memcpy(&halves[1], bits + i + half, 8);
                halves[0] ^= halves[1];
                std::memcpy(bits + i, &halves[0], 8);
            }
}

class encoder final : public codes::encoder_engine
{
public:
    explicit encoder(std::shared_ptr<const code> code)
        : d_code(std::move(code)), d_bits(std::max(8, d_code->n()))
    {
    }

    void encode(const uint8_t* messages, uint8_t* words, size_t frames) override
    {
        const checks& rule = d_code->rule();
        uint8_t* bits = d_bits.data();
        for (size_t f = 0; f < frames; ++f, words += d_code->n()) {
            std::fill(d_bits.begin(), d_bits.end(), 0);
            for (const int position : d_code->message_positions())
                bits[position] = *messages++ & 1U;
            uint32_t unmet = rule.target;
            for (size_t i = 0; i < rule.columns.size(); ++i)
                unmet ^= rule.columns[i] & (0U - bits[i]);
            for (size_t check = 0; check < rule.positions.size(); ++check) {
                const int position = rule.positions[check];
                bits[position] = unmet >> check & 1U;
                unmet ^= rule.columns[position] & (0U - bits[position]);
            }
            transform(bits, d_bits.size());
            std::copy_n(bits, d_code->n(), words);
        }
    }

private:
    std::shared_ptr<const code> d_code;
    std::vector<uint8_t> d_bits;
};

node joined(node left, node right, bool are_leaves)
{
    if (left == right && (left == node::frozen || left == node::free))
        return left;
    if (left == node::frozen && right == (are_leaves ? node::free : node::repetition))
        return node::repetition;
    return node::mixed;
}

} // namespace

code::code(int length, std::vector<int> message_positions, checks rule)
    : d_length(in_range("a polar code's length", length, 1, max_block)),
      d_message_positions(std::move(message_positions)),
      d_rule(std::move(rule))
{
    require(
        (length & (length - 1)) == 0, "the length must be a power of two, not ", length);
    in_range("k", d_message_positions.size(), 1, length);
    const size_t count =
        in_range("the checks", d_rule.positions.size(), 0, checks::max_count);
    in_range("the steering checks", d_rule.steering, 0, count);
    require(d_rule.columns.size() == (count == 0 ? 0 : static_cast<size_t>(length)),
            "checks need a column for each position");
    std::vector<bool> is_used(length);
    for (const std::vector<int>* positions : { &d_message_positions, &d_rule.positions })
        for (const int position : *positions) {
            require(!is_used[in_range("a position", position, 0, length - 1)],
                    "position ",
                    position,
                    " is used twice");
            is_used[position] = true;
        }
    for (size_t check = 0; check < count; ++check)
        require(d_rule.columns[d_rule.positions[check]] << (31 - check) == 1U << 31U,
                "the column of check ",
                check,
                " must have its own bit, and no earlier one");
}

std::unique_ptr<codes::encoder_engine> code::make_encoder()
{
    return std::make_unique<encoder>(shared_as<code>());
}

std::unique_ptr<codes::decoder_engine>
code::make_decoder(const codes::decoder_options& options)
{
    return make_engine(shared_as<code>(), options);
}

tree::tree(const code& code) : nodes(size_t{ 2 } * code.n(), node::frozen)
{
    const size_t length = code.n();
    const checks& rule = code.rule();
    unfrozen = code.message_positions();
    unfrozen.insert(unfrozen.end(), rule.positions.begin(), rule.positions.end());
    for (size_t i = 0; i < unfrozen.size(); ++i)
        nodes[length + unfrozen[i]] =
            i + rule.steering < unfrozen.size() ? node::free : node::steering;
    std::sort(unfrozen.begin(), unfrozen.end());

    for (size_t i = length - 1; i != 0; --i) {
        const node left = nodes[2 * i];
        const node right = nodes[2 * i + 1];
        nodes[i] = joined(left, right, 2 * i >= length);
        // Of two positions, a repetition is a parity check too.
        const bool lacks_one =
            left == node::parity_check || (left == node::repetition && 4 * i >= length);
        if (lacks_one && right == node::free)
            nodes[i] = node::parity_check;
        if (rule.steering != 0 && nodes[i] != node::frozen) // it needs each bit in turn
            nodes[i] = node::mixed;
    }
}

} // namespace gr::noma::polar

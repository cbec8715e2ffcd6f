// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace gr::noma {

//! Bits that were sent, one to a byte, kept in a row until what was received catches up.
class bit_queue
{
public:
    //! More than any link delays. Past it, the sender's branch should wait.
    static constexpr size_t most = 1 << 26;

    size_t size() const { return d_bits.size() - d_next; }
    const uint8_t* front() const { return d_bits.data() + d_next; }
    void pop(size_t count) { d_next += count; }

    void push(const uint8_t* bits, size_t count)
    {
        if (d_next > size()) {
            d_bits.erase(d_bits.begin(), d_bits.begin() + static_cast<ptrdiff_t>(d_next));
            d_next = 0;
        }
        d_bits.insert(d_bits.end(), bits, bits + count);
    }

private:
    std::vector<uint8_t> d_bits;
    size_t d_next = 0;
};

} // namespace gr::noma

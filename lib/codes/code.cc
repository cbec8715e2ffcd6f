// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/noma/codes/code.h>

#include <gnuradio/noma/random.h>

namespace gr::noma::codes {

bool have_same_words(code& a, code& b, const std::vector<int>& order)
{
    const size_t n = a.n();
    if (a.k() != b.k() || n != (order.empty() ? b.n() : order.size()))
        return false;
    // Two different codes agree on a random message at most half the time, and long ones
    // that were not meant to be alike, never.
    const size_t frames = n < 4096 ? 16 : 2;
    std::vector<uint8_t> messages(frames * a.k());
    random_stream{ 0, random_stream::purpose::noise, 0 }.bits(
        0, messages.size(), messages.data());
    std::vector<uint8_t> own(frames * n);
    std::vector<uint8_t> other(frames * b.n());
    a.make_encoder()->encode(messages.data(), own.data(), frames);
    b.make_encoder()->encode(messages.data(), other.data(), frames);
    for (size_t i = 0; i < own.size(); ++i)
        if (own[i] != other[i / n * b.n() + (order.empty() ? i % n : order[i % n])])
            return false;
    return true;
}

} // namespace gr::noma::codes

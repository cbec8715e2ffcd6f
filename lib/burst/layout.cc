// SPDX-License-Identifier: GPL-3.0-or-later
#include "burst/layout.h"

#include "support/require.h"

#include <cmath>

namespace gr::noma::burst {

double pulse(double time)
{
    if (std::abs(time) > pulse_reach)
        return 0;
    // The formula is 0 / 0 at three times, and smooth through them.
    const double t = std::abs(time) + 1e-7;
    return (std::sin(M_PI * t * (1 - roll_off)) +
            4 * roll_off * t * std::cos(M_PI * t * (1 + roll_off))) /
           (M_PI * t * (1 - std::pow(4 * roll_off * t, 2)));
}

layout::layout(const burst_format& given)
    : format(given),
      tx(in_range("tx_antennas", given.tx_antennas, 1, constellation::max_antennas)),
      payload(in_range("payload_symbols", given.payload_symbols, 1, 1 << 20)),
      sps(in_range("samples_per_symbol", given.samples_per_symbol, 2, 16)),
      orthogonal_symbols(tx > 1 ? 2 * tx : 0),
      group_symbols(sync_symbols + orthogonal_symbols),
      groups(div_up(payload, data_interval) + 1),
      symbols(head_symbols + groups * group_symbols + payload),
      guard(4 + symbols / 2048),
      amplitude(static_cast<float>(
          std::sqrt(in_range("power", given.power, 1e-6, 1e6) / static_cast<double>(tx))))
{
    in_range("a burst's samples, over all antennas,", symbols * sps * tx, 1, 1 << 26);
}

const std::array<float, head_symbols> layout::known_symbols = [] {
    std::array<float, head_symbols> symbols{};
    for (size_t i = 0; i < preamble_symbols; ++i)
        symbols[i] = word_sign(i / chips) * chip(i % chips);
    for (size_t i = 0; 4 * i < header_symbols; ++i)
        symbols[preamble_symbols + 4 * i + 3] = scrambler(i);
    return symbols;
}();

sample layout::beam(size_t antenna) const
{
    return sample(std::polar(double{ amplitude }, beam_angle(antenna)));
}

sample layout::orthogonal_pilot(size_t antenna, size_t index) const
{
    const double turns =
        static_cast<double>(antenna * index % tx) / static_cast<double>(tx);
    return sample(std::polar(double{ amplitude }, 2 * M_PI * turns)) *
           scrambler(index + 9);
}

} // namespace gr::noma::burst

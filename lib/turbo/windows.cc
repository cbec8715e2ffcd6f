// SPDX-License-Identifier: GPL-3.0-or-later
#include "turbo/windows.h"

namespace gr::noma::turbo {
namespace {

// Has window `to` of every frame in the block read window `from`.
void route(shuffle& lanes, size_t windows, size_t to, size_t from)
{
    for (size_t frame = 0; frame < code::max_windows; frame += windows)
        for (size_t byte = 0; byte < 2; ++byte)
            lanes.bytes[2 * (frame + to) + byte] = 2 * (frame + from) + byte;
}

} // namespace

window_plan::window_plan(const code& code)
    : windows(code.windows()),
      steps(code.block() / windows),
      interleaved{ std::vector<uint32_t>(steps), std::vector<shuffle>(steps) },
      natural(interleaved)
{
    for (size_t i = 0; i < code.interleaver().size(); ++i) {
        const size_t bit = code.interleaver()[i];
        interleaved.rows[i % steps] = bit % steps;
        route(interleaved.shuffles[i % steps], windows, i / steps, bit / steps);
        natural.rows[bit % steps] = i % steps;
        route(natural.shuffles[bit % steps], windows, bit / steps, i / steps);
    }
    for (size_t window = 0; window < windows; ++window) {
        route(from_previous, windows, window, (window + windows - 1) % windows);
        route(from_next, windows, window, (window + 1) % windows);
    }
}

} // namespace gr::noma::turbo

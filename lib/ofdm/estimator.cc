// SPDX-License-Identifier: GPL-3.0-or-later
#include "ofdm/estimator.h"

#include "ofdm/interpolator.h"
#include "ofdm/tracker.h"
#include "ofdm/wiener.h"
#include "support/require.h"

namespace gr::noma::ofdm {

heard_frame::heard_frame(const layout& frame, size_t rx, bool has_gains)
    : rx(rx),
      links(rx * frame.tx),
      cells(frame.symbols.size() * rx, frame.grid.points),
      gains(has_gains ? frame.symbols.size() * links : 0, frame.grid.points)
{
}

std::vector<stretch> stretches_of(const layout& frame)
{
    const std::vector<size_t>& groups = frame.groups;
    const size_t symbols = frame.symbols.size();
    if (groups.size() == 1)
        return { { 0, symbols, 0, 0 } };
    std::vector<stretch> all;
    for (size_t later = 1; later < groups.size(); ++later)
        all.push_back({ later == 1 ? 0 : groups[later - 1],
                        later + 1 == groups.size() ? symbols : groups[later],
                        later - 1,
                        later });
    return all;
}

std::unique_ptr<estimator> make_estimator(const layout::sptr& frame,
                                          size_t rx,
                                          const estimator_choice& choice,
                                          double margin)
{
    if (choice.method == "ls")
        return std::make_unique<interpolator>(frame, rx);
    if (choice.method == "lmmse")
        return std::make_unique<wiener_estimator>(frame, rx, margin);
    require(choice.method == "tracked",
            "the estimator must be perfect, ls, lmmse or tracked, not ",
            choice.method);
    return std::make_unique<tracker>(frame, rx, choice.points, margin);
}

} // namespace gr::noma::ofdm

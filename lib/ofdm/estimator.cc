// SPDX-License-Identifier: GPL-3.0-or-later
#include "ofdm/estimator.h"

#include "ofdm/interpolator.h"
#include "ofdm/tracker.h"
#include "ofdm/wiener.h"
#include "support/require.h"

#include <algorithm>

namespace gr::noma::ofdm {

heard_frame::heard_frame(const layout& frame, size_t rx, bool has_gains)
    : rx(rx),
      links(rx * frame.tx),
      cells(frame.symbols.size() * rx, frame.grid.points),
      gains(has_gains ? frame.symbols.size() * links : 0, frame.grid.points)
{
}

std::vector<stretch> stretches_of(const layout& frame, size_t count)
{
    const std::vector<size_t>& groups = frame.groups;
    count = std::min(count, groups.size());
    std::vector<stretch> all;
    for (size_t group = 0; group < groups.size(); ++group) {
        const size_t end =
            group + 1 < groups.size() ? groups[group + 1] : frame.symbols.size();
        const size_t earlier =
            std::min(group - std::min(group, (count - 1) / 2), groups.size() - count);
        if (!all.empty() && all.back().earlier_group == earlier)
            all.back().end = end;
        else
            all.push_back({ groups[group], end, earlier, earlier + count - 1 });
    }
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

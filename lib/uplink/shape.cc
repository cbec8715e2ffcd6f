// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/noma/uplink.h>

#include "support/buffer.h"
#include "support/require.h"

#include <algorithm>
#include <numeric>

namespace gr::noma {

std::vector<size_t> uplink_shape::order() const
{
    std::vector<size_t> listed(in_range("users", users, 1, constellation::max_antennas));
    std::iota(listed.begin(), listed.end(), 0);
    if (gains_db.empty())
        return listed;
    require(gains_db.size() == listed.size(),
            "gains_db must have one entry for each of the ",
            users,
            " users");
    for (const double gain_db : gains_db)
        in_range("each of gains_db", gain_db, -120, 120);
    std::stable_sort(listed.begin(), listed.end(), [&](size_t a, size_t b) {
        return gains_db[a] > gains_db[b];
    });
    return listed;
}

size_t uplink_shape::symbols_for(size_t bits) const
{
    return div_up(bits, in_range("bits_per_symbol", bits_per_symbol, 1, 12));
}

} // namespace gr::noma

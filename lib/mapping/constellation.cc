// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/noma/constellation.h>

#include "support/require.h"

#include <algorithm>
#include <cmath>

namespace gr::noma {

constellation::constellation(std::vector<layer> layers, int tx_antennas)
    : d_layers(std::move(layers)),
      d_tx_antennas(in_range("tx_antennas", tx_antennas, 1, max_antennas))
{
    in_range("the number of layers", d_layers.size(), 1, tx_antennas == 1 ? max_bits : 1);
    for (const layer& table : d_layers) {
        const size_t bits =
            in_range("a layer's label bits", table.owners.size(), 1, max_table_bits);
        require(table.points.size() == (size_t{ 1 } << bits) * tx_antennas,
                "a layer with ",
                bits,
                " label bits needs ",
                1 << bits,
                " points, not ",
                table.points.size() / tx_antennas);
        for (const sample point : table.points)
            require(std::norm(point) <= 1e12F,
                    "points must be finite and at most 1e6 in size");
        for (const int owner : table.owners) {
            in_range("a bit's owner", owner, 1, max_users);
            d_user_bits.resize(std::max<size_t>(d_user_bits.size(), owner));
            d_user_bits[owner - 1].push_back(static_cast<int>(d_owners.size()));
            d_owners.push_back(owner);
        }
    }
    in_range("the label's bits", d_owners.size(), 1, max_bits);
    for (int user = 1; user <= users(); ++user) {
        require(!bits_of(user).empty(), "user ", user, " owns no bit of the label");
        in_range("a user's bits per symbol", bits_of(user).size(), 1, max_table_bits);
    }
}

const std::vector<int>& constellation::bits_of(int user) const
{
    return d_user_bits[in_range("user", user, 1, users()) - 1];
}

double constellation::power_of(int user) const
{
    in_range("user", user, 1, users());
    const size_t antennas = d_tx_antennas;
    double power = 0;
    for (const layer& table : d_layers) {
        size_t mask = 0;
        for (const int owner : table.owners)
            mask = mask << 1U | static_cast<size_t>(owner == user);
        const auto choices = static_cast<double>(1U << __builtin_popcountll(mask));
        std::vector<std::complex<double>> sums(table.points.size() / antennas);
        for (size_t i = 0; i < table.points.size(); ++i)
            sums[i / antennas] += table.points[i];
        std::vector<std::complex<double>> means(sums.size());
        for (size_t label = 0; label < sums.size(); ++label)
            means[label & ~mask] += sums[label] / choices;
        for (size_t label = 0; label < sums.size(); ++label)
            power += std::norm(sums[label] - means[label & ~mask]) /
                     static_cast<double>(sums.size());
    }
    return power;
}

std::vector<int> constellation::stronger_than(int user) const
{
    in_range("user", user, 1, users());
    std::vector<double> powers{ 0 };
    for (int other = 1; other <= users(); ++other)
        powers.push_back(power_of(other));
    // An insertion sort, since "equal to within rounding" is no strict ordering.
    std::vector<int> order;
    for (int other = 1; other <= users(); ++other)
        order.insert(std::find_if(order.begin(),
                                  order.end(),
                                  [&](int placed) {
                                      return powers[other] >= powers[placed] * (1 - 1e-5);
                                  }),
                     other);
    order.erase(std::find(order.begin(), order.end(), user), order.end());
    return order;
}

} // namespace gr::noma

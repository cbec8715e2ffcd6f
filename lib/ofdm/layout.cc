// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/noma/ofdm/layout.h>

#include "support/require.h"
#include "support/signs.h"

#include <algorithm>
#include <cmath>
#include <tuple>

namespace gr::noma::ofdm {
namespace {

constexpr size_t max_frame_samples = 1 << 25;

void require_rising(const char* name, const std::vector<int>& values, int low, int high)
{
    for (size_t i = 0; i < values.size(); ++i) {
        in_range(name, values[i], low, high);
        require(
            i == 0 || values[i] > values[i - 1], name, " must rise, with none repeated");
    }
}

bool includes(const std::vector<int>& all, const std::vector<int>& some)
{
    return std::includes(all.begin(), all.end(), some.begin(), some.end());
}

std::vector<uint16_t> bins_without(const grid& own, const std::vector<int>& known)
{
    std::vector<uint16_t> bins;
    for (const int carrier : own.carriers)
        if (!std::binary_search(known.begin(), known.end(), carrier))
            bins.push_back(static_cast<uint16_t>(own.bin(carrier)));
    return bins;
}

} // namespace

const grid& grid::checked() const
{
    in_range("sample_rate", sample_rate, 1, 1e10);
    in_range("points", points, 8, max_points);
    in_range("prefix", prefix, 0, std::min(points, max_prefix));
    in_range("early", early, 0, prefix);
    in_range("period", period, 1, 1024);
    const int lowest = -(points / 2);
    const int highest = (points - 1) / 2;
    require_rising("carriers", carriers, lowest, highest);
    require_rising("pilots", pilots, lowest, highest);
    require_rising("training_carriers", training_carriers, lowest, highest);
    require_rising("training", training, 0, period - 1);
    require(includes(carriers, pilots) && includes(carriers, training_carriers),
            "pilots and training_carriers must be among the carriers");
    require(!training_carriers.empty(), "there must be a training carrier");
    const bool has_data_symbols = static_cast<int>(training.size()) < period;
    require((has_data_symbols && pilots.size() < carriers.size()) ||
                (!training.empty() && training_carriers.size() < carriers.size()),
            "the grid has no room for data");
    return *this;
}

bool grid::operator==(const grid& other) const
{
    const auto fields = [](const grid& g) {
        return std::tie(g.points,
                        g.prefix,
                        g.carriers,
                        g.pilots,
                        g.training_carriers,
                        g.training,
                        g.period);
    };
    return fields(*this) == fields(other);
}

layout::layout(const ofdm::grid& numerology,
               int tx_antennas,
               int payload,
               int combs,
               double power,
               int preamble)
    : grid(numerology.checked()),
      tx(in_range("tx_antennas", tx_antennas, 1, constellation::max_antennas)),
      payload(in_range("an OFDM frame's symbols", payload, 1, max_payload)),
      combs(in_range("combs", combs, 1, max_combs)),
      power(in_range("power", power, 1e-6, 1e6)),
      group_symbols(tx),
      d_data_bins(bins_without(grid, grid.pilots)),
      d_spare_bins(bins_without(grid, grid.training_carriers))
{
    if (grid.training.empty())
        group_symbols = preamble < 0 ? std::max<size_t>(tx, 2) : preamble;
    for (size_t turn = 0; turn < tx; ++turn)
        d_turns.emplace_back(
            std::polar(std::sqrt(power / tx_antennas),
                       2 * M_PI * static_cast<double>(turn) / tx_antennas));
    // A chirp, whose peak is under 3 dB above its mean power.
    const size_t known = grid.training_carriers.size();
    for (size_t i = 0; i < known; ++i)
        training_values.emplace_back(std::polar(
            1.0, M_PI * static_cast<double>(i * i) / static_cast<double>(known)));

    // A frame starts with training; and where that is periodic, it ends with some. If the
    // period's own comes in its middle, the frame has whole periods between the two.
    const bool is_periodic = !grid.training.empty();
    const bool has_whole_periods = is_periodic && grid.training[0] != 0;
    if (has_whole_periods || (!is_periodic && group_symbols != 0))
        add_group();
    for (int place = 0; bins.size() < this->payload || (has_whole_periods && place != 0);
         place = (place + 1) % grid.period) {
        if (std::binary_search(grid.training.begin(), grid.training.end(), place))
            add_group();
        else
            add_symbol(false, symbols.size() % tx);
    }
    if (is_periodic && !symbols.back().is_training)
        add_group();
}

void layout::add_group()
{
    groups.push_back(symbols.size());
    for (size_t i = 0; i < group_symbols; ++i)
        add_symbol(true, i % tx);
}

// Each symbol's cells are shuffled anew, within their combs. So a short word covers the
// whole band, and no circulant size can put its bits on a few carriers.
void layout::add_symbol(bool is_training, size_t turn)
{
    require(samples() < max_frame_samples,
            "an OFDM frame may have at most ",
            max_frame_samples,
            " samples");
    const std::vector<uint16_t>& own = is_training ? d_spare_bins : d_data_bins;
    const size_t first = bins.size();
    symbols.push_back({ is_training, turn, first, own.size() });
    bins.insert(bins.end(), own.begin(), own.end());
    for (size_t i = own.size(); i-- != 0;) {
        d_random = d_random * 1664525U + 1013904223U;
        const size_t back = combs * ((d_random >> 8U) % (i / combs + 1));
        std::swap(bins[first + i], bins[first + i - back]);
    }
}

size_t layout::data_in(const symbol& own, size_t count)
{
    return std::min(own.cells, count - std::min(count, own.first_cell));
}

sample layout::weight(size_t antenna, size_t turn) const
{
    return d_turns[antenna == 0 ? 0 : antenna * turn % tx];
}

float layout::pilot(size_t symbol, size_t index)
{
    return scrambling_sign(symbol) * scrambling_sign(index + 3);
}

sample layout::filler(size_t cell)
{
    return sample(scrambling_sign(2 * cell), scrambling_sign(2 * cell + 1)) * 0.70710678F;
}

bool layout::operator==(const layout& other) const
{
    return grid == other.grid && tx == other.tx && payload == other.payload &&
           combs == other.combs && power == other.power;
}

} // namespace gr::noma::ofdm

// SPDX-License-Identifier: GPL-3.0-or-later
#include "burst/ofdm_head.h"

#include "burst/estimators.h"
#include "burst/ofdm_opening.h"

#include <algorithm>
#include <cmath>

namespace gr::noma::burst {
namespace {

// Four times the opening's error, in cycles per sample, at the weakest signal that it
// finds.
constexpr double carrier_doubt = 4e-4;
// A peak is a path if it is this far above the noise, and within 22 dB of the strongest:
// the taper's sidelobes and the empty carrier at DC come to -24 dB.
constexpr float least_peak = 10;
constexpr float least_share = 0.0063F;

size_t delays_before(const ofdm::grid& grid)
{
    return std::min(grid.prefix / 2 + 2, (grid.points - grid.prefix) / 2);
}

// The interference from a window whose prefix holds the delays from `first` on.
double leakage(const std::vector<float>& profile, float least, double first, int prefix)
{
    double sum = 0;
    for (size_t i = 0; i < profile.size(); ++i) {
        const double delay = static_cast<double>(i) - first;
        sum += std::max(profile[i] - least, 0.0F) *
               std::max({ -delay, delay - prefix, 0.0 });
    }
    return sum;
}

} // namespace

head_reader::head_reader(const ofdm_layout& shape, size_t rx)
    : d_shape(shape),
      d_rx(rx),
      d_symbols(shape.head->symbols.size()),
      d_basis(shape.head->grid, margin, shape.head->grid.carriers),
      d_cells(d_symbols * rx, shape.head->grid.points),
      d_known(d_symbols, shape.head->grid.points),
      d_gains(rx, shape.head->grid.points),
      d_tail(1, shape.head->grid.points),
      d_modes(1, d_basis.rank()),
      d_row(2, shape.head->grid.points)
{
    const ofdm::layout& head = *shape.head;
    const ofdm::grid& grid = head.grid;
    const size_t carriers = grid.carriers.size();
    for (size_t index = 0; index < d_symbols; ++index) {
        const ofdm::layout::symbol& own = head.symbols[index];
        for (size_t k = 0; k < carriers && own.is_training; ++k)
            d_known[index][grid.bin(grid.carriers[k])] =
                std::conj(head.training_values[k]);
        for (size_t cell = own.first_cell; cell < own.first_cell + own.cells; ++cell)
            d_known[index][head.bins[cell]] =
                cell < header_symbols ? layout::known_symbol(preamble_symbols + cell)
                                      : std::conj(ofdm::layout::filler(cell));
    }
    for (size_t cell = 0; cell < carriers; ++cell)
        d_tail[0][shape.tail->bins[cell]] = std::conj(ofdm::layout::filler(cell));

    const size_t before = delays_before(grid);
    const size_t delays = grid.prefix + 2 * before;
    d_delays = complex_rows(carriers, delays);
    d_profile = complex_rows(1, delays);
    const double width = grid.carriers.back() - grid.carriers.front() + 2;
    for (size_t k = 0; k < carriers; ++k) {
        const double taper = std::pow(
            std::sin(M_PI * (grid.carriers[k] - grid.carriers[0] + 1) / width), 2);
        const double angle = 2 * M_PI * grid.carriers[k] / grid.points;
        for (size_t i = 0; i < delays; ++i)
            d_delays[k][i] = sample(std::polar(
                taper, angle * (static_cast<double>(i) - static_cast<double>(before))));
    }
}

// From differences between the first symbols, all of whose cells are known. Second
// differences, where there are three, leave out a channel that moves.
double head_reader::noise_of(size_t antenna, size_t symbols)
{
    const std::vector<sample> weights =
        symbols < 3 ? std::vector<sample>{ 1, -1 } : std::vector<sample>{ 1, -2, 1 };
    const size_t stride = d_row.stride();
    const size_t count = symbols + 1 - weights.size();
    double sum = 0;
    for (size_t first = 0; first < count; ++first) {
        weighted_sum(weights.data(),
                     { d_cells, first * d_rx + antenna, weights.size(), d_rx },
                     d_row[1]);
        sum += match_rows(d_row[1], d_row[1], stride).real();
    }
    const size_t carriers = d_shape.head->grid.carriers.size();
    return sum / static_cast<double>(count * carriers * (symbols < 3 ? 2 : 6));
}

void head_reader::transform(ofdm_window& window)
{
    for (size_t index = 0; index < d_symbols; ++index)
        for (size_t r = 0; r < d_rx; ++r)
            window.transform(index, r, cells(index, r));
}

void head_reader::remove_sent(size_t first)
{
    for (size_t index = first; index < d_symbols; ++index)
        for (size_t r = 0; r < d_rx; ++r)
            multiply_rows(cells(index, r), d_unsent[index], d_row.stride());
}

void head_reader::estimate_gains()
{
    const size_t training = d_shape.head->group_symbols;
    const auto carriers = static_cast<double>(d_shape.head->grid.carriers.size());
    d_weights.assign(training, 1 / static_cast<float>(training));
    for (size_t r = 0; r < d_rx; ++r) {
        for (size_t index = 0; index < training; ++index)
            multiply_rows(cells(index, r), d_known[index], d_row.stride());
        const double measured = noise_of(r, training);
        weighted_sum(d_weights.data(), { d_cells, r, training, d_rx }, d_row[0]);
        const double heard =
            match_rows(d_row[0], d_row[0], d_row.stride()).real() / carriers;
        const double noise = std::max(measured, 0.01 * heard) + 1e-30;
        const double left = noise / static_cast<double>(training);
        const double power = std::max(heard - left, 0.1 * left);
        d_basis.analyse(d_row[0], d_modes[0]);
        for (size_t v = 0; v < d_basis.rank(); ++v)
            d_modes[0][v] *=
                static_cast<float>(1 / (d_basis.strength(v) + left / power) / noise);
        d_basis.synthesise(d_modes[0], d_gains[r]);
    }
}

double head_reader::turns_a_symbol()
{
    std::vector<sample> sums(d_symbols);
    std::vector<double> times;
    for (size_t index = 0; index < d_symbols; ++index) {
        times.push_back(static_cast<double>(index));
        for (size_t r = 0; r < d_rx; ++r) {
            std::copy_n(cells(index, r), d_row.stride(), d_row[0]);
            if (index >= d_shape.head->group_symbols)
                multiply_rows(d_row[0], d_unsent[index], d_row.stride());
            sums[index] += match_rows(d_row[0], d_gains[r], d_row.stride());
        }
    }
    const auto length = static_cast<double>(d_shape.head->grid.symbol_samples());
    return best_frequency(sums, times, std::min(0.45, carrier_doubt * length));
}

std::optional<burst_header> head_reader::decode(ofdm_window& window)
{
    const ofdm::layout& head = *d_shape.head;
    transform(window);
    estimate_gains();
    d_unsent = d_known;
    const double turns = turns_a_symbol();

    const double middle = static_cast<double>(head.group_symbols - 1) / 2;
    d_head.fill(0);
    for (size_t index = head.group_symbols; index < d_symbols; ++index) {
        const ofdm::layout::symbol& own = head.symbols[index];
        const auto back = sample(
            std::polar(1.0, -2 * M_PI * turns * (static_cast<double>(index) - middle)));
        const size_t end = own.first_cell + ofdm::layout::data_in(own, header_symbols);
        for (size_t r = 0; r < d_rx; ++r)
            for (size_t cell = own.first_cell; cell < end; ++cell)
                d_head[preamble_symbols + cell] +=
                    back * std::conj(d_gains[r][head.bins[cell]]) *
                    cells(index, r)[head.bins[cell]];
    }
    return d_codec.demodulate(d_head.data());
}

// The first path goes where a link has it, unless the last would then pass the prefix.
// Close paths share a peak, and sidelobes can add up to a false one. So the window then
// moves for as long as that lessens its leakage.
bool head_reader::place_window(const std::vector<float>& profile,
                               float noise,
                               ofdm_alignment& alignment) const
{
    const ofdm::grid& grid = d_shape.head->grid;
    const float peak = *std::max_element(profile.begin(), profile.end());
    const float least =
        std::min(peak,
                 std::max((least_peak + 2 * static_cast<float>(d_rx)) * noise,
                          least_share * peak));
    const path_span span = span_of_paths(profile, least, grid.prefix);
    const double room = grid.prefix - (span.last - span.first);
    double first = span.first - std::min<double>(grid.early, room / 2);
    for (const double step : { 0.5, -0.5 })
        while (leakage(profile, least, first + step, grid.prefix) <
               leakage(profile, least, first, grid.prefix))
            first += step;
    alignment.start += first - static_cast<double>(delays_before(grid));
    return std::min(span.first - first, first + grid.prefix - span.last) < 2;
}

bool head_reader::refine(const burst_header& header, ofdm_alignment& alignment)
{
    const ofdm::layout& head = *d_shape.head;
    const ofdm::grid& grid = head.grid;
    const size_t carriers = grid.carriers.size();
    d_codec.modulate(header, d_head.data());
    for (size_t index = head.group_symbols; index < d_symbols; ++index) {
        const ofdm::layout::symbol& own = head.symbols[index];
        const size_t end = own.first_cell + ofdm::layout::data_in(own, header_symbols);
        for (size_t cell = own.first_cell; cell < end; ++cell)
            d_unsent[index][head.bins[cell]] = std::conj(d_head[preamble_symbols + cell]);
    }
    const double turns = turns_a_symbol();
    alignment.cycles += turns / static_cast<double>(grid.symbol_samples());

    remove_sent(head.group_symbols);
    std::vector<sample> backs(d_symbols);
    for (size_t index = 0; index < d_symbols; ++index)
        backs[index] =
            sample(std::polar(1.0, -2 * M_PI * turns * static_cast<double>(index)));
    std::vector<float> profile(grid.prefix + 2 * delays_before(grid));
    for (size_t r = 0; r < d_rx; ++r) {
        const double measured = noise_of(r, d_symbols);
        weighted_sum(backs.data(), { d_cells, r, d_symbols, d_rx }, d_row[0]);
        const double heard = match_rows(d_row[0], d_row[0], d_row.stride()).real() /
                             static_cast<double>(carriers);
        const double noise = measured * static_cast<double>(d_symbols) + 1e-6 * heard;
        const float scale = noise > 1e-30 ? static_cast<float>(1 / std::sqrt(noise)) : 0;
        d_weights.clear();
        for (const int carrier : grid.carriers)
            d_weights.push_back(d_row[0][grid.bin(carrier)] * scale);
        weighted_sum(d_weights.data(), { d_delays, 0, carriers }, d_profile[0]);
        for (size_t i = 0; i < profile.size(); ++i)
            profile[i] += std::norm(d_profile[0][i]);
    }
    constexpr float taper_power = 0.375F;
    return place_window(profile, taper_power * static_cast<float>(carriers), alignment);
}

double head_reader::level(ofdm_window& window, ofdm_alignment& alignment)
{
    transform(window);
    remove_sent(0);
    const auto count =
        static_cast<double>(d_symbols * d_shape.head->grid.carriers.size());
    double power = 0;
    for (size_t r = 0; r < d_rx; ++r) {
        double heard = 0;
        for (size_t index = 0; index < d_symbols; ++index)
            heard += match_rows(cells(index, r), cells(index, r), d_row.stride()).real() /
                     count;
        const double noise = noise_of(r, d_symbols) + 1e-5 * heard;
        const bool is_alive = noise > 1e-30;
        alignment.scales[r] = is_alive ? static_cast<float>(1 / std::sqrt(noise)) : 0;
        power += is_alive ? (heard / noise - 1) / static_cast<double>(d_rx) : 0;
    }
    return power;
}

// Anything else has only a small share of its energy in the shapes that a channel can
// have.
bool head_reader::has_tail(ofdm_window& window)
{
    constexpr double least_strength = 0.1;
    double inside = 0;
    double all = 0;
    double modes = 0;
    for (size_t r = 0; r < d_rx; ++r) {
        window.transform(d_shape.tail_start(), r, d_row[0]);
        multiply_rows(d_row[0], d_tail[0], d_row.stride());
        all += match_rows(d_row[0], d_row[0], d_row.stride()).real();
        d_basis.analyse(d_row[0], d_modes[0]);
        modes = 0;
        for (size_t v = 0; v < d_basis.rank() && d_basis.strength(v) > least_strength;
             ++v, ++modes)
            inside += std::norm(d_modes[0][v]) / d_basis.strength(v);
    }
    const double by_chance =
        modes / static_cast<double>(d_shape.head->grid.carriers.size());
    return by_chance < 0.5 && inside > all * (1 + by_chance) / 2;
}

} // namespace gr::noma::burst

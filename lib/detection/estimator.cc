// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/noma/estimator.h>

#include "detection/posterior.h"
#include "support/require.h"

#include <cmath>
#include <optional>
#include <utility>

namespace gr::noma {

pilot_layout::pilot_layout(int tx_antennas, int pilots, int interval)
    : tx_antennas(in_range("tx_antennas", tx_antennas, 1, constellation::max_antennas)),
      pilots(in_range("pilots", pilots, 0, 1 << 16)),
      interval(in_range("interval", interval, 1, 1 << 20))
{
    require(pilots > 0 && pilots % tx_antennas == 0,
            "pilots must be a positive multiple of the ",
            tx_antennas,
            " transmit antennas, so that each is sounded, not ",
            pilots);
}

class estimator::work
{
public:
    work(const constellation& points, const estimator_options& options)
        : layout(points.tx_antennas(), options.pilots, options.interval),
          d_rx(in_range(
              "rx_antennas", options.rx_antennas, 1, constellation::max_antennas)),
          d_rounds(in_range("rounds", options.rounds, 1, 1000)),
          d_block(in_range("block", options.block, 1, 1 << 20)),
          d_doppler(in_range("doppler", options.doppler, 0, 0.5)),
          d_is_hard(options.method != "soft"),
          d_settled(d_rx, layout.tx_antennas),
          d_trial(d_settled)
    {
        require(options.method == "pilots" || options.method == "soft" ||
                    options.method == "ijcedd" || options.method == "ijcedd-vbl",
                "method must be 'pilots', 'ijcedd', 'ijcedd-vbl' or 'soft', not '",
                options.method,
                "'");
        if (options.method != "pilots")
            d_posterior.emplace(points, d_rx);
        if (options.method != "ijcedd-vbl")
            d_block = layout.interval;
    }

    void estimate(const sample* const* inputs, size_t count, sample* state)
    {
        forget();
        const size_t tx = layout.tx_antennas;
        for (size_t i = 0; i < layout.pilots; ++i) {
            d_settled.energies[i % tx] += 1;
            for (size_t r = 0; r < d_rx; ++r)
                d_settled.matches[r * tx + i % tx] +=
                    std::norm(inputs[r][i]) < 1e12F ? inputs[r][i] : 0;
        }
        std::fill_n(state, d_rx * tx, 0);
        solve(d_settled, state);
        for (size_t first = 0; first < count && d_posterior; first += d_block) {
            for (int round = 0; round < d_rounds; ++round) {
                d_trial = d_settled;
                d_posterior->add({ inputs,
                                   layout.pilots + count,
                                   layout.pilots + first,
                                   std::min(d_block, count - first),
                                   state,
                                   noise_power },
                                 d_is_hard,
                                 d_trial);
                if (has_converged(solve(d_trial, state)))
                    break;
            }
            std::swap(d_settled, d_trial);
        }
    }

    void restart() { d_settled = channel_sums(d_rx, layout.tx_antennas); }

    pilot_layout layout;
    float noise_power = 1;

private:
    // A memory of T symbols leaves an error of about N0 / (T x density) from the noise
    // and (2 pi doppler T)^2 / 2 from the lag. The least sum is at the T below.
    void forget()
    {
        const auto length = static_cast<double>(layout.pilots + layout.interval);
        const double density =
            (d_posterior ? 1 : static_cast<double>(layout.pilots) / length) /
            static_cast<double>(layout.tx_antennas);
        const double memory =
            d_doppler > 0
                ? std::cbrt(noise_power / density / std::pow(2 * M_PI * d_doppler, 2))
                : 0;
        const auto kept = static_cast<float>(memory > 0 ? std::exp(-length / memory) : 0);
        for (sample& match : d_settled.matches)
            match *= kept;
        for (float& energy : d_settled.energies)
            energy *= kept;
    }

    // Returns the squared change of the state, each entry's weighted by its symbols'
    // energy.
    float solve(const channel_sums& sums, sample* state) const
    {
        const size_t tx = layout.tx_antennas;
        float change = 0;
        for (size_t a = 0; a < tx; ++a) {
            const float energy = sums.energies[a] + noise_power;
            const float scale = 1 / energy;
            float own = 0;
            for (size_t r = 0; r < d_rx; ++r) {
                const sample gain = sums.matches[r * tx + a] * scale;
                own += std::norm(gain - std::exchange(state[r * tx + a], gain));
            }
            change += own * energy;
        }
        return change;
    }

    // Decisions that repeat would repeat for ever. Soft rounds never quite settle, but
    // even known symbols leave an error of N0 in each entry, on the scale of `change`.
    // Stopping at this share of that costs `sm` under 0.01 dB of SNR.
    bool has_converged(float change) const
    {
        constexpr float least_step = 0.02F;
        const auto links = static_cast<float>(d_rx * layout.tx_antennas);
        return change <= (d_is_hard ? 0 : least_step * links * noise_power);
    }

    size_t d_rx;
    int d_rounds;
    size_t d_block;
    double d_doppler;
    bool d_is_hard;
    std::optional<symbol_posterior> d_posterior;
    channel_sums d_settled;
    channel_sums d_trial;
};

estimator::estimator(const constellation::sptr& points, const estimator_options& options)
    : d_work(std::make_unique<work>(*present("constellation", points), options))
{
    set_noise_power(options.noise_power);
}

estimator::~estimator() = default;

void estimator::set_noise_power(double noise_power)
{
    d_work->noise_power = static_cast<float>(
        std::max(in_range("noise_power", noise_power, 0, 1e30), 1e-12));
}

const pilot_layout& estimator::layout() const { return d_work->layout; }

void estimator::restart() { d_work->restart(); }

void estimator::estimate(const sample* const* inputs, size_t count, sample* state)
{
    d_work->estimate(inputs, count, state);
}

} // namespace gr::noma

// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/noma/ofdm/modem.h>

#include "ofdm/cell_reader.h"
#include "ofdm/fourier.h"
#include "support/require.h"

#include <cmath>

namespace gr::noma::ofdm {

struct demodulator::work {
    work(layout::sptr own, int rx_antennas, const estimator_choice& choice)
        : frame(std::move(own)),
          rx(checked_antennas(*frame, rx_antennas)),
          is_told(choice.method == "perfect"),
          forward(frame->grid.points, false),
          window(1, frame->grid.points),
          reader(frame, rx, choice, 0)
    {
    }

    layout::sptr frame;
    size_t rx;
    bool is_told;
    fourier forward;
    complex_rows window;
    cell_reader reader;
};

demodulator::demodulator(layout::sptr frame,
                         int rx_antennas,
                         const estimator_choice& choice)
    : d_work(std::make_unique<work>(
          present("the layout", std::move(frame)), rx_antennas, choice))
{
}

demodulator::~demodulator() = default;

size_t demodulator::true_states() const
{
    return d_work->frame->symbols.size() * d_work->frame->grid.carriers.size();
}

double demodulator::demodulate(const sample* const* samples,
                               const sample* truth,
                               double noise_power,
                               sample* const* symbols,
                               sample* states)
{
    work& w = *d_work;
    const layout& frame = *w.frame;
    const grid& own = frame.grid;
    const auto scale = static_cast<float>(1 / std::sqrt(own.points));
    for (size_t index = 0; index < frame.symbols.size(); ++index) {
        const layout::symbol& symbol = frame.symbols[index];
        if (layout::data_in(symbol, frame.payload) == 0 &&
            (w.is_told || !symbol.is_training))
            continue;
        const size_t first = index * own.symbol_samples() + own.prefix - own.early;
        for (size_t r = 0; r < w.rx; ++r) {
            scale_samples(samples[r] + first, scale, own.points, w.window[0]);
            w.forward.transform(w.window[0], w.reader.cells(index, r));
        }
    }
    if (w.is_told) {
        w.reader.write(truth, symbols, states);
        return noise_power;
    }
    const double total = w.reader.estimate(noise_power, false);
    w.reader.write(frame.payload, symbols, states);
    return total;
}

} // namespace gr::noma::ofdm

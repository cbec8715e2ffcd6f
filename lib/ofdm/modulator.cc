// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/noma/ofdm/modem.h>

#include "ofdm/fourier.h"
#include "support/require.h"
#include "support/rows.h"

#include <algorithm>
#include <cmath>

namespace gr::noma::ofdm {

struct modulator::work {
    work(layout::sptr own, size_t oversampling, double gain)
        : frame(std::move(own)),
          points(frame->grid.points * oversampling),
          prefix(frame->grid.prefix * oversampling),
          scale(static_cast<float>(gain / std::sqrt(frame->grid.points))),
          inverse(points, true),
          rows(3, points)
    {
    }

    void lay_out(size_t index, size_t antenna, const sample* data, size_t count)
    {
        const grid& numerology = frame->grid;
        const layout::symbol& own = frame->symbols[index];
        const sample weight = scale * frame->weight(antenna, own.turn);
        sample* cells = rows[0];
        for (size_t i = 0; own.is_training && i < frame->training_values.size(); ++i)
            cells[numerology.bin(numerology.training_carriers[i])] =
                weight * frame->training_values[i];
        for (size_t i = 0; !own.is_training && i < numerology.pilots.size(); ++i)
            cells[numerology.bin(numerology.pilots[i])] =
                weight * layout::pilot(index, i);

        const uint16_t* bins = frame->bins.data();
        const size_t end = own.first_cell + layout::data_in(own, count);
        const float level = scale;
        for (size_t cell = own.first_cell; cell < end; ++cell)
            cells[bins[cell]] = data[cell] * level;
        for (size_t cell = end; cell < own.first_cell + own.cells; ++cell)
            cells[bins[cell]] = weight * layout::filler(cell);
    }

    // With oversampling, zeros go between the positive carriers and the negative.
    const sample* spectrum()
    {
        const size_t own = frame->grid.points;
        if (points == own)
            return rows[0];
        const size_t negative = own / 2;
        std::copy_n(rows[0], own - negative, rows[1]);
        std::copy_n(rows[0] + own - negative, negative, rows[1] + points - negative);
        return rows[1];
    }

    layout::sptr frame;
    size_t points;
    size_t prefix;
    float scale;
    fourier inverse;
    complex_rows rows; // the cells, the same widened, and their samples
};

modulator::modulator(layout::sptr frame, size_t oversampling, double gain)
    : d_work(std::make_unique<work>(present("the layout", std::move(frame)),
                                    in_range("oversampling", oversampling, 1, 16),
                                    gain))
{
}

modulator::~modulator() = default;

void modulator::modulate(const sample* const* symbols,
                         size_t count,
                         sample* const* samples)
{
    work& w = *d_work;
    for (size_t antenna = 0; antenna < w.frame->tx; ++antenna) {
        sample* to = samples[antenna];
        for (size_t index = 0; index < w.frame->symbols.size(); ++index) {
            w.lay_out(index, antenna, symbols[antenna], count);
            w.inverse.transform(w.spectrum(), w.rows[2]);
            to = std::copy_n(w.rows[2] + w.points - w.prefix, w.prefix, to);
            to = std::copy_n(w.rows[2], w.points, to);
        }
    }
}

} // namespace gr::noma::ofdm

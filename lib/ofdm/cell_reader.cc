// SPDX-License-Identifier: GPL-3.0-or-later
#include "ofdm/cell_reader.h"

#include "support/copies.h"
#include "support/require.h"

#include <algorithm>

namespace gr::noma::ofdm {

size_t checked_antennas(const layout& frame, int rx)
{
    const size_t antennas = in_range("rx_antennas", rx, 1, constellation::max_antennas);
    in_range("an OFDM frame's channel gains",
             frame.samples() * frame.tx * antennas,
             1,
             1 << 27);
    return antennas;
}

cell_reader::cell_reader(layout::sptr frame,
                         size_t rx,
                         const estimator_choice& choice,
                         double margin)
    : d_frame(std::move(frame)),
      d_heard(*d_frame, rx, choice.method != "perfect"),
      d_pilots(d_frame),
      d_may_go_stale(d_frame->grid.training.empty() || choice.method == "tracked"),
      d_weights(d_frame->symbols.size(), 1),
      d_ranks(d_frame->grid.points)
{
    if (choice.method != "perfect")
        d_estimator = make_estimator(d_frame, rx, choice, margin);
    const grid& own = d_frame->grid;
    for (size_t rank = 0; rank < own.carriers.size(); ++rank)
        d_ranks[own.bin(own.carriers[rank])] = static_cast<uint16_t>(rank);
}

double cell_reader::estimate(double noise_power, bool follows_phase)
{
    const double total =
        noise_power + d_frame->power * d_estimator->estimate(d_heard, noise_power);
    if (follows_phase)
        d_pilots.follow_phase(d_heard, total);
    if (d_may_go_stale && total > 0)
        d_weights = d_pilots.weights(d_heard, total);
    return total;
}

void cell_reader::write_symbols(size_t index,
                                size_t count,
                                float weight,
                                sample* const* symbols) const
{
    const size_t first = d_frame->symbols[index].first_cell;
    const uint16_t* bins = d_frame->bins.data() + first;
    for (size_t r = 0; r < d_heard.rx; ++r) {
        const sample* cells = d_heard.cells_of(index, r);
        sample* to = symbols[r] + first;
        for (size_t i = 0; i < count; ++i)
            copy_item(cells + bins[i], 1, to + i);
        if (weight != 1)
            scale_samples(to, weight, count, to);
    }
}

void cell_reader::write(size_t count, sample* const* symbols, sample* states) const
{
    const size_t links = d_heard.links;
    for (size_t index = 0; index < d_frame->symbols.size(); ++index) {
        const layout::symbol& own = d_frame->symbols[index];
        const size_t data = layout::data_in(own, count);
        if (data == 0)
            continue;
        const float weight = d_weights[index];
        write_symbols(index, data, weight, symbols);
        const uint16_t* bins = d_frame->bins.data() + own.first_cell;
        sample* to = states + own.first_cell * links;
        const sample* gains = d_heard.gains_of(index, 0);
        const size_t stride = d_heard.gains.stride();
        with_width(links, [=](auto width) {
            for (size_t i = 0; i < data; ++i)
                for (size_t link = 0; link < width; ++link)
                    copy_item(gains + link * stride + bins[i], 1, to + i * width + link);
        });
        if (weight != 1)
            scale_samples(to, weight, data * links, to);
    }
}

void cell_reader::write(const sample* truth, sample* const* symbols, sample* states) const
{
    const size_t links = d_heard.links;
    for (size_t index = 0; index < d_frame->symbols.size(); ++index) {
        const layout::symbol& own = d_frame->symbols[index];
        const size_t data = layout::data_in(own, d_frame->payload);
        if (data == 0)
            continue;
        write_symbols(index, data, 1, symbols);
        const uint16_t* bins = d_frame->bins.data() + own.first_cell;
        const sample* from = truth + index * d_frame->grid.carriers.size() * links;
        sample* to = states + own.first_cell * links;
        const uint16_t* ranks = d_ranks.data();
        with_width(links, [=](auto width) {
            for (size_t i = 0; i < data; ++i)
                copy_item(from + ranks[bins[i]] * width, width, to + i * width);
        });
    }
}

} // namespace gr::noma::ofdm

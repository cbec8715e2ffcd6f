// SPDX-License-Identifier: GPL-3.0-or-later
#include "ofdm/interpolator.h"

#include <algorithm>

namespace gr::noma::ofdm {
namespace {

// What is left of two equal, independent noises, where one has this share of a mean.
double noise_left(double share) { return share * share + (1 - share) * (1 - share); }

} // namespace

interpolator::interpolator(layout::sptr frame, size_t rx)
    : d_frame(std::move(frame)),
      d_links(rx * d_frame->tx),
      d_stretches(stretches_of(*d_frame, 2)),
      d_unsent(1, d_frame->grid.points),
      d_measured(d_frame->groups.size() * d_links, d_frame->grid.points),
      d_weights(d_frame->group_symbols)
{
    const grid& own = d_frame->grid;
    const std::vector<int>& known = own.training_carriers;
    for (size_t i = 0; i < known.size(); ++i)
        d_unsent[0][own.bin(known[i])] = std::conj(d_frame->training_values[i]);
    for (const int carrier : own.carriers) {
        const auto next = std::lower_bound(known.begin(), known.end(), carrier);
        const int above = next == known.end() ? known.back() : *next;
        const int below = next == known.begin() || above == carrier ? above : *(next - 1);
        const float share = above == below ? 0
                                           : static_cast<float>(carrier - below) /
                                                 static_cast<float>(above - below);
        if (above != carrier)
            d_gaps.push_back({ own.bin(carrier), own.bin(below), own.bin(above), share });
        d_noise_share += noise_left(share) / static_cast<double>(own.carriers.size());
    }
}

void interpolator::measure_group(const heard_frame& heard, size_t group)
{
    const layout& frame = *d_frame;
    const size_t first = frame.groups[group];
    const auto energy =
        static_cast<float>(frame.group_symbols) * std::norm(frame.weight(0, 0));
    for (size_t link = 0; link < d_links; ++link) {
        for (size_t i = 0; i < frame.group_symbols; ++i)
            d_weights[i] =
                std::conj(frame.weight(link % frame.tx, frame.symbols[first + i].turn)) /
                energy;
        sample* row = d_measured[group * d_links + link];
        weighted_sum(d_weights.data(),
                     { heard.cells,
                       first * heard.rx + link / frame.tx,
                       frame.group_symbols,
                       heard.rx },
                     row);
        multiply_rows(row, d_unsent[0], d_measured.stride());
        for (const gap& own : d_gaps)
            row[own.bin] = (1 - own.share) * row[own.below] + own.share * row[own.above];
    }
}

double interpolator::estimate(heard_frame& heard, double noise_power)
{
    const layout& frame = *d_frame;
    for (size_t group = 0; group < frame.groups.size(); ++group)
        measure_group(heard, group);

    const double middle = static_cast<double>(frame.group_symbols - 1) / 2;
    double left = 0;
    for (const stretch& own : d_stretches) {
        const auto earlier = static_cast<double>(frame.groups[own.earlier_group]);
        const double distance =
            static_cast<double>(frame.groups[own.later_group]) - earlier;
        const size_t terms = distance > 0 ? 2 : 1;
        for (size_t index = own.first; index < own.end; ++index) {
            const size_t data = layout::data_in(frame.symbols[index], frame.payload);
            const double time = static_cast<double>(index) - earlier - middle;
            const double share = distance > 0 ? std::clamp(time / distance, 0.0, 1.0) : 0;
            const sample weights[] = { static_cast<float>(1 - share),
                                       static_cast<float>(share) };
            for (size_t link = 0; link < d_links && data != 0; ++link)
                weighted_sum(
                    weights,
                    { d_measured, own.earlier_group * d_links + link, terms, d_links },
                    heard.gains_of(index, link));
            left += noise_left(share) * static_cast<double>(data);
        }
    }
    const double energy =
        static_cast<double>(frame.group_symbols) * std::norm(frame.weight(0, 0));
    return noise_power / energy * d_noise_share * left /
           static_cast<double>(frame.payload);
}

} // namespace gr::noma::ofdm

// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/noma/detector.h>

#include "detection/canceller.h"
#include "detection/matched_filter.h"

namespace gr::noma {

detector::detector(const constellation::sptr& points, const detector_options& options)
    : d_canceller(std::make_unique<canceller>(points, options)),
      d_filter(std::make_unique<matched_filter>(
          points->tx_antennas(), d_canceller->has_pairs(), options))
{
}

detector::~detector() = default;

void detector::set_constellation(constellation::sptr points)
{
    d_canceller->set_constellation(std::move(points));
}
void detector::set_noise_power(double noise_power)
{
    d_filter->set_noise_power(noise_power);
}

void detector::restart()
{
    d_canceller->restart();
    d_filter->restart();
}

void detector::reveal(int user, const uint8_t* bits, size_t count)
{
    d_canceller->reveal(user, bits, count);
}
size_t detector::revealed(int user) const { return d_canceller->revealed(user); }

const constellation::sptr& detector::points() const { return d_canceller->points(); }
const framing& detector::frames() const { return d_canceller->frames(); }
std::vector<int> detector::cancelled() const { return d_canceller->cancelled(); }
std::string detector::path() const { return d_canceller->path(); }
size_t detector::room() const { return d_canceller->room(); }

void detector::push(const sample* const* inputs, const sample* states, size_t count)
{
    d_filter->process(
        inputs, states, count, d_canceller->features(), d_canceller->reserve(count));
    d_canceller->commit(count);
}

void detector::flush() { d_canceller->flush(); }
bool detector::is_holding() const { return d_canceller->is_holding(); }
size_t detector::ready() const { return d_canceller->ready(); }
size_t detector::pull(float* llrs, size_t limit)
{
    return d_canceller->pull(llrs, limit);
}

} // namespace gr::noma

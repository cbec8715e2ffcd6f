// SPDX-License-Identifier: GPL-3.0-or-later
#include "detection/structure.h"

#include <algorithm>
#include <numeric>

namespace gr::noma {
namespace {

// Adds a table of scalar points as one factor, or as two if its axes are separate.
void split_axes(const factor& whole, std::vector<factor>& factors)
{
    float largest = 0;
    for (const sample point : whole.points)
        largest = std::max(largest, std::abs(point));
    const float tolerance = largest * 2e-7F;

    factor parts[2] = {
        { {}, { whole.points[0].real() }, factor::in_phase },
        { {}, { sample(0, whole.points[0].imag()) }, factor::quadrature }
    };
    std::vector<size_t> labels[2] = { { 0 }, { 0 } };
    for (size_t b = whole.bits.size(), flip = 1; b-- != 0; flip *= 2) {
        bool moves_real = false;
        bool moves_imag = false;
        for (size_t label = 0; label < whole.points.size(); ++label) {
            const sample step = whole.points[label] - whole.points[label ^ flip];
            moves_real = moves_real || std::abs(step.real()) > tolerance;
            moves_imag = moves_imag || std::abs(step.imag()) > tolerance;
        }
        if (moves_real && moves_imag) {
            factors.push_back(whole);
            return;
        }
        const size_t axis = moves_imag ? 1 : 0;
        parts[axis].bits.insert(parts[axis].bits.begin(), whole.bits[b]);
        for (size_t i = 0, count = labels[axis].size(); i < count; ++i) {
            labels[axis].push_back(labels[axis][i] | flip);
            const sample point = whole.points[labels[axis].back()];
            parts[axis].points.push_back(moves_imag ? sample(0, point.imag())
                                                    : point.real());
        }
    }
    for (const factor& part : parts)
        if (!part.bits.empty() || std::abs(part.points[0]) > tolerance)
            factors.push_back(part);
}

// Whether the label's first bits choose the one antenna, and the rest alone its point.
bool is_spatial(const std::vector<sample>& points, size_t antennas)
{
    const size_t each = points.size() / antennas / antennas;
    if ((antennas & (antennas - 1)) != 0 || each == 0)
        return false;
    for (size_t i = 0; i < points.size(); ++i) {
        const size_t label = i / antennas;
        const bool is_active = i % antennas == label / each;
        if (points[i] != (is_active ? points[label % each * antennas] : sample(0)))
            return false;
    }
    return true;
}

} // namespace

sample factor::mean() const
{
    return std::accumulate(points.begin(), points.end(), sample(0)) /
           static_cast<float>(points.size());
}

double factor::variance() const
{
    const sample centre = mean();
    double sum = 0;
    for (const sample point : points)
        sum += std::norm(point - centre);
    return sum / static_cast<double>(points.size());
}

float even_step(std::vector<float> levels)
{
    const size_t count = levels.size();
    if (count != 2 && count != 4 && count != 8)
        return 0;
    std::sort(levels.begin(), levels.end());
    const float step = levels.back() / static_cast<float>(count - 1);
    for (size_t i = 0; i < count; ++i) {
        const float odd = static_cast<float>(2 * i + 1) - static_cast<float>(count);
        if (std::abs(levels[i] - odd * step) > 2e-6F * step)
            return 0;
    }
    return step;
}

structure::structure(const constellation& points)
{
    const size_t antennas = points.tx_antennas();
    int first_bit = 0;
    for (const constellation::layer& layer : points.layers()) {
        factor whole{ std::vector<int>(layer.owners.size()), layer.points, factor::both };
        std::iota(whole.bits.begin(), whole.bits.end(), first_bit);
        first_bit += static_cast<int>(whole.bits.size());
        if (antennas > 1 && !is_spatial(layer.points, antennas)) {
            for (auto row = layer.points.begin(); row != layer.points.end();
                 row += points.tx_antennas())
                is_one_active =
                    is_one_active &&
                    std::count(row, row + points.tx_antennas(), sample(0)) + 1 >=
                        points.tx_antennas();
            factors.push_back(whole);
            return;
        }
        antenna_bits = __builtin_ctzll(antennas);
        whole.bits.erase(whole.bits.begin(),
                         whole.bits.begin() + static_cast<int>(antenna_bits));
        whole.points.resize(size_t{ 1 } << whole.bits.size());
        for (size_t label = 0; label < whole.points.size(); ++label)
            whole.points[label] = layer.points[label * antennas];
        split_axes(whole, factors);
    }
}

unsigned structure::axes_of(const std::vector<int>& user_bits) const
{
    unsigned axes = antenna_bits > 0 ? factor::both : 0;
    for (const factor& part : factors)
        if (part.axes == factor::both ||
            std::find_first_of(
                part.bits.begin(), part.bits.end(), user_bits.begin(), user_bits.end()) !=
                part.bits.end())
            axes |= part.axes;
    return axes;
}

} // namespace gr::noma

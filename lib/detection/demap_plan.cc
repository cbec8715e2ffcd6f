// SPDX-License-Identifier: GPL-3.0-or-later
#include "detection/demap_plan.h"

#include <algorithm>
#include <numeric>

namespace gr::noma {
namespace {

struct roles {
    const constellation& points;
    int user;
    unsigned known_users;

    bool is_known(int bit) const
    {
        return (known_users >> (points.owners()[bit] - 1) & 1U) != 0;
    }
    int own_place(int bit) const
    {
        const std::vector<int>& bits = points.bits_of(user);
        const auto found = std::find(bits.begin(), bits.end(), bit);
        return found == bits.end() ? -1 : static_cast<int>(found - bits.begin());
    }
    bool is_weaker(int bit) const { return !is_known(bit) && own_place(bit) < 0; }
    bool owns_any(const factor& part) const
    {
        return std::any_of(part.bits.begin(), part.bits.end(), [&](int bit) {
            return own_place(bit) >= 0;
        });
    }
};

// Sorts the factors' bits into `table`, and returns each hypothesis's label in each
// factor.
std::vector<std::vector<size_t>> order_hypotheses(const roles& role,
                                                  const std::vector<factor>& parts,
                                                  demap_plan::table& table)
{
    std::vector<int> order;
    for (const factor& part : parts)
        order.insert(order.end(), part.bits.begin(), part.bits.end());
    const auto rank = [&](int bit) {
        return role.is_known(bit) ? 0 : 1 + static_cast<int>(role.own_place(bit) < 0);
    };
    std::stable_sort(
        order.begin(), order.end(), [&](int a, int b) { return rank(a) < rank(b); });
    std::vector<size_t> shifts(role.points.owners().size());
    for (size_t i = 0; i < order.size(); ++i) {
        shifts[order[i]] = order.size() - 1 - i;
        if (rank(order[i]) == 0)
            table.known.push_back(order[i]);
        else if (rank(order[i]) == 1)
            table.own.push_back(role.own_place(order[i]));
        else
            ++table.rest_bits;
    }
    std::vector<std::vector<size_t>> labels(
        parts.size(), std::vector<size_t>(size_t{ 1 } << order.size()));
    for (size_t p = 0; p < parts.size(); ++p)
        for (size_t i = 0; i < labels[p].size(); ++i)
            for (const int bit : parts[p].bits)
                labels[p][i] = labels[p][i] << 1U | (i >> shifts[bit] & 1U);
    return labels;
}

demap_plan::table
scalar_table(const roles& role, std::vector<factor> parts, unsigned axes, float noise)
{
    std::stable_sort(parts.begin(), parts.end(), [&](const factor& a, const factor& b) {
        return std::pair(role.owns_any(a), a.variance()) >
               std::pair(role.owns_any(b), b.variance());
    });
    demap_plan::table table;
    table.gaussian = noise;
    sample centre = 0;
    const auto add_bits = [](size_t sum, const factor& part) {
        return sum + part.bits.size();
    };
    while (std::accumulate(parts.begin(), parts.end(), size_t{ 0 }, add_bits) >
               constellation::max_table_bits &&
           !role.owns_any(parts.back())) {
        table.gaussian +=
            static_cast<float>(parts.back().variance() * (axes == factor::both ? 1 : 2));
        centre += parts.back().mean();
        parts.pop_back();
    }
    const auto labels = order_hypotheses(role, parts, table);
    table.axes = axes;
    table.terms = axes == factor::both ? 3 : 2;
    for (size_t i = 0; i < labels[0].size(); ++i) {
        sample point = centre;
        for (size_t p = 0; p < parts.size(); ++p)
            point += parts[p].points[labels[p][i]];
        table.weights.push_back(-std::norm(point));
        if ((axes & factor::in_phase) != 0)
            table.weights.push_back(point.real());
        if ((axes & factor::quadrature) != 0)
            table.weights.push_back(point.imag());
    }
    return table;
}

demap_plan::table general_table(const roles& role, bool is_one_active)
{
    const size_t tx = role.points.tx_antennas();
    factor whole{ std::vector<int>(role.points.owners().size()), {}, factor::both };
    std::iota(whole.bits.begin(), whole.bits.end(), 0);
    demap_plan::table table;
    const auto add = [&](size_t feature, float weight) {
        table.features.push_back(feature);
        table.weights.push_back(weight);
    };
    const std::vector<size_t> labels = order_hypotheses(role, { whole }, table)[0];
    for (const size_t label : labels) {
        const sample* x = &role.points.layers()[0].points[label * tx];
        const size_t active =
            std::find_if(x, x + tx - 1, [](sample s) { return s != sample(0); }) - x;
        for (size_t a = is_one_active ? active : 0; a < (is_one_active ? active + 1 : tx);
             ++a) {
            add(3 * a, x[a].real());
            add(3 * a + 1, x[a].imag());
            add(3 * a + 2, -std::norm(x[a]));
        }
        for (size_t a = 0, row = 3 * tx; a < tx && !is_one_active; ++a)
            for (size_t b = a + 1; b < tx; ++b) {
                add(row++, -(std::conj(x[a]) * x[b]).real());
                add(row++, (std::conj(x[a]) * x[b]).imag());
            }
    }
    table.terms = table.weights.size() / labels.size();
    return table;
}

// The factor less the bits that are neither known nor the user's: each point becomes the
// mean over those.
factor averaged(const roles& role, const factor& part)
{
    factor kept{ {}, {}, part.axes };
    std::vector<size_t> labels(part.points.size());
    for (size_t b = 0; b < part.bits.size(); ++b) {
        if (role.is_weaker(part.bits[b]))
            continue;
        kept.bits.push_back(part.bits[b]);
        for (size_t i = 0; i < labels.size(); ++i)
            labels[i] = labels[i] << 1U | (i >> (part.bits.size() - 1 - b) & 1U);
    }
    kept.points.resize(size_t{ 1 } << kept.bits.size());
    const float share =
        static_cast<float>(kept.points.size()) / static_cast<float>(labels.size());
    for (size_t i = 0; i < labels.size(); ++i)
        kept.points[labels[i]] += part.points[i] * share;
    return kept;
}

// Takes the weaker users out of `parts`, and returns the power of those that share an
// axis with the user. As in the textbooks, all of that counts as circular noise.
float make_noise(const roles& role, const structure& shape, std::vector<factor>& parts)
{
    const unsigned axes = shape.axes_of(role.points.bits_of(role.user));
    const auto interferes = [&](int bit) {
        const int owner = role.points.owners()[bit];
        return (shape.axes_of(role.points.bits_of(owner)) & axes) != 0;
    };
    double power = 0;
    std::vector<factor> left;
    for (const factor& part : parts) {
        const factor kept = averaged(role, part);
        if (std::any_of(part.bits.begin(), part.bits.end(), interferes))
            power += std::max(0.0, part.variance() - kept.variance());
        const bool is_nothing =
            kept.bits.empty() && std::norm(kept.points[0]) <= 1e-12 * part.variance();
        if (!is_nothing)
            left.push_back(kept);
    }
    parts = std::move(left);
    return static_cast<float>(power);
}

// One active antenna, which sends the sum of `parts` and noise of power `gaussian`.
demap_plan::table noisy_antenna_table(const roles& role,
                                      size_t antenna_bits,
                                      std::vector<factor> parts,
                                      float gaussian)
{
    factor antenna{ std::vector<int>(antenna_bits), {}, factor::both };
    std::iota(antenna.bits.begin(), antenna.bits.end(), 0);
    parts.insert(parts.begin(), antenna);
    demap_plan::table table;
    const auto labels = order_hypotheses(role, parts, table);
    table.terms = 3;
    table.gaussian = gaussian;
    for (size_t i = 0; i < labels[0].size(); ++i) {
        sample point = 0;
        for (size_t p = 1; p < parts.size(); ++p)
            point += parts[p].points[labels[p][i]];
        table.weights.insert(table.weights.end(),
                             { point.real(), point.imag(), -std::norm(point) });
        for (size_t term = 0; term < table.terms; ++term)
            table.features.push_back(3 * labels[0][i] + term);
    }
    return table;
}

demap_plan::spatial spatial_plan(const roles& role, const structure& shape)
{
    demap_plan::spatial plan;
    plan.levels.fill({ 0.0F });
    for (const factor& part : shape.factors) {
        const size_t axis = part.axes == factor::quadrature ? 1 : 0;
        plan.levels[axis].clear();
        for (const sample point : part.points)
            plan.levels[axis].push_back(point.real() + point.imag());
        for (const int bit : part.bits)
            plan.own[axis].push_back(role.own_place(bit));
    }
    for (size_t bit = 0; bit < shape.antenna_bits; ++bit)
        plan.own[2].push_back(role.own_place(static_cast<int>(bit)));
    if (plan.levels[0].size() == plan.levels[1].size() &&
        even_step(plan.levels[0]) == even_step(plan.levels[1]))
        plan.step = even_step(plan.levels[0]);
    for (size_t axis = 0; axis < 2; ++axis) {
        std::vector<size_t>& labels = plan.labels[axis];
        labels.resize(plan.levels[axis].size());
        std::iota(labels.begin(), labels.end(), 0);
        std::sort(labels.begin(), labels.end(), [&](size_t a, size_t b) {
            return plan.levels[axis][a] < plan.levels[axis][b];
        });
    }
    return plan;
}

bool are_separate(const std::vector<factor>& parts)
{
    return std::none_of(parts.begin(), parts.end(), [](const factor& part) {
        return part.axes == factor::both;
    });
}

} // namespace

demap_plan::demap_plan(const constellation& points,
                       const structure& shape,
                       int user,
                       unsigned known_users,
                       weaker_users weaker)
    : own_bits(points.bits_of(user).size())
{
    const roles role{ points, user, known_users };
    std::vector<factor> factors = shape.factors;
    const float noise =
        weaker == weaker_users::noise ? make_noise(role, shape, factors) : 0;
    if (points.tx_antennas() > 1 && noise > 0) {
        tables.push_back(noisy_antenna_table(role, shape.antenna_bits, factors, noise));
        return;
    }
    if (points.tx_antennas() > 1) {
        if (known_users == 0 && are_separate(shape.factors))
            antennas = spatial_plan(role, shape);
        else
            tables.push_back(general_table(role, shape.is_one_active));
        return;
    }
    std::vector<factor> open;
    for (const factor& part : factors) {
        const bool is_known = std::all_of(part.bits.begin(),
                                          part.bits.end(),
                                          [&](int bit) { return role.is_known(bit); });
        (is_known ? subtracted : open).push_back(part);
    }
    if (!are_separate(open)) {
        tables.push_back(scalar_table(role, open, factor::both, noise));
        return;
    }
    for (const unsigned axis : { factor::in_phase, factor::quadrature }) {
        std::vector<factor> parts;
        std::copy_if(open.begin(),
                     open.end(),
                     std::back_inserter(parts),
                     [&](const factor& part) { return part.axes == axis; });
        if (std::any_of(parts.begin(), parts.end(), [&](const factor& part) {
                return role.owns_any(part);
            }))
            tables.push_back(scalar_table(role, parts, axis, noise));
    }
}

} // namespace gr::noma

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
scalar_table(const roles& role, std::vector<factor> parts, unsigned axes)
{
    std::stable_sort(parts.begin(), parts.end(), [&](const factor& a, const factor& b) {
        return std::pair(role.owns_any(a), a.variance()) >
               std::pair(role.owns_any(b), b.variance());
    });
    demap_plan::table table;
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
                       unsigned known_users)
    : own_bits(points.bits_of(user).size())
{
    const roles role{ points, user, known_users };
    if (points.tx_antennas() > 1) {
        if (known_users == 0 && are_separate(shape.factors))
            antennas = spatial_plan(role, shape);
        else
            tables.push_back(general_table(role, shape.is_one_active));
        return;
    }
    std::vector<factor> open;
    for (const factor& part : shape.factors) {
        const bool is_known = std::all_of(part.bits.begin(),
                                          part.bits.end(),
                                          [&](int bit) { return role.is_known(bit); });
        (is_known ? subtracted : open).push_back(part);
    }
    if (!are_separate(open)) {
        tables.push_back(scalar_table(role, open, factor::both));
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
            tables.push_back(scalar_table(role, parts, axis));
    }
}

} // namespace gr::noma

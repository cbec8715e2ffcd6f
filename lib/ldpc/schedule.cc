// SPDX-License-Identifier: GPL-3.0-or-later
#include "ldpc/schedule.h"

#include "support/buffer.h"

#include <algorithm>

namespace gr::noma::ldpc {

schedule::schedule(const decoding_graph& graph, size_t lanes, size_t frames)
    : frames(frames),
      length(graph.z * frames),
      homes(graph.columns),
      posterior_count(lanes)
{
    const bool in_place = graph.z == 1;
    const size_t vectors = div_up(length, lanes);
    const size_t slot_size = in_place ? lanes : (vectors + 1) * lanes;

    // Uses alternate between two slots. A column of odd degree needs a third for its last
    // use, so that every iteration starts from the same place.
    std::vector<size_t> degree(graph.columns);
    std::vector<size_t> first_slot(graph.columns);
    for (const auto& layer : graph.layers)
        for (const auto& edge : layer.edges) {
            ++degree[edge.column];
            homes[edge.column].rotation = edge.shift * frames;
        }
    for (size_t column = 0; column < graph.columns; ++column) {
        const size_t slots = in_place || degree[column] < 2 ? 1 : 2 + degree[column] % 2;
        first_slot[column] = posterior_count;
        posterior_count += slots * slot_size;
        homes[column].offset = posterior_count - slot_size;
    }

    const auto address = [&](const home& place, size_t shift, size_t vector) {
        return place.offset +
               (shift * frames + vector * lanes + length - place.rotation) % length;
    };
    std::vector<home> current = homes;
    std::vector<size_t> uses(graph.columns);
    for (const auto& layer : graph.layers) {
        const auto size = static_cast<uint32_t>(layer.edges.size());
        if (!in_place || groups.empty() || groups.back().degree != size)
            groups.push_back({ size,
                               0,
                               static_cast<uint32_t>(loads.size()),
                               static_cast<uint32_t>(stores.size()) });
        groups.back().vectors += vectors;
        message_count += size * vectors * lanes;
        max_degree = std::max<size_t>(max_degree, size);

        for (size_t v = 0; v < vectors; ++v) {
            loads.push_back(layer.leaf < 0 ? no_leaf : address(homes[layer.leaf], 0, v));
            home_loads.push_back(loads.back());
            for (const auto& edge : layer.edges) {
                loads.push_back(address(current[edge.column], edge.shift, v));
                home_loads.push_back(address(homes[edge.column], edge.shift, v));
            }
        }
        for (const auto& [column, shift] : layer.edges) {
            if (in_place)
                break;
            const size_t use = uses[column]++;
            current[column].offset = use + 1 == degree[column]
                                         ? homes[column].offset
                                         : first_slot[column] + use % 2 * slot_size;
            current[column].rotation = shift * frames;
            stores.push_back(current[column].offset);
        }
    }
}

std::vector<schedule>
make_schedules(const decoding_graph& graph, size_t lanes, bool early_stop)
{
    // More frames fill the lanes and spread a layer's fixed cost, which is about one
    // vector's. They also need more cache, and with early stop all wait for the slowest.
    // The LDPC benchmarks set these.
    const double least_gain = early_stop ? 1.16 : 1.03;
    const auto cost = [&](size_t frames) {
        return static_cast<double>(div_up(graph.z * frames, lanes) + 1) /
               static_cast<double>(frames);
    };
    // Past this length of a column, the cache costs more than is left to gain.
    constexpr size_t longest = 768;
    size_t frames = 1;
    while (graph.z * frames < lanes)
        frames *= 2;
    std::vector<schedule> schedules;
    schedules.emplace_back(graph, lanes, frames);
    for (; frames < lanes && graph.z * frames < longest &&
           cost(frames) > least_gain * cost(2 * frames);
         frames *= 2)
        schedules.emplace_back(graph, lanes, 2 * frames);
    return schedules;
}

} // namespace gr::noma::ldpc

// SPDX-License-Identifier: GPL-3.0-or-later
#include "detection/multistage.h"

#include "support/require.h"

#include <algorithm>

namespace gr::noma {
namespace {

// To the demapper, the earlier levels are one known user, and the later ones a weaker
// user.
demap_plan plan_level(const constellation& points, int level)
{
    const int own = level == 0 ? 1 : 2;
    std::vector<constellation::layer> layers = points.layers();
    int bit = 0;
    for (constellation::layer& layer : layers)
        for (int& owner : layer.owners)
            owner = own + std::clamp(bit++ - level, -1, 1);
    const constellation split(layers, points.tx_antennas());
    return {
        split, structure(split), own, level == 0 ? 0U : 1U, weaker_users::marginalised
    };
}

} // namespace

multistage::multistage(const constellation& points,
                       const std::vector<codes::code::sptr>& levels,
                       const detector_options& options)
    : d_symbols(levels.front()->n()), d_max_log(options.max_log)
{
    require(points.users() == 1, "multilevel coding needs a constellation of one user");
    require(points.owners().size() == levels.size(),
            "the code has ",
            levels.size(),
            " levels, but a symbol has ",
            points.owners().size(),
            " bits");
    size_t longest = 0;
    for (size_t i = 0; i + 1 < levels.size(); ++i) {
        d_levels.push_back(
            { codes::decoder(levels[i], options.decoder), levels[i]->make_encoder() });
        d_batch = std::max(d_batch, d_levels.back().decoder.batch_frames());
        longest = std::max<size_t>(longest, levels[i]->k());
    }
    d_known_stride = d_batch * d_symbols + max_vector_bytes;
    d_known.resize(levels.size() * d_known_stride);
    d_messages.resize(d_batch * longest);
    d_llrs.resize(d_batch * d_symbols);
    set_constellation(points);
}

void multistage::set_constellation(const constellation& points)
{
    d_plans.clear();
    for (size_t level = 0; level <= d_levels.size(); ++level)
        d_plans.push_back(plan_level(points, static_cast<int>(level)));
}

void multistage::detect(const float* features, size_t stride, size_t frames, float* llrs)
{
    const size_t count = frames * d_symbols;
    for (size_t level = 0; level < d_plans.size(); ++level) {
        for (size_t at = 0; at < count; at += demapper::chunk) {
            const size_t size = std::min(demapper::chunk, count - at);
            d_demapper.demap(
                d_plans[level],
                { features + at, stride, &d_known[at], d_known_stride, size },
                d_max_log,
                &d_llrs[at]);
        }
        for (size_t i = 0; i < count; ++i)
            llrs[i * d_plans.size() + level] = d_llrs[i];
        if (level == d_levels.size())
            return;
        d_levels[level].decoder.decode(d_llrs.data(), frames, { d_messages.data() });
        d_levels[level].encoder->encode(
            d_messages.data(), &d_known[level * d_known_stride], frames);
    }
}

} // namespace gr::noma

// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstdint>
#include <vector>

namespace gr::noma::ldpc {

//! Items `packed` onwards of a stream lie at `spread` onwards in a working buffer.
struct run {
    uint32_t packed;
    uint32_t spread;
    uint32_t length;
};

//! Where each item of a stream lies in a working buffer.
struct placement {
    placement() = default;
    explicit placement(std::vector<uint32_t> offsets) : offsets(std::move(offsets))
    {
        for (uint32_t i = 0; i < this->offsets.size(); ++i) {
            if (!runs.empty() &&
                runs.back().spread + runs.back().length == this->offsets[i])
                ++runs.back().length;
            else
                runs.push_back({ i, this->offsets[i], 1 });
        }
        // Under about a dozen items a run, the calls cost more than a copy by index.
        if (this->offsets.size() < 12 * runs.size())
            runs.clear();
    }

    std::vector<uint32_t> offsets;
    std::vector<run> runs; //!< the same, or empty where the runs would be short
};

} // namespace gr::noma::ldpc

// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "support/buffer.h"

#include <cstdint>
#include <memory>

namespace gr::noma {

/*!
 * Equally long tiles of floats that are at unit noise, written one after another.
 *
 * A compact store keeps each in 16 bits if it can, which halves the memory and the time
 * to read it. The rounding is 65 dB under the noise. A tile with a value that is 36 dB
 * over the noise keeps its floats.
 */
class tile_store
{
public:
    static constexpr float steps_a_unit = 512;

    //! `size` is whole vectors.
    tile_store(size_t tiles, size_t size, bool is_compact);

    //! Where to write a tile. It keeps what it has if it was the last to be written.
    float* write(size_t tile);
    //! The floats stay until the next call.
    const float* read(size_t tile);

    struct bytes {
        const char* first;
        size_t count;
    };
    //! What read() will fetch.
    bytes place_of(size_t tile) const;

private:
    void put_away();

    size_t d_size;
    bool d_is_compact;
    size_t d_open; // the tile in d_draft, or the number of tiles
    buffer<float> d_draft;
    buffer<float> d_expanded;
    buffer<int16_t> d_narrow;
    std::vector<buffer<float>>
        d_wide; // by tile; empty for one that has always been narrow
    std::vector<bool> d_is_narrow;
};

} // namespace gr::noma

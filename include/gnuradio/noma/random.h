// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/noma/api.h>

#include <cstddef>
#include <cstdint>

namespace gr::noma {

/*!
 * An endless sequence of random draws, any part of which can be computed directly: a
 * draw depends on the seed, the purpose, the stream's number and its own index alone.
 *
 * The generator is Threefry-4x32 with 13 rounds (Salmon, Moraes, Dror and Shaw,
 * "Parallel Random Numbers: As Easy as 1, 2, 3").
 */
struct NOMA_API random_stream {
    enum class purpose : uint32_t { bits, noise, fading, doppler, csi_error, graph };
    //! Normal draws come in groups of this many.
    static constexpr size_t group = 32;

    uint64_t seed;
    purpose use;
    uint32_t number;

    //! Bits `first` onwards, one to a byte.
    void bits(uint64_t first, size_t count, uint8_t* bits) const;

    /*!
     * CN(0, power) draws `first` onwards, where `first` is a multiple of `group`. `count`
     * is rounded up to one. Their magnitudes follow the law out to a chance of 2e-10.
     */
    void
    normals(uint64_t first, size_t count, float power, float* real, float* imag) const;
};

} // namespace gr::noma

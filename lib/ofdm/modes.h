// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <complex>
#include <vector>

namespace gr::noma::ofdm {

using wide = std::complex<double>;

struct mode {
    double strength;
    std::vector<wide> shape; //!< of unit length
};

//! The eigenvalues and eigenvectors of a Hermitian matrix, which is row-major, from the
//! strongest down to this share of it.
std::vector<mode>
modes_of(const std::vector<wide>& matrix, size_t size, double least_share);

} // namespace gr::noma::ofdm

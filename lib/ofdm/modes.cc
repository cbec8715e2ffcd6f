// SPDX-License-Identifier: GPL-3.0-or-later
#include "ofdm/modes.h"

#include <Eigen/Eigenvalues>

namespace gr::noma::ofdm {

std::vector<mode>
modes_of(const std::vector<wide>& matrix, size_t size, double least_share)
{
    const auto order = static_cast<Eigen::Index>(size);
    const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXcd> solver(
        Eigen::Map<const Eigen::MatrixXcd>(matrix.data(), order, order).transpose());
    const Eigen::VectorXd& strengths = solver.eigenvalues();
    std::vector<mode> modes;
    for (Eigen::Index i = order - 1;
         i >= 0 && strengths[i] >= least_share * strengths[order - 1];
         --i) {
        const wide* shape = &solver.eigenvectors()(0, i);
        modes.push_back({ strengths[i], { shape, shape + size } });
    }
    return modes;
}

} // namespace gr::noma::ofdm

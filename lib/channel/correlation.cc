// SPDX-License-Identifier: GPL-3.0-or-later
#include "channel/correlation.h"

#include "support/require.h"

#include <Eigen/Eigenvalues>

namespace gr::noma {

std::vector<sample>
correlation_root(const char* name, const std::vector<sample>& given, int size)
{
    if (given.empty())
        return {};
    const bool is_exponential = given.size() == 1;
    if (is_exponential)
        require(std::abs(given[0]) <= 1,
                name,
                " must be from -1 to 1, not ",
                given[0].real());
    else
        require(given.size() == static_cast<size_t>(size) * size,
                name,
                " must be a number or a ",
                size,
                " x ",
                size,
                " matrix");
    if (is_exponential && (size == 1 || given[0] == sample(0)))
        return {};

    std::vector<std::complex<double>> powers{ 1 };
    while (static_cast<int>(powers.size()) < size)
        powers.push_back(powers.back() * std::complex<double>(given[0]));
    const auto entry = [&](int p, int q) -> std::complex<double> {
        if (!is_exponential)
            return given[p * size + q];
        return q >= p ? powers[q - p] : std::conj(powers[p - q]);
    };
    // The Hermitian A + jB acts as the real symmetric [A -B; B A], and so does its root.
    constexpr double tolerance = 1e-4;
    Eigen::MatrixXd real(2 * size, 2 * size);
    for (int p = 0; p < size; ++p)
        for (int q = 0; q < size; ++q) {
            const std::complex<double> value = entry(p, q);
            require(std::abs(value - (p == q ? 1 : std::conj(entry(q, p)))) < tolerance,
                    name,
                    " must be Hermitian, with ones on its diagonal");
            real(p, q) = real(size + p, size + q) = value.real();
            real(size + p, q) = value.imag();
            real(p, size + q) = -value.imag();
        }
    const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver(real);
    require(solver.eigenvalues()(0) > -tolerance,
            name,
            " must be positive semi-definite, but has the eigenvalue ",
            solver.eigenvalues()(0));

    std::vector<sample> root(static_cast<size_t>(size) * size);
    const Eigen::MatrixXd& vectors = solver.eigenvectors();
    for (int e = 0; e < 2 * size; ++e) {
        const double gain = std::sqrt(std::max(0.0, solver.eigenvalues()(e)));
        for (int p = 0; p < size; ++p)
            for (int q = 0; q < size; ++q)
                root[p * size + q] +=
                    sample(std::complex<double>(vectors(p, e), vectors(size + p, e)) *
                           gain * vectors(q, e));
    }
    return root;
}

} // namespace gr::noma

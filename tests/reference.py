# SPDX-License-Identifier: GPL-3.0-or-later
"""Slow, obvious versions of the kernels."""

import numpy as np
from scipy import sparse
from scipy.special import logsumexp


def min_sum(code, llrs, iterations):
    """The 8-bit layered decoder, one check at a time, for a code that is sent whole and has
    no column of degree one. Values are quarters of ln P(0)/P(1)."""
    by_gap = np.array([4, 3, 3, 3, 2, 2, 2, 2] + [1] * 24)
    posteriors = np.rint(-4 * llrs).clip(-127, 127).astype(int)
    checks = [row.indices for row in code.parity_check_matrix()]
    messages = [0] * len(checks)
    for _ in range(iterations):
        for index, columns in enumerate(checks):
            inputs = (posteriors[:, columns] - messages[index]).clip(-128, 127)
            first, second = np.sort(abs(inputs).clip(0, 31)).T[:2, :, None]
            to_others = first - np.minimum(by_gap[second - first], (first + 1) // 2)
            sizes = np.where(abs(inputs) == first, np.maximum(second - 2, 0), to_others)
            signs = np.where(inputs < 0, -1, 1)
            messages[index] = sizes * signs * signs.prod(1, keepdims=True)
            posteriors[:, columns] = (inputs + messages[index]).clip(-128, 127)
    return posteriors / -4


def sum_product(code, llrs, iterations):
    posteriors = -llrs.astype(float)
    checks = [row.indices for row in code.parity_check_matrix()]
    messages = [0] * len(checks)
    for _ in range(iterations):
        for index, columns in enumerate(checks):
            inputs = posteriors[:, columns] - messages[index]
            halves = np.tanh(inputs / 2)
            others = np.stack([np.delete(halves, e, 1).prod(1) for e in range(len(columns))], 1)
            messages[index] = 2 * np.arctanh(others)
            posteriors[:, columns] = inputs + messages[index]
    return -posteriors


def lmmse(h, y, noise, means):
    """The posterior less the prior, as published, for every symbol at once."""
    priors = 1 - means**2
    covariance = noise * np.eye(h.shape[1]) + (h * priors[:, None]) @ h.transpose(0, 2, 1)
    solved = np.linalg.solve(covariance, h)
    g, w = (h * solved).sum(1), (solved * (y - (h @ means[..., None])[..., 0])[..., None]).sum(1)
    return 2 * (w + g * means) / (1 - priors * g), 1 / g - priors


def uplink_iterations(code, orders, h, y, noise):
    """Yield every user's decisions after each iteration, for an MU-IRA code.

    Its checks all fire at once, so that nothing loops over bits, checks or users.
    """
    matrix = code.parity_check_matrix()
    to_bits = sparse.csr_matrix((np.ones(matrix.nnz), (matrix.indices, np.arange(matrix.nnz))))
    combine = sparse.csr_matrix((np.ones(code.n), (code.sent_positions, np.arange(code.n))))
    signs = np.where(np.isin(np.arange(code.n), code.inverted_bits), 1, -1)[:, None]
    means, heard = np.zeros((2, code.n, len(orders)))
    messages = np.zeros((matrix.nnz, len(orders)))
    while True:
        np.put_along_axis(heard, orders.T, lmmse(h, y, noise, means)[0], 0)
        channel = combine @ (signs * heard)
        halves = np.tanh(((channel + to_bits @ messages)[matrix.indices] - messages) / 2) + 1e-30
        products = np.multiply.reduceat(halves, matrix.indptr[:-1]).repeat(
            np.diff(matrix.indptr), 0
        )
        messages = 2 * np.arctanh((products / halves).clip(-1 + 1e-6, 1 - 1e-6))
        posteriors = channel + to_bits @ messages
        means = np.take_along_axis(
            np.tanh((signs * posteriors[code.sent_positions] - heard) / 2), orders.T, 0
        )
        yield (posteriors[: code.k] < 0).T


def assert_llrs(found, expected):
    """Past 60, the detector's exact LLRs give way to max-log ones."""
    assert found.shape == expected.shape
    assert (abs(found - expected) < 5e-3 + 1e-3 * abs(expected) + 4 * (abs(expected) > 55)).all()


def llrs(constellation, user, samples, state, noise_power, max_log=False, decided=()):
    """Brute force over the points that share the nearest one's bits for `decided` users."""
    labels = constellation.labels
    clean = np.einsum("srt,pt->spr", state, constellation.points)
    metrics = -(abs(samples.T[:, None] - clean) ** 2).sum(2) / noise_power
    nearest = labels[metrics.argmax(1)]
    for other in decided:
        bits = constellation.bits_of(other)
        metrics[(labels[:, bits] != nearest[:, None, bits]).any(2)] = -np.inf
    total = np.max if max_log else logsumexp
    return np.stack(
        [
            total(metrics[:, labels[:, bit] == 1], 1) - total(metrics[:, labels[:, bit] == 0], 1)
            for bit in constellation.bits_of(user)
        ],
        1,
    ).ravel()

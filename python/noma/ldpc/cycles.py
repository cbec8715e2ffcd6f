# SPDX-License-Identifier: GPL-3.0-or-later
"""Girth and short cycles.

Let the girth be 2h. Two walks from one node that never turn back, and first meet after h
steps, close a shortest cycle. After h + 1 steps they close a cycle of 2h + 2, unless they
share their first or last edge, and those pairs follow from the first count.
"""

from collections.abc import Iterator
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .code import Code

_ROOTS_AT_ONCE = 256


def _meetings(graph: Any, degrees: NDArray[Any], roots: NDArray[Any]) -> Iterator[Any]:
    """For 2, 3, ... steps, the pairs of walks from each root to each node."""
    import scipy.sparse

    first, later = (scipy.sparse.diags(degrees - used, format="csr") for used in (0, 1))
    shape = len(roots), len(degrees)
    before = scipy.sparse.csr_matrix((np.ones(len(roots)), (np.arange(len(roots)), roots)), shape)
    walks, turning_back = graph[roots], first
    while True:
        before, walks = walks, walks @ graph - before @ turning_back
        turning_back = later
        pairs = walks.copy()
        pairs.data *= (pairs.data - 1) / 2
        yield pairs


def _two_core(matrix: Any) -> Any:
    """Return the Tanner graph, columns first, less the edges that hang off it in trees."""
    import scipy.sparse

    graph = scipy.sparse.bmat([[None, matrix.T], [matrix, None]], "csr", float)
    degrees = np.diff(graph.indptr)
    leaves = np.flatnonzero(degrees == 1).tolist()
    while leaves:
        node = leaves.pop()
        degrees[node] = 0
        for other in graph.indices[graph.indptr[node] : graph.indptr[node + 1]]:
            degrees[other] -= 1
            if degrees[other] == 1:
                leaves.append(other)
    kept = scipy.sparse.diags((degrees > 1).astype(float), format="csr")
    return kept @ graph @ kept


def short_cycles(code: Code) -> dict[int, int]:
    """Count the mother code's cycles of the girth's length and of the next: {length: count}.

    The result is empty if there are no cycles.

    >>> short_cycles(tanner_code(31, 3, 5, 2, 5))
    {8: 465, 10: 3720}
    """
    graph = _two_core(code.parity_check_matrix())
    degrees = np.asarray(graph.sum(1)).ravel()
    size, columns = code.circulant_size, code.shape[1]
    # The nodes of a circulant are all alike.
    roots = np.flatnonzero(degrees[::size]) * size
    bits, checks = (
        np.array_split(part, 1 + len(part) // _ROOTS_AT_ONCE)
        for part in (roots[roots < columns], roots[roots >= columns])
    )
    if not roots.size:
        return {}
    half = len(degrees)
    for part in bits:
        walks = enumerate(islice(_meetings(graph, degrees, part), half - 2), 2)
        half = next((steps for steps, pairs in walks if pairs.data.any()), half)

    shortest = longer = 0.0
    for part in bits:
        pairs, next_pairs = islice(_meetings(graph, degrees, part), half - 2, half)
        shortest += pairs.sum()
        longer += next_pairs.sum() - (pairs @ (degrees - 2)).sum()
    for part in checks:
        (pairs,) = islice(_meetings(graph, degrees, part), half - 2, half - 1)
        longer -= ((degrees[part] - 2) @ pairs).sum()
    return {
        2 * half: round(shortest * size / half),
        2 * half + 2: round(longer * size / (half + 1)),
    }

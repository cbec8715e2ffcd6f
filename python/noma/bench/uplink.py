# SPDX-License-Identifier: GPL-3.0-or-later
"""The uplink's iterative receiver."""

from collections.abc import Iterator

from .. import ldpc, uplink_receiver
from ..links.graph import Graph
from .timing import Row, discard, flowgraph_rate, noise, repeated


def iteration_seconds(code: ldpc.Code, users: int, iterations: int = 100) -> float:
    """Return the CPU time that one more iteration takes, on 8 real antennas."""

    def seconds(limit: int) -> float:
        def wire(graph: Graph) -> None:
            inputs = [repeated(graph, noise(4096), code.n)] * 4 + [
                repeated(graph, noise(61, 4 * users), code.n)
            ]
            discard(
                graph,
                uplink_receiver(
                    code, users, max_iterations=limit, early_stop=False, noise_power=20
                ),
                inputs,
                users,
            )

        return 1e-6 / flowgraph_rate(wire, 1, runs=3)

    return (seconds(iterations + 1) - seconds(1)) / iterations


def rows() -> Iterator[Row]:
    for name, users, iterations in (("A", 8, 250), ("F", 64, 30)):
        code = ldpc.MuIraCode(name, 4096)
        seconds = iteration_seconds(code, users, iterations)
        yield Row(
            f"uplink iteration, code {name}, {users} users",
            code.n * users / seconds / 1e6,
            "symbols",
            note=f"{seconds * 1e3:.2f} ms",
        )

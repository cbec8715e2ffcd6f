# SPDX-License-Identifier: GPL-3.0-or-later
"""A long run, with every setter called from another thread.

./run exec python3 benchmarks/soak.py [SECONDS]

docs/performance.md says how to run it under the thread sanitiser.
"""

import random
import resource
import sys
import threading
import time
from pathlib import Path

from gnuradio import blocks, noma
from gnuradio.noma.links.graph import Graph


def megabytes() -> float:
    return int(Path("/proc/self/statm").read_text().split()[1]) * resource.getpagesize() / 2**20


def main(seconds: float) -> int:
    graph, code = Graph(), noma.ldpc.tanner_code(87, 4, 6, 2, 17)
    # A head block ends each source on a frame's edge, once it is told where.
    heads = [blocks.head(1, 2**62) for _ in range(2)]
    messages = [
        graph.add(head, graph.add(noma.random_bits(0, user)))[0] for user, head in enumerate(heads)
    ]
    mapper = noma.superposition_mapper(codes=code)
    symbols = graph.add(
        mapper, [graph.add(noma.ldpc_encoder(code), [bits])[0] for bits in messages]
    )
    symbols = graph.add(noma.pilot_inserter(1, 58), symbols)
    links = []
    for user in (1, 2):
        channel, counter = (
            noma.mimo_channel(1, 2, doppler=1e-4, seed=user),
            noma.error_counter(code.k),
        )
        estimator = noma.channel_estimator(
            noma.mapping.superposition([0.25, 0.75]), 58, rx_antennas=2, rounds=1
        )
        detector = noma.superposition_detector(user=user, codes=code, rx_antennas=2, hold=58)
        llrs = graph.add(detector, graph.add(estimator, graph.add(channel, symbols, 2), 3))
        graph.add(counter, [messages[user - 1], *graph.add(noma.ldpc_decoder(code), llrs)])
        links.append((channel, estimator, detector, counter))
    memory: list[float] = []
    frames = calls = 0

    def meddle() -> None:
        nonlocal frames, calls
        end = time.monotonic() + seconds
        while time.monotonic() < end:
            near = random.uniform(0.1, 0.4)
            mapper.set_powers([near, 1 - near])
            for channel, estimator, detector, counter in links:
                channel.set_snr_db(random.uniform(5, 30))
                channel.set_k_factor(random.uniform(0, 10))
                channel.set_doppler(random.uniform(1e-5, 1e-3))
                detector.set_powers([near, 1 - near])
                detector.set_noise_power(0.1)
                estimator.set_noise_power(0.1)
                frames = counter.counts().frames
            calls += 13
            memory.append(megabytes())
            time.sleep(0.01)
        frames += 100_000 if frames > 100_000 else 10_000
        for head in heads:
            head.set_length(frames * code.k)

    thread = threading.Thread(target=meddle, daemon=True)
    thread.start()
    graph.run()
    counted = [link[3].counts().frames for link in links]
    early, late = memory[len(memory) // 10], memory[-1]
    print(
        f"{frames} frames sent, {counted} received, {calls} setter calls; "
        f"memory {early:.0f} MB, then {late:.0f} MB"
    )
    return int(counted != [frames, frames] or late > 1.1 * early)


if __name__ == "__main__":
    sys.exit(main(float(sys.argv[1]) if len(sys.argv) > 1 else 600))

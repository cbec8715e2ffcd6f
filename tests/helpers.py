# SPDX-License-Identifier: GPL-3.0-or-later
import json
import math
import os
import re
import subprocess
import threading
import time
from pathlib import Path

import numpy as np
import pytest

from gnuradio import blocks, gr

ROOT = Path(__file__).resolve().parents[1]
BUILD = Path(os.environ.get("NOMA_BUILD", ROOT / "build"))


def shared(name):
    path = ROOT.parent / "shared" / "data" / name
    if not path.exists():
        pytest.skip(f"{name} is another project's file, and is not here")
    return path


def noisy_frames(code, ebn0_db, frames, rng):
    """Return random messages and their LLRs, for BPSK over AWGN."""
    messages = rng.integers(0, 2, (frames, code.k), np.uint8)
    mean = 4 * code.k / code.n * 10 ** (ebn0_db / 10)
    llrs = rng.normal(mean * (2.0 * code.encode(messages) - 1), math.sqrt(2 * mean))
    return messages, llrs.astype(np.float32)


def gaussian(rng, *shape):
    return (rng.normal(size=shape) + 1j * rng.normal(size=shape)) / math.sqrt(2)


def assert_rate(errors, trials, expected, burst=1):
    """Within 4.5 standard deviations, for errors that come up to `burst` at a time."""
    assert expected * trials > 30 * burst, "too few trials to tell"
    assert abs(errors - expected * trials) < 4.5 * math.sqrt(expected * trials * burst), (
        errors / trials
    )


def tag(offset, key, value):
    import pmt

    return gr.python_to_tag(
        {"offset": offset, "key": pmt.intern(key), "value": pmt.to_pmt(value), "srcid": pmt.PMT_F}
    )


def finish(top, max_items=None, seconds=120):
    """Run a flowgraph, and fail rather than hang if it does not end by itself."""
    timer = threading.Timer(seconds, top.stop)
    timer.start()
    top.run(*([max_items] if max_items else []))
    timed_out = timer.finished.is_set() or not timer.is_alive()
    timer.cancel()
    assert not timed_out, "the flowgraph did not end"


def wait_until(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.005)


def logged(capfd):
    """Return the warnings and errors since the last call, less GNU Radio's on buffer sizes."""
    lines = re.findall(r".*:\S*(?:warning|error)\S*:.*", "".join(capfd.readouterr()))
    return [line for line in lines if not re.search("allocate_buffer|max output buffer", line)]


def run_block(block, inputs, outputs, max_items=None, tags=()):
    """Pass arrays from stock sources, through a block, to stock sinks of the kinds in `outputs`.

    Return the arrays, and the first output's tags as (offset, key, value).
    """
    top = gr.top_block()
    kinds = {"c": np.complex64, "f": np.float32, "b": np.uint8}
    for port, data in enumerate(map(np.asarray, inputs)):
        kind = {"c": "c", "f": "f"}.get(data.dtype.kind, "b")
        source = getattr(blocks, f"vector_source_{kind}")
        top.connect(
            source(
                data.ravel().tolist(), False, math.prod(data.shape[1:]), tags if port == 0 else []
            ),
            (block, port),
        )
    sinks = []
    for port, kind in enumerate(outputs):
        length = block.output_signature().sizeof_stream_item(port) // np.dtype(kinds[kind]).itemsize
        sinks.append(getattr(blocks, f"vector_sink_{kind}")(length))
        top.connect((block, port), sinks[-1])
    finish(top, max_items)
    found = [(t.offset, t.key, t.value) for t in map(gr.tag_to_python, sinks[0].tags())]
    return [
        np.array(sink.data(), kinds[kind]) for sink, kind in zip(sinks, outputs, strict=True)
    ], found


def command(line, status=0, **options):
    done = subprocess.run(
        ["gr-noma", *line.split()], capture_output=True, text=True, timeout=300, **options
    )
    assert done.returncode == status, done.stderr
    assert "Traceback" not in done.stderr
    return done


def command_json(line):
    return json.loads(command(f"{line} --json").stdout)

"""A seed gives the same draws on every build, and counts that differ only by rounding.

The values were recorded from release 0.1.0, on Debian 12 with AVX2. The uplink's are from
0.2.0, whose receiver has other arithmetic.
"""

import json
import math

import numpy as np
import pytest
from helpers import ROOT, run_block

from gnuradio import noma
from gnuradio.noma.links import load_scenario, run_link

RECORDED = json.loads((ROOT / "tests/data/seeded.json").read_text())


@pytest.mark.usefixtures("every_target")
def test_a_seed_gives_the_recorded_bits():
    (bits,), _ = run_block(noma.random_bits(7, 2, 256), [], "b")
    assert np.packbits(bits).tobytes().hex() == RECORDED["bits"]


@pytest.mark.usefixtures("every_target")
@pytest.mark.parametrize("case", RECORDED["channels"], ids=lambda case: str(case["options"]))
def test_a_seed_gives_the_recorded_fading_and_noise(case):
    samples, _ = noma.channel.propagate(np.ones((2, 5000)), seed=7, **case["options"])
    assert samples[-1, ::1000].copy().view(np.float32) == pytest.approx(case["samples"], abs=1e-4)


@pytest.mark.usefixtures("every_target")
@pytest.mark.parametrize("case", RECORDED["links"], ids=lambda case: case["scenario"])
def test_a_seed_gives_the_recorded_counts(case):
    scenario = load_scenario(case["scenario"], **case["set"])
    result = run_link(scenario, case["snr_db"], frames=case["frames"], seed=7)
    for user, recorded in zip(result.users, case["bit_errors"], strict=True):
        # Another seed would be off by at least the square root, and rounding by far less.
        assert abs((user.raw or user.decoded).bit_errors - recorded) <= 1 + math.sqrt(recorded) / 20

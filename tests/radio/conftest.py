# SPDX-License-Identifier: GPL-3.0-or-later
import os
from pathlib import Path

import numpy as np
import pytest
from helpers import BUILD


@pytest.fixture(autouse=True)
def files(_in_a_fresh_folder):
    Path("a").write_bytes(np.random.default_rng(1).bytes(5000))
    Path("b").write_bytes(np.random.default_rng(2).bytes(700))


@pytest.fixture
def driver(monkeypatch):
    """The name of the tests' own SoapySDR radio, with a clock that runs fast."""
    pytest.importorskip("gnuradio.soapy")
    if not (BUILD / "tests/soapy").exists():
        pytest.skip("the loopback driver needs libsoapysdr-dev")
    monkeypatch.setenv("SOAPY_SDR_PLUGIN_PATH", os.fspath(BUILD / "tests/soapy"))
    return "soapy:driver=nomaloop,speed=8"

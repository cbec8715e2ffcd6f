# SPDX-License-Identifier: GPL-3.0-or-later
import numpy as np
import pytest
from hypothesis import settings

from gnuradio import noma

settings.register_profile("quick", max_examples=60, derandomize=True, deadline=None, database=None)
settings.load_profile("quick")


@pytest.fixture
def rng():
    return np.random.default_rng(1)


@pytest.fixture(params=noma.simd_targets())
def every_target(request):
    noma.set_simd_target(request.param)
    assert noma.simd_target() == request.param
    yield
    noma.set_simd_target(noma.simd_targets()[0])


@pytest.fixture(autouse=True)
def _in_a_fresh_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

# SPDX-License-Identifier: GPL-3.0-or-later
import pytest

from gnuradio.noma.sweep import figures


@pytest.mark.filterwarnings("error:.* plays no part")
@pytest.mark.parametrize("name", figures.experiments())
def test_every_figure_can_be_made(name, monkeypatch):
    ends = figures.parse_range
    monkeypatch.setattr(figures, "parse_range", lambda *arguments: ends(*arguments)[-1:])
    assert figures.make_figure(name, "out", 1e-9).read_bytes().startswith(b"\x89PNG")

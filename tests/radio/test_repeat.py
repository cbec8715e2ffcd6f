# SPDX-License-Identifier: GPL-3.0-or-later
"""Files that are sent more than once."""

import io
import subprocess
from contextlib import ExitStack
from pathlib import Path

import numpy as np
import pytest
from helpers import ROOT, command
from hypothesis import given
from hypothesis import strategies as st

from gnuradio.noma import radio
from gnuradio.noma.radio.packets import Assembler, Kind, Packet

A_PASS = 15  # bursts, for the file a


def without(lost):
    bursts = np.fromfile("x.cf32", np.complex64).reshape(3 * A_PASS, -1)
    np.delete(bursts, lost, 0).tofile("y.cf32")


@pytest.mark.parametrize("out", ["out", "- > out", "- | cat > out"])
def test_gaps_are_filled_from_later_passes(out):
    assert "45 bursts sent" in command("tx v2v --repeat 3 a b --to x.cf32").stderr
    without([0, 1, 7, A_PASS - 1, A_PASS + 7, 2 * A_PASS - 1])
    subprocess.run(f"gr-noma rx v2v --from y.cf32 --out {out}", shell=True, check=True)
    assert Path("out").read_bytes() == Path("a").read_bytes()


def test_what_no_pass_brought_is_named():
    radio.transmit("v2v", "ab", "x.cf32", repeat=3)
    without([2, 3, A_PASS + 3, 2 * A_PASS + 3])
    assert "missing bytes 1032-1375;" in command("rx v2v --from y.cf32 --out out", status=1).stderr


def test_standard_input_is_repeated_too_and_a_recording_twice_by_default():
    text = "line\n" * 200
    assert "6 bursts" in command("tx v2v - b --to x.cf32 --repeat", input=text).stderr
    np.fromfile("x.cf32", np.complex64).reshape(6, -1)[2:5].tofile("y.cf32")
    assert command("rx v2v --from y.cf32 --out -").stdout == text


def test_a_stored_recording_of_a_repeated_file_still_decodes():
    """It has the first pass's last packet, then the second pass's first."""
    assert radio.receive("awgn", 1, ROOT / "tests/data/burst-1-repeated.cs8", "out").is_whole
    assert Path("out").read_bytes() == b"again " * 100


@given(st.lists(st.tuples(st.integers(0, 59), st.integers(1, 9)), max_size=40), st.booleans())
def test_any_packets_in_any_order_give_each_byte_or_name_it_missing(places, may_seek):
    whole, output = bytes(range(1, 70)), io.BytesIO()
    with ExitStack() as stack:
        file = Assembler(stack, output, may_seek)
        for start, size in places:
            file.add(Packet(7, start, whole[start : start + size], Kind.DATA_AGAIN))
        file.close()
    heard = {at for start, size in places for at in range(start, start + size)}
    length = max(heard, default=-1) + 1
    assert output.getvalue() == bytes(whole[at] * (at in heard) for at in range(length))
    assert [at for gap in file.gaps for at in gap] == sorted(set(range(length)) - heard)


def test_a_pipe_does_not_wait_for_what_will_not_come_again():
    output = io.BytesIO()
    with ExitStack() as stack:
        file = Assembler(stack, output, may_seek=False)
        file.add(Packet(7, 2, b"cd", Kind.DATA_AGAIN))
        assert output.getvalue() == b""
        file.add(Packet(7, 4, b"ef", Kind.DATA))
        assert output.getvalue() == b"\0\0cdef"

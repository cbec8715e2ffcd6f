"""Every public block, under all that GNU Radio's scheduler may do to it.

The right output is that of one plain run, which test_streams.py holds to the kernels.
"""

import gc
import inspect
import math
from functools import cache

import numpy as np
import pmt
import pytest
from helpers import finish, logged, wait_until
from public_blocks import PDU_BYTES, PduLink, cases

from gnuradio import blocks, gr, noma

KINDS = {"c": np.complex64, "f": np.float32, "b": np.uint8}
ANY_BLOCK = (gr.gr_python.basic_block, gr.hier_block2, gr.gateway.gateway_block)
UNFRAMED = ("mimo_channel", "multipath_channel", "pilot_inserter", "burst_receiver")
every_block = pytest.mark.parametrize("name", cases())


class Feed(gr.sync_block):
    """Gives its data from the top at each start. With `pause`, the first run stops short,
    in the middle of every kind of frame, and stays open."""

    def __init__(self, data, pause, is_tagged):
        data = np.asarray(data)
        kind = KINDS[{"c": "c", "f": "f"}.get(data.dtype.kind, "b")]
        width = math.prod(data.shape[1:])
        super().__init__("feed", None, [(kind, width) if width > 1 else kind])
        self.data = data.reshape(len(data), width).squeeze().astype(kind)
        self.pauses = [len(data) // 2 + 13] if pause else []
        self.is_tagged = is_tagged
        self.sent = self.end = 0

    def start(self):
        self.sent, self.end = 0, self.pauses.pop() if self.pauses else len(self.data)
        return True

    def work(self, _, outputs):
        if self.sent == len(self.data):
            return int(gr.WORK_DONE)
        count = min(len(outputs[0]), self.end - self.sent)
        outputs[0][:count] = self.data[self.sent : self.sent + count]
        for at in range(self.sent, self.sent + count) if self.is_tagged else ():
            if at % PDU_BYTES == 0:
                self.add_item_tag(0, at, pmt.intern("length"), pmt.from_long(PDU_BYTES))
        self.sent += count
        return count


class Bench:
    """A block between feeds and sinks. It keeps no name for the block."""

    def __init__(self, name, prepare=lambda block: None, pause=False, inputs=None):
        case = cases()[name]
        self.top, block = gr.top_block(), case.make()
        prepare(block)
        is_tagged = isinstance(block, PduLink)
        self.feeds = [Feed(data, pause, is_tagged) for data in inputs or case.inputs]
        for port, feed in enumerate(self.feeds):
            self.top.connect(feed, (block, port))
        self.sinks = []
        for port, kind in enumerate(case.outputs):
            size = block.output_signature().sizeof_stream_item(port)
            sink = getattr(blocks, f"vector_sink_{kind}")(size // np.dtype(KINDS[kind]).itemsize)
            self.top.connect((block, port), sink)
            self.sinks.append(sink)

    def outputs(self):
        return [sink.data() for sink in self.sinks]

    def tags(self):
        tags = [(tag.offset, str(tag.key), str(tag.value)) for tag in self.sinks[0].tags()]
        # A PDU has these of whichever burst is the latest.
        return [tag for tag in tags if tag[1] not in ("snr_db", "carrier_offset")]

    def run(self, max_items=None):
        for sink in self.sinks:
            sink.reset()
        finish(self.top, max_items, seconds=60)
        return self.outputs(), self.tags()

    def start_until_paused(self):
        self.top.start()
        wait_until(lambda: self.sinks[0].data() and all(f.sent == f.end for f in self.feeds))


@cache
def plain(name):
    outputs, tags = Bench(name).run()
    assert all(len(output) >= 4 and any(output) for output in outputs)
    return outputs, tags


def test_no_public_block_is_left_out():
    public = {
        name
        for module in (noma, noma.radio)
        for name in module.__all__
        if inspect.isclass(kind := getattr(module, name)) and issubclass(kind, ANY_BLOCK)
    }
    assert len(public) >= 25
    assert public <= {word for name in cases() for word in name.split()}


@every_block
def test_a_second_run_equals_the_first_and_neither_complains(name, capfd):
    bench = Bench(name)
    assert bench.run() == bench.run() == plain(name)
    assert logged(capfd) == []


@every_block
def test_a_start_after_a_stop_begins_anew(name):
    bench = Bench(name, pause=True)
    bench.start_until_paused()
    bench.top.stop()
    bench.top.wait()
    (outputs, _) = bench.run()
    for output, expected in zip(outputs, plain(name)[0], strict=True):
        # PDUs that were still waiting come first.
        assert (output[-len(expected) :] if "pdu" in name else output) == expected


@pytest.mark.parametrize("name", [name for name, case in cases().items() if case.inputs])
def test_an_unlock_begins_anew_and_says_so_at_most_once(name, capfd):
    bench = Bench(name, pause=True)
    bench.start_until_paused()
    bench.top.lock()
    bench.top.unlock()
    bench.top.wait()
    lines = [line for line in logged(capfd) if "restarted" in line]
    is_unframed = name.split()[0] in UNFRAMED
    assert len(lines) == (0 if is_unframed or "pdu" in name else 1)
    if "burst_transmitter" not in name:  # its bursts' numbers go on
        for output, expected in zip(bench.outputs(), plain(name)[0], strict=True):
            assert output[-len(expected) :] == expected


@every_block
@pytest.mark.parametrize("items", [1, 37, 10**7])
def test_any_max_noutput_items(name, items):
    def limit(block):
        if not isinstance(block, gr.hier_block2):
            block.set_max_noutput_items(items)

    # The stock blocks round the PDU blocks cannot give less than a PDU at a time.
    assert Bench(name, limit).run(max(items, PDU_BYTES) if "pdu" in name else items) == plain(name)


@every_block
@pytest.mark.parametrize("items", [1, 700, 65536])
def test_capped_buffers(name, items):
    assert Bench(name, lambda block: block.set_max_output_buffer(items)).run() == plain(name)


@every_block
def test_no_python_name_is_needed(name):
    bench = Bench(name)
    gc.collect()
    assert bench.run() == plain(name)


@pytest.mark.parametrize(
    ("name", "port"),
    [
        (name, port)
        for name, case in cases().items()
        for port in range(len(case.inputs))
        if len(case.inputs) > 1 and (name, port) != ("detector genie-sic", 3)  # it is not cancelled
    ],
)
def test_an_input_that_ends_early_ends_the_output_there(name, port, capfd):
    case = cases()[name]
    inputs = list(case.inputs)
    inputs[port] = inputs[port][: len(inputs[port]) // 2]
    outputs, _ = Bench(name, inputs=inputs).run()
    lines = logged(capfd)
    for output, expected in zip(outputs, plain(name)[0], strict=True):
        kept = len(output) - case.tail
        assert kept >= len(expected) // 4 and output[:kept] == expected[:kept]
    if name in ("pdu_transmitter pdu_receiver", "transmitter receiver"):  # all else is sent
        assert (len(outputs[0]), lines) == (len(inputs[1]), [])
    elif name != "error_counter":  # a reference may well be longer
        assert len(lines) == 1 and f"input {port} ended before" in lines[0]

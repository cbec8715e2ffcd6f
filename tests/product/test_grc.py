# SPDX-License-Identifier: GPL-3.0-or-later
"""Every block from its GRC definition."""

import inspect
import itertools
import re
from pathlib import Path

import pytest
import yaml
from canvas import dropped_in, made
from helpers import ROOT, finish, logged

from gnuradio import blocks, gr, noma

DEFINITIONS = {
    path.name.removesuffix(".block.yml"): yaml.safe_load(path.read_text())
    for path in sorted((ROOT / "grc").glob("*.yml"))
}


def test_every_block_has_a_documented_definition():
    public = {
        name for name in noma.__all__ if inspect.isclass(getattr(noma, name)) and name.islower()
    }
    assert public <= {name.removeprefix("noma_") for name in DEFINITIONS}
    assert all(
        len(entry["documentation"]) > 30 and entry["category"].startswith("[NOMA]/")
        for entry in DEFINITIONS.values()
    )


@pytest.mark.parametrize(
    "name", [name for name in DEFINITIONS if not re.match("variable|.*monitor", name)]
)
def test_each_block_builds_and_runs_with_its_defaults(name):
    definition, errors = dropped_in(name)
    assert not errors
    block = eval(definition.templates.render("make"), {"noma": noma})
    for callback in definition.templates.render("callbacks") or []:
        eval(f"block.{callback}", {"noma": noma, "block": block})
    inputs, outputs = (
        [port for port in ports if port.domain == "stream"]
        for ports in (definition.active_sinks, definition.active_sources)
    )
    top = gr.top_block()
    sizes = {"byte": 1, "float": 4, "complex": 8}
    for number, port in enumerate(inputs):
        size = sizes[port.dtype] * port.vlen
        top.connect(blocks.null_source(size), blocks.head(size, 20_000), (block, number))
    sinks = [blocks.head(sizes[port.dtype] * port.vlen, 10) for port in outputs]
    for number, (sink, port) in enumerate(zip(sinks, outputs, strict=True)):
        top.connect((block, number), sink, blocks.null_sink(sizes[port.dtype] * port.vlen))
    waits_for_bursts = name.startswith("noma_pdu") or name in (
        "noma_burst_receiver",
        "noma_receiver",
    )
    if name == "noma_pdu_transmitter":
        top.start()
        top.stop()
        top.wait()
    else:
        finish(top)
    assert [sink.nitems_written(0) for sink in sinks] == [0 if waits_for_bursts else 10] * len(
        sinks
    )


@pytest.mark.parametrize(
    ("name", "values", "inputs", "outputs"),
    [
        ("noma_mimo_channel", {"tx_antennas": "3", "rx_antennas": "2"}, 3, 3),
        ("noma_superposition_mapper", {"powers": "[0.1, 0.2, 0.7]"}, 3, 1),
        ("noma_mapper", {"constellation": "noma.mapping.noma_sm(4)"}, 2, 4),
        ("noma_superposition_detector", {"receiver": "'classic-sic'"}, 2, 1),
        ("noma_superposition_detector", {"receiver": "'genie-sic'"}, 4, 1),
        ("noma_multipath_channel", {"tx_antennas": "3", "grid": "'11p'"}, 3, 2),
        ("noma_ofdm_modulator", {"frame": "noma.ofdm.Frame('nr30', 4)"}, 4, 4),
        ("noma_ofdm_demodulator", {"rx_antennas": "2", "csi": "'perfect'"}, 3, 3),
        ("noma_joint_decoder", {"fallback": "True"}, 3, 1),
        ("noma_uplink_receiver", {"users": "5", "rx_antennas": "3"}, 4, 5),
        ("noma_pdu_transmitter", {"scenario": "uplink"}, 8, 8),
        ("noma_transmitter", {"system": "v2v", "powers": "[0.05, 0.2, 0.75]"}, 3, 1),
        ("noma_transmitter", {"system": "noma-sm", "tx_antennas": "4", "data": "pdus"}, 2, 4),
        ("noma_transmitter", {"system": "file", "scenario": "uplink"}, 8, 8),
        ("noma_receiver", {"rx_antennas": "3", "data": "text"}, 3, 2),
    ],
)
def test_ports_follow_the_parameters(name, values, inputs, outputs):
    block, errors = dropped_in(name, **values)
    assert (errors, len(block.active_sinks), len(block.active_sources)) == ([], inputs, outputs)


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("variable_noma_code", {"spec": "nr:9000,100"}),
        ("noma_ldpc_decoder", {"code": "5"}),
        ("noma_mimo_channel", {"doppler": "656"}),
        ("noma_mimo_channel", {"rx_correlation": "2"}),
        ("noma_superposition_mapper", {"powers": "[0.3, 0.3]"}),
        ("noma_superposition_detector", {"modulations": "'17qam'"}),
        ("noma_superposition_detector", {"user": "3"}),
        ("noma_multipath_channel", {"doppler_hz": "1e6"}),
        ("noma_ofdm_demodulator", {"csi": "'tracked'", "frame": "noma.ofdm.Frame('11p', 2)"}),
        ("noma_sm_mapper", {"tx_antennas": "6"}),
        ("noma_pilot_inserter", {"tx_antennas": "16"}),
        ("noma_relay", {"code": "noma.ldpc.tanner_code(31, 3, 5, 2, 5)"}),
        ("noma_pdu_receiver", {"scenario": "v2"}),
        ("noma_encoder", {"code": "nr:9000,100"}),
        ("noma_encoder", {"code": "cod"}),
        ("noma_encoder", {"code": "none"}),
        ("noma_superposition_mapper", {"codes": "[5, None]"}),
        ("noma_transmitter", {"system": "file", "scenario": "missing.toml"}),
        ("noma_transmitter", {"system": "uplink", "modulation": "8psk"}),
        ("noma_receiver", {"user": "2"}),
    ],
)
def test_wrong_values_turn_red(name, values):
    assert dropped_in(name, **values)[1]


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("superposition_mapper", {"powers": "[0.05, 0.2, 0.75]"}),
        ("uplink_receiver", {"users": "3"}),
        ("lmmse_detector", {"users": "3"}),
        ("transmitter", {"system": "uplink", "users": "3"}),
        ("transmitter", {"system": "uplink", "users": "3", "data": "pdus"}),
        ("link_monitor", {"users": "3", "source": "receivers"}),
    ],
)
def test_ports_number_users_from_1(name, values):
    block, _ = dropped_in(f"noma_{name}", **values)
    labels = [port.name for port in block.active_sinks + block.active_sources]
    assert [label for label in labels if "user" in label] == ["user1", "user2", "user3"]


@pytest.mark.parametrize(
    ("typed", "n"),
    [
        ("nr:100,300", 300),
        (" wifi:648,1/2 ", 648),
        ("'lte:40'", 132),
        ("h.alist", 155),
        ("code", 400),
        ("name", 500),
        ("f'nr:100,{3 * size}'", 600),
        ("noma.ldpc.nr_code(100, size)", 200),
        ("[code, None][0]", 400),
    ],
)
@pytest.mark.parametrize("name", ["noma_decoder", "variable_noma_fec_encoder"])
def test_a_code_is_a_name_a_file_a_variable_or_an_expression(name, typed, n):
    noma.ldpc.save_code(noma.ldpc.tanner_code(31, 3, 5, 2, 5), "h.alist")
    beside = [
        ("variable_noma_code", {"id": "code", "spec": "nr:100,400"}),
        ("variable", {"id": "name", "value": "'nr:100,500'"}),
        ("variable", {"id": "size", "value": "200"}),
    ]
    block, errors = dropped_in(name, beside, code=typed)
    assert not errors
    script = block.templates.render("make") or block.templates.render("var_make").split(" = ")[2]
    variables = {"code": noma.ldpc.nr_code(100, 400), "name": "nr:100,500", "size": 200}
    found = eval(script, {"noma": noma, **variables})
    if name == "noma_decoder":
        assert 1 / found.relative_rate() == pytest.approx(
            n / {648: 324, 132: 40, 155: 64}.get(n, 100)
        )
    else:
        assert found.get_output_size() == n


DOWNLINKS = {
    "superposition": ("superposition_mapper", "superposition_detector", 2),
    "labelled": ("mapper", "detector", 2),
    "superposition, labelled": ("superposition_mapper", "detector", 2),
    "labelled, superposition": ("mapper", "superposition_detector", 2),
    "phase-rotated": ("phase_rotated_mapper", "phase_rotated_detector", 4),
    "sm": ("sm_mapper", "sm_detector", 1),
}


@pytest.mark.parametrize("coders", [("encoder", "ldpc_decoder"), ("ldpc_encoder", "decoder")])
@pytest.mark.parametrize("scheme", DOWNLINKS)
@pytest.mark.parametrize(
    "channel", ["mimo_channel", "OFDM, mimo_channel", "OFDM, multipath_channel"]
)
def test_the_defaults_work_together(scheme, coders, channel, capfd):
    mapper_name, detector_name, users = DOWNLINKS[scheme]
    top, mapper, detector = gr.top_block(), made(mapper_name), made(detector_name)
    antennas = mapper.output_signature().max_streams()
    stages = [mapper, made(channel.split()[-1], tx_antennas=str(antennas)), detector]
    if "OFDM" in channel:
        frame = {"frame": f"noma.ofdm.Frame('11bd', {antennas})"}
        stages = [
            mapper,
            made("ofdm_modulator", **frame),
            stages[1],
            made("ofdm_demodulator", **frame),
            detector,
        ]
    for first, second in itertools.pairwise(stages):
        for port in range(2 if second is detector else second.input_signature().min_streams()):
            top.connect((first, port), (second, port))
    sources = [made("random_bits", stream=str(user), count=str(520 * 256)) for user in range(users)]
    for port, source in enumerate(sources):
        top.connect(source, made(coders[0]), (mapper, port))
    counter = made("error_counter")
    top.connect(sources[0], counter)
    top.connect(detector, made(coders[1]), (counter, 1))
    finish(top)
    assert (counter.counts().frames >= 125, counter.counts().bit_errors) == (True, 0)
    assert [line for line in logged(capfd) if "ended" not in line] == []


def test_the_uplinks_defaults_work_together():
    top, receiver = gr.top_block(), made("uplink_receiver")
    channel, counters = made("mimo_channel", tx_antennas="2"), []
    for port in range(2):
        bits = made("random_bits", stream=str(port), count="10240")
        encoder = made("uplink_encoder", user=str(port + 1))
        top.connect(bits, encoder, made("superposition_mapper", powers="[1]"), (channel, port))
        top.connect((channel, port), (receiver, port))
        counters.append(made("error_counter"))
        top.connect(bits, counters[-1])
        top.connect((receiver, port), (counters[-1], 1))
    finish(top)
    assert [(own.counts().frames, own.counts().bit_errors) for own in counters] == [(10, 0)] * 2


@pytest.mark.parametrize("waveform", ["single-carrier", "11p", "11bd", "nr30"])
@pytest.mark.parametrize("system", ["awgn", "v2v", "phase-rotated", "sm", "noma-sm", "uplink"])
def test_three_blocks_carry_a_file_whichever_system_is_chosen(system, waveform, rng, capfd):
    fields = {"system": system, "waveform": waveform}
    top, sender = gr.top_block(), made("transmitter", **fields)
    users, antennas = (
        sender.input_signature().max_streams(),
        sender.output_signature().max_streams(),
    )
    # OFDM is sent 10 dB under full scale, which leaves too little for four users.
    is_weak = system == "phase-rotated" and waveform != "single-carrier"
    channel = made("mimo_channel", tx_antennas=str(antennas), **{"snr_db": "30"} if is_weak else {})
    for port in range(users):
        Path(f"sent{port}").write_bytes(rng.bytes(3001 + 777 * port))
        top.connect(blocks.file_source(1, f"sent{port}", False), (sender, port))
        sink = blocks.file_sink(1, f"received{port}")
        top.connect(channel, made("receiver", **fields, user=str(port + 1)), sink)
    for port in range(antennas):
        top.connect((sender, port), (channel, port))
    finish(top)
    for port in range(users):
        assert Path(f"received{port}").read_bytes() == Path(f"sent{port}").read_bytes()
    assert logged(capfd) == []

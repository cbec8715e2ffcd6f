# SPDX-License-Identifier: GPL-3.0-or-later
"""Every block from its GRC definition, and every example."""

import inspect
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
import yaml
from helpers import ROOT, finish

from gnuradio import blocks, gr, noma

Platform = pytest.importorskip("gnuradio.grc.core.platform").Platform

DEFINITIONS = {
    path.name.removesuffix(".block.yml"): yaml.safe_load(path.read_text())
    for path in sorted((ROOT / "grc").glob("*.yml"))
}
EXAMPLES = {path.stem: path for path in sorted((ROOT / "apps/examples").glob("*.grc"))}


@pytest.fixture(scope="module")
def platform(tmp_path_factory):
    os.environ["HOME"] = str(tmp_path_factory.mktemp("home"))
    takes_prefix = "install_prefix" in inspect.signature(Platform.Config).parameters
    library = Platform(
        name="test",
        prefs=gr.prefs(),
        version=gr.version(),
        version_parts=gr.version().split(".")[:3],
        **{"install_prefix": gr.prefix()} if takes_prefix else {},
    )
    library.build_library()
    return library


def dropped_in(platform, name, **values):
    graph = platform.make_flow_graph()
    graph.import_data(
        {
            "options": {"parameters": {"id": "test"}, "states": {}},
            "blocks": [],
            "connections": [],
            "metadata": {"file_format": 1},
        }
    )
    block = graph.new_block(name)
    for key, value in {"id": "block", **values}.items():
        block.params[key].set_value(value)
    for _ in range(2):
        graph.rewrite()
    graph.validate()
    return block, [
        message for _, message in block.iter_error_messages() if "not connected" not in message
    ]


def test_every_block_has_a_documented_definition():
    made = {
        name for name in noma.__all__ if inspect.isclass(getattr(noma, name)) and name.islower()
    }
    assert made <= {name.removeprefix("noma_") for name in DEFINITIONS}
    assert all(
        len(entry["documentation"]) > 30 and entry["category"].startswith("[NOMA]/")
        for entry in DEFINITIONS.values()
    )


@pytest.mark.parametrize("name", [name for name in DEFINITIONS if not name.startswith("variable")])
def test_each_block_builds_and_runs_with_its_defaults(platform, name):
    definition, errors = dropped_in(platform, name)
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
    waits_for_bursts = name.startswith("noma_pdu") or name == "noma_burst_receiver"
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
    ],
)
def test_ports_follow_the_parameters(platform, name, values, inputs, outputs):
    block, errors = dropped_in(platform, name, **values)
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
    ],
)
def test_wrong_values_turn_red(platform, name, values):
    assert dropped_in(platform, name, **values)[1]


@pytest.fixture(scope="module")
def compiled(tmp_path_factory):
    for part in ("qtgui", "soapy", "uhd"):  # conda has each in a package of its own
        pytest.importorskip(f"gnuradio.{part}")
    folder = tmp_path_factory.mktemp("examples")
    subprocess.run(
        ["grcc", "-o", folder, *EXAMPLES.values()],
        check=True,
        capture_output=True,
        env=os.environ | {"HOME": str(folder)},
    )
    return folder


def test_every_example_compiles(compiled):
    assert {path.stem for path in compiled.glob("*.py")} == set(EXAMPLES)
    assert "packet_len" in (compiled / "radio_usrp.py").read_text()


@pytest.mark.parametrize("name", [name for name in EXAMPLES if not name.startswith("radio")])
def test_examples_end_by_themselves_with_the_largest_code(compiled, name, monkeypatch):
    monkeypatch.setenv("QT_QPA_PLATFORM", "offscreen")
    monkeypatch.setenv("HOME", str(Path.cwd()))
    script = f"""
import inspect
from PyQt5 import Qt
from {name} import {name} as example
application = Qt.QApplication([])
known = inspect.signature(example).parameters
top = example(frames=3, **{{"spec": "nr:8448,25344"}} if "spec" in known else {{}})
top.run()
print(min(block.counts().frames for key, block in vars(top).items() if key.startswith("errors")))
"""
    done = subprocess.run(
        [sys.executable, "-c", script], cwd=compiled, capture_output=True, text=True, timeout=100
    )
    assert done.stdout.split()[-1:] == ["3"], done.stderr
    assert not re.search("differs|not connected|its hold|packed|pilots", done.stdout + done.stderr)

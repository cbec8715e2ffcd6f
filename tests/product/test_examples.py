# SPDX-License-Identifier: GPL-3.0-or-later
"""Every example of this release, and of the first."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
import yaml
from helpers import ROOT

FOLDERS = {"today": ROOT / "apps/examples", "0.1": ROOT / "tests/data/flowgraphs-0.1"}
EXAMPLES = {
    (release, path.stem): path
    for release, folder in FOLDERS.items()
    for path in sorted(folder.glob("*.grc"))
}
COUNTING = [key for key, path in EXAMPLES.items() if "noma_error_counter" in path.read_text()]


@pytest.fixture(scope="module")
def compiled(tmp_path_factory):
    for part in ("grc", "qtgui", "soapy", "uhd"):  # conda has each in a package of its own
        pytest.importorskip(f"gnuradio.{part}")
    home, folders = tmp_path_factory.mktemp("home"), {}
    for release, folder in FOLDERS.items():
        folders[release] = tmp_path_factory.mktemp("examples")
        subprocess.run(
            ["grcc", "-o", folders[release], *folder.glob("*.grc")],
            check=True,
            capture_output=True,
            env=os.environ | {"HOME": str(home)},
        )
    return folders


def run(folder, name, script):
    """Run some lines with the example's class as `example`. Return their last line of output."""
    start = f"""
import inspect, time
from PyQt5 import Qt
from {name} import {name} as example
application = Qt.QApplication([])
def wait_until(condition):
    for _ in range(6000):
        application.processEvents()
        time.sleep(0.01)
        if condition():
            return
    raise SystemExit("it never happened")
"""
    environment = {"QT_QPA_PLATFORM": "offscreen", "HOME": str(Path.cwd())}
    done = subprocess.run(
        [sys.executable, "-c", f"import sys; sys.path.insert(0, {str(folder)!r})" + start + script],
        env=os.environ | environment,
        capture_output=True,
        text=True,
        timeout=100,
    )
    assert done.returncode == 0, done.stderr
    assert not re.search("differs|not connected|its hold|packed|pilots", done.stdout + done.stderr)
    return done.stdout.splitlines()[-1]


def test_every_example_compiles(compiled):
    assert {(key, path.stem) for key in FOLDERS for path in compiled[key].glob("*.py")} == set(
        EXAMPLES
    )
    assert "packet_len" in (compiled["today"] / "radio_usrp.py").read_text()


@pytest.mark.parametrize(("release", "name"), COUNTING)
def test_examples_end_by_themselves_with_the_largest_code(compiled, release, name):
    script = """
known = inspect.signature(example).parameters
top = example(frames=3, **{"spec": "nr:8448,25344"} if "spec" in known else {})
top.run()
print(min(block.counts().frames for key, block in vars(top).items() if key.startswith("errors")))
"""
    assert run(compiled[release], name, script) == "3"


@pytest.mark.parametrize("release", FOLDERS)
def test_the_simulated_radio_delivers(compiled, release):
    script = """
top = example()
top.start()
wait_until(lambda: top.receiver.counts().received >= 3)
top.stop()
top.wait()
print(top.receiver.counts().damaged)
"""
    assert run(compiled[release], "radio_simulated", script) == "0"


def test_the_file_arrives_and_the_monitor_counts_its_packets(compiled, rng):
    Path("sent").write_bytes(rng.bytes(20_000))
    script = """
top = example(source="sent", copy="copy")
top.run()
top.monitor.widget.refresh()
print(*top.monitor.widget.rows()[0][1:3], top.receiver.status().found)
"""
    packets, lost, bursts = run(compiled["today"], "file_transfer", script).split()
    assert (packets, lost) == (bursts, "0")
    assert Path("copy").read_bytes() == Path("sent").read_bytes()


def test_each_user_reads_its_own_text(compiled):
    script = """
top = example()
top.start()
text = lambda box: box.findChild(Qt.QLineEdit)
typed, shown = [top._to_near_win, top._to_far_win], [top._at_near_win, top._at_far_win]
for box, words in zip(typed, ["Grüße", "你好"]):
    text(box).setText(words)
    text(box).returnPressed.emit()
wait_until(lambda: [text(box).text() for box in shown] == ["Grüße", "你好"])
top.stop()
top.wait()
print(top.transmitter.counts().dropped)
"""
    assert run(compiled["today"], "text_messages", script) == "0"


def test_the_monitor_shows_what_the_counters_count(compiled):
    script = """
top = example(frames=300)
top.set_snr_db(-3)
top.run()
top.monitor.widget.refresh()
counts = top.errors2.counts()
counted = ["-3.0", "300", str(counts.frame_errors), f"{counts.fer:.2e}", f"{counts.ber:.2e}"]
print([top.monitor.widget.rows()[1], counted])
"""
    shown, counted = eval(run(compiled["today"], "v2v", script))
    assert shown == counted and int(counted[2]) > 20


@pytest.mark.parametrize("name", [name for release, name in EXAMPLES if release == "today"])
def test_each_example_has_a_note_fits_the_screen_and_reads_from_the_left(name):
    flowgraph = yaml.safe_load(EXAMPLES["today", name].read_text())
    places = {block["name"]: block["states"]["coordinate"] for block in flowgraph["blocks"]}
    (note,) = (block for block in flowgraph["blocks"] if block["id"] == "note")
    assert len(note["parameters"]["comment"]) > 40
    assert all(x < 1520 and y < 760 for x, y in places.values())
    assert all(places[a][0] < places[b][0] for a, _, b, _ in flowgraph["connections"])

# SPDX-License-Identifier: GPL-3.0-or-later
import ast
import graphlib
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest
from helpers import ROOT

PACKAGE = ROOT / "python/noma"
# A part may import only from the levels before its own.
LEVELS = [
    {"_native", "_checks", "__version__", "simd_target", "simd_targets", "set_simd_target"},
    {"_files", "_toml"},
    {"_plotting"},
    {"_coding"},
    {"ldpc"},
    {"mapping"},
    {"codes"},
    {"channel"},
    {"detection", "estimation", "ofdm", "uplink"},
    {"blocks", "theory"},
    {"links"},
    {"radio", "studies"},
    {"sweep", "_grc", "qt"},
    {"bench"},
    {"cli"},
]


def level(part):
    return next(
        (index for index, parts in enumerate(LEVELS) if part in parts),
        LEVELS.index({"blocks", "theory"}),
    )


def test_imports_run_one_way():
    checked = 0
    for path in PACKAGE.rglob("*.py"):
        parts = path.relative_to(PACKAGE).with_suffix("").parts
        for node in ast.walk(ast.parse(path.read_text())):
            if (
                isinstance(node, ast.ImportFrom)
                and node.level == len(parts)
                and parts != ("__init__",)
            ):
                for name in (
                    [node.module.split(".")[0]]
                    if node.module
                    else [alias.name for alias in node.names]
                ):
                    checked += 1
                    assert level(name) < level(parts[0]), f"{path} imports {name}"
    assert checked > 100


def test_only_the_blocks_include_gnu_radios_runtime():
    sources = [
        path
        for folder in ("lib", "include")
        for path in (ROOT / folder).rglob("*.[ch]*")
        if "blocks" not in path.parts
    ]
    includes = {
        line
        for path in sources
        for line in path.read_text().splitlines()
        if line.startswith("#include <gnuradio/")
    }
    assert includes and all(
        line.startswith("#include <gnuradio/noma/") and "blocks/" not in line for line in includes
    )


def test_the_import_works_first_and_leaves_matplotlib_alone():
    script = (
        "from gnuradio import noma; noma.mimo_channel(); noma.sweep, noma.theory; "
        "import sys; assert 'matplotlib' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", script], check=True)


@pytest.mark.parametrize(
    "line",
    [
        "link v2v --frames 1000000000",
        "link uplink --snr -20 --set max_iterations=10000",
        "figure uplink-overload",
        "tx v2v /dev/zero - --to null.cf32",
        "rx v2v --from quiet.cf32 --out out",
        "loopback v2v --device sim --bursts 1000000",
        "code design --users 8 --antennas 8 --rate 0.2 --out x.toml",
        "bench",
    ],
)
def test_ctrl_c_ends_a_command_cleanly(line):
    os.symlink(os.devnull, "null.cf32")
    os.mkfifo("quiet.cf32")
    writer = os.open("quiet.cf32", os.O_RDWR)
    with subprocess.Popen(
        ["gr-noma", *line.split()], stdin=subprocess.PIPE, stderr=subprocess.PIPE, text=True
    ) as process:
        try:
            time.sleep(2)
            process.send_signal(signal.SIGINT)
            process.wait(30)
        finally:
            process.kill()
            os.close(writer)
        assert (process.returncode, process.stderr.read()) in (
            (130, "gr-noma: interrupted\n"),
            (-signal.SIGINT, ""),
        )
    assert not list(Path().glob(".*.part"))


def test_no_modules_import_each_other_in_a_circle():
    """Imports inside functions, and those for types alone, count too."""
    needs = {}
    for path in PACKAGE.rglob("*.py"):
        needs[path] = set()
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.ImportFrom) and node.level:
                source = path.parents[node.level - 1].joinpath(*(node.module or "").split("."))
                places = [source, *(source / alias.name for alias in node.names)]
                needs[path] |= {
                    p.with_suffix(".py") for p in places if p.with_suffix(".py").exists()
                }
    assert sum(map(len, needs.values())) > 200
    graphlib.TopologicalSorter(needs).prepare()


def test_the_radio_names_no_system():
    paths = list((PACKAGE / "radio").rglob("*.py"))
    assert len(paths) > 10
    for path in paths:
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.ImportFrom):
                assert "systems" not in (node.module or "") and "Downlink" not in ast.unparse(node)

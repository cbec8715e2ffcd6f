# SPDX-License-Identifier: GPL-3.0-or-later
"""gr-noma demo: the main job."""

import argparse
import os
import shlex
from pathlib import Path

from ..links import load_scenario, run_link
from . import link

# Deep fades leave bit errors before decoding here, but no frame is lost.
_SNR_DB = 11


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "It sends the README and the licence. For your own files, use 'link --send'."


def run(options: argparse.Namespace) -> int:
    # The launcher, apps/gr-noma.in, says where these are.
    documents, examples = (
        Path(os.environ.get(f"GR_NOMA_{name}", ".")) for name in ("DOCUMENTS", "EXAMPLES")
    )
    files = [
        os.path.relpath(documents / name) if documents == Path.cwd() else documents / name
        for name in ("README.md", "LICENSE")
    ]
    scenario = load_scenario("v2v")
    print(
        f"Two vehicles at {scenario['speed_kmh']:g} km/h share one signal in Rician fading. "
        "Each is sent its own file.\n"
    )
    result = run_link(scenario, _SNR_DB, frames=1, send=files)
    link.print_result(scenario, result)
    prefix = os.environ.get("GR_NOMA_PREFIX", "")
    example = os.path.relpath(examples / "v2v.grc") if prefix else str(examples / "v2v.grc")
    print("\nTry next:")
    print(f"  {prefix}gr-noma link v2v --snr 3 --set rx_antennas=4")
    print(f"  {prefix}gr-noma bench")
    print(f"  {prefix or 'gr-noma exec '}gnuradio-companion {shlex.quote(example)}")
    return link.report_losses(result)

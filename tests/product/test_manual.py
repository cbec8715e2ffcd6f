# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs the manual's `sh` and `python` blocks, a page at a time.

`console` blocks need a radio, a display, root or many minutes. A comment
`<!-- file: NAME -->` saves the block after it.
"""

import os
import re
import signal
import socket
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import pytest
from helpers import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"(?:<!-- file: (\S+) -->\n)?^```(\w+)\n(.*?)^```", re.M | re.S)


def run(arguments):
    environment = os.environ | {"EXAMPLES": str(ROOT / "apps/examples"), "HOME": str(Path.cwd())}
    with subprocess.Popen(arguments, env=environment, start_new_session=True) as process:
        try:
            assert process.wait(300) == 0
        finally:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)


@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if re.search("```(sh|python)", page.read_text())],
    ids=lambda page: page.name,
)
def test_every_snippet_runs(page):
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = str(probe.getsockname()[1])
    for name, language, text in BLOCK.findall(page.read_text()):
        if name:
            Path(name).write_text(text)
        elif language == "python":
            run([sys.executable, "-c", text])
        elif language == "sh":
            run(["bash", "-ec", text.replace("8786", port)])


def test_every_link_leads_somewhere():
    links = [
        (page, target) for page in PAGES for target in re.findall(r"\]\(([^)#]+)", page.read_text())
    ]
    assert len(links) > 30
    assert [
        (page.name, target) for page, target in links if not (page.parent / target).exists()
    ] == []

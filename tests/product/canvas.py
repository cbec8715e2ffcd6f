# SPDX-License-Identifier: GPL-3.0-or-later
"""Building flowgraphs from GRC's definitions, as a user does with the mouse."""

import inspect
import os
import tempfile
from functools import cache

import pytest

from gnuradio import gr, noma

Platform = pytest.importorskip("gnuradio.grc.core.platform").Platform


@cache
def platform():
    os.environ["HOME"] = tempfile.mkdtemp(dir=os.getcwd())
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


def dropped_in(name, beside=(), **values):
    """Return a block, and its errors. `beside` is other blocks, as (name, values)."""
    graph = platform().make_flow_graph()
    graph.import_data(
        {
            "options": {"parameters": {"id": "test"}, "states": {}},
            "blocks": [],
            "connections": [],
            "metadata": {"file_format": 1},
        }
    )
    for own_name, own_values in [*beside, (name, {"id": "block", **values})]:
        block = graph.new_block(own_name)
        for key, value in own_values.items():
            block.params[key].set_value(value)
    for _ in range(2):
        graph.rewrite()
    graph.validate()
    errors = [message for _, message in block.iter_error_messages()]
    return block, [message for message in errors if "not connected" not in message]


def made(name, **values):
    """Return the block that GRC's generated code makes."""
    definition, errors = dropped_in(f"noma_{name}", **values)
    assert not errors
    return eval(definition.templates.render("make"), {"noma": noma})

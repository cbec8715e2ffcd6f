# SPDX-License-Identifier: GPL-3.0-or-later
"""Prints, as CMake commands, what the build must know of this Python and its GNU Radio."""

import importlib.util
import os
import platform
import site

from gnuradio import gr
from gnuradio.gr import gr_python

modules = ["numpy", "scipy", "matplotlib", "rich"]
if not importlib.util.find_spec("tomllib"):
    modules.append("tomli")

facts = {
    "python_version": platform.python_version(),
    "python_sites": ";".join(site.getsitepackages()),
    "missing_modules": ";".join(name for name in modules if not importlib.util.find_spec(name)),
    "gnuradio_prefix": gr.prefix(),
    "gnuradio_is_condas": os.path.isdir(os.path.join(gr.prefix(), "conda-meta")),
    "gnuradio_bindings": gr_python.__file__,
}
for name, value in facts.items():
    print(f"set({name} [==[{value}]==])")

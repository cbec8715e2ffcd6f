# SPDX-License-Identifier: GPL-3.0-or-later
"""The TOML reader, which Python has of its own from 3.11 on."""

import sys

if sys.version_info >= (3, 11):
    import tomllib
else:
    import tomli as tomllib

__all__ = ["tomllib"]

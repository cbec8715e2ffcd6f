# SPDX-License-Identifier: GPL-3.0-or-later
"""The built-in systems. `scenario.BUILT_IN` names them."""

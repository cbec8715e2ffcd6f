# SPDX-License-Identifier: GPL-3.0-or-later
"""The `gr-noma` command. Each module here is one subcommand."""

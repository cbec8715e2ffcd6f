# SPDX-License-Identifier: GPL-3.0-or-later
"""The measurements behind `gr-noma bench`. Private: only the command is supported."""

# SPDX-License-Identifier: GPL-3.0-or-later
"""Radios, and other processes."""

# SPDX-License-Identifier: GPL-3.0-or-later
"""What a sweep can measure beside plain counts: rare errors, and rates and outage.

Each study gives tallies that add, a piece at a time. `noma.sweep` runs and stores the pieces.
"""

# SPDX-License-Identifier: GPL-3.0-or-later
"""Values as they are typed."""

from decimal import Decimal, InvalidOperation

from .plan import MAX_POINTS


def parse_range(name: str, text: str) -> list[float]:
    """Return the values of FIRST:LAST:STEP, LAST included; of A,B,C; or of one number."""
    form = f"{name} must be FIRST:LAST:STEP, a list or one number, not '{text}'"
    try:
        parts = [
            Decimal(part) for part in text.replace("\u2212", "-").split(":" if ":" in text else ",")
        ]
    except InvalidOperation:
        raise ValueError(form) from None
    if not all(part.is_finite() and abs(part.adjusted()) < 100 for part in parts) or (
        ":" in text and len(parts) != 3
    ):
        raise ValueError(form)
    if ":" not in text:
        return [float(part) for part in parts]
    first, last, step = parts
    if step == 0 or not 0 <= (last - first) / step < MAX_POINTS:
        raise ValueError(
            f"{name} must step from FIRST towards LAST in at most {MAX_POINTS} points, not '{text}'"
        )
    return [float(first + index * step) for index in range(int((last - first) / step) + 1)]

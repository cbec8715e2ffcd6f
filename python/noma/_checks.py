# SPDX-License-Identifier: GPL-3.0-or-later
"""Argument checks whose messages name the argument and what is allowed."""

import difflib
import math
import numbers
import os
import re
import resource
from collections.abc import Iterable
from contextlib import suppress
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

T = TypeVar("T")
MAX_SEED = 2**64 - 1

# Words of the field, a letter or two from others that mean something else.
_TERMS = {"sic", "csi", "oma", "noma", "tx", "rx", "mrc", "egc", "mmse", "zf", "sinr"}
_SYNONYMS = {
    **dict.fromkeys(("oma", "tdma", "fdma", "ofdma"), "orthogonal"),
    **dict.fromkeys(("bp", "spa", "belief-propagation"), "sum-product"),
    **dict.fromkeys(("rician_k", "rice_factor"), "k_factor"),
    "perfect-sic": "genie-sic",
    "uncoded": "none",
    "velocity": "speed_kmh",
}


def integer(name: str, value: object, low: int = 1, high: int = 2**31 - 1) -> int:
    """Return `value` as an int. Whole floats count, as GRC's sliders give them."""
    is_whole = isinstance(value, numbers.Integral) or (
        isinstance(value, numbers.Real) and float(value).is_integer()
    )
    if isinstance(value, bool) or not is_whole:
        raise ValueError(f"{name} must be a whole number from {low} to {high}, not {value!r}")
    whole = int(value)  # type: ignore[call-overload]
    if not low <= whole <= high:
        raise ValueError(f"{name} must be from {low} to {high}, not {value}")
    return int(whole)


def number(name: str, value: object, low: float = -math.inf, high: float = math.inf) -> float:
    """Return `value` as a float in [low, high], which NaN is not."""
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise ValueError(f"{name} must be a number, not {value!r}")
    real = math.nan if isinstance(value, int) and value.bit_length() > 1000 else float(value)
    if not low <= real <= high:
        allowed = f"{low:g} or more" if high == math.inf else f"from {low:g} to {high:g}"
        raise ValueError(
            f"{name} must be {'a number' if low == -math.inf else allowed}, not {value}"
        )
    return real


def _words(text: str) -> set[str]:
    return set(re.findall(r"[a-z0-9]+", text))


def _is_near(given: str, allowed: str) -> bool:
    """Whether `given` is a slip for `allowed`, or a part of it, rather than another thing."""
    if (_words(given) - _words(allowed)) & _TERMS:
        return False
    is_part = bool(_words(given)) and _words(given) <= _words(allowed)
    return is_part or difflib.SequenceMatcher(None, given, allowed).ratio() >= 0.7


def suggestion(value: object, allowed: Iterable[str]) -> str:
    """Return " Did you mean 'x'?" for an allowed word that is near in meaning, if one is."""
    given, words = str(value).lower()[:200], {word.lower(): word for word in allowed}
    near = [word for word in words if _is_near(given, word) or _SYNONYMS.get(given) == word]
    nearest = difflib.get_close_matches(given, near, n=1, cutoff=0)
    return f" Did you mean '{words[nearest[0]]}'?" if nearest else ""


def typed(value: Any) -> Any:
    """Return the number that a text spells, or else the value as it is."""
    if isinstance(value, str):
        for kind in (int, float):
            with suppress(ValueError):
                return kind(value.replace("\u2212", "-"))
    return value


def format_version(value: object, newest: int) -> int:
    version = integer("version", typed(value))
    if version > newest:
        raise ValueError(f"it has version {version}, and this release reads up to {newest}")
    return version


def choice(name: str, value: object, allowed: Iterable[str]) -> str:
    words = list(allowed)
    if not isinstance(value, str) or value not in words:
        raise ValueError(
            f"{name} must be one of {', '.join(words)}, not {value!r}.{suggestion(value, words)}"
        )
    return value


def instance(name: str, value: object, kind: type[T]) -> T:
    if not isinstance(value, kind):
        raise ValueError(f"{name} must be a {kind.__name__}, not {value!r:.60}")
    return value


def numeric(name: str, values: ArrayLike, kinds: str = "biuf") -> NDArray[Any]:
    """Return `values` as an array of one of numpy's `kinds`."""
    array = np.asarray(values)
    if array.dtype.kind not in kinds:
        wanted = "numbers" if "c" in kinds else "real numbers"
        raise ValueError(f"{name} must hold {wanted}, not {array.dtype}")
    return array


def bits(name: str, values: ArrayLike) -> NDArray[np.uint8]:
    array = numeric(name, values)
    is_unsigned = array.dtype.kind in "bu"
    if array.max(initial=0) > 1 if is_unsigned else np.any((array != 0) & (array != 1)):
        raise ValueError(f"{name} must hold only 0 and 1")
    return array.astype(np.uint8, copy=False)


def frames_of(name: str, array: NDArray[Any], size: int) -> tuple[int, ...]:
    """Return the leading shape of an array whose last axis must be `size`."""
    if array.shape[-1:] != (size,):
        raise ValueError(f"{name} must have the shape (..., {size}), not {array.shape}")
    return array.shape[:-1]


def memory(name: str, size: int) -> None:
    """Refuse what needs more bytes than the machine has, or than this process may use."""
    most = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    allowed = resource.getrlimit(resource.RLIMIT_AS)[0]
    if allowed != resource.RLIM_INFINITY:
        most = min(most, allowed)
    if size > most:
        raise ValueError(f"{name} need {size >> 20} MiB of memory, and there are {most >> 20}")

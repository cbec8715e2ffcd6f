# SPDX-License-Identifier: GPL-3.0-or-later
"""What everything but a family's own folder knows of a code."""

import hashlib
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import _checks, _native

MAX_LENGTH = 1 << 20

# Each family also derives from its own compiled class, and those from _native.Code.
if TYPE_CHECKING:
    _Compiled = _native.Code
else:
    _Compiled = object


def indices(name: str, values: ArrayLike) -> NDArray[np.int32]:
    array = _checks.numeric(name, values)
    if not np.all((array >= 0) & (array <= MAX_LENGTH) & (array == np.round(array))):
        raise ValueError(f"{name} must hold whole numbers from 0 to {MAX_LENGTH}")
    return array.astype(np.int32)


class Mother(NamedTuple):
    """A code before rate matching, and where in its word each transmitted bit is."""

    code: "Code"
    positions: NDArray[Any]
    """-1 for a bit that is always 0."""
    signs: NDArray[Any]
    """-1 where a bit is sent as its complement, and otherwise 1."""


class Code(_Compiled):
    """A binary code of any family, with k message bits and n transmitted bits."""

    name: str

    @property
    def rate(self) -> float:
        return self.k / self.n

    def encode(self, messages: ArrayLike) -> NDArray[np.uint8]:
        """Encode bits of shape (..., k) to (..., n)."""
        array = _checks.bits("messages", messages)
        frames = _checks.frames_of("messages", array, self.k)
        return self._encoder.encode(array).reshape(*frames, self.n)

    def select(self, bits: ArrayLike) -> "Code":
        """Return the code whose words are `encode(...)[..., bits]`."""
        chosen = indices("bits", bits)
        _checks.integer("each of bits", chosen.max(initial=0), 0, self.n - 1)
        return Selected(self, chosen, name=self.name)

    def mother(self) -> Mother:
        """Transmissions that share a mother code can be decoded together."""
        return Mother(self, np.arange(self.n), np.ones(self.n))

    @property
    def decoder_options(self) -> frozenset[str]:
        """Those of "algorithm", "max_iterations" and "list_size" that its decoder reads."""
        return frozenset({"algorithm", "max_iterations"})

    def identity(self) -> list[NDArray[Any]]:
        """Return whole numbers that tell it from any other code. Bursts carry their CRC."""
        message = np.frombuffer(hashlib.shake_128(b"identity").digest(2 * self.k), np.uint8) & 1
        return [np.array([self.k, self.n]), self.encode(message.reshape(2, -1))]

    def facts(self) -> dict[str, Any]:
        """Return what `code info` says of its structure."""
        return {}

    @cached_property
    def _encoder(self) -> _native.Encoder:
        return _native.Encoder(self)

    def __str__(self) -> str:
        return self.name

    def __repr__(self) -> str:
        return f"<Code {self.name}: k={self.k}, n={self.n}>"


class Selected(_native.Selected, Code):
    """Sends these bits of `inner`'s word, with -1 for a zero. Its `zeros` are always zero."""

    def __init__(
        self, inner: Code, sent: ArrayLike, zeros: ArrayLike = (), name: str = "code"
    ) -> None:
        self.inner = inner
        self._sent = np.asarray(sent, np.int32).ravel()
        self._zeros = np.asarray(zeros, np.int32)
        super().__init__(inner, self._sent, self._zeros)
        self.name = name

    def mother(self) -> Mother:
        if self._zeros.size:
            whole = Selected(self.inner, np.arange(self.inner.n), self._zeros, self.name)
            return Mother(whole, self._sent, np.ones(self.n))
        code, positions, signs = self.inner.mother()
        return Mother(code, np.append(positions, -1)[self._sent], signs[self._sent])

    @property
    def decoder_options(self) -> frozenset[str]:
        return self.inner.decoder_options

    def facts(self) -> dict[str, Any]:
        times = np.bincount(self._sent[self._sent >= 0], minlength=self.inner.n)
        counts = {
            "shortened": len(self._zeros),
            "punctured": int(np.count_nonzero(times == 0)) - len(self._zeros),
            "repeated": int((times - 1).clip(0).sum()),
        }
        return self.inner.facts() | {name: count for name, count in counts.items() if count}

    def __reduce__(self) -> tuple[Any, ...]:
        return Selected, (self.inner, self._sent, self._zeros, self.name)

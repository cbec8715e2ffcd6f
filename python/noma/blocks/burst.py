# SPDX-License-Identifier: GPL-3.0-or-later
"""The burst modem, between any system's symbols and a radio's samples."""

from dataclasses import dataclass
from typing import NamedTuple

from .. import _checks, _native
from ..ofdm.frames import ESTIMATORS, Constellations, Frame, estimator_choice, listed_constellations

FORMAT_VERSION = 2
SINGLE_CARRIER_VERSION = 1
OFDM_VERSION = 2
MAX_CARRIER_OFFSET = 0.15
"""What a receiver acquires, in cycles per sample."""
MAX_OFDM_OFFSET = 0.05


@dataclass(frozen=True)
class BurstFormat:
    """What both ends must agree on.

    `power` is a payload symbol's, over all antennas, and `peak` its largest magnitude on
    one. The receiver takes only bursts with its own `system`, `slot` and `fingerprint`.

    With an `ofdm_frame`, of the same antennas and power, the payload goes in such frames, and
    `samples_per_symbol` and `peak` play no part. A transmitter may give `oversampling` samples
    for each of the grid's. `csi` and `constellation` are as for `ofdm_demodulator`.
    """

    tx_antennas: int = 1
    payload_symbols: int = 8192
    samples_per_symbol: int = 2
    power: float = 1.0
    peak: float = 1.5
    system: int = 0
    slot: int = 0
    fingerprint: int = 0
    ofdm_frame: Frame | None = None
    oversampling: int = 1
    csi: str = "lmmse"
    constellation: Constellations = None

    def __str__(self) -> str:
        return f"{self.payload_symbols} symbols"

    def __post_init__(self) -> None:
        limits = {
            "tx_antennas": (1, 64),
            "payload_symbols": (1, 1 << 20),
            "samples_per_symbol": (2, 16),
            "oversampling": (1, 16),
        }
        for name, (low, high) in (
            limits | {"system": (0, 255), "slot": (0, 255), "fingerprint": (0, 2**32 - 1)}
        ).items():
            object.__setattr__(self, name, _checks.integer(name, getattr(self, name), low, high))
        for name in ("power", "peak"):
            _checks.number(name, getattr(self, name), 1e-6, 1e6)
        _checks.choice("csi", self.csi, ESTIMATORS)
        listed_constellations(self.constellation)
        if self.ofdm_frame is not None:
            _checks.instance("ofdm_frame", self.ofdm_frame, Frame)

    @property
    def version(self) -> int:
        return OFDM_VERSION if self.ofdm_frame else SINGLE_CARRIER_VERSION

    @property
    def rate_ratio(self) -> int:
        """The sample rate over the symbol rate, which with OFDM is the grid's own."""
        return self.oversampling if self.ofdm_frame else self.samples_per_symbol

    @property
    def band_share(self) -> float:
        """The share of the sample rate that the signal fills, at half power."""
        grid = self.ofdm_frame.grid if self.ofdm_frame else None
        return (len(grid.carriers) / grid.points if grid else 1) / self.rate_ratio

    @property
    def max_carrier_offset(self) -> float:
        """What a receiver acquires, in cycles per sample."""
        return MAX_OFDM_OFFSET if self.ofdm_frame else MAX_CARRIER_OFFSET

    @property
    def hold(self) -> int:
        """The symbols for each matrix that the receiver gives out."""
        return 1 if self.ofdm_frame else _native.burst_hold(self.payload_symbols)


def _native_format(burst: BurstFormat) -> _native.BurstFormat:
    sizes = (
        _checks.instance("burst_format", burst, BurstFormat).tx_antennas,
        burst.payload_symbols,
        burst.rate_ratio,
    )
    names = burst.system, burst.slot, burst.fingerprint
    frame = burst.ofdm_frame._kernel if burst.ofdm_frame else None
    estimator = estimator_choice(burst.csi, burst.constellation, burst.tx_antennas)
    return _native.BurstFormat(*sizes, burst.power, *names, frame, estimator)


class burst_transmitter(_native.burst_transmitter):
    """Symbols in and samples out, for each antenna. A burst leaves once its payload is whole.

    Each starts with a `packet_len` tag, as UHD wants, and is `length()` samples long. With
    `idle_samples` above 0 the stream never pauses, as SoapySDR wants: zeros fill the gaps,
    and that many come first and last. `tail_samples` more zeros then follow, as a radio drops
    what it has queued when the flowgraph ends; `radio.DEEPEST_QUEUE` is enough for any.
    """

    def __init__(
        self, burst_format: BurstFormat, idle_samples: int = 0, tail_samples: int = 0
    ) -> None:
        super().__init__(
            _native_format(burst_format),
            burst_format.peak,
            _checks.integer("idle_samples", idle_samples, 0, 1 << 30),
            _checks.integer("tail_samples", tail_samples, 0, 1 << 30),
        )


class BurstStatus(NamedTuple):
    found: int
    lost: int
    """Gaps in the sequence numbers, and a burst that the stream's end cut short."""
    foreign: int
    """Bursts of another format."""
    last_foreign: tuple[int, int, int, int] | None
    """The last one's format version, system, antennas and payload symbols."""
    snr_db: float
    carrier_offset: float
    """In cycles per sample. This and the SNR are the last burst's."""
    overflows: int


class burst_receiver(_native.burst_receiver):
    """Samples in, for each antenna. What a detector takes out: symbols, then channel state.

    The state's hold is `burst_format.hold`. Each payload starts with the tags `noise_power`
    and `burst_sequence`. A burst whose header is lost gives no output. The carrier may be off
    by 15% of the sample rate, and `is_inverted()` tells whether the last spectrum was.

    With OFDM it may be off by 5%. `noise_power` then includes the tag `estimate_error`.
    """

    def __init__(self, burst_format: BurstFormat, rx_antennas: int = 1) -> None:
        super().__init__(
            _native_format(burst_format), _checks.integer("rx_antennas", rx_antennas, 1, 64)
        )

    def status(self) -> BurstStatus:
        return BurstStatus(**self._status())

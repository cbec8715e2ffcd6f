# SPDX-License-Identifier: GPL-3.0-or-later
"""One complex array, saved by numpy or MATLAB. A matrix's shorter side is its antennas."""

import io
import math
import warnings
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from .samples import Samples, SampleType
from .stream import MAX_CHANNELS, PIECE_BYTES, Recording, Stream, interleaved, reading

# scipy.io reads a MATLAB array whole, and this is the most that its format holds.
_MAX_MATLAB_VALUES = 1 << 28
_MAX_NUMPY_HEADER = 1 << 14


def is_numpy(head: bytes) -> bool:
    return head.startswith(np.lib.format.MAGIC_PREFIX)


def is_matlab(head: bytes) -> bool:
    return head.startswith(b"MATLAB ")


def _sides(shape: Sequence[int], path: Path) -> tuple[int, int]:
    """Return the rows and the columns, once the axes of length 1 are left out."""
    sides = [side for side in shape if side != 1]
    if len(sides) > 2 or (len(sides) == 2 and not 0 < min(sides) <= MAX_CHANNELS):
        raise ValueError(
            f"{path} holds an array of the shape {tuple(shape)}, and a recording is a vector, "
            f"or a matrix with up to {MAX_CHANNELS} antennas"
        )
    rows, columns = [*sides, 1, 1][:2]
    return rows, columns


def _side_by_side(
    stream: Stream, start: int, kind: SampleType, channels: int, length: int
) -> Iterator[Samples]:
    """Yield the samples of antennas that are stored one after another."""
    step = PIECE_BYTES // (kind.size * channels)
    for first in range(0, length, step):
        rows = np.zeros((min(step, length - first), channels), np.complex64)
        for channel in range(channels):
            stream.go_to(start + (channel * length + first) * kind.size)
            data = stream.read(len(rows) * kind.size)
            values = kind.read(data[: len(data) // kind.size * kind.size])
            rows[: len(values), channel] = values
        yield rows


def read_numpy(stream: Stream) -> Recording:
    path, head = stream.path, io.BytesIO(stream.peek(_MAX_NUMPY_HEADER))
    try:
        is_first_version = np.lib.format.read_magic(head) == (1, 0)
        read_header = getattr(np.lib.format, f"read_array_header_{1 if is_first_version else 2}_0")
        shape, is_by_columns, dtype = read_header(head)
    except Exception as error:  # its header is Python text, which can fail in many ways
        raise ValueError(f"{path} is not a usable numpy file: {error}") from None
    if dtype.kind != "c" or dtype.itemsize > 16:
        raise ValueError(f"{path} holds {dtype}, and a recording is complex64 or complex128")
    kind = SampleType(f"cf{4 * dtype.itemsize}_{'be' if dtype.str[0] == '>' else 'le'}")
    outer, inner = _sides(shape[::-1] if is_by_columns else shape, path)
    start, size = head.tell(), outer * inner * kind.size
    is_cut = stream.length is not None and stream.length - start < size
    if outer >= inner or outer == 0:
        if is_cut:
            warnings.warn(f"{path} is truncated: it lacks the end of its array", stacklevel=1)
        return Recording(
            path, inner, None, lambda: interleaved(stream.pieces(start, size), kind, inner, path)
        )
    if stream.length is None or is_cut:
        raise ValueError(f"{path} has its antennas one after another, so it must be a whole file")
    return Recording(path, outer, None, lambda: _side_by_side(stream, start, kind, outer, inner))


def read_matlab(path: Path) -> Recording:
    from scipy import io as scipy_io

    with reading(path), open(path, "rb") as file:
        try:
            listed = scipy_io.whosmat(file)
            is_small = sum(math.prod(shape) for _, shape, _ in listed) <= _MAX_MATLAB_VALUES
            variables = scipy_io.loadmat(file) if is_small else None
        except NotImplementedError:
            raise ValueError(f"{path} has MATLAB's format 7.3: save it with -v7") from None
        except Exception as error:  # scipy has no one error for a damaged file
            raise ValueError(f"{path} is not a usable MATLAB file: {error}") from None
    if variables is None:
        raise ValueError(f"{path} holds more than the limit of {_MAX_MATLAB_VALUES} values")
    found = {
        name: value
        for name, value in variables.items()
        if isinstance(value, np.ndarray) and value.dtype.kind == "c" and value.size > 1
    }
    if len(found) != 1:
        raise ValueError(
            f"{path} must hold one complex array, and it has {', '.join(found) or 'none'}"
        )
    (array,) = found.values()
    array = array.reshape(_sides(array.shape, path))
    rows = array if len(array) >= array.shape[1] else array.T
    step = PIECE_BYTES // (8 * rows.shape[1])

    def samples() -> Iterator[Samples]:
        for first in range(0, len(rows), step):
            with np.errstate(over="ignore"):
                piece = rows[first : first + step].astype(np.complex64)
            yield piece

    return Recording(path, rows.shape[1], None, samples)

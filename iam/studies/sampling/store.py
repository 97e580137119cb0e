"""The draws' results in a temporary file, so that memory does not grow with their number."""

import tempfile
import weakref
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from iam.core.setup import Array

_AT_ONCE = 100_000
"""Numbers held in memory."""
_MOST_PASSES = 25


class Store:
    """A table with a row for each draw. It is a file of strips, each some columns wide."""

    def __init__(self, rows: int, widths: Sequence[int]) -> None:
        self.rows, self._widths = rows, widths
        self._starts = np.cumsum([0, *widths]).tolist()
        self._file = tempfile.TemporaryFile(buffering=0)  # noqa: SIM115
        weakref.finalize(self, self._file.close)

    def put(self, rows: Iterable[int], numbers: Array) -> None:
        for row, values in zip(rows, numbers, strict=True):
            for strip, width in enumerate(self._widths):
                self._seek(strip, row)
                start = self._starts[strip]
                self._file.write(values[start : start + width].tobytes())

    def by_row(self, strip: int) -> Iterator[Array]:
        for block in self._blocks(strip):
            yield from block

    def columns(self, strip: int, wanted: slice | Sequence[int] = slice(None)) -> Array:
        return np.concatenate([block[:, wanted].copy() for block in self._blocks(strip)])

    def by_columns(self, strip: int) -> Iterator[Array]:
        """All rows, a few columns at a time."""
        width = self._widths[strip]
        step = max(_AT_ONCE // self.rows, -(-width // _MOST_PASSES))
        return (self.columns(strip, slice(at, at + step)) for at in range(0, width, step))

    def _blocks(self, strip: int) -> Iterator[Array]:
        width = self._widths[strip]
        step = max(_AT_ONCE // (8 * width), 1)
        for row in range(0, self.rows, step):
            self._seek(strip, row)
            content = self._file.read(8 * width * min(step, self.rows - row))
            yield np.frombuffer(content).reshape(-1, width)

    def _seek(self, strip: int, row: int) -> None:
        self._file.seek(8 * (self._starts[strip] * self.rows + row * self._widths[strip]))

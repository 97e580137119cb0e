"""What passes between the process that runs a sample and those that solve its draws."""

import base64
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from iam.climates.climate import Climate
from iam.core.setup import Array, Paths


@dataclass(frozen=True)
class Job:
    """What all the draws of a sample share."""

    key: str
    """Equal for equal jobs."""
    economy: str
    climate: str | type[Climate] | None
    settings: Mapping[str, Any]
    names: tuple[str, ...]
    """Of the varied parameters, as the user wrote them."""
    centre: Array
    """The values of a typical draw, whose solution is the start for the others."""
    series: tuple[str, ...]
    periods: int
    """How many are kept. A draw with little discounting may be solved over more."""
    policy: Paths | None = None
    """The controls, where they are not optimised."""


@dataclass
class Batch:
    """The outcomes of some draws."""

    numbers: Array
    """A row for each draw: welfare, and then the series end to end. nan without a solution."""
    problems: list[tuple[int, str, str]] = field(default_factory=list)
    """The row, the status and the reason of each draw without a solution."""
    notes: list[tuple[int, str]] = field(default_factory=list)
    by_ipopt: int = 0

    @classmethod
    def blank(cls, job: Job, draws: int) -> "Batch":
        return cls(np.full((draws, 1 + len(job.series) * job.periods), np.nan))

    def plain(self) -> dict[str, Any]:
        packed = base64.b64encode(self.numbers.astype("<f8").tobytes()).decode()
        return {**vars(self), "numbers": packed, "draws": len(self.numbers)}

    @classmethod
    def restored(cls, plain: dict[str, Any]) -> "Batch":
        numbers = np.frombuffer(base64.b64decode(plain.pop("numbers")), "<f8")
        return cls(numbers.reshape(plain.pop("draws"), -1), **plain)

"""What a run found, in plain arrays."""

from dataclasses import dataclass, field
from typing import Any

from iam.core.setup import Paths


@dataclass(frozen=True, eq=False, repr=False)
class Record:
    status: str
    settings: dict[str, Any]
    """The components, years and parameter values of the run, defaults included."""
    paths: Paths
    """Every series as an array, `year` first. A missing value is nan."""
    units: dict[str, str]
    notes: tuple[str, ...] = ()
    """What a reader must know before using the numbers."""
    welfare: float | None = None
    figures: dict[str, float] = field(default_factory=dict)
    """Single numbers that a run reports besides welfare. `units` has their units too."""
    members: Paths = field(default_factory=dict)
    """For an ensemble, each series with a column per parameter set. Files hold only percentiles."""

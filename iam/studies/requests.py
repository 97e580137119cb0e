"""One scenario as plain data: how it is checked, and how it is solved."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cache
from typing import TYPE_CHECKING, Any

from iam.core.errors import IamError, InputError, SolveError
from iam.core.record import Record
from iam.programs.pairing import pair

if TYPE_CHECKING:
    from iam.studies.resolving import Resolver

DEFAULT_ECONOMY = "dice"


@dataclass(frozen=True)
class Request:
    economy: str = DEFAULT_ECONOMY
    climate: str | None = None
    settings: Mapping[str, Any] = field(default_factory=dict)

    def check(self) -> dict[str, Any]:
        """The full settings, defaults included. Raises InputError if it cannot be run."""
        return pair(self.economy, self.climate, self.settings).settings()

    def solve(self) -> Record:
        """The solution, or a record without series that says why there is none."""
        try:
            return _resolver().solve(pair(self.economy, self.climate, self.settings))
        except SolveError as error:
            return self.unsolved(str(error), error.status, getattr(error, "nearest_feasible", None))
        except IamError as error:
            return self.unsolved(str(error))
        except Exception as error:  # One scenario's fault must not lose the others.
            _resolver.cache_clear()
            return self.unsolved(f"A fault in iam itself ({type(error).__name__}: {error}).")

    def unsolved(self, why: str, status: str = "failed", nearest: float | None = None) -> Record:
        figures = {} if nearest is None else {"nearest_feasible": float(nearest)}
        units = dict.fromkeys(figures, "")
        return Record(status, self.check(), {}, units, (why,), figures=figures)


def can_be_run_again(records: Iterable[Record]) -> bool:
    """Whether all are answers to requests, as a simulation is not. One of each kind is tried."""
    kinds = {
        (record.settings.get("economy"), record.settings.get("climate"), *record.settings): record
        for record in records
    }
    for (economy, climate, *keys), record in kinds.items():
        try:
            years = {key: record.settings[key] for key in ("step", "horizon") if key in keys}
            if set(keys) - {"notes"} != Request(str(economy), climate, years).check().keys():
                return False
        except InputError:
            return False
    return bool(kinds)


@cache
def _resolver() -> "Resolver":
    from iam.studies.resolving import Resolver

    return Resolver()

"""The result of a run, as users meet it."""

from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from iam.core.errors import unknown
from iam.core.record import Record
from iam.files import results

if TYPE_CHECKING:
    import pandas


class Result(Record):
    """`status`, `welfare`, `series`, `units`, `settings` and `notes`. Printing it gives a short table."""

    @cached_property
    def series(self) -> "pandas.DataFrame":
        """Every series, with a row per year."""
        import pandas

        return pandas.DataFrame(self.paths).set_index("year")

    def __getitem__(self, name: str) -> "pandas.Series[float]":
        """One series by year, as in `result["scc"][2020]`."""
        if name not in self.series:
            raise unknown("series", name, self.series)
        return self.series[name]

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints."""
        return results.as_json(self)

    def save(self, path: str | PathLike[str]) -> None:
        """Write a .csv or .json file, whole or not at all."""
        results.save(self, Path(path))

    def __repr__(self) -> str:
        from iam.files.summary import summary

        return summary(self)

"""The time axis. A stock is its value on 1 January; a flow acts until the next period starts."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Grid:
    """Equally spaced calendar years, each the start of one period."""

    first: int
    step: int
    periods: int

    @property
    def years(self) -> range:
        return range(self.first, self.first + self.horizon, self.step)

    @property
    def last(self) -> int:
        return self.years[-1]

    @property
    def horizon(self) -> int:
        """The years covered, to the end of the last period."""
        return self.step * self.periods

    def subdivided(self, step: int) -> "Grid":
        """The same first and last year at a finer step, which must divide this one."""
        return Grid(self.first, step, (self.last - self.first) // step + 1)

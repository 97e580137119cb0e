"""The simulator: a component's equations read as numbers, for one parameter set or for many."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from iam.core.component import Component
from iam.core.declarations import (
    Control,
    Declaration,
    Equation,
    Formula,
    Implicit,
    Rate,
    Report,
    Series,
    State,
    Variable,
)
from iam.core.maths import Value
from iam.core.schemes import Stepper
from iam.core.setup import Array, Paths, Setup


@dataclass(frozen=True)
class Sought:
    """Drives an input by asking for the value at which a formula is zero."""

    formula: Formula


Driver: TypeAlias = Array | Callable[[int], Value] | Sought
"""The path of a variable, or a function that gives its value in a year."""


class Simulation:
    """Works out each value when it is first asked for, so equations may stand in any order.

    Controls without a driver follow their guess. With `inside_bounds`, every variable is held inside
    its bounds: the path may then break an equation, but is a safe place for a solver to start.
    """

    def __init__(
        self, setup: Setup[Component], drivers: Mapping[str, Driver], inside_bounds: bool = False
    ) -> None:
        self.setup, self.drivers = setup, dict(drivers)
        self.variables = setup.component.declared(Variable)
        self._periods: dict[int, Component] = {}
        self._trial: list[tuple[Component, str]] | None = None
        # NumPy numbers give nan where Python's would raise an error or turn complex.
        self._parameters = {
            name: np.float64(value) if isinstance(value, float) else value
            for name, value in setup.parameters.items()
        }
        self._bounds = {
            name: setup.bounds(variable)
            for name, variable in self.variables.items()
            if (inside_bounds or (isinstance(variable, Control) and name not in drivers))
            and (variable.lower is not None or variable.upper is not None)
        }
        rates = setup.component.declared(Rate)
        self._prescribed = [name for name in rates if name in drivers]
        free = [rate for name, rate in rates.items() if name not in drivers]
        self._stepper = Stepper(setup.all_years().stepping(), free, setup.members)

    def period(self, year: int) -> Any:
        if year not in self._periods:
            grid = self.setup.grid
            period = self._periods[year] = self.setup.component(self, year, grid.first, grid.step)
            vars(period).update(self._parameters)
        return self._periods[year]

    def value(self, declared: Declaration, period: Component) -> Value:
        value = self._unbounded(declared, period)
        self._log(period, declared.name)
        if declared.name in self._bounds:
            row = period.elapsed // period.step
            lower, upper = self._bounds[declared.name]
            if (
                isinstance(value, float)
                and not self.setup.members
                and lower[row] <= value <= upper[row]
            ):
                return np.float64(value)
            return np.fmin(np.fmax(value, lower[row]), upper[row])
        return value

    def _unbounded(self, declared: Declaration, period: Component) -> Value:
        name, row = declared.name, period.elapsed // period.step
        if name in self.drivers:
            driver = self.drivers[name]
            if isinstance(driver, Sought):
                return self._root(period, name, driver.formula, 0.0)
            return driver(period.year) if callable(driver) else driver[row]
        match declared:
            case Equation() | Report():
                return declared.formula(period)
            case State() if row == 0:
                return getattr(period, declared.initial)
            case Rate():
                return self._stages(self.period(period.year - period.step))[-1][name]
            case State():
                return declared.formula(self.period(period.year - period.step))
            case Series():
                return self.setup.series[name][row]
            case Control():
                return declared.guess(period)
            case Implicit():
                before = self.period(period.year - period.step) if row else None
                guess = getattr(before, name, declared.guess)
                return self._root(period, name, declared.formula, guess, positive=True)
        raise TypeError(f"Nothing drives the input {name}.")

    def _stages(self, period: Component) -> list[dict[str, Value]]:
        if "_stages" not in vars(period):
            ends = {n: (getattr(period, n), getattr(period.next, n)) for n in self._prescribed}
            stages = self._stepper.stages(period, ends)
            vars(period)["_stages"] = stages[-1:] if self.setup.members else stages
            self._log(period, "_stages")
        kept: list[dict[str, Value]] = vars(period)["_stages"]
        return kept

    def _log(self, period: Component, name: str) -> None:
        if self._trial is not None:
            self._trial.append((period, name))

    def _root(
        self, period: Component, name: str, formula: Formula, guess: Value, positive: bool = False
    ) -> Value:
        """The secant method. Whatever is worked out from a trial value is forgotten again."""

        def gap_at(x: Value) -> Value:
            outer, self._trial = self._trial, [(period, name)]
            vars(period)[name] = np.exp(x) if positive else x
            gap = formula(period)
            for where, worked_out in self._trial:
                vars(where).pop(worked_out, None)
            self._trial = outer
            return gap

        # Settled beforehand, or a stock that is first needed in a trial would never be kept.
        for earlier in self.variables if period.elapsed else ():
            getattr(self.period(period.year - period.step), earlier)
        old = np.log(guess) if positive else guess
        old_gap, new = gap_at(old), old + 0.1
        for _ in range(50):
            gap = gap_at(new)
            move = np.where(gap == old_gap, 0, gap * (new - old) / np.subtract(gap, old_gap))[()]
            old, old_gap, new = new, gap, new - move
            if not np.any(abs(move) > 1e-8):
                break
        new = np.where(abs(move) <= 1e-8, new, np.nan)[()]
        return np.exp(new) if positive else new

    def run(self) -> Paths:
        """The path of every variable. One that leaves its equations' domain turns to nan."""
        setup = self.setup
        paths = {name: np.empty((setup.grid.periods, *setup.members)) for name in self.variables}
        with np.errstate(all="ignore"):
            for row, year in enumerate(setup.grid.years):
                period = self.period(year)
                for name, path in paths.items():
                    path[row] = getattr(period, name)
        return paths

    def run_with_stages(self) -> Paths:
        """The same, with X_stage for each rate X: a row per step, and a column per stage.

        An ensemble keeps no stages.
        """
        paths = self.run()
        for name in () if self.setup.members else self.setup.component.declared(Rate):
            steps = (self._stages(self.period(year)) for year in self.setup.grid.years[:-1])
            stages = np.array([[stage[name] for stage in step] for step in steps])
            paths[f"{name}_stage"] = np.where(np.isfinite(stages), stages, paths[name][1:, None])
        return paths

"""The simulator: a component's equations read as numbers, for one parameter set or for many."""

from collections.abc import Callable, Mapping
from typing import Any, TypeAlias

import numpy as np

from iam.core.component import Component
from iam.core.declarations import Control, Declaration, Equation, Report, Series, State, Variable
from iam.core.maths import Value
from iam.core.parameters import Parameter
from iam.core.setup import Array, Paths, Setup

Driver: TypeAlias = Array | Callable[[int], Value]
"""The path of an input or a control, or a function that gives its value in a year."""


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
        # NumPy numbers give nan where Python's would raise an error or turn complex.
        self._parameters = {
            name: np.float64(value) if isinstance(value, float | int) else value
            for name, value in setup.parameters.items()
        }
        self._bounds = {
            name: setup.bounds(variable)
            for name, variable in self.variables.items()
            if (inside_bounds or (isinstance(variable, Control) and name not in drivers))
            and (variable.lower is not None or variable.upper is not None)
        }

    def period(self, year: int) -> Any:
        if year not in self._periods:
            grid = self.setup.grid
            period = self._periods[year] = self.setup.component(self, year, grid.first, grid.step)
            vars(period).update(self._parameters)
        return self._periods[year]

    def value(self, declared: Declaration, period: Component) -> Value:
        value = self._unbounded(declared, period)
        if declared.name in self._bounds:
            row = period.elapsed // period.step
            lower, upper = self._bounds[declared.name]
            return np.fmin(np.fmax(value, lower[row]), upper[row])
        return value

    def _unbounded(self, declared: Declaration, period: Component) -> Value:
        name, row = declared.name, period.elapsed // period.step
        if name in self.drivers:
            driver = self.drivers[name]
            return driver(period.year) if callable(driver) else driver[row]
        match declared:
            case Equation() | Report():
                return declared.formula(period)
            case State() if row == 0:
                return declared.first_value(period, self.setup.start)
            case State():
                return declared.formula(self.period(period.year - period.step))
            case Series():
                return self.setup.series[name][row]
            case Control():
                return declared.guess(period)
            case Parameter():
                return self._parameters[name]
        raise TypeError(f"Nothing drives the input {name}.")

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

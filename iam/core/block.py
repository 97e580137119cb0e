"""A component's equations read as a Pyomo Block, indexed by calendar year."""

from collections.abc import Callable
from typing import Any

import numpy as np
from pyomo.core import Block, Constraint, Expression, Param, Reals, Set, Var

from iam.core.component import Component
from iam.core.declarations import Control, Declaration, Equation, Report, Series, State, Variable
from iam.core.errors import InputError
from iam.core.maths import Value
from iam.core.parameters import Parameter
from iam.core.setup import Paths, Setup


def build_block(setup: Setup[Component], levels: Paths) -> Block:
    """A Block with a Var for each variable X, starting at `levels`, and a Constraint X_equation.

    A state's constraint for a year is the one that delivers it: in the first year, its initial value.
    Parameters and series are mutable Params, and reports are Expressions.
    """
    block = Block(concrete=True, doc=setup.component.summary())
    block.setup = setup
    block.years = Set(initialize=setup.grid.years, doc="First year of each period")
    _add_parameters(block, setup)
    for name, variable in setup.component.declared(Variable).items():
        _add_variable(block, setup, variable, levels[name].tolist())
    reading = _BlockReading(block, setup)
    for name, declared in setup.component.declarations.items():
        if isinstance(declared, Equation | State):
            constraint = Constraint(block.years, rule=reading.rule(declared), doc=declared.meaning)
            block.add_component(f"{name}_equation", constraint)
        elif isinstance(declared, Report):
            expression = Expression(block.years, rule=reading.rule(declared), doc=_doc(declared))
            block.add_component(name, expression)
    return block


def first_period(block: Block) -> Any:
    """The Block's component in its first year, on which its methods give Pyomo expressions."""
    return _BlockReading(block, block.setup).period(block.setup.grid.first)


def read_levels(block: Block) -> Paths:
    """The current value of every variable, report and series of a Block made by `build_block`."""
    setup: Setup[Component] = block.setup
    paths = {
        name: np.array([item.value for item in block.component(name).values()], dtype=float)
        for name in (*setup.component.declared(Variable), *setup.component.declared(Series))
    }
    return current_setup(block).with_reports(paths)


def current_setup(block: Block) -> Setup[Any]:
    """The Block's setup, with the values that its Params have now."""
    setup: Setup[Component] = block.setup
    params = {name: block.component(name) for name in setup.parameters}
    now = {name: float(param.value) for name, param in params.items() if param is not None}
    return Setup(setup.component, setup.grid, setup.parameters | now, setup.start, setup.replaced)


def _doc(declared: Declaration) -> str:
    return f"{declared.meaning} [{declared.unit}]" if declared.unit else declared.meaning


def _add_parameters(block: Block, setup: Setup[Component]) -> None:
    component, view = setup.component, setup.all_years()
    for name in component.declared(Series):
        getattr(view, name)
    bounds = [b for v in component.declared(Variable).values() for b in (v.lower, v.upper)]
    behind_paths = {*vars(view), *bounds}
    for name, declared in component.declared(Parameter).items():
        value = setup.parameters[name]
        if isinstance(value, float | int):
            guard = _Unchanged(name, value) if name in behind_paths else None
            param = Param(
                initialize=value, mutable=True, within=Reals, validate=guard, doc=_doc(declared)
            )
            block.add_component(name, param)
    for name, path in component.declared(Series).items():
        values = dict(zip(setup.grid.years, setup.series[name].tolist(), strict=True))
        block.add_component(
            name, Param(block.years, initialize=values, mutable=True, doc=_doc(path))
        )


class _Unchanged:
    """Refuses a new value for a parameter that the Block's paths or bounds were worked out from."""

    def __init__(self, name: str, value: float) -> None:
        self.name, self.value = name, value

    def __call__(self, _block: Block, value: float, *_index: object) -> bool:
        if value != self.value:
            raise InputError(
                f"{self.name} shapes exogenous paths or bounds, which would not follow a change. "
                f"Build the model again, with {self.name}={value}."
            )
        return True


def _add_variable(
    block: Block, setup: Setup[Component], variable: Variable, levels: list[float]
) -> None:
    var = Var(block.years, doc=_doc(variable))
    block.add_component(variable.name, var)
    for item, level in zip(var.values(), levels, strict=True):
        item.set_value(level, skip_validation=True)
    if variable.lower is None and variable.upper is None:
        return
    lower, upper = (bound.tolist() for bound in setup.bounds(variable))
    rows = list(zip(var.values(), lower, upper, strict=True))
    # A bound on a given initial value could only blur that value's multiplier.
    for item, low, high in rows[1:] if isinstance(variable, State) else rows:
        if low == high and isinstance(variable, Control):
            item.fix(low)
        item.bounds = (low, high)


class _BlockReading:
    def __init__(self, block: Block, setup: Setup[Component]) -> None:
        self.block, self.setup = block, setup
        self._periods: dict[int, Component] = {}
        self._parameters = {
            name: getattr(block, name, value) for name, value in setup.parameters.items()
        }

    def period(self, year: int) -> Any:
        if year not in self._periods:
            grid = self.setup.grid
            if year > grid.last:
                raise _PastHorizon
            period = self._periods[year] = self.setup.component(self, year, grid.first, grid.step)
            vars(period).update(self._parameters)
        return self._periods[year]

    def value(self, declared: Declaration, period: Component) -> Value:
        if isinstance(declared, Report):
            return declared.formula(period)
        return getattr(self.block, declared.name)[period.year]

    def rule(self, declared: Equation | State | Report) -> Callable[[Block, int], Value]:
        grid = self.setup.grid

        def rule(_block: Block, year: int) -> Value:
            now = self.period(year)
            if isinstance(declared, Report):
                try:
                    return declared.formula(now)
                except _PastHorizon:
                    return Expression.Skip
            if isinstance(declared, Equation):
                return getattr(now, declared.name) == declared.formula(now)
            if year == grid.first:
                return getattr(now, declared.name) == self.setup.initial(declared, now)
            return getattr(now, declared.name) == declared.formula(self.period(year - grid.step))

        return rule


class _PastHorizon(LookupError):
    """A formula asked for the period after the last."""

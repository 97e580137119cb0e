"""A component's equations read as text, for people."""

import re
from typing import Any

from pyomo.core import ConcreteModel, Var

from iam.core.component import Component
from iam.core.declarations import Declaration, Equation, Implicit, Rate, Report, State
from iam.core.maths import Value
from iam.core.parameters import Parameter


def written_out(component: type[Component]) -> dict[str, str]:
    """Each equation as the model builds it under the default switches. t counts the periods."""
    now = _Symbols(component).period(0)
    lines = {}
    for name, declared in component.declarations.items():
        if isinstance(declared, Implicit):
            lines[name] = f"0 = {declared.formula(now)}"
        elif isinstance(declared, Rate):
            lines[name] = f"d {name}/dt = {declared.formula(now)}".replace("[0]", "")
        elif isinstance(declared, Equation | State | Report):
            left = getattr(now.next if isinstance(declared, State) else now, name)
            lines[name] = f"{left} = {declared.formula(now)}"
    return {name: _tidy(line) for name, line in lines.items()}


def _tidy(line: str) -> str:
    line = line.replace("'", "").replace("[0]", "[t]").replace("[1]", "[t+1]")
    return re.sub(r"(?<=\d)\.0\b", "", re.sub(r"\d+\.\d{7,}", lambda m: f"{float(m[0]):.7g}", line))


class _Symbols:
    """Gives every declaration a Pyomo variable of its own name, so that formulas print themselves."""

    def __init__(self, component: type[Component]) -> None:
        self.component, self.model = component, ConcreteModel()
        self.model.step = Var(initialize=getattr(component, "native_step", 1))

    def period(self, year: int) -> Any:
        period = self.component(self, year, 0, 1)
        vars(period)["next"] = None if year else self.period(1)
        period.step = self.model.step
        return period

    def value(self, declared: Declaration, period: Component) -> Value:
        constant = isinstance(declared, Parameter)
        if (
            isinstance(declared, Parameter)
            and not isinstance(declared.default, float)
            and not declared.derived
        ):
            return declared.default
        if self.model.component(declared.name) is None:
            self.model.add_component(declared.name, Var() if constant else Var([0, 1]))
        symbol = self.model.component(declared.name)
        if isinstance(declared, Parameter):
            symbol.value = declared.default
        return symbol if constant else symbol[period.year]

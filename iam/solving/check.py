"""Checks a solution against the model's own Pyomo constraints, whatever the solver said of it."""

import math
import operator
from collections.abc import Callable, Iterable
from typing import Any

from pyomo.core import expr, value
from pyomo.core.base.param import ParamData, ScalarParam
from pyomo.core.base.var import VarData
from pyomo.core.expr.numvalue import native_numeric_types

from iam.solving.patterns import deep_recursion

TOLERANCE = 1e-6
"""The largest violation accepted, relative to the size of the constraint's terms."""

_LEAVES = {VarData, ParamData, ScalarParam}
_BINARY = {
    expr.ProductExpression: operator.mul,
    expr.NPV_ProductExpression: operator.mul,
    expr.MonomialTermExpression: operator.mul,
    expr.DivisionExpression: operator.truediv,
    expr.NPV_DivisionExpression: operator.truediv,
}


def evaluator() -> Callable[[Any], Any]:
    """A function for the values of expressions, good until a variable changes."""
    named: dict[int, Any] = {}

    def evaluate(item: Any) -> Any:
        """The same as pyomo.value, in a third of the time."""
        cls = item.__class__
        if cls in native_numeric_types:
            return item
        if cls in _LEAVES:
            return item.value
        if cls in _BINARY:
            left, right = item.args
            return _BINARY[cls](evaluate(left), evaluate(right))
        if not item.is_expression_type():
            return value(item)
        if item.is_named_expression_type():
            if id(item) not in named:
                named[id(item)] = evaluate(item.expr)
            return named[id(item)]
        return item._apply_operation([evaluate(argument) for argument in item.args])

    return evaluate


def first_violation(constraints: Iterable[Any]) -> str | None:
    """Describes the first of the constraints that the variables' current values break, if any."""
    evaluate = evaluator()
    with deep_recursion():
        for constraint in constraints:
            lower, body, upper = constraint.to_bounded_expression()
            try:
                level = float(evaluate(body))
            except (ArithmeticError, ValueError, TypeError):
                level = math.nan
            if not math.isfinite(level):
                return f"{constraint.name} cannot be evaluated"
            below = 0 if lower is None else evaluate(lower) - level
            above = 0 if upper is None else level - evaluate(upper)
            gap = max(below, above)
            if gap > TOLERANCE and gap > TOLERANCE * _size(body):
                return f"{constraint.name} is broken by {gap:.3g}"
    return None


def _size(body: Any) -> float:
    terms = body.args if isinstance(body, expr.SumExpression) else [body]
    return float(max(abs(value(term)) for term in terms))

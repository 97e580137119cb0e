"""Sorts Pyomo expressions by pattern: the same operations, applied to different leaves.

A model has thousands of constraints but a few dozen patterns, one per equation. Each pattern is
translated and differentiated once, so that work does not grow with the horizon.
"""

import operator
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

import casadi
from pyomo.core import expr as pyomo_expr
from pyomo.core.expr.numvalue import is_fixed, native_numeric_types

from iam.core.errors import InputError

_FUNCTIONS = "exp log log10 sqrt sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh"
_OPERATIONS: dict[str, Callable[..., Any]] = {
    "sum": lambda *terms: sum(terms[1:], terms[0]) if terms else casadi.SX(0),
    "product": operator.mul,
    "division": operator.truediv,
    "power": operator.pow,
    "negation": operator.neg,
    **{name: getattr(casadi, name) for name in _FUNCTIONS.split()},
}
_KINDS = {
    pyomo_expr.SumExpression: "sum",
    pyomo_expr.NPV_SumExpression: "sum",
    pyomo_expr.ProductExpression: "product",
    pyomo_expr.DivisionExpression: "division",
    pyomo_expr.PowExpression: "power",
    pyomo_expr.NegationExpression: "negation",
    pyomo_expr.UnaryFunctionExpression: "function",
}
_LONG_SUM = 24
"""A sum with more terms is sorted term by term, where the expression is linear in it."""

Program = tuple[Any, ...]
"""Steps in order: "variable", "parameter", a number, or an operation with its arguments' positions."""


class UnsupportedOperator(InputError):
    """An expression applies an operator without a smooth derivative to a variable."""


class _LongSum(Exception):
    pass


@dataclass
class Pattern:
    """A program, and for each use of it the row that it adds to and the leaves that it reads."""

    program: Program
    rows: list[int] = field(default_factory=list)
    variables: list[Any] = field(default_factory=list)
    parameters: list[Any] = field(default_factory=list)

    def symbolic(self) -> tuple[casadi.SX, casadi.SX, casadi.SX]:
        """One use's variables, its parameters, and its value in terms of them."""
        x = casadi.SX.sym("x", self.program.count("variable"))
        p = casadi.SX.sym("p", self.program.count("parameter"))
        leaves = {"variable": iter(x.elements()), "parameter": iter(p.elements())}
        steps: list[Any] = []
        for step in self.program:
            if isinstance(step, tuple):
                steps.append(_OPERATIONS[step[0]](*(steps[position] for position in step[1:])))
            else:
                steps.append(next(leaves[step]) if isinstance(step, str) else casadi.SX(step))
        return x, p, casadi.densify(steps[-1])


def number_leaves(patterns: list[Pattern], kind: str) -> list[Any]:
    """Replace the patterns' "variables" or "parameters" by positions in the list that is returned."""
    leaves = {id(leaf): leaf for pattern in patterns for leaf in getattr(pattern, kind)}
    position = {key: number for number, key in enumerate(leaves)}
    for pattern in patterns:
        setattr(pattern, kind, list(map(position.__getitem__, map(id, getattr(pattern, kind)))))
    return list(leaves.values())


class Sorter:
    """Collects the patterns of the expressions added to it.

    Numbers, mutable Params and fixed variables all count as parameters, to be read at each solve.
    """

    def __init__(self) -> None:
        self._kinds: dict[type, str] = {}

    def add(self, expression: Any, row: int, patterns: dict[Program, Pattern]) -> None:
        """Add the expression to a row, through the pattern or patterns that make it up."""
        try:
            self._add(expression, row, patterns, _LONG_SUM)
        except _LongSum:
            for term in self._terms(expression):
                self._add(term, row, patterns, sys.maxsize)

    def _add(self, root: Any, row: int, patterns: dict[Program, Pattern], longest: int) -> None:
        kinds, steps = self._kinds, list[Any]()
        variables, parameters = list[Any](), list[Any]()
        seen: dict[int, int] = {}

        def walk(item: Any) -> int:
            """Append the item's steps, and return the position of the last."""
            kind = kinds.get(item.__class__) or self._kind(item)
            if kind == "parameter" or (kind == "variable" and item.fixed):
                parameters.append(item)
                steps.append("parameter")
                return len(steps) - 1
            key = id(item)
            if key in seen:
                return seen[key]
            if kind == "variable":
                variables.append(item)
                steps.append("variable")
            elif kind == "named":
                return walk(item.expr)
            elif kind == "power" and item.args[1].__class__ in native_numeric_types:
                base = walk(item.args[0])  # A known exponent keeps x**1 and x**2 smooth at zero.
                steps.extend((float(item.args[1]), (kind, base, len(steps))))
            elif kind in _OPERATIONS or (
                kind == "function" and (kind := item.getname()) in _OPERATIONS
            ):
                arguments = item.args
                if len(arguments) == 2:
                    steps.append((kind, walk(arguments[0]), walk(arguments[1])))
                elif len(arguments) > longest:
                    raise _LongSum
                else:
                    steps.append((kind, *[walk(argument) for argument in arguments]))
            elif item.is_fixed():
                parameters.append(item)
                steps.append("parameter")
            else:
                raise UnsupportedOperator(_operator_name(item))
            position = seen[key] = len(steps) - 1
            return position

        walk(root)
        program = tuple(steps)
        pattern = patterns.get(program) or patterns.setdefault(program, Pattern(program))
        pattern.rows.append(row)
        pattern.variables += variables
        pattern.parameters += parameters

    def _terms(self, item: Any) -> Iterator[Any]:
        """Expressions that add up to the given one, with fixed factors multiplied in."""
        kind = self._kinds.get(item.__class__) or self._kind(item)
        if kind == "named":
            yield from self._terms(item.expr)
        elif kind == "sum":
            for argument in item.args:
                yield from self._terms(argument)
        elif kind == "negation":
            yield from (-term for term in self._terms(item.args[0]))
        elif kind == "product" and is_fixed(item.args[0]):
            yield from (item.args[0] * term for term in self._terms(item.args[1]))
        elif kind in ("product", "division") and is_fixed(item.args[1]):
            apply = _OPERATIONS[kind]
            yield from (apply(term, item.args[1]) for term in self._terms(item.args[0]))
        else:
            yield item

    def _kind(self, item: Any) -> str:
        if item.__class__ in native_numeric_types or isinstance(item, bool):
            kind = "parameter"
        elif item.is_variable_type():
            kind = "variable"
        elif item.is_named_expression_type():
            kind = "named"
        elif item.is_parameter_type():
            kind = "parameter"
        else:
            kind = next((name for cls, name in _KINDS.items() if isinstance(item, cls)), "other")
        self._kinds[item.__class__] = kind
        return kind


def _operator_name(item: Any) -> str:
    if isinstance(item, pyomo_expr.ExternalFunctionExpression):
        return f"the external function {item.getname()}"
    return str(item.getname())


@contextmanager
def deep_recursion() -> Iterator[None]:
    """Room to walk expressions nested thousands deep. Python's own frames use no C stack."""
    limit = sys.getrecursionlimit()
    sys.setrecursionlimit(max(limit, 100_000))
    try:
        yield
    finally:
        sys.setrecursionlimit(limit)

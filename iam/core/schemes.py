"""Stepping schemes for components that are written as differential equations.

A scheme has stages inside each period, and the last stage is the next period's state. Every stage
sees the period's own inputs.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from iam.core.declarations import Declaration, Equation, Rate, Report
from iam.core.maths import Value


class _Inside:
    """Reads a component at an instant inside a period, where only its stocks have moved."""

    def __init__(self, start: Any) -> None:
        self.start = start

    def value(self, declared: Declaration, period: Any) -> Value:
        if isinstance(declared, Equation | Report):
            return declared.formula(period)
        return getattr(self.start, declared.name)


def instant(start: Any, stocks: Mapping[str, Value]) -> Any:
    """The component inside the period `start`, with its stocks at the given values."""
    inside = type(start)(_Inside(start), start.year, start.year - start.elapsed, start.step)
    vars(inside).update(stocks)
    return inside


class Scheme(Protocol):
    @property
    def stages(self) -> int: ...

    def stage(self, rate: Rate, k: int, points: Sequence[Any]) -> Value:
        """What a stock equals at stage k, from 1. `points` are the period's start and its stages."""

    def prescribed(self, k: int, start: Value, end: Value) -> Value:
        """The value at point k of a stock whose path is given."""


@dataclass(frozen=True)
class Radau:
    """Two-stage Radau IIA: third order, stable for stiff systems, and it conserves carbon."""

    stages: int = 2

    def stage(self, rate: Rate, k: int, points: Sequence[Any]) -> Value:
        x, z1, z2 = (getattr(point, rate.name) for point in points)
        return self.solved_for(k, x, z1, z2, points[0].step * rate.formula(points[k]))

    @staticmethod
    def solved_for(k: int, x: Value, z1: Value, z2: Value, change: Value) -> Value:
        """The scheme's two equations, combined so that each needs the rate at its own stage only."""
        if k == 1:
            return (4 * x - z2 + 2 * change) / 3
        return (9 * z1 - 4 * x + 2 * change) / 5

    def prescribed(self, k: int, start: Value, end: Value) -> Value:
        return start + (0, 1 / 3, 1)[k] * (end - start)


@dataclass(frozen=True)
class Imex:
    """Explicit sub-steps, each damped by the stock's own rate of decay (Bossy et al. 2022)."""

    stages: int

    def stage(self, rate: Rate, k: int, points: Sequence[Any]) -> Value:
        v = points[k - 1]
        h = v.step / self.stages
        slowed = h / (1 + h * rate.decay(v)) if rate.decay else h
        return getattr(v, rate.name) + slowed * rate.formula(v)

    def prescribed(self, k: int, start: Value, end: Value) -> Value:
        return end


class Stepper:
    """Takes a scheme's steps in numbers, for one parameter set or many."""

    def __init__(self, scheme: Scheme, rates: Sequence[Rate], members: tuple[int, ...]) -> None:
        self.scheme, self.rates, self.members = scheme, rates, members
        self._inverse: Any = None

    def stages(
        self, start: Any, given: Mapping[str, tuple[Value, Value]]
    ) -> list[dict[str, Value]]:
        """The stocks at each stage. `given` has the start and end of those that are prescribed."""

        def point(k: int, stocks: Mapping[str, Value]) -> Any:
            held = {name: self.scheme.prescribed(k, *ends) for name, ends in given.items()}
            return instant(start, {**stocks, **held})

        if isinstance(self.scheme, Radau):
            return self._implicit(start, point)
        stocks = [{rate.name: getattr(start, rate.name) for rate in self.rates}]
        for k in range(self.scheme.stages):
            latest = [point(k, stocks[-1])]
            stocks.append({rate.name: self.scheme.stage(rate, 1, latest) for rate in self.rates})
        return stocks[1:]

    def _implicit(self, start: Any, point: Callable[..., Any]) -> list[dict[str, Value]]:
        """Newton's method. The inverse Jacobian is kept for as long as it converges quickly."""
        names = [rate.name for rate in self.rates]
        n = len(names)
        x = np.array([np.broadcast_to(getattr(start, name), self.members) for name in names])
        size = np.maximum(abs(np.concatenate([x, x])), 1)

        def change(k: int, stocks: Any) -> Any:
            v = point(k, dict(zip(names, stocks, strict=True)))
            rates = np.empty_like(stocks)
            for row, rate in enumerate(self.rates):
                rates[row] = rate.formula(v)
            return start.step * rates

        def residual(z: Any, x: Any) -> Any:
            z1, z2 = z[:n], z[n:]
            stages = [Radau.solved_for(k, x, z1, z2, change(k, zk)) for k, zk in ((1, z1), (2, z2))]
            return z - np.concatenate(stages)

        z, last = np.concatenate([x, x]), np.inf
        for _ in range(60):
            gap = residual(z, x)
            if self._inverse is None:
                nudge = 1e-7 * size
                nudges = np.eye(2 * n).reshape(2 * n, 2 * n, *[1] * len(self.members)) * nudge
                slopes = (residual(z[:, None] + nudges, x[:, None]) - gap[:, None]) / nudge
                slopes = np.moveaxis(slopes, (0, 1), (-2, -1))
                usable = np.isfinite(slopes).all(axis=(-2, -1), keepdims=True)
                self._inverse = np.linalg.inv(np.where(usable, slopes, np.eye(2 * n)))
            move = np.einsum("...ij,j...->i...", self._inverse, gap)
            z, error = z - move, np.max(abs(move) / size, axis=0)
            worst = np.max(error, where=np.isfinite(error), initial=0)
            if worst < 1e-11:
                break
            if worst > last * (0.2 if self.members else 0.03):
                self._inverse = None
            last = worst
        z = np.where(error < 1e-9, z, np.nan)
        return [dict(zip(names, stage, strict=True)) for stage in (z[:n], z[n:])]

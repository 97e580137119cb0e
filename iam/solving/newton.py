"""Newton's method on the optimality conditions, from the solution of a nearby problem."""

from dataclasses import dataclass

import numpy as np

from iam.core.setup import Array
from iam.solving.kkt import Indices, Kkt, Mask
from iam.solving.nlp import Nlp

TOLERANCE = 1e-11
"""The largest error accepted in any condition, relative to its terms or to its period's weight."""
_ROUGH = 1e-3
"""The same on the way, where a point is only the start for the next."""
_MOST_STEPS, _MOST_STEPS_ASTRAY, _MOST_STAGES = 40, 6, 12
_OFF_BOUND = 1e-3


@dataclass(frozen=True)
class Numbers:
    """All that differs between problems of one structure. Bounds: variables, then constraints."""

    p: Array
    lower: Array
    upper: Array

    def toward(self, other: "Numbers", share: float) -> "Numbers":
        """A problem that far on the way to another. Positive numbers move by equal ratios."""
        blends = (
            np.where(a == b, b, np.where(a * b > 0, a * (b / a) ** share, a + share * (b - a)))
            for a, b in zip(vars(self).values(), vars(other).values(), strict=True)
        )
        return Numbers(*blends)


@dataclass(frozen=True)
class Iterate:
    x: Array
    multipliers: Array
    """Of the constraints, in the Lagrangian f + multipliers' g."""
    side: Array
    """For variables and then constraints: -1 on the lower bound, 1 on the upper, and else 0."""
    scale: Array | None = None
    """The natural size of each multiplier at x, by which it is carried over to another problem."""


class Newton:
    """`periods` numbers the period of each variable and constraint. `controls` marks variables."""

    def __init__(self, nlp: Nlp, periods: Indices, controls: Mask) -> None:
        self.kkt, self._controls = Kkt(nlp, periods), controls

    def near_bounds(self, numbers: Numbers, x: Array, multipliers: Array) -> Iterate:
        """A start from an interior-point solution, which comes close to bounds but is never on them."""
        self.kkt.evaluate(x, multipliers, numbers.p)
        levels = np.concatenate([x, self.kkt.g])
        close = 1e-7 * self.kkt.unit
        close[: len(x)][self._controls] = _OFF_BOUND
        side = 1.0 * (numbers.upper - levels < close) - (levels - numbers.lower < close)
        return Iterate(x, multipliers, side)

    def solve(self, numbers: Numbers, start: Iterate) -> Iterate | None:
        """A point that meets the first-order and second-order conditions, or None."""
        with np.errstate(all="ignore"):
            return self._solve(numbers, start)

    def follow(self, solved: Numbers, at: Iterate, numbers: Numbers) -> Iterate | None:
        """The same from the solution of another problem, by way of problems in between if need be."""
        done, stride = 0.0, 1.0
        for _ in range(_MOST_STAGES):
            share = min(done + stride, 1)
            with np.errstate(all="ignore"):
                aim = numbers if share == 1 else solved.toward(numbers, share)
                found = self._solve(aim, at, rough=share < 1)
            if found is None:
                stride = (share - done) / 3
            elif share == 1:
                return found
            else:
                done, at, stride = share, found, 1.5 * stride
        return None

    def _solve(self, numbers: Numbers, start: Iterate, rough: bool = False) -> Iterate | None:
        kkt, n = self.kkt, self.kkt.n
        tolerance = _ROUGH if rough else TOLERANCE
        lower, upper = numbers.lower, numbers.upper
        side = np.where(np.isfinite(np.where(start.side < 0, lower, upper)), start.side, 0)
        equal = lower == upper
        side[equal] = 1
        x, multipliers = np.clip(start.x, lower[:n], upper[:n]), start.multipliers
        just_held = np.zeros(len(side), dtype=bool)

        for steps in range(_MOST_STEPS):
            x = np.where(side[:n] == 0, x, np.where(side[:n] < 0, lower[:n], upper[:n]))
            multipliers = multipliers * (side[n:] != 0)
            kkt.evaluate(x, multipliers, numbers.p)
            if steps == 0 and start.scale is not None:
                growth = self._scale() / start.scale
                if abs(growth - 1).max() > 0.1:
                    multipliers = multipliers * growth
                    kkt.evaluate(x, multipliers, numbers.p)
            residual, moving = self._residual(numbers, side)
            levels = np.concatenate([x, kkt.g])
            size = np.concatenate([kkt.weight[:n] / kkt.unit[:n], kkt.unit[n:]])
            error = np.max(abs(residual) / size)
            if not error < (np.inf if steps < _MOST_STEPS_ASTRAY else 0.05):
                return None
            # A bound may only push inward, and what is not held must be inside its bounds.
            push = np.concatenate([-kkt.gradient, multipliers]) * kkt.unit / kkt.weight
            pulling = (side * push < -TOLERANCE) & ~equal
            outside = np.maximum(lower - levels, levels - upper) / kkt.unit * (side == 0)
            if error < tolerance and not pulling.any() and outside.max() < TOLERANCE:
                found = Iterate(x, multipliers, side, self._scale())
                return found if rough or kkt.is_minimum(moving) else None

            released = pulling & ~just_held
            flat = released[:n] & (side[:n] < 0) & self._controls
            side[released], just_held[:] = 0, False
            # Stocks move together, so holding the worst may bring the others back inside.
            if outside.max() >= TOLERANCE and error < 1e-2:
                worst = outside.argmax()
                side[worst], just_held[worst] = 1 if levels[worst] > upper[worst] else -1, True
                continue
            if flat.any():  # Costs such as abatement**2.6 have no curvature at zero.
                x = np.minimum(x + _OFF_BOUND * flat, np.where(flat, upper[:n], np.inf))
                kkt.evaluate(x, multipliers, numbers.p)
            step = kkt.step(*self._residual(numbers, side))
            step *= _damping(x, step[:n], lower[:n])
            x, multipliers = x + step[:n], multipliers + step[n:]
            crossed = self._controls * (1.0 * (x > upper[:n]) - (x < lower[:n]))
            side[:n] += crossed
            just_held[:n] = crossed != 0
        return None

    def moved(self, numbers: Numbers, at: Iterate) -> Iterate:
        """Where the conditions that hold at a solution lead under slightly different numbers."""
        n = self.kkt.n
        held = np.where(at.side[:n] < 0, numbers.lower[:n], numbers.upper[:n])
        x, multipliers = np.where(at.side[:n] == 0, at.x, held), at.multipliers
        for _ in range(3):  # The first step leaves a second-order error, and the matrix's shift.
            self.kkt.evaluate(x, multipliers, numbers.p)
            step = self.kkt.step(*self._residual(numbers, at.side))
            x, multipliers = x + step[:n], multipliers + step[n:]
        return Iterate(x, multipliers, at.side)

    def _residual(self, numbers: Numbers, side: Array) -> tuple[Array, Mask]:
        """What must be zero, and which variables and multipliers may move to make it so."""
        kkt, n = self.kkt, self.kkt.n
        bound = np.where(side[n:] < 0, numbers.lower[n:], numbers.upper[n:])
        moving = np.concatenate([side[:n] == 0, side[n:] != 0])
        return np.where(moving, np.concatenate([kkt.gradient, kkt.g - bound]), 0), moving

    def _scale(self) -> Array:
        return np.asarray(self.kkt.weight[self.kkt.n :] / self.kkt.unit[self.kkt.n :])


def _damping(x: Array, step: Array, lower: Array) -> float:
    """The share of a step to take, so that no positive quantity loses more than half of itself."""
    return float(0.5 / np.max(-step / x, where=lower > 0, initial=0.5))

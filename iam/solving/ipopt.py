"""Runs the IPOPT inside the casadi wheel on a translated model."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

import casadi
import numpy as np

from iam.core.errors import InputError
from iam.core.setup import Array
from iam.solving.nlp import Nlp

DEFAULT_OPTIONS: dict[str, object] = {
    "tol": 1e-9,
    "acceptable_tol": 1e-7,  # Where rounding stalls it short of tol.
    "mu_strategy": "adaptive",
    # A simulated start is feasible, so the multipliers estimated there are worth keeping.
    "constr_mult_init_max": 1e20,
    "bound_mult_init_method": "mu-based",
    "mu_init": 0.01,
    # Powers such as abatement**2.6 are undefined just outside the bounds.
    "bound_relax_factor": 0.0,
    # These halve the time in MUMPS. The problem reaches it already scaled.
    "mumps_pivot_order": 0,
    "mumps_permuting_scaling": 0,
    "mumps_scaling": 0,
    "min_refinement_steps": 0,
    "nlp_scaling_method": "none",
}


@dataclass(frozen=True)
class Point:
    """Where IPOPT stopped. Multipliers are the change in the model's objective per unit of a bound."""

    status: str
    iterations: int
    levels: Array
    constraint_multipliers: Array
    bound_multipliers: Array


class Ipopt:
    """IPOPT set up for one translated model, to be run as often as its Params change.

    Variables are measured in units of their starting values, and each constraint in units of its
    largest term there, so the tolerance is relative although capital spans five orders of magnitude.
    The objective is scaled to have `steepest_slope` at the start, or else only scaled down.
    """

    def __init__(
        self,
        nlp: Nlp,
        options: Mapping[str, object],
        log: bool = False,
        steepest_slope: float | None = None,
    ) -> None:
        self.nlp = nlp
        start = nlp.start()
        self.x_unit = np.maximum(abs(start), 1)
        derivatives = casadi.Function("slopes", [nlp.x, nlp.p], [nlp.gradient, nlp.jacobian])
        gradient, slopes = derivatives(start, nlp.parameters())
        steepest = np.max(abs(gradient.full().ravel() * self.x_unit))
        self.f_unit = 1.0
        if 0 < steepest < np.inf:
            self.f_unit = steepest / steepest_slope if steepest_slope else max(steepest / 1e4, 1)
        rows, columns = (np.array(i, dtype=int) for i in slopes.sparsity().get_triplet())
        terms = np.nan_to_num(abs(np.array(slopes.nonzeros()) * self.x_unit[columns]), posinf=1)
        self.g_unit = np.ones(len(nlp.rows))
        np.maximum.at(self.g_unit, rows, terms)

        y = casadi.MX.sym("y", len(start))
        weight, weights = casadi.MX.sym("weight"), casadi.MX.sym("weights", len(nlp.rows))
        x_unit, g_unit = casadi.DM(self.x_unit), casadi.DM(self.g_unit)
        f, gradient, g, slopes, curvatures = casadi.substitute(
            [nlp.f, nlp.gradient, nlp.g, nlp.jacobian, nlp.hessian],
            [nlp.x, nlp.f_weight, nlp.g_weights],
            [y * x_unit, weight / self.f_unit, weights / g_unit],
        )
        f, gradient, g = f / self.f_unit, gradient / self.f_unit, g / g_unit
        slopes = _scaled(slopes, 1 / self.g_unit, self.x_unit)
        curvatures = _scaled(curvatures, self.x_unit, self.x_unit)
        # IPOPT never asks jac_g for its first output, so g is not worked out a second time.
        settings = {
            "grad_f": casadi.Function("grad_f", [y, nlp.p], [f, gradient * x_unit]),
            "jac_g": casadi.Function("jac_g", [y, nlp.p], [casadi.MX.nan(g.shape), slopes]),
            "hess_lag": casadi.Function("hess_l", [y, nlp.p, weight, weights], [curvatures]),
            "no_nlp_grad": True,
            "calc_lam_p": False,
            "print_time": False,
            "show_eval_warnings": log,
            "ipopt": {"print_level": 5 if log else 0, "sb": "yes", **DEFAULT_OPTIONS, **options},
        }
        try:
            problem = {"x": y, "p": nlp.p, "f": f, "g": g}
            self._solver = casadi.nlpsol("iam", "ipopt", problem, settings)
        except RuntimeError as error:
            if found := re.search(r"No such IPOPT option: (\S+)", str(error)):
                raise InputError(f"Unknown IPOPT option {found[1]!r}.") from None
            raise InputError(f"IPOPT refuses the options {dict(options)}.") from error

    def run(self) -> Point:
        """Solve from the model's current values, with its current Params and bounds."""
        nlp = self.nlp
        (x_low, x_high), (g_low, g_high) = nlp.variable_bounds(), nlp.constraint_bounds()
        if (x_low > x_high).any() or (g_low > g_high).any():
            return Point("Infeasible_Problem_Detected", 0, nlp.start(), 0 * g_low, 0 * x_low)
        found = self._solver(
            x0=nlp.start() / self.x_unit,
            p=nlp.parameters(),
            lbx=x_low / self.x_unit,
            ubx=x_high / self.x_unit,
            lbg=g_low / self.g_unit,
            ubg=g_high / self.g_unit,
        )
        x, on_g, on_x = (found[key].full().ravel() for key in ("x", "lam_g", "lam_x"))
        statistics = self._solver.stats()
        if statistics["return_status"] == "NonIpopt_Exception_Thrown":  # CasADi caught a Ctrl-C.
            raise KeyboardInterrupt
        return Point(
            statistics["return_status"],
            statistics.get("iter_count", 0),
            np.clip(x * self.x_unit, x_low, x_high),
            -nlp.sign * self.f_unit * on_g / self.g_unit,
            -nlp.sign * self.f_unit * on_x / self.x_unit,
        )


def _scaled(matrix: casadi.MX, by_row: Array, by_column: Array) -> casadi.MX:
    if not matrix.nnz():
        return matrix
    rows, columns = matrix.sparsity().get_triplet()
    return matrix * casadi.DM(matrix.sparsity(), casadi.DM(by_row[rows] * by_column[columns]))

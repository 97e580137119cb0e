"""Solves a welfare program so that distant centuries are settled as finely as the first."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
from pyomo.core import Block, Constraint, Suffix, Var

from iam.core.errors import SolveError
from iam.solving.embedded import load
from iam.solving.ipopt import Ipopt
from iam.solving.nlp import Nlp
from iam.studies.scc import multipliers

# Last-period abatement has no effect and no curvature at zero, so IPOPT would creep toward it for
# several iterations after all else has settled. Two acceptable ones in a row end that.
_OPTIONS = {"max_iter": 500, "acceptable_iter": 2}
_STEEPEST_SLOPE = 1e4
"""Welfare is scaled so that a relative change in the weightiest consumption counts this much."""
_LEAST_WEIGHT = 1e-8
"""A period that counts less than this, against the weightiest, is below the solver's tolerance."""


def translated(model: Block) -> Ipopt:
    return scaled(Nlp(model))


def scaled(nlp: Nlp) -> Ipopt:
    """IPOPT for a translated welfare program, scaled by where its model stands now."""
    return Ipopt(nlp, _OPTIONS, steepest_slope=_STEEPEST_SLOPE)


def optimise(model: Block, economy: Block, ipopt: Ipopt | None = None) -> tuple[str, ...]:
    """Leave the optimum and its multipliers in the model, and return any notes on them.

    With strong discounting, late periods count too little for one solve to settle them. An optimal
    plan stays optimal from any date on, so those periods are solved again with the earlier ones held.
    """
    try:
        _solve(model, ipopt or translated(model))
    except SolveError as error:
        output = economy.net_output
        ruined = [year for year in economy.years if output[year].value <= 0]
        if not ruined:
            raise
        cause = f"On the starting path, damages take all of output in {ruined[0]}."
        raise SolveError(f"{cause} {error}") from None
    year = economy.years.first()
    while later := _first_unsettled(model.dual, economy, year):
        year, settled = later, list(model.dual.items())
        with _held_before(model, year) as held:
            try:
                _solve(model, translated(model))
            except SolveError:
                return (
                    f"From {year} on, discounting leaves too little weight for the solver to settle "
                    "the path. It is feasible there but may not be optimal, and the SCC is left blank.",
                )
            finally:
                model.dual.update([(row, dual) for row, dual in settled if id(row) in held])
    return ()


def _solve(model: Block, ipopt: Ipopt) -> None:
    outcome = load(model, ipopt.nlp, ipopt.run()).solver
    if outcome.termination_condition != "optimal":
        raise SolveError(
            f"No solution was found (IPOPT: {outcome.message}, after {outcome.iterations} "
            "iterations). The settings may leave no feasible path, as when damages take all output "
            "or a limit is too tight for the policy. Move the changed parameters back toward their "
            "defaults one at a time, or try a shorter --horizon."
        )


def _first_unsettled(dual: Suffix, economy: Block, since: int) -> int | None:
    years = np.array(economy.setup.grid.years)
    consumption = np.array([level.value for level in economy.consumption.values()])
    weight = abs(multipliers(dual, economy, "consumption") * consumption) * (years >= since)
    light = years[(years > since) & (weight < _LEAST_WEIGHT * np.maximum.accumulate(weight))]
    return int(light[0]) if len(light) else None


@contextmanager
def _held_before(model: Block, year: int) -> Iterator[set[int]]:
    """Fix what precedes the year in our Blocks, and give the ids of the constraints set aside."""
    blocks = [block for block in model.block_data_objects(active=True) if hasattr(block, "setup")]
    variables, rows = (
        [
            item
            for block in blocks
            for component in block.component_objects(kind, descend_into=False)
            for index, item in component.items()
            if _year_of(index) < year and (not item.fixed if kind is Var else item.active)
        ]
        for kind in (Var, Constraint)
    )
    for variable in variables:
        variable.fix()
    for row in rows:
        row.deactivate()
    try:
        yield set(map(id, rows))
    finally:
        for variable in variables:
            variable.unfix()
        for row in rows:
            row.activate()


def _year_of(index: object) -> float:
    first = index[0] if isinstance(index, tuple) else index
    return first if isinstance(first, int) else np.inf

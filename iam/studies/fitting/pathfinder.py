"""Pathfinder's Bayesian calibration to observations (Bossy et al. 2022, section 3).

The authors also fit year-to-year noise on the two records. It is left out here, which moves the
posterior means by a small part of their spread.
"""

from collections.abc import Iterator, Sequence
from dataclasses import asdict
from typing import Any

import numpy as np
from tqdm import tqdm

from iam.climates.calibrated import Fit
from iam.core.errors import InputError, SolveError
from iam.core.setup import Array
from iam.studies.fitting.bayes import METHODS, Sampler, laplace
from iam.studies.fitting.constraints import Constraint
from iam.studies.fitting.history import START_YEARS, History
from iam.studies.fitting.observations import Observations
from iam.studies.fitting.task import Task

_FAR = 3
"""Standard deviations from its prior or its target at which a posterior mean is in doubt."""
_USUAL_RUNS = {"quick": 16, "thorough": 45}


def fit_pathfinder(task: Task, record: Observations, constraints: Sequence[Constraint]) -> Fit:
    method, members = task.settings["method"], task.settings["members"]
    if problems := list(_uncovered(record, constraints)):
        raise InputError(*problems)
    history = History(record, constraints, task.kept | dict(task.held))
    task.free(history.priors)
    with tqdm(total=_USUAL_RUNS[method], unit="run", leave=False, disable=None) as bar:

        def misfit(points: Array) -> Array:
            bar.total = max(bar.total, bar.n + 2)
            bar.update()
            return history.misfit(points)

        nearly, diagnostics = laplace(misfit, len(history.unknowns))
        sampler = Sampler(misfit, nearly, members, np.random.default_rng(task.seed))
        diagnostics |= sampler.run(METHODS[method])
        outcomes, states = history.outcomes(sampler.points)
    parameters = history.parameters(sampler.points)
    ensemble = {name: _rounded(x) for name, x in (parameters | states).items()}
    if not all(np.isfinite(column).all() for column in ensemble.values()):
        raise SolveError("The history of some members breaks down. Check what you set.")

    compared = [
        {**asdict(c), "unit": c.unit, "posterior_mean": x.mean(), "posterior_sd": x.std()}
        for c, x in zip(constraints, outcomes.T, strict=True)
    ]
    doubts = [*_unmet(compared), *_pressed(history.unknowns, sampler.points)]
    fit = {
        "diagnostics": diagnostics,
        "constraints": compared,
        "posterior_sd": {name: x.std() for name, x in parameters.items()},
    }
    target = {
        "source": record.source,
        "first_year": record.years[0],
        **record.mean,
        **{f"{name}_sd": sd for name, sd in record.sd.items()},
    }
    means = {name: float(f"{x.mean():.7g}") for name, x in parameters.items()}
    notes = list(record.notes)
    return task.done(
        means, {}, doubts=doubts, notes=notes, target=target, fit=fit, ensemble=ensemble
    )


def _uncovered(record: Observations, constraints: Sequence[Constraint]) -> Iterator[str]:
    first, last = record.years[0], record.years[-1]
    if last < START_YEARS[-1]:
        yield f"{record.source} is too short: it ends in {last}, and the 2015 state needs {START_YEARS[-1]}."
    for c in constraints:
        if c.first_year < first or c.last_year > last:
            yield (
                f"The constraint on {c.variable} ({c.origin}) covers {c.first_year} to {c.last_year}, "
                f"and the observations {first} to {last}. Change its years with --constraints."
            )


def _unmet(compared: list[dict[str, Any]]) -> Iterator[str]:
    for c in compared:
        if abs(c["posterior_mean"] - c["mean"]) > _FAR * c["sd"]:
            yield (
                f"The constraint on {c['variable']} is not met: the posterior has "
                f"{c['posterior_mean']:.5g}, against {c['mean']:g} with an sd of {c['sd']:g}."
            )


def _pressed(names: Sequence[str], points: Array) -> Iterator[str]:
    for name, score in zip(names, points.mean(axis=0), strict=True):
        if abs(score) > _FAR:
            side = "upper" if score > 0 else "lower"
            yield f"{name} ended near the {side} bound of its prior, {abs(score):.1f} sd from the centre."


def _rounded(values: Array) -> Array:
    return np.array([float(f"{x:.6g}") for x in values])

"""Sobol indices, by SALib: the share of a result's variance that is due to each factor."""

import warnings
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from iam.core.setup import Array

COLUMNS = {"first": "S1", "first_margin": "S1_conf", "total": "ST", "total_margin": "ST_conf"}
"""Our names and SALib's. A margin is half the width of the 95% confidence interval."""

Indices = dict[str, dict[str, dict[str, float]]]
"""By result, by factor, and by column."""


def sobol_design(count: int, factors: int, seed: int) -> Array:
    """Saltelli's design, of count * (factors + 2) points."""
    from SALib.sample import sobol

    with warnings.catch_warnings():  # Of a count that is no power of two; the results note it.
        warnings.simplefilter("ignore", UserWarning)
        generator = np.random.default_rng(seed)
        return np.asarray(
            sobol.sample(_problem(factors), count, calc_second_order=False, seed=generator)
        )


def sobol_indices(results: Mapping[str, Array], labels: Sequence[str], seed: int) -> Indices:
    """Each result is in the order of the design. One that does not vary has no indices."""
    from SALib.analyze import sobol

    indices = {}
    for name, values in results.items():
        if np.ptp(values) > 1e-8 * abs(values).max():
            # SALib takes a seed of zero for none.
            found = sobol.analyze(
                _problem(len(labels)), values, calc_second_order=False, seed=seed + 1
            )
            indices[name] = {
                label: {ours: float(found[theirs][at]) for ours, theirs in COLUMNS.items()}
                for at, label in enumerate(labels)
            }
    return indices


def _problem(factors: int) -> dict[str, Any]:
    return {
        "num_vars": factors,
        "names": list(map(str, range(factors))),
        "bounds": [[0, 1]] * factors,
    }

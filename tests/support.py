"""Helpers that several test files share."""

import functools
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import iam
from iam.core.declarations import Variable
from iam.programs.pairing import pair
from iam.programs.ports import simulate_together

ROOT = Path(__file__).parents[1]
REFERENCE_DATA = ROOT.parent / "shared" / "data"

solved = functools.cache(iam.solve)
"""iam.solve, run once for each distinct request."""


def reference_file(name):
    """Third-party output that the repository may not hold. The test is skipped without it."""
    if not REFERENCE_DATA.is_dir():
        pytest.skip("the reference data folder ../shared/data is absent")
    return REFERENCE_DATA / name


def reference(name, **where):
    """The rows of a reference table that match, by year."""
    table = pd.read_csv(reference_file(name))
    for column, value in where.items():
        table = table[table[column] == value]
    assert len(table)
    return table.set_index("year") if "year" in table else table


def at(result, name, *years):
    return result[name][list(years)].tolist()


def assert_scc_is_carbon_price(result, until=2300, rtol=1e-5):
    """The planner's first-order condition, wherever abatement is off its bounds."""
    settings = result.settings
    setup = repeat(settings).economy
    share, years = result.paths["abatement"], result.paths["year"]
    floor, ceiling = setup.series["abatement_floor"], setup.series["abatement_ceiling"]
    interior = (share > floor + 0.005) & (share < ceiling - 0.005) & (years <= until)
    np.testing.assert_allclose(
        result.paths["scc"][interior], result.paths["carbon_price"][interior], rtol=rtol
    )
    return interior.sum()


def repeat(settings):
    """The pairing that a result's settings describe."""
    request = {name: settings[name] for name in ("policy", "step", "horizon")}
    return pair(
        settings["economy"],
        settings["climate"],
        request | settings["parameters"] | settings["paths"],
    )


def assert_simulator_replays(result, rtol=1e-6):
    pairing = repeat(result.settings)
    controls = {name: result.paths[name] for name in ("abatement", "savings_rate")}
    economy, climate = simulate_together(pairing.economy, pairing.climate, controls)
    stride = pairing.economy.grid.step // pairing.climate.grid.step
    replayed = economy | {name: path[::stride] for name, path in climate.items()}
    declared = pairing.economy.component.declared(Variable) | pairing.climate.component.declared(
        Variable
    )
    # Results hold the non-CO2 forcing that the climate used, which may not be the economy's.
    compared = (declared.keys() & result.paths.keys()) - {"non_co2_forcing"}
    assert {"capital", "temperature", "consumption"} <= compared
    for name in compared:
        np.testing.assert_allclose(replayed[name], result.paths[name], rtol, 1e-5, err_msg=name)

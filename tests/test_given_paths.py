"""Paths in place of series, and on controls; and solving many settings with one translation."""

import numpy as np
import pytest
from pytest import approx

import iam
from iam.programs.pairing import pair
from iam.studies.resolving import Resolver
from tests.support import assert_simulator_replays, solved


@pytest.mark.parametrize("economy", ["dice", "cdice"])
def test_the_models_own_population_changes_nothing(economy):
    base = solved(economy, step=5)
    again = iam.solve(economy, step=5, L=base["population"].loc[:2100])
    assert again.welfare == approx(base.welfare, rel=1e-11)
    assert "After 2100" in again.notes[0]


def test_a_path_fixes_or_bounds_a_control_in_its_years_only():
    result = iam.solve(abatement={2020: 0.1, 2030: 0.2}, abatement_ceiling={2050: 0.3, 2100: 0.3})
    assert result["abatement"][[2020, 2025, 2030, 2100]].tolist() == approx([0.1, 0.15, 0.2, 0.3])
    assert result["carbon_price"][2040] == approx(result["scc"][2040])
    assert_simulator_replays(result)


@pytest.mark.parametrize(
    ("paths", "message"),
    [
        ({"population": {2015: 7.4, 2100: 11}}, "Check its unit"),
        ({"population": {2020: 7800}}, "must start by 2015"),
        ({"populaton": {2015: 7400}}, "Did you mean population"),
        ({"abatement": {2020: 25}}, "shares from 0 to 1.5"),
        ({"abatement": {2021: 0.5}}, "none of the model's years"),
        ({"abatement": {2020: float("nan")}}, "abatement in 2020 must be a number"),
        ({"abatement_floor": {2020: 1.1}}, "above its ceiling"),
    ],
)
def test_bad_paths(paths, message):
    with pytest.raises(iam.InputError, match=message):
        iam.solve(**paths)


def test_a_reused_translation_gives_each_solves_own_answer():
    resolver = Resolver()
    for settings in (
        {},
        {"t2xco2": 4.5, "prstp": 0.01, "popasym": 9000},
        {"elasmu": 1},
        {"prstp": 0.08},
        {"miu0": 0.1, "scale1": 100},
        {"initial_abatement": "free"},
        {"policy": "baseline", "fosslim": 2000},
        {},
    ):
        reused, fresh = resolver.solve(pair("dice", None, settings)), iam.solve(**settings)
        assert (reused.settings, reused.notes) == (fresh.settings, fresh.notes)
        assert reused.welfare == approx(fresh.welfare, rel=1e-10)
        np.testing.assert_allclose(reused.paths["scc"][:60], fresh.paths["scc"][:60], rtol=1e-6)

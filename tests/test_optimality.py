"""What must hold at any optimum, whatever the parameters, the step or the horizon."""

import random

import numpy as np
import pyomo.environ as pyo
import pytest
from pytest import approx

import iam
from iam.programs.pairing import pair
from iam.programs.ports import simulate_together
from tests.support import assert_scc_is_carbon_price, assert_simulator_replays, solved

PAIRS = [("dice", "dice2016"), ("dice", "cdice-mmm"), ("cdice", "cdice-mmm"), ("cdice", "dice2016")]


@pytest.mark.parametrize(("economy", "climate"), PAIRS)
def test_first_order_conditions_and_replay(economy, climate):
    result = solved(economy, climate)
    assert assert_scc_is_carbon_price(result) >= 15
    assert_simulator_replays(result)
    assert np.isfinite(result.series[["scc", "scc_stock"]]).all(axis=None)


def welfare_slope(climate, block, variable, year, size=0.01):
    """Central difference of re-optimised welfare as a constant is added to one equation."""
    welfare = []
    for change in (size, -size):
        model = iam.build("dice", climate)
        row = model.component(block).component(f"{variable}_equation")[year]
        left, right = row.expr.args
        row.set_value(left == right + change)
        welfare.append(iam.solve(model).welfare)
    return (welfare[0] - welfare[1]) / (2 * size)


@pytest.mark.parametrize(("climate", "year"), [("dice2016", 2015), ("cdice-mmm", 2050)])
def test_both_sccs_are_differences_of_reoptimised_welfare(climate, year):
    result = solved("dice", climate)
    emission, consumption, capital = (
        welfare_slope(climate, "economy", name, year)
        for name in ("emissions", "consumption", "capital")
    )
    carbon = welfare_slope(climate, "climate", "carbon_air", year)
    assert result["scc"][year] == approx(-1000 * emission / consumption, rel=1e-5)
    assert result["scc_stock"][year] == approx(-1000 / 3.666 * carbon / capital, rel=1e-5)


@pytest.mark.parametrize("economy", ["dice", pytest.param("cdice", marks=pytest.mark.slow)])
@pytest.mark.parametrize(
    "settings",
    [
        {"prstp": 0.001, "elasmu": 1.01},
        {"elasmu": 1},
        {"t2xco2": 1.5},
        {"t2xco2": 8},
        {"a2": 0.0236},
        {"climate": "cdice-giss-e2-r"},
        {"climate": "cdice-giss-e2-r", "step": 10},
    ],
    ids=str,
)
def test_hard_settings(economy, settings):
    result = iam.solve(economy, **settings)
    assert assert_scc_is_carbon_price(result) >= 1
    assert_simulator_replays(result)


@pytest.mark.parametrize("policy", ["bau", "baseline"])
def test_ruinous_damages_without_abatement_solve_and_say_so(policy):
    result = iam.solve("dice", policy=policy, a2=0.0236)
    assert_simulator_replays(result)
    assert any("half of output" in note for note in result.notes)


def test_log_utility_is_the_limit_of_its_neighbours():
    below, log, near, above = (iam.solve(elasmu=e) for e in (0.999, 1, 1.00005, 1.001))
    assert log["scc"][2020] == approx((below["scc"][2020] + above["scc"][2020]) / 2, rel=1e-5)
    assert near.welfare == approx(log.welfare + (above.welfare - below.welfare) / 40, rel=1e-6)


@pytest.mark.parametrize(
    "seed", [*range(12), *(pytest.param(s, marks=pytest.mark.slow) for s in range(12, 60))]
)
def test_random_parameters_within_their_ranges(seed):
    rng = random.Random(seed)
    economy = rng.choice(["dice", "cdice"])
    table = iam.describe(economy).dropna(subset="lowest").query("owner != 'limits'")
    while True:
        names = rng.sample(list(table.index), 5)
        settings = {name: rng.uniform(*table.loc[name, ["lowest", "highest"]]) for name in names}
        try:
            result = iam.solve(economy, step=5, **settings)
            break
        except iam.SolveError as failure:  # Right only where no policy could save the economy.
            assert "damages take all of output" in str(failure)
            assert worst_damages_under_the_cleanest_policy(economy, settings) > 1
            continue
        except iam.InputError as refusal:  # Each value is in range, but not every mix can run.
            refused = str(refusal)
        assert "unstable" in refused or "together" in refused or "already burnt" in refused
    assert_simulator_replays(result)
    if not any("scarcity rent" in note for note in result.notes):
        assert_scc_is_carbon_price(result, until=2100, rtol=1e-4)


def worst_damages_under_the_cleanest_policy(economy, settings):
    pairing = pair(economy, None, {"step": 5, **settings})
    controls = {"abatement": pairing.economy.series["abatement_ceiling"]}
    paths, _ = simulate_together(pairing.economy, pairing.climate, controls, inside_bounds=True)
    return paths["damage_share"].max()


def test_strong_discounting_still_settles_the_far_future():
    """By 2400 a period counts 1e-17 of the first. Saving there must still obey the Euler equation."""
    result = iam.solve("dice", prstp=0.08, elasmu=2.5)
    now, then = result.series.loc[2400], result.series.loc[2405]
    marginal_utility = [
        x["discount_factor"] * x["consumption_per_head"] ** -2.5 for x in (now, then)
    ]
    product = (
        0.3 * then["net_output"] - then["scc"] * 0.3 * then["industrial_emissions"] / 1000
    ) / then["capital"]
    assert marginal_utility[0] / marginal_utility[1] == approx(0.9**5 + 5 * product, rel=1e-6)
    assert np.isfinite(result["scc"]).all()


def test_solving_leaves_the_model_as_free_as_it_was():
    model = iam.build("dice", prstp=0.08)
    fixed = [v.fixed for v in model.component_data_objects(pyo.Var)]
    iam.solve(model)
    assert [v.fixed for v in model.component_data_objects(pyo.Var)] == fixed
    assert all(
        row.active and row in model.dual for row in model.component_data_objects(pyo.Constraint)
    )


@pytest.mark.slow
@pytest.mark.parametrize(("economy", "climate"), PAIRS)
def test_scc_converges_as_the_step_shrinks(economy, climate):
    scc = {step: iam.solve(economy, climate, step=step)["scc"][2055] for step in (10, 5, 4, 2, 1)}
    gaps = {step: abs(scc[step] / scc[1] - 1) for step in scc}
    assert gaps[2] < gaps[4] < 0.01
    # At multiples of five years GAMS warms a period with forcing from five years on, which adds 8%.
    assert max(gaps[5], gaps[10]) < (0.09 if climate == "dice2016" else 0.01)


def test_a_step_that_splits_the_gams_period_is_reported():
    assert "rates per year" in iam.solve("dice", step=3).notes[0]
    assert iam.solve("dice", step=10).notes == ()


@pytest.mark.parametrize(
    ("economy", "settings"),
    [
        ("dice", {"horizon": 300}),
        ("dice", {"horizon": 60}),
        ("dice", {"prstp": 0.001, "elasmu": 1.01}),
        ("cdice", {"horizon": 600, "psi": 0.5, "rho": 0.004, "step": 5}),
    ],
)
def test_a_short_horizon_is_reported(economy, settings):
    assert any("too short" in note for note in iam.solve(economy, **settings).notes)


def test_a_horizon_that_passes_without_a_note_is_long_enough():
    long = iam.solve("dice", prstp=0.01, horizon=1500)
    quiet = [
        r for h in (300, 400, 500, 600) if not (r := iam.solve("dice", prstp=0.01, horizon=h)).notes
    ]
    assert 0 < len(quiet) < 4
    assert [r["scc"][2100] for r in quiet] == approx([long["scc"][2100]] * len(quiet), rel=0.01)

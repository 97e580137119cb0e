"""Limits, their shadow prices, and what is said when they cannot be met."""

import json

import numpy as np
import pytest
from pytest import approx

import iam
from iam.core.errors import InfeasibleError
from iam.programs.pairing import pair
from iam.studies.resolving import Resolver
from tests.support import assert_scc_is_carbon_price, reference, solved

SEA = {"climate": "pathfinder", "horizon": 150, "step": 10}


def infeasible(**settings):
    with pytest.raises(InfeasibleError) as caught:
        iam.solve(**settings)
    return str(caught.value), caught.value.nearest_feasible


def test_dice2023_under_two_degrees():
    result = solved("dice2023", max_temperature=2)
    assert result.welfare == approx(6647.1152, abs=1e-4)
    assert result["scc"][[2025, 2050]].tolist() == approx([89.0334, 213.128], rel=1e-4)
    assert result["abatement"][2100] == approx(0.9879, abs=5e-5)


def test_dice2023_under_two_degrees_follows_gams():
    gams = reference("dice/dice2023.csv", scenario="limit_2C")
    ours = solved("dice2023", max_temperature=2).series.loc[gams.index]
    np.testing.assert_allclose(ours[["abatement", "temperature"]], gams[["mu", "T_at"]], atol=1e-5)


def test_dice2016_under_two_and_a_half():
    result = solved("dice", max_temperature=2.5)
    assert (result["scc"][2015], result.welfare) == approx((184.36, 4439.6161), abs=5e-3)
    assert assert_scc_is_carbon_price(result) > 3
    assert result.units["shadow_price_max_temperature"] == "trillion 2010 USD per K"


@pytest.mark.parametrize(
    ("name", "limit", "series", "others"),
    [
        (
            "max_temperature",
            2.4,
            lambda s: s["temperature"],
            {"climate": "cdice-mmm", "step": 1, "horizon": 200},
        ),
        (
            "max_temperature",
            2,
            lambda s: s["temperature"].loc[2250:],
            {"max_temperature_from": 2250},
        ),
        ("max_co2_ppm", 480, lambda s: s["co2_ppm"], {}),
        ("carbon_budget", 1500, lambda s: 5 * s["emissions"].cumsum(), {"damages": "off"}),
        ("max_abatement_speed", 0.005, lambda s: s["abatement"].diff() / 5, {}),
        ("max_sea_level", 620, lambda s: s["sea_level"].loc[:2105], {**SEA, "limits_until": 2105}),
        ("max_sea_level_rate", 5.5, lambda s: s["sea_level_rate"], SEA),
        ("min_ph", 8.05, lambda s: s["ph"], {"climate": "beam"}),
    ],
)
def test_each_limit_binds_and_its_price_is_the_slope_of_welfare(name, limit, series, others):
    change = limit * (-1e-5 if name == "min_ph" else 1e-4)
    result, looser, tighter = (
        iam.solve(**{name: limit + d}, **others) for d in (0, change, -change)
    )
    reached = series(result.series)
    assert (reached.min() if name == "min_ph" else reached.max()) == approx(limit, rel=1e-4)
    first = result.series.iloc[0]
    per_trillion = 0.0302455265681763 * 1000 * first["consumption_per_head"] ** -1.45
    slope = (looser.welfare - tighter.welfare) / (2 * abs(change)) / per_trillion
    per_unit = 1000 if name == "carbon_budget" else 1
    assert result.figures[f"shadow_price_{name}"] == approx(per_unit * slope, rel=2e-3)


def test_cost_effectiveness_under_a_budget_follows_hotelling():
    result = iam.solve(carbon_budget=1500, damages="off", limmiu=1)
    scc, rate = result["scc"].loc[:2050], result["interest_rate"].loc[:2045]
    np.testing.assert_allclose(scc.pct_change().dropna(), (1 + rate) ** 5 - 1, rtol=1e-5)
    assert scc[2015] == approx(result.figures["shadow_price_carbon_budget"])


def test_a_slack_limit_changes_nothing():
    result = iam.solve(max_temperature=5)
    assert result.welfare == approx(solved("dice").welfare, rel=1e-10)
    assert (result.figures, result.notes) == ({"shadow_price_max_temperature": 0}, ())


def test_net_zero():
    result = iam.solve(net_zero_year=2052)
    assert (
        result["industrial_emissions"].loc[2050:].max()
        <= 1e-9
        < result["industrial_emissions"][2045]
    )
    assert result.figures["shadow_price_net_zero_year"] > 300


def test_two_degrees_is_out_of_reach(command):
    run = command("solve dice --set max_temperature=2 --json")
    found = json.loads(run.out)
    assert (run.code, found["status"], "series" in found) == (3, "infeasible", False)
    assert "lowest reachable peak is 2.32 °C" in run.err
    nearest = found["nearest_feasible"]
    assert iam.solve(max_temperature=nearest + 1e-4)["temperature"].max() == approx(nearest + 1e-4)
    assert infeasible(max_temperature=nearest - 1e-4)[1] == approx(nearest, abs=1e-6)


@pytest.mark.parametrize(
    ("name", "limit", "others"),
    [
        ("max_co2_ppm", 405, {}),
        ("carbon_budget", 100, {}),
        ("max_temperature", 1.5, {"model": "cdice", "step": 5}),
        ("max_temperature", 1.2, {"model": "dice2023"}),
        ("max_temperature", 3, {"policy": "baseline", "horizon": 150}),
        ("max_sea_level", 300, SEA),
        ("min_ph", 8.152, {"climate": "beam"}),
    ],
)
def test_the_nearest_value_can_be_met_and_no_nearer_one(name, limit, others):
    message, nearest = infeasible(**{name: limit}, **others)
    assert message.startswith(f"{name}={limit:g} cannot be met")
    margin = nearest * (-1e-4 if name == "min_ph" else 2e-3)
    assert iam.solve(**{name: nearest + margin}, **others).status == "optimal"
    assert infeasible(**{name: nearest - margin}, **others)[1] == approx(nearest, rel=1e-5)


def test_limits_in_conflict_are_named_and_a_bystander_is_not():
    limits = {"max_temperature": 2.6, "max_abatement_speed": 0.01, "max_co2_ppm": 900}
    message, nearest = infeasible(**limits)
    assert "max_temperature=2.6 and max_abatement_speed=0.01" in message
    assert "in conflict" in message
    assert "max_co2_ppm" not in message
    assert iam.solve(**limits | {"max_temperature": nearest + 1e-3}).status == "optimal"


def test_two_limits_that_each_fail():
    message, _ = infeasible(max_temperature=2, max_co2_ppm=405)
    assert "Easing any one is not enough" in message
    assert "2.32 °C" in message


def test_a_limit_that_the_initial_state_breaks():
    message, nearest = infeasible(max_temperature=0.5)
    assert "already broken by the initial state, 0.85 in 2015" in message
    assert nearest == approx(2.32, abs=0.005)


def test_net_zero_out_of_reach():
    assert infeasible(model="dice2023", net_zero_year=2050)[1] == 2070
    message, nearest = infeasible(net_zero_year=2050, max_abatement_speed=0.02)
    assert ("max_abatement_speed=0.02 are in conflict" in message, nearest) == (True, 2065)
    assert iam.solve(net_zero_year=2065, max_abatement_speed=0.02)["abatement"][2065] == 1
    assert infeasible(net_zero_year=2050, policy="bau")[1] is None


@pytest.mark.parametrize(
    ("setting", "cause"),
    [
        ("min_ph=8", "dice2016 lacks. Choose beam, beam-dice2007 or pathfinder"),
        ("max_sea_level=500", "Choose pathfinder"),
        ("max_temperature_from=2100", "needs max_temperature"),
        ("max_temperature=2 --set max_temperature_from=3000", "none of the years"),
        ("carbon_budget=-5", "must be from 0"),
    ],
)
def test_bad_limits(command, setting, cause):
    run = command(f"solve dice --set {setting}")
    assert run.code == 2
    assert cause in run.err


def test_a_reused_model_takes_new_limits_and_survives_an_infeasible_one():
    resolver = Resolver()
    resolver.solve(pair("dice", None, {"max_temperature": 3}))
    with pytest.raises(InfeasibleError):
        resolver.solve(pair("dice", None, {"max_temperature": 2}))
    again = resolver.solve(pair("dice", None, {"max_temperature": 2.5}))
    assert again.figures == approx(solved("dice", max_temperature=2.5).figures)

"""Local sensitivities, against central differences of separate solves."""

import json

import numpy as np
import pandas as pd
import pytest

import iam
from iam.uncertainty import sensitivities

slow = pytest.mark.slow


def assert_match_differences(found, names, pick, model, climate=None, **settings):
    for name in names:
        value, step = found.table["value"][name], 1e-4
        low, high = (
            pick(iam.solve(model, climate, **{**settings, name: value * (1 + s)}))
            for s in (-step, step)
        )
        expected = (high - low) / (2 * step * found.level)
        assert found.table["elasticity"][name] == pytest.approx(expected, rel=1e-4, abs=1e-6), name


def scc_2020(result):
    return result["scc"][2020]


@pytest.fixture(scope="module")
def dice():
    return sensitivities("dice")


def test_parameters_in_equations_series_bounds_and_initial_values(dice):
    assert dice.level == pytest.approx(36.7176, abs=1e-4)
    names = "climate_sensitivity time_preference max_abatement observed_abatement initial_air"
    assert_match_differences(dice, names.split(), scc_2020, "dice")


def test_a_parameter_at_the_end_of_its_range_has_a_one_sided_derivative(dice):
    expected = (scc_2020(iam.solve("dice", a1=1e-7)) - dice.level) / 1e-7
    assert dice.table["derivative"]["linear_damage"] == pytest.approx(expected, rel=1e-4)


def test_a_jump_has_no_derivative_and_an_idle_parameter_has_zero(dice):
    assert np.isnan(dice.table["elasticity"]["removal_year"]) and "removal_year" in dice.notes[-1]
    assert dice.table["derivative"][["welfare_scale", "fossil_limit"]].tolist() == [0, 0]


@slow
def test_every_parameter_of_dice(dice):
    table = dice.table.dropna()
    assert len(table) > 45
    assert_match_differences(dice, table.index[table.value != 0], scc_2020, "dice")


@slow
@pytest.mark.parametrize(
    ("model", "climate", "settings", "names"),
    [
        ("dice", "fair", {"horizon": 200}, "uptake_feedback log_forcing initial_mode_2"),
        ("dice", "pathfinder", {"horizon": 150}, "climate_sensitivity preindustrial_ppm"),
        (
            "dice2023",
            "cdice-mmm",
            {"horizon": 200},
            "climate_sensitivity air_to_upper risk_premium",
        ),
        ("dice", None, {"max_temperature": 3.0}, "max_temperature climate_sensitivity"),
        ("dice", None, {"policy": "baseline", "fosslim": 2500}, "baseline_price depreciation"),
    ],
)
def test_the_first_year_state_limits_and_the_scarcity_price_follow(model, climate, settings, names):
    found = sensitivities(model, climate, year=2050, **settings)
    assert_match_differences(
        found, names.split(), lambda r: r["scc"][2050], model, climate, **settings
    )


def test_welfare_from_the_command_line(command, tmp_path):
    printed = json.loads(command("sensitivities dice2013 --of welfare --json --out out.csv").out)
    slopes = {row["parameter"]: row["derivative"] for row in printed["sensitivities"]}
    assert printed["level"] == pytest.approx(2689.176211) and printed["year"] is None
    assert slopes["welfare_shift"] == pytest.approx(1)
    assert pd.read_csv(tmp_path / "out.csv")["parameter"].tolist() == list(slopes)


@pytest.mark.parametrize(("flags", "words"), [("--year 2021", "model's years"), ("--of sc", "scc")])
def test_bad_input(command, flags, words):
    run = command(f"sensitivities dice {flags}")
    assert run.code == 2 and words in run.err

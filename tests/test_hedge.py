"""`iam hedge`, against separate solves and against what must hold of any hedge."""

import json
from functools import cache

import numpy as np
import pandas as pd
import pytest

import iam
from iam.uncertainty import hedge
from tests.support import solved

TWO = ("dice2016", "cdice-giss-e2-r")
SHORT = {"horizon": 150}
CONTROLS = ("abatement", "savings_rate")
slow = pytest.mark.slow


@cache
def hedged(learn=None, criterion="expected", weights=(0.3, 0.7)):
    return hedge("dice", TWO, weights=weights, learn=learn, criterion=criterion, **SHORT)


def replayed(controls, climate):
    return iam.solve("dice", climate, **SHORT, **{name: controls[name] for name in CONTROLS})


@pytest.mark.parametrize("criterion", ["expected", "regret"])
def test_one_climate_gives_the_answer_of_solve(criterion):
    found, alone = hedge("dice", criterion=criterion), solved("dice")
    assert found.welfare == pytest.approx(alone.welfare, rel=1e-10)
    for name in ("scc", *CONTROLS):
        np.testing.assert_allclose(found.series[name].loc[:2300], alone[name].loc[:2300], 1e-6)
    pd.testing.assert_frame_equal(
        found.scenarios["dice2016"].series.loc[:2300], alone.series.loc[:2300], rtol=1e-6
    )
    assert found.regret["regret"].tolist() == [0]


def test_learning_at_the_start_gives_the_mean_of_the_separate_optima():
    own = [solved("dice", climate, **SHORT).welfare for climate in TWO]
    assert hedged(2015).welfare == pytest.approx(np.dot([0.3, 0.7], own), rel=1e-10)
    assert hedged(2015).regret["regret"].tolist() == [0, 0]


def test_welfare_falls_as_learning_comes_later():
    learning = hedged().learning
    assert learning.index.tolist() == [2015, 2030, 2050, 2100, "never"]
    assert (np.diff(learning["welfare"]) < 0).all() and (np.diff(learning["value_share"]) < 0).all()
    assert learning["welfare"][2050] == pytest.approx(hedged(2050).welfare, rel=1e-10)
    assert learning["value"][2015] == pytest.approx(
        hedged(2015).welfare - hedged().welfare, rel=1e-5
    )


def test_policy_is_common_until_the_year_of_learning_and_optimal_after():
    found = hedged(2050)
    warm, cool = found.scenarios.values()
    for name in CONTROLS:
        np.testing.assert_allclose(warm[name].loc[:2045], cool[name].loc[:2045], atol=1e-8)
    assert warm["abatement"][2050] > cool["abatement"][2050] + 0.05
    assert found.series["abatement"].dropna().index[-1] == 2045
    continued = replayed(found.series.loc[:2045], TWO[1])
    assert continued.welfare == pytest.approx(cool.welfare, rel=1e-9)


def test_no_nearby_common_policy_is_better():
    found = hedged()
    for factor in (0.98, 1, 1.02):
        policy = found.series.copy()
        policy.loc[2020:2080, "abatement"] *= factor
        mean = np.dot([0.3, 0.7], [replayed(policy, climate).welfare for climate in TWO])
        assert (
            mean == pytest.approx(found.welfare, rel=1e-10) if factor == 1 else mean < found.welfare
        )
    price = found.scenarios[TWO[0]]["carbon_price"]
    np.testing.assert_allclose(found.series["scc"].loc[2020:2080], price.loc[2020:2080], 2e-3)


def test_regret_as_a_share_of_consumption_by_hand():
    best, row = solved("dice", TWO[0], **SHORT), hedged().regret.loc[TWO[0]]
    weight = 5 * 0.0302455265681763 * best["population"] * best["discount_factor"]
    loss = (weight * best["consumption_per_head"] ** -0.45).sum() / 0.45
    assert row["regret"] == pytest.approx(best.welfare - hedged().scenarios[TWO[0]].welfare)
    assert loss * ((1 - row["regret_share"]) ** -0.45 - 1) == pytest.approx(row["regret"], rel=1e-6)


def test_each_own_policy_is_played_out_under_the_other():
    table = hedged().played_out
    other = replayed(solved("dice", TWO[1], **SHORT), TWO[0])
    assert table["welfare"][TWO[1], TWO[0]] == pytest.approx(other.welfare, rel=1e-10)
    assert table["peak_temperature"][TWO[1], TWO[0]] == pytest.approx(other["temperature"].max())
    assert [table["regret"][name, name] for name in TWO] == [0, 0]


def test_the_least_worst_regret_evens_the_regrets_out():
    regrets = hedged(criterion="regret").regret["regret"]
    assert regrets.iloc[0] == pytest.approx(regrets.iloc[1], rel=1e-4)
    assert 0 < regrets.max() < hedged().regret["regret"].max()
    assert hedged(criterion="regret").welfare < hedged().welfare


def test_a_branch_without_weight_still_makes_the_best_of_what_it_learns():
    found = hedged(2030, weights=(1, 0))
    assert found.welfare == pytest.approx(solved("dice", TWO[0], **SHORT).welfare, rel=1e-10)
    continued = replayed(found.series.loc[:2025], TWO[1])
    assert found.scenarios[TWO[1]]["scc"][2050] == pytest.approx(continued["scc"][2050], rel=1e-6)


@slow
@pytest.mark.parametrize("criterion", ["expected", "regret"])
@pytest.mark.parametrize("learn", [None, 2060])
def test_parameters_are_branches_too(criterion, learn):
    vary = {"t2xco2": "discrete(2:0.25,3:0.5,4.5:0.25)", "a2": "discrete(0.002,0.004)"}
    found = hedge("dice", vary=vary, criterion=criterion, learn=learn)
    row = found.regret.loc["t2xco2=3, a2=0.004"]
    assert row["weight"] == 0.25
    assert row["own_welfare"] == pytest.approx(solved("dice", t2xco2=3, a2=0.004).welfare)
    assert (found.regret["regret"] > 0).all() and (np.diff(found.learning["value"]) < 0).all()


@slow
def test_an_impatient_branch_is_settled_to_the_horizon():
    found = hedge("dice", vary={"prstp": "discrete(0.01,0.07)"}, learn=2015)
    ours, alone = found.scenarios["prstp=0.07"], solved("dice", prstp=0.07)
    np.testing.assert_allclose(ours["scc"].loc[:2450], alone["scc"].loc[:2450], 1e-5)


@slow
def test_climates_of_different_kinds_under_one_limit():
    climates = ["dice2016", "fair", "pathfinder", "beam"]
    found = hedge("dice", climates, max_temperature=3, horizon=150, learn=2030)
    peaks = [run["temperature"].max() for run in found.scenarios.values()]
    assert max(peaks) == pytest.approx(3) and (found.regret["regret"] >= 0).all()
    assert "max_temperature" in found.played_out["breaks"]["fair", "dice2016"]


def test_json_and_files(command, tmp_path):
    run = command("hedge dice --vary t2xco2=discrete(2,4) --learn 2020 --horizon 100 --json")
    printed = json.loads(run.out)
    assert printed["status"] == "optimal"
    assert [s["name"] for s in printed["scenarios"]] == ["t2xco2=2", "t2xco2=4"]
    assert printed["welfare"] == pytest.approx(
        np.mean([s["welfare"] for s in printed["scenarios"]])
    )
    assert all(s["regret"] >= 0 and s["series"]["scc"] for s in printed["scenarios"])
    for extension in ("xlsx", "csv", "html"):
        hedged().save(tmp_path / f"out.{extension}")
    expected = pytest.approx(hedged().regret["regret"].tolist())
    assert pd.read_excel(tmp_path / "out.xlsx", "Branches")["Regret"].tolist() == expected
    assert pd.read_csv(tmp_path / "out.csv")["regret"].dropna().tolist() == expected


def test_a_limit_that_one_branch_cannot_meet_names_it(command):
    run = command("hedge dice --climates dice2016,cdice-mmm --set max_temperature=2 --horizon 150")
    assert run.code == 3 and "In the branch dice2016" in run.err


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--weights 0.5,0.6", "must sum to one, and they sum to 1.1"),
        ("--weights 1.5,-0.5", "must not be negative"),
        ("--weights 1", "one for each climate"),
        ("--weights a,b", "must be a number"),
        ("--learn soon", "--learn must be"),
        ("--criterion best", "expected or regret"),
        ("--climates fair,fiar", "Unknown climate 'fiar'"),
        ("--climates=", "Unknown climate ''"),
        ("--vary a2=uniform(0,0.01)", "each branch needs one value"),
        ("--climates dice2016 --vary nordhaus", "1 to 100 branches, and this makes 3,125"),
    ],
)
def test_bad_input(command, flags, words):
    run = command(f"hedge dice --climates dice2016,fair {flags}")
    assert run.code == 2 and words in run.err

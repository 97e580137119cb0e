"""DICE-2016R against GAMS, and against an independent IPOPT solve where GAMS has no figure."""

import numpy as np
import pytest
from pytest import approx

import iam
from tests.support import at, reference, solved

KEY_YEARS = (2015, 2020, 2050, 2100)
STOCKS = {"K": "capital", "M_at": "carbon_air", "M_up": "carbon_upper", "M_lo": "carbon_deep"}
SHARES = {"mu": "abatement", "s": "savings_rate", "T_at": "temperature", "T_lo": "deep_temperature"}


@pytest.mark.parametrize(
    ("policy", "welfare", "scc", "abatement", "temperature"),
    [
        ("optimal", 4517.314681, [30.6967, 36.7175, 91.0385, 271.320], 0.8415, 3.4835),
        ("baseline", 4485.743457, [31.2310, 37.2541, 90.4934, 254.697], 0.1120, 4.1041),
    ],
)
def test_published_figures(policy, welfare, scc, abatement, temperature):
    result = solved("dice", policy=policy)
    assert result.welfare == approx(welfare, abs=1e-6)
    assert at(result, "scc", *KEY_YEARS) == approx(scc, rel=1e-4)
    assert result["abatement"][2100] == approx(abatement, abs=5e-5)
    assert result["temperature"][2100] == approx(temperature, abs=5e-5)
    assert result.notes == ()


@pytest.mark.parametrize(("policy", "file"), [("optimal", "optimal"), ("baseline", "base")])
def test_paths_match_gams(policy, file):
    gams = reference(f"dice/dice2016r_{file}.csv").loc[:2300]
    ours = solved("dice", policy=policy).series.loc[:2300]
    for symbol, name in STOCKS.items():
        np.testing.assert_allclose(ours[name], gams[symbol], rtol=1e-5)
    for symbol, name in SHARES.items():
        np.testing.assert_allclose(ours[name], gams[symbol], atol=1e-5, rtol=0)
    scc = gams["scc" if policy == "optimal" else "scc_ours"]
    np.testing.assert_allclose(ours["scc"].loc[:2100], scc.loc[:2100], rtol=1e-4)


def test_exogenous_paths_match_gams():
    gams, ours = reference("dice/dice2016r_optimal.csv"), solved("dice").series
    names = "population productivity carbon_intensity abatement_cost_coefficient land_emissions"
    for symbol, name in zip(("L", "A", "sigma", "theta1", "E_land"), names.split(), strict=True):
        np.testing.assert_allclose(ours[name], gams[symbol], rtol=1e-8, atol=1e-9)


@pytest.mark.parametrize(
    ("change", "scc", "welfare"),
    [
        ({"forcing_timing": "start"}, 28.3822, 4521.7846),
        ({"limmiu": 1}, 30.7529, 4515.8342),
        ({"initial_abatement": "free"}, 30.6568, 4517.7228),
    ],
)
def test_variants(change, scc, welfare):
    result = iam.solve("dice", **change)
    assert (result["scc"][2015], result.welfare) == approx((scc, welfare), abs=2e-4)


def test_with_the_cdice_climate():
    result = solved("dice", "cdice-mmm")
    assert result.welfare == approx(4536.91, abs=0.005)
    assert at(result, "scc", *KEY_YEARS) == approx([23.516, 28.091, 68.864, 202.748], abs=5e-4)
    assert result["abatement"][2100] == approx(0.7014, abs=5e-5)
    assert result["temperature"][2100] == approx(3.024, abs=5e-4)


@pytest.mark.parametrize(("policy", "share"), [("bau", 0), ("full-abatement", 1)])
def test_fixed_policies_optimise_only_saving(policy, share):
    result = solved("dice", policy=policy)
    assert (result["abatement"] == share).all()
    assert result.welfare < solved("dice").welfare
    assert result["savings_rate"].loc[:2100].std() > 1e-3


def test_baseline_price_follows_a_scarce_fossil_stock():
    result = iam.solve("dice", policy="baseline", fosslim=2000)
    assert result["cumulative_fossil_carbon"].max() <= 2000.001
    assert (
        result["carbon_price"][2100] > 2 * solved("dice", policy="baseline")["carbon_price"][2100]
    )


def test_miu0_also_calibrates_carbon_intensity_as_in_gams():
    calibrated, fixed = iam.solve(miu0=0.2), iam.solve(initial_abatement=0.2)
    assert calibrated["abatement"][2015] == fixed["abatement"][2015] == 0.2
    assert calibrated["carbon_intensity"][2015] == approx(35.85 / (105.5 * 0.8))
    assert fixed["carbon_intensity"][2015] == approx(35.85 / (105.5 * 0.97))

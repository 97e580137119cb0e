"""DICE-2007, 2013R, 2016R2 and 2023 against their GAMS output."""

import numpy as np
import pytest
from pytest import approx

from tests.support import reference, solved

STOCKS = {"K": "capital", "C": "consumption", "M_at": "carbon_air", "F": "forcing"}
SHARES = {"mu": "abatement", "s": "savings_rate", "T_at": "temperature"}


@pytest.mark.parametrize(
    ("economy", "policy", "welfare", "scc", "abatement", "temperature"),
    [
        ("dice2016r2", "optimal", 4520.557774, {2015: 29.5097}, 0.8216, 3.5031),
        (
            "dice2013",
            "optimal",
            2689.176211,
            {2010: 14.7429, 2015: 17.7348, 2050: 51.5213},
            0.7902,
            3.0878,
        ),
        (
            "dice2013",
            "baseline",
            2668.211887,
            {2010: 15.4744, 2015: 18.5908, 2050: 53.1540},
            0.1351,
            3.8546,
        ),
        ("dice2023", "optimal", 6659.476855, {2025: 59.0665, 2050: 124.540}, 0.8400, 2.5805),
        ("dice2023", "baseline", 6539.782823, {2025: 77.6793, 2050: 175.025}, 0.2194, 3.5549),
    ],
)
def test_published_figures(economy, policy, welfare, scc, abatement, temperature):
    result = solved(economy, policy=policy)
    # GAMS rounds DICE-2023's first temperature to 1.24715, 4e-6 K below the sum of its two modes.
    assert result.welfare == approx(welfare, rel=1e-8)
    assert result["scc"][list(scc)].to_dict() == approx(scc, rel=1e-4)
    assert result.series.loc[2100, ["abatement", "temperature"]].tolist() == approx(
        [abatement, temperature], abs=5e-5
    )


def test_dice2007():
    result = solved("dice2007", policy="optimal")
    assert result.welfare == approx(150238.147, abs=1e-3)
    assert result["abatement"][2105] == approx(0.44294, abs=1e-5)
    assert (3.666 * result["scc"][[2005, 2015]]).tolist() == approx([27.27, 41.79], abs=0.005)
    last = result.series.iloc[-1]
    assert last["investment"] == approx(0.02 * last["capital"], rel=1e-5)


def test_dice2023_reports_the_first_multiplier_with_a_warning():
    result = solved("dice2023", policy="optimal")
    assert result["scc"][2020] == approx(9.22, abs=0.005)
    assert any("never reach the air" in note for note in result.notes)


@pytest.mark.parametrize(
    ("economy", "policy", "file", "where", "until"),
    [
        ("dice2007", "optimal", "dice2007_optimal_controls", {}, 2305),
        ("dice2013", "optimal", "dice2013r", {"scenario": "optimal"}, 2200),
        ("dice2013", "baseline", "dice2013r", {"scenario": "base"}, 2200),
        ("dice2016r2", "optimal", "dice2016r2_optimal", {}, 2300),
        ("dice2023", "optimal", "dice2023", {"scenario": "optimal"}, 2300),
        ("dice2023", "baseline", "dice2023", {"scenario": "base"}, 2300),
    ],
)
def test_paths_match_gams(economy, policy, file, where, until):
    gams = reference(f"dice/{file}.csv", **where).loc[:until]
    ours = solved(economy, policy=policy).series.loc[:until]
    for symbol in gams.columns.intersection(STOCKS):
        np.testing.assert_allclose(ours[STOCKS[symbol]], gams[symbol], rtol=1e-5, err_msg=symbol)
    for symbol in gams.columns.intersection(SHARES):
        np.testing.assert_allclose(
            ours[SHARES[symbol]], gams[symbol], atol=1e-5, rtol=0, err_msg=symbol
        )
    if "scc" in gams:
        years = slice(2025 if economy == "dice2023" else None, 2100)
        np.testing.assert_allclose(ours["scc"].loc[years], gams["scc"].loc[years], rtol=1e-4)

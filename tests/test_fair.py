"""FaIR against the official package and Avakumović's paper, and the shortcuts derived from it."""

import numpy as np
import pytest
from pytest import approx

import iam
from iam.climates.fair import Fair
from iam.climates.scenarios import scenario
from iam.climates.start import view
from tests.official_fair import run_official


def co2_alone(rcp, climate="fair", **settings):
    settings = {"first_year": 1851, "last_year": 2101} | settings
    return iam.simulate(climate, rcp, non_co2_share=0, **settings).series


@pytest.mark.parametrize("rcp", ["rcp26", "rcp45", "rcp60", "rcp85"])
def test_against_the_official_package(rcp):
    ppm, warming = run_official(scenario(rcp).between(1851, 2299)["carbon_emissions"])
    ours = co2_alone(rcp, last_year=2299)
    np.testing.assert_allclose(ours["temperature"], warming[:, 0], atol=1e-5, rtol=0)
    np.testing.assert_allclose(ours["co2_ppm"], ppm[:, 0], atol=1e-3, rtol=0)


def test_sensitivities():
    v = view(Fair, {})
    modes = [(getattr(v, f"mode_response_{j}"), getattr(v, f"mode_years_{j}")) for j in "123"]
    ecs = v.doubling_forcing * sum(q for q, _ in modes)
    tcr = v.doubling_forcing * sum(q * (1 - d / 69.66 * (1 - np.exp(-69.66 / d))) for q, d in modes)
    assert (ecs, tcr) == approx((3.248, 1.793), abs=5e-4)
    doubled = iam.simulate("fair", concentration=dict.fromkeys(range(0, 5000, 10), 560), t2xco2=4)
    assert doubled["temperature"].iloc[-1] == approx(4, abs=1e-4)


@pytest.mark.parametrize(
    ("rcp", "year", "cumulative", "warming", "ppm"),
    [
        ("rcp60", 2020, 583.60, 0.9552, 402.00),
        ("rcp60", 2055, 959.3, 1.513, 485.6),
        ("rcp60", 2078, 1318.2, 2.022, 576.9),
        ("rcp60", 2100, 1657.6, 2.497, 660.6),
        ("rcp45", 2020, 588.4, 0.962, 403.7),
        ("rcp45", 2052, 944.8, 1.498, 481.9),
    ],
)
def test_states(rcp, year, cumulative, warming, ppm):
    row = co2_alone(rcp).loc[year]
    assert (row["cumulative_emissions"], row["co2_ppm"]) == approx((cumulative, ppm), abs=0.051)
    assert row["temperature"] == approx(warming, abs=1e-3)


def test_rcp85_and_the_present():
    assert co2_alone("rcp85")["temperature"][[2020, 2043, 2061, 2075]].tolist() == approx(
        [0.980, 1.496, 2.032, 2.509], abs=5e-4
    )
    now = iam.simulate("fair", "rcp60", start="present", last_year=2021).series.loc[2020]
    assert now[[f"pool_{i}" for i in "1234"]].tolist() == approx(
        [126.6223, 94.1881, 33.2346, 4.5997], abs=1e-4
    )
    assert now[[f"mode_{j}" for j in "123"]].tolist() == approx(
        [0.34651, 0.51621, 0.09243], abs=1e-5
    )


def test_greens_pulse_response_and_leftover():
    def run(first):
        emissions = dict.fromkeys(range(2020, 2121), 0) | {2020: first}
        return iam.simulate("green", emissions=emissions, unit="GtC", start="present")[
            "temperature"
        ]

    leftover = run(0)
    response = 1e3 * (run(1) - leftover)[[2020 + n for n in (0, 1, 5, 10, 17, 50, 100)]]
    assert response.tolist() == approx(
        [0, 0.9253, 1.4998, 1.6599, 1.7156, 1.5694, 1.5486], abs=1e-4
    )
    assert leftover[[2070, 2090]].tolist() == approx([0.91210, 0.90516], abs=1e-5)


@pytest.mark.parametrize(
    ("rcp", "errors"),
    [
        ("rcp45", (0.013, 0.067, -0.021)),
        ("rcp60", (0.022, 0.155, 0.039)),
        ("rcp85", (0.114, 0.454, 0.286)),
    ],
)
def test_budget_equations_against_the_full_model(rcp, errors):
    full = co2_alone(rcp)
    # Equation 6 is anchored at 583.58 GtC, which each RCP passes in a year of its own.
    rest = {2020: full["cumulative_emissions"][2100] - 583.603}
    state = iam.simulate("tcre-state", emissions=rest, unit="GtC", start="present")["temperature"][
        2021
    ]
    constant = [co2_alone(rcp, "tcre", tcre=tcre)["temperature"][2100] for tcre in (1.6, 1.53)]
    assert np.array([state, *constant]) - full["temperature"][2100] == approx(errors, abs=6e-4)


@pytest.mark.parametrize("climate", ["tcre", "tcre-state", "green"])
def test_shortcuts_answer_other_forcing_as_fair_does(climate):
    none, forcing = dict.fromkeys(range(50), 0), dict.fromkeys(range(51), 1.0)
    ours = iam.simulate(climate, emissions=none, forcing=forcing, unit="GtC")["temperature"][50]
    assert ours == approx(
        sum(q * (1 - np.exp(-50 / d)) for q, d in [(0.18, 0.903), (0.297, 7.92), (0.386, 355)])
    )

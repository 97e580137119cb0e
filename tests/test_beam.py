"""BEAM against Glotter et al. (2014), and against a stiff ODE solver."""

import functools

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import solve_ivp

import iam
from iam.climates.beam import Beam
from iam.climates.scenarios import scenario
from iam.climates.start import at_rest, view
from tests.support import reference

CARBON = ["carbon_air", "carbon_upper", "carbon_deep"]
WARM = {"chemistry": "temperature-dependent"}


@functools.cache
def a2_plus(chemistry):
    return iam.simulate("beam", "a2+", chemistry=chemistry).series


def test_table_2():
    a, k1, k2 = view(Beam, WARM).constants(np.array([0.0, 2, 5]))
    assert 1e3 / a == approx([7.007, 6.567, 5.982], abs=5e-4)
    assert 1e7 * k1 == approx([7.983, 8.294, 8.740], abs=5e-4)
    assert 1e10 * k2 == approx([4.627, 4.945, 5.470], abs=5e-4)


def test_equilibria():
    assert [at_rest(Beam, {})[name] for name in CARBON] == approx(
        [596.4, 712.6052, 35630.26], rel=2e-7
    )
    printed = {"henry_constant": 1230, "first_dissociation": 8e-7, "second_dissociation": 4.53e-10}
    assert [at_rest(Beam, printed)[name] for name in CARBON] == approx(
        [596.4, 713.7238, 35686.19], rel=2e-7
    )
    assert a2_plus("fixed")["ph"][1765] == approx(8.2896, abs=5e-5)


def test_the_present_is_matched_on_co2():
    def state(year, **settings):
        run = iam.simulate("beam", emissions={year: 0}, unit="GtC", start="present", **settings)
        return run.series.loc[year, CARBON].tolist()

    assert state(2005) == [808.9, 725, 35641]
    assert state(2015) == [851, 728.1, 35658]
    assert state(2015, k_H=1230, k1=8e-7, k2=4.53e-10) == approx([851, 729.0, 35714], abs=0.5)
    assert state(2020)[0] / 2.13 == approx(414, abs=1)


def test_fossil_emissions_reach_380_ppm_in_1995():
    history = scenario("rcp85").between(1765, 2000)
    fossil = dict(enumerate(history["carbon_emissions"] - history["land_use_carbon"], 1765))
    series = iam.simulate("beam", emissions=fossil, unit="GtC", **WARM).series
    row = series.loc[abs(series["co2_ppm"] - 380).idxmin()]
    assert (row.name, row["carbon_upper"], row["ph"]) == approx((1995, 724.8, 8.177), abs=0.051)
    assert row["carbon_deep"] == approx(35651, abs=0.5)
    assert row["carbon_upper"] / row["dissolved_co2"] == approx(131, abs=0.5)


def test_a2_plus():
    fixed, warm = a2_plus("fixed"), a2_plus(WARM["chemistry"])
    assert (fixed["co2_ppm"].idxmax(), warm["co2_ppm"].idxmax()) == (2278, 2282)
    assert (fixed["co2_ppm"].max(), warm["co2_ppm"].max()) == approx((2265, 2312), abs=0.5)
    assert warm["co2_ppm"][2200] == approx(2089, abs=0.5)
    assert warm["carbon_upper"][2200] / warm["dissolved_co2"][2200] == approx(31.2, abs=0.05)
    assert (warm["temperature"].max(), warm["temperature"][3500]) == approx((8.4, 7.6), abs=0.05)
    assert fixed["emissions"].loc[2000:].sum() / 3.666 == approx(4689.46, abs=0.1)


@pytest.mark.parametrize("chemistry", ["fixed", "temperature-dependent"])
def test_whole_a2_plus_paths(chemistry):
    theirs = reference("beam/a2plus_reference.csv", chemistry=chemistry.replace("-", "_")).loc[
        :3500
    ]
    # Around 2010 the authors' emission file strays from the straight lines, by 0.06 GtC in all.
    emissions = a2_plus(chemistry)["emissions"].dropna() / 3.666
    emissions.update(reference("beam/a2plus_emissions.csv")["emissions_GtC"])
    ours = iam.simulate("beam", emissions=emissions, unit="GtC/yr", chemistry=chemistry).series.loc[
        theirs.index
    ]
    for symbol, name in zip(["M_AT", "M_UP", "M_LO"], CARBON, strict=True):
        np.testing.assert_allclose(ours[name], theirs[symbol], rtol=3e-5)
    np.testing.assert_allclose(ours[["ph", "temperature"]], theirs[["pH", "T_AT"]], atol=2e-4)


def test_dice2007_falls_short_under_a2_plus():
    beam, dice = (
        iam.simulate(name, "a2+", start="present", first_year=2005, step=10).series
        for name in ("beam", "dice2007")
    )
    short = beam - dice
    assert short.loc[3495, ["co2_ppm", "temperature"]].tolist() == approx([1023, 5.9], rel=0.03)
    assert short["temperature"][2305] == approx(3.2, abs=0.1)


@pytest.mark.parametrize("step", [1, 10])
def test_radau_follows_a_stiff_solver_on_the_papers_own_equations(step):
    def rates(_, carbon, emitted):
        air, upper, deep = carbon
        k1, k2, x = 7.983046e-7, 4.627233e-10, upper / 767
        h = max(np.roots([1, k1 * (1 - x), k1 * k2 * (1 - 2 * x)]))
        uptake = 0.2 * (
            air - 1233.134 * 1.77e20 * 51 / 7.8e22 * upper / (1 + k1 / h + k1 * k2 / h**2)
        )
        sinking = 0.05 * (upper - deep / 50)
        return emitted - uptake, uptake - sinking, sinking

    decades, carbon = [10, 20, 20, 0, -5], [851, 728.1, 35658]
    emissions = dict(enumerate(np.repeat(decades, 10), 2015))
    ours = iam.simulate("beam", emissions=emissions, unit="GtC", start="present", step=step)
    for decade, emitted in enumerate(decades, 1):
        carbon = solve_ivp(rates, (0, 10), carbon, "LSODA", args=(emitted,), rtol=1e-10).y[:, -1]
        assert ours["co2_ppm"][2015 + 10 * decade] == approx(carbon[0] / 2.13, abs=0.02)


def test_a_pulse_stays_in_the_air():
    air = iam.simulate("beam", emissions=dict.fromkeys(range(100), 0), unit="GtC", mat0=696.4)[
        "carbon_air"
    ]
    assert (air[[30, 100]] - 596.4).tolist() == approx([85, 68], abs=0.5)

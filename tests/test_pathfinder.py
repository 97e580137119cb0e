"""Pathfinder against runs of its authors' code."""

import functools

import numpy as np
import pytest
from pytest import approx

import iam
from iam.climates.pathfinder import Pathfinder
from iam.core.declarations import State
from tests.support import reference

NAMES = {d.symbol: name for name, d in Pathfinder.declarations.items() if d.symbol}
STATES = [state.symbol for state in Pathfinder.declared(State).values()]
AS_PRINTED = {"aoc_1": 0.87, "aoc_2": 0.06, "aoc_3": 0.04, "aoc_4": 0.02, "aoc_5": 0.01}
AS_PRINTED |= {"aais": 0.004, "gdic": 0.04, "bnpp": 1.09, "vmort": 0.11}
AS_PRINTED |= {"vfire": 0.006, "vharv": 0.003, "vstab": 0.30}
POOLS = ["carbon_vegetation", "carbon_litter", "carbon_active_soil", "carbon_passive_soil"]


@functools.cache
def best_guess():
    return reference("pathfinder/Par_v1_bg.csv").drop(columns="config").iloc[0].to_dict()


def assert_same(ours, theirs, symbols):
    for symbol in symbols:
        size = abs(theirs[symbol]).max()  # The authors' output is in single precision.
        np.testing.assert_allclose(
            ours[NAMES[symbol]], theirs[symbol], 1e-4, 1e-5 * size, err_msg=symbol
        )


def test_it_has_21_states_and_rests_at_the_printed_pools():
    assert len(STATES) == 21
    first = iam.simulate("pathfinder", emissions={0: 0}, unit="GtC", **AS_PRINTED).series.loc[0]
    assert first[POOLS].tolist() == approx([390.8, 75.4, 348.8, 593.8], abs=0.1)
    assert first["sea_level_rate"] == approx(0.82)


def test_pools_at_the_best_guess():
    first = iam.simulate("pathfinder", emissions={0: 0}, unit="GtC", **best_guess()).series.loc[0]
    assert first[POOLS].tolist() == approx([405.1, 76.8, 350.7, 599.8], abs=0.1)


def test_one_percent_a_year_with_the_printed_parameters():
    ppm = {t: 279 * 1.01**t for t in range(72)}
    run = iam.simulate(
        "pathfinder", concentration=ppm, scheme="imex", substeps=16, **AS_PRINTED
    ).series
    tcr = run["temperature"][70]
    assert (tcr, 3666 * tcr / run["emissions"].loc[:70].sum()) == approx((1.839, 1.622), rel=1e-3)


def test_concentration_driven():
    theirs = reference("pathfinder/run_1pctCO2.csv")
    ours = iam.simulate(
        "pathfinder", concentration=theirs["CO2"], scheme="imex", substeps=16, **best_guess()
    ).series.loc[:140]
    assert_same(
        ours,
        theirs,
        [*STATES, "Htot", "d_Htot", "OHC", "d_OHC", "pH", "Fland", "Focean", "RH", "Cfr"],
    )
    np.testing.assert_allclose(ours["emissions"] / 3.666, theirs["Eco2"], rtol=1e-4)


def ssp245(**settings):
    """The authors' row for a year drives the step that ends in it."""
    theirs = reference("pathfinder/run_ssp245_emission_driven.csv")
    drivers = theirs.rename(lambda year: year - 1).loc[2015:]
    state = {f"{symbol}_0": theirs[symbol][2015] for symbol in STATES}
    series = {"emissions": drivers["Eco2"], "forcing": drivers["ERFx"], "unit": "GtC/yr"}
    return iam.simulate("pathfinder", **series, **state, **best_guess(), **settings).series, theirs


def test_emission_driven():
    ours, theirs = ssp245(scheme="imex")
    assert_same(ours, theirs, [*STATES, "Htot", "pH", "NPP", "Efire", "Epf", "pCO2"])


def test_our_defaults_are_close_to_the_best_guess():
    settings = {"scenario": "ssp245", "start": "present", "last_year": 2299}
    ours, best = (iam.simulate("pathfinder", **settings, **p).series for p in ({}, best_guess()))
    gap = abs(ours - best).max()
    assert (gap[["temperature", "co2_ppm", "sea_level"]] < [0.01, 2, 10]).all(), gap


def test_the_converged_default():
    row = ssp245()[0].loc[2100]
    assert row["temperature"] == approx(2.753, abs=0.003)
    assert row["co2_ppm"] == approx(573.50, abs=0.1)
    assert row["sea_level"] == approx(669.8, abs=0.3)


def test_observation_driven():
    theirs = reference("pathfinder/Var_v1_bg.csv")
    drivers = {"concentration": theirs["CO2"], "temperature": theirs["T"]}
    ours = iam.simulate("pathfinder", **drivers, scheme="imex", **best_guess()).series
    assert_same(ours.loc[:2021], theirs, STATES)
    recent = slice(1760, 2021)
    np.testing.assert_allclose(
        ours["emissions"].loc[recent] / 3.666, theirs["Eco2"].loc[recent], atol=1e-3
    )
    np.testing.assert_allclose(
        ours["non_co2_forcing"].loc[recent], theirs["ERFx"].loc[recent], atol=1e-4
    )


def test_observed_means_with_the_printed_parameters():
    seen = reference("pathfinder/observations_1750_2021.csv")
    drivers = {"concentration": seen["CO2_mean"], "temperature": seen["T_mean"]}
    run = iam.simulate("pathfinder", **drivers, scheme="imex", **AS_PRINTED).series
    sinks = run.loc[1960:2020, ["land_uptake", "ocean_uptake"]].sum()
    figures = [
        run["emissions"].loc[2011:2020].mean() / 3.666,
        *sinks,
        run["sea_level"][1990] - run["sea_level"][1901],
    ]
    assert figures == approx([10.07, 119.9, 101.2, 82.6], rel=0.005)


def test_temperature_driven_recovers_the_emissions_behind_a_warming():
    emissions = {t: 10 * np.sin(np.pi * t / 200) ** 2 for t in range(150)}
    forcing = {t: 0.004 * t for t in range(152)}
    forward = iam.simulate("pathfinder", emissions=emissions, unit="GtC", forcing=forcing).series
    # A year's forcing acts through that year, so on 1 January it is half way from the last one's.
    instant = {t: f - 0.002 for t, f in forcing.items()}
    back = iam.simulate("pathfinder", temperature=forward["temperature"], forcing=instant).series
    middle = slice(10, 140)
    np.testing.assert_allclose(
        back["co2_ppm"].loc[middle], forward["co2_ppm"].loc[middle], atol=0.02
    )
    on_new_year = forward["emissions"].rolling(2).mean()
    np.testing.assert_allclose(back["emissions"].loc[middle], on_new_year.loc[middle], atol=0.1)


def test_the_present_is_close_to_the_authors():
    now = iam.simulate("pathfinder", "ssp245", start="present", last_year=2016).series.loc[2015]
    assert (now["co2_ppm"], now["temperature"]) == approx((399.9, 1.095), rel=0.03)
    assert (now["carbon_vegetation"], now["carbon_deep"]) == approx((533.1, 142.7), rel=0.03)


def test_limits_of_validity_are_reported():
    notes = " ".join(
        iam.simulate("pathfinder", "ssp585", last_year=2110, scheme="imex", substeps=2).notes
    )
    assert "984 ppm" in notes
    assert "Raise substeps" in notes
    assert iam.simulate("pathfinder", "ssp126", last_year=2110).notes == ()


def test_an_economy_solves_with_the_authors_scheme():
    imex, radau = (
        iam.solve("dice", "pathfinder", horizon=100, **s)
        for s in ({"scheme": "imex", "substeps": 2}, {})
    )
    assert 0.95 < imex["scc"][2020] / radau["scc"][2020] < 1
    assert imex["scc"][2020] == approx(imex["carbon_price"][2020])


@pytest.mark.slow
def test_the_published_ensemble():
    sets = reference("pathfinder/Par_v1.csv").drop(columns="config")
    growth = 1.01 ** np.arange(72)
    # Every equation but pH's sees CO2 as a ratio or a difference, so one base serves each member.
    ppm = dict(enumerate(sets["CO2pi"].mean() * growth))
    run = iam.simulate(
        "pathfinder",
        concentration=ppm,
        scheme="imex",
        substeps=16,
        parameters=sets.assign(CO2pi=ppm[0]),
    ).members
    tcr = run["temperature"][70]
    tcre = 3666 * tcr / run["emissions"][:71].sum(axis=0)
    assert (tcr.mean(), tcr.std(), tcre.mean(), tcre.std()) == approx(
        (1.860, 0.316, 1.653, 0.317), rel=0.01
    )

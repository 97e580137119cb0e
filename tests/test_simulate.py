"""What holds for every climate, and how `iam simulate` takes its input."""

import json

import numpy as np
import pytest
from pytest import approx

import iam
from iam.climates import CLIMATES
from iam.climates.scenarios import SCENARIOS
from tests.support import reference, reference_file

EVERY = pytest.mark.parametrize("climate", list(CLIMATES))
RISING = {2020 + t: 10 + 0.1 * t for t in range(100)}


def run(climate, emissions=RISING, **settings):
    return iam.simulate(climate, emissions=emissions, unit="GtC/yr", **settings)


def total_carbon(result):
    """For pools, what the sinks hold is by definition all that was emitted and is not in the air."""
    series = result.series
    if "cumulative_emissions" in series:
        return series["cumulative_emissions"]
    stocks = [name for name in series if name.startswith("carbon_") and result.units[name] == "GtC"]
    per_ppm = result.settings["parameters"]["carbon_per_ppm"]
    return series[stocks].sum(axis=1) + (
        0 if "carbon_air" in stocks else per_ppm * series["co2_ppm"]
    )


@EVERY
def test_carbon_is_conserved(climate):
    total = total_carbon(run(climate, land_use=dict.fromkeys(RISING, 1)))
    np.testing.assert_allclose(np.diff(total), list(RISING.values()), atol=1e-6)


@EVERY
def test_it_rests_at_preindustrial(climate):
    series = run(climate, dict.fromkeys(range(300), 0)).series
    assert np.ptp(series["co2_ppm"]) < 1e-8
    assert 275 < series["co2_ppm"][0] < 286
    assert abs(series["temperature"]).max() < (0.07 if climate == "dice2007" else 1e-9)


@EVERY
def test_it_converges_as_the_step_shrinks(climate):
    last = {step: run(climate, start="present", step=step).series.loc[2120] for step in (10, 5, 1)}
    for name in ("co2_ppm", "temperature"):
        coarse, fine = (abs(last[step][name] / last[1][name] - 1) for step in (10, 5))
        if CLIMATES[climate].native_step > 1:  # At its own step a GAMS climate has its own timing.
            assert max(coarse, fine) < 0.1
        else:
            assert fine - 1e-9 <= coarse < 0.03


@EVERY
def test_concentration_gives_back_the_emissions_behind_it(climate):
    forward = run(climate, dict(list(RISING.items())[:30]), start="present").series
    back = iam.simulate(climate, concentration=forward["co2_ppm"], start="present").series
    for name in ("emissions", "temperature", "co2_ppm"):
        np.testing.assert_allclose(back[name].loc[:2049], forward[name].loc[:2049], atol=1e-5)


@pytest.mark.parametrize(
    "climate", ["dice2016", "dice2023", "4pr", "fair", "tcre", "beam", "pathfinder"]
)
def test_an_ensemble_is_its_members(climate):
    name, values = ("tcre", [1.2, 2.0, 1.6]) if climate == "tcre" else ("t2xco2", [2.0, 5.0, 3.0])
    settings = {"scenario": "ssp245", "start": "present", "first_year": 2010, "last_year": 2060}
    together = iam.simulate(climate, **settings, **{name: values})
    for column, value in enumerate(values):
        alone = iam.simulate(climate, **settings, **{name: value})
        np.testing.assert_allclose(
            together.members["temperature"][:, column], alone["temperature"], rtol=1e-8
        )
    np.testing.assert_allclose(
        together["temperature_p95"], np.percentile(together.members["temperature"], 95, axis=1)
    )


@pytest.mark.parametrize(
    ("climate", "by_concentration", "by_emissions"),
    [
        ("cdice-mmm", (1.797, 4.759), (2.135, 4.645)),
        ("cdice-giss-e2-r", (1.254, 3.351), (1.490, 3.264)),
    ],
)
def test_cdice_under_the_rcps(climate, by_concentration, by_emissions):
    paper = {"first_year": 1850, "last_year": 2100, "non_co2_share": 0.3, "forcing_timing": "end"}
    for driver, expected in (("concentration", by_concentration), ("emissions", by_emissions)):
        base = {"carbon_per_ppm": 607 / 285.37} if driver == "concentration" else {}
        runs = [
            iam.simulate(climate, rcp, driver=driver, **paper, **base) for rcp in ("rcp26", "rcp85")
        ]
        assert [r["temperature"][2100] for r in runs] == approx(expected, abs=1e-3)


def test_shipped_scenarios_match_other_copies():
    for name in set(SCENARIOS) - {"observed"}:
        assert iam.simulate("fair", name.upper(), last_year=2020)["co2_ppm"][2020] == approx(
            408, abs=12
        )
    for file, series, driver, factor in (
        ("emissions", "emissions", "emissions", 3.666),
        ("concentration", "co2_ppm", "concentration", 1),
    ):
        theirs = reference(f"pathfinder/ssp_co2_{file}.csv")["ssp370"]
        ours = iam.simulate("3sr", "SSP3-7.0", driver=driver)[series][theirs.index]
        np.testing.assert_allclose(ours / factor, theirs, rtol=2e-4, atol=1e-3)


def test_a_file_in_either_unit_and_at_any_spacing(command, tmp_path):
    (tmp_path / "carbon.csv").write_text("year,CO2 (GtC/yr)\n2020,10\n2030,5\n2040,0\n")
    rows = "".join(f"{2020 + t};{(10 - t / 2) * 3666:.1f}\n".replace(".", ",") for t in range(21))
    (tmp_path / "gas.csv").write_text(f"year;emissions\n{rows}")
    start = "simulate --climate fair --start present --json --emissions"
    sparse, annual = (
        json.loads(command(f"{start} {file}").out)
        for file in ("carbon.csv", "gas.csv --unit MtCO2/yr")
    )
    assert (sparse["status"], sparse["series"]["year"]) == ("ok", list(range(2020, 2042)))
    assert sparse["series"]["temperature"] == approx(annual["series"]["temperature"])
    assert sparse["series"]["emissions"][::21] == [approx(36.66), None]
    assert "interpolated" in sparse["notes"][0]
    assert not any("interpolated" in note for note in annual["notes"])


def test_a_downloaded_rcp_file_is_the_shipped_scenario():
    file = reference_file("user-files/RCP45_EMISSIONS.csv")
    theirs = iam.simulate(
        "4pr-x", emissions=file, column=["FossilCO2", "OtherCO2"], land_use="OtherCO2"
    )
    np.testing.assert_allclose(
        theirs["temperature"], iam.simulate("4pr-x", "rcp45")["temperature"], atol=1e-6
    )


def test_a_parameter_file_yields_to_set(command, tmp_path):
    (tmp_path / "mine.csv").write_text("name,value\nT2x,4\nphi,5\n")
    out = command(
        "simulate --climate pathfinder --scenario ssp119 --to 1760 --parameters mine.csv --set t2xco2=2 --json"
    ).out
    parameters = json.loads(out)["settings"]["parameters"]
    assert (parameters["climate_sensitivity"], parameters["log_forcing"]) == (2, 5)


@pytest.mark.parametrize(
    ("text", "flags", "cause"),
    [
        ("year,co2\n2020,10\n2021,10\n", "", "has no unit"),
        ("year,co2\n2020,10\n2021,10\n", "--unit Gt", "carbon or CO2"),
        (
            "year,GtC\n2020,10\n2021,10\n2024,9\n",
            "--unit GtC",
            "gap: no value between 2021 and 2024",
        ),
        ("year,e\n2020,10\n2021,\n2022,9\n", "--unit GtC", "gap"),
        ("year,e\n2020,10\n2030,9\n2035,9\n", "--unit GtC", "gap"),
        ("year,e\n2020,10\n2020,10\n", "--unit GtC", "2020"),
        ("year,e\n2020,40000\n", "--unit GtC", "Check its unit"),
        ("year,e\n2020,10\n", "--unit GtC --to 2100", "covers 2020 to 2020"),
        ("year,e\n1850,10\n", "--unit GtC --start present", "--start present needs"),
        ("year,e\n2020,10\n", "--unit GtC --scenario rcp45", "Give one of"),
        ("year,e\n2020,10\n", "--unit GtC --out in.csv", "in.csv"),
    ],
)
def test_bad_series(command, tmp_path, text, flags, cause):
    (tmp_path / "in.csv").write_text(text)
    refused = command(f"simulate --climate fair --emissions in.csv {flags}")
    assert (refused.code, refused.out, (tmp_path / "in.csv").read_text()) == (2, "", text)
    assert cause in refused.err


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("fair --scenario rcp45 --from 1700", "covers 1765 to 2500"),
        ("fair --scenario rcp54", "Did you mean rcp"),
        ("fair --scenario a2+ --driver concentration", "has no concentration"),
        ("fair --scenario observed", "Only pathfinder"),
        ("fair --scenario rcp45 --from 2100 --to 2000", "too few years"),
        ("fair --scenario rcp45 --set prstp=0.01", "Unknown parameter"),
    ],
)
def test_bad_requests(command, flags, cause):
    refused = command(f"simulate --climate {flags}")
    assert refused.code == 2
    assert cause in refused.err


def test_a_run_that_breaks_down_shows_no_numbers():
    with pytest.raises(iam.SolveError, match="leaves the range"):
        run("cdice-mmm", dict.fromkeys(range(50), -100))

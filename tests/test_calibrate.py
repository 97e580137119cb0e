"""Fits of box and CDICE climates, and the files that hold them."""

import functools
import json
import random

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy.linalg import expm

import iam
from iam.calibration import calibrate
from iam.climates import CLIMATES
from iam.climates.large_models import JOOS, JOOS_MEAN
from iam.studies.fitting import box
from iam.studies.fitting.cdice import start_state
from iam.studies.fitting.search import Minimum
from iam.studies.fitting.task import Task
from tests.support import assert_scc_is_carbon_price, reference

RATES = ("air_to_upper", "upper_to_deep", "air_to_land")
MASSES = ("equilibrium_upper", "equilibrium_deep", "equilibrium_land")
FACTORS = ("slow_factor", "fast_factor")
TABLES_1_AND_6 = {
    "3sr": ([0.0769, 0.0109], [752, 1289], [0.4746, 2.4559]),
    "4pr": ([0.0208, 0.0025, 0.0613], [1078, 37220, 387], [0.4701, 2.4074]),
    "3sr-pd": ([0.0530, 0.0141], [433, 781], [0.3390, 3.3213]),
    "4pr-pd": ([0.0127, 0.0015, 0.0441], [769, 37185, 242], [0.3364, 3.7009]),
}
FIVE_BOXES = """from,to,rate,equilibrium
,air,,589
air,upper,0.05,900
upper,deep,0.01,37100
air,vegetation,0.05,300
vegetation,soil,0.02,1200
"""
YEARS = np.arange(200.0)
DECAY = JOOS_MEAN.at(YEARS)

fitted = functools.cache(calibrate)


def values(calibration, names):
    found = calibration.parameters["value"]
    return [found[name] for name in names if name in found]


def write(path, years, column, heading="airborne"):
    pd.DataFrame({"year": years, heading: column}).to_csv(path, index=False)
    return path


@pytest.mark.parametrize(
    ("like", "independent", "cost"),
    [
        ("3sr", [0.07698, 0.01093, 752.4, 1290.9, 0.4742, 2.453], 8.383e-4),
        ("4pr", [0.02118, 0.00262, 0.06127, 1069.9, 37214, 380.9, 0.4700, 2.391], 6.981e-4),
        ("3sr-pd", [0.05334, 0.01429, 430.6, 780.2, 0.3378, 3.317], 7.589e-4),
        ("4pr-pd", [0.01302, 0.00157, 0.04454, 759.1, 37199, 236.4, 0.3357, 3.624], 6.253e-4),
    ],
)
def test_tables_1_and_6_from_the_shipped_curves(like, independent, cost):
    found = fitted("box", like=like)
    ours = values(found, (*RATES, *MASSES, *FACTORS))
    assert ours == approx(independent, rel=3e-4, abs=5e-6)  # Half a unit of the last digit.
    assert (found.status, found.fit["cost"]) == ("ok", approx(cost, rel=1e-4))
    printed = np.concatenate(TABLES_1_AND_6[like])
    gaps = abs(ours / printed - 1).round(3)
    if like.startswith("4pr"):
        assert gaps[1] <= 0.05 and np.delete(gaps, 1).max() <= 0.026
    else:
        assert gaps.max() <= (0.014 if like == "3sr-pd" else 0.003)


@pytest.mark.parametrize("like", TABLES_1_AND_6)
def test_tables_1_and_6_from_the_authors_series(like, tmp_path):
    experiment = "PD100" if like.endswith("pd") else "PI100"
    series = reference("box-emulators/joos2013_pulse_series.csv", experiment=experiment)
    series.to_csv(tmp_path / "pulse.csv", index=False)
    found = calibrate("box", like=like, target=tmp_path / "pulse.csv", starts=4)
    rates, masses, factors = TABLES_1_AND_6[like]
    assert values(found, RATES) == approx(rates, abs=1e-4)
    assert values(found, (*MASSES, *FACTORS)) == approx([*masses, *factors], rel=0.0015, abs=0)


def test_4pr_has_a_second_minimum_and_every_seed_passes_it_by():
    lowest, second, *_ = fitted("box", like="4pr").fit["minima"]
    assert second["cost"] / lowest["cost"] == approx(7.72 / 7.039, rel=0.005)
    assert calibrate("box", like="4pr", seed=7, starts=5).fit["cost"] == approx(lowest["cost"])


@pytest.mark.parametrize("seed", range(3))
def test_a_cycle_is_recovered_from_its_own_pulse(seed):
    rng = random.Random(seed)
    a, b, upper, deep = (
        rng.uniform(*r) for r in ((0.04, 0.08), (0.005, 0.02), (400, 800), (900, 2000))
    )
    back, up = a * 589 / upper, b * upper / deep
    flows = np.array([[-a, back, 0], [a, -back - b, up], [0, b, -up]])
    scheme = rng.choice(["paper", "annual"])
    step = expm(flows) if scheme == "paper" else np.eye(3) + flows
    pulse = {t: np.linalg.matrix_power(step, t)[0, 0] for t in range(250)}
    found = calibrate("box", target=pulse, rho1=0, rho2=0, fit_scheme=scheme, starts=4)
    assert values(found, (*RATES, *MASSES)) == approx([a, b, upper, deep], rel=1e-3)


def test_five_boxes_are_fitted_and_solved_in_an_economy(command, tmp_path):
    (tmp_path / "five.csv").write_text(FIVE_BOXES)
    line = (
        "calibrate box --like five.csv --set vegetation_to_soil=0.02 --set starts=4 --out five.json"
    )
    written = json.loads(command(f"{line} --json").out)
    assert (written["status"], written["parameters"]["vegetation_to_soil"]) == ("ok", 0.02)
    (tmp_path / "five.csv").unlink()  # The file stands alone.

    zeros = {"emissions": dict.fromkeys(range(250), 0), "unit": "GtC"}
    air = iam.simulate("five.json", **zeros, initial_air=689)["carbon_air"].to_numpy()[:250]
    gap = abs((air - 589) / 100 - written["target"]["values"]).max()
    assert gap == approx(written["fit"]["max_error"]) and gap < 0.03

    result = iam.solve("dice", "five.json")
    assert result["carbon_soil"][2015] == written["start_state"]["initial_soil"]
    assert result["co2_ppm"][2015] == approx(401, abs=1)
    assert result["scc"][2020] == approx(iam.solve("dice", "4pr")["scc"][2020], rel=0.05)
    assert assert_scc_is_carbon_price(result) > 10


def test_a_fit_on_a_bound_says_so_wherever_it_is_used(command, tmp_path):
    run = command("calibrate cdice --target totem2 --set starts=3 --out fit.json")
    doubt = "equilibrium_upper ended on its lower bound"
    assert f"Doubtful: {doubt}" in run.out
    assert json.loads((tmp_path / "fit.json").read_text())["status"] == "doubtful"
    for line in ("solve dice --climate", "simulate --scenario rcp26 --climate", "test-climate"):
        assert doubt in " ".join(command(f"{line} fit.json").out.split())


def test_a_fit_that_does_not_converge_is_not_written(command, tmp_path, monkeypatch):
    monkeypatch.setattr(box.Penalised, "minimum_from", lambda _, start: Minimum(start, 1, False))
    run = command("calibrate box --out fit.json")
    assert (run.code, "did not converge" in run.err, list(tmp_path.iterdir())) == (4, True, [])


def test_a_heavier_penalty_buys_slower_flows_with_a_worse_fit():
    sweep = pd.DataFrame(calibrate("box", sweep=True, starts=4).fit["sweep"])
    rates = sweep[sweep["penalty"] == "rate_penalty"]
    assert rates["weight"].tolist() == [1e-4, 1e-3, 0.1, 1]
    assert rates["misfit"].is_monotonic_increasing
    assert rates["carbon_years"].str[0].is_monotonic_increasing


def test_4prx_keeps_its_shrinking_land():
    found = calibrate("box", like="4pr-x", starts=1)
    assert values(found, RATES) == approx(values(fitted("box", like="4pr"), RATES), rel=1e-3)
    assert values(found, ["initial_land_capacity"]) == approx([258.2 - 387 + 380.9], abs=3)


@pytest.mark.parametrize(
    ("like", "curve", "published"),
    [
        ("mmm", JOOS_MEAN, 0.0210),
        ("mesmo", JOOS["MESMO"], 0.0276),
        ("loveclim", JOOS["LOVECLIM"], 0.0414),
    ],
)
def test_the_carbon_fit_beats_the_published_row(like, curve, published):
    found = calibrate("cdice", like=f"cdice-{like}", starts=3)

    def error(climate):
        zeros = {"emissions": dict.fromkeys(range(249), 0), "unit": "GtC"}
        air = iam.simulate(climate, **zeros, mat0=707)["carbon_air"].to_numpy()
        return abs((air - 607) / 100 - curve.at(np.arange(250.0))).max()

    assert error(f"cdice-{like}") == approx(published, abs=5e-5)
    assert error(found.climate) == approx(found.fit["max_error"])
    assert found.fit["max_error"] < published
    if like == "mmm":
        assert values(found, (*RATES, *MASSES)) == approx([0.0615, 0.0193, 382, 822], rel=2e-3)


@pytest.mark.slow
@pytest.mark.parametrize("model", JOOS)
def test_every_joos_model_is_fitted(model):
    found = calibrate("cdice", target=model)
    assert found.fit["max_error"] < 0.021
    assert (found.status == "doubtful") == (model in ("MPI-ESM", "TOTEM2"))


@pytest.mark.parametrize(
    ("climate", "year", "carbon", "deep"),
    [
        ("cdice-mmm", 2003, [851.6, 628.6, 1323.4], 0.27),
        ("cdice-mesmo-hadgem2-es", 1996, [851.2, 403.4, 893.9], None),
        ("cdice-loveclim", 2008, [850.2, 769.9, 1444.0], None),
        ("cdice-hadgem2-es", 2003, [851.6, 628.6, 1323.4], 0.26),
        ("cdice-giss-e2-r", 2003, [851.6, 628.6, 1323.4], 0.34),
    ],
)
def test_the_state_at_400_ppm(climate, year, carbon, deep):
    stocks, reached = start_state(Task("cdice", CLIMATES[climate], {}, {}, 0), {})
    assert reached == year
    assert [stocks[f"carbon_{part}"] for part in ("air", "upper", "deep")] == approx(
        carbon, abs=0.051
    )
    assert stocks["temperature"] == approx(1.1)
    assert deep is None or stocks["deep_temperature"] == approx(deep, abs=0.005)


def quadrupled(ecs, c1, c3, c4, years=150, forcing=3.45):
    surface, deep, path = 0, 0, []
    for _ in range(years + 1):
        path.append(surface)
        gap = surface - deep
        surface, deep = surface + c1 * (forcing * (2 - surface / ecs) - c3 * gap), deep + c4 * gap
    return np.array(path)


@pytest.mark.parametrize("seed", range(4))
def test_two_layers_are_recovered_from_made_up_warming(seed, tmp_path):
    rng = np.random.default_rng(seed)
    true = rng.uniform([2, 0.1, 0.5, 0.004], [4.5, 0.2, 1.1, 0.012])
    names = ("climate_sensitivity", "surface_response", "heat_exchange", "deep_response")
    warming = quadrupled(*true, forcing=3.9)
    file = write(tmp_path / "w.csv", range(1850, 2000), warming[1:], "tas (K)")
    assert values(calibrate("cdice", target=file, fco22x=3.9, starts=4), names) == approx(
        true, rel=1e-5
    )
    noisy = dict(enumerate(quadrupled(*true, 1000) + rng.normal(0, 0.05, 1001)))
    assert values(calibrate("cdice", target=noisy, unit="K", starts=4), names) == approx(
        true, rel=0.1
    )


def test_a_carbon_fit_and_a_warming_fit_combine(command, tmp_path):
    write(tmp_path / "w.csv", range(151), quadrupled(4, 0.15, 0.6, 0.007), "warming")
    command("calibrate cdice --target mesmo --set starts=2 --out carbon.json")
    command("calibrate cdice --like carbon.json --target w.csv --set starts=2 --out both.json")
    carbon, both = (json.loads((tmp_path / f"{n}.json").read_text()) for n in ("carbon", "both"))
    assert carbon["parameters"].items() < both["parameters"].items()
    assert json.loads(command("test-climate both.json --json").out)["climates"][0]["ecs"] == approx(
        4
    )


@pytest.fixture
def saved(tmp_path):
    fitted("box", like="3sr").save(tmp_path / "Fit.json")
    return tmp_path / "Fit.json"


def test_the_file_works_in_every_command(command, saved, tmp_path):
    direct = iam.solve("dice", fitted("box", like="3sr").climate)
    assert (
        json.loads(command("solve dice --climate Fit.json --json").out)["welfare"] == direct.welfare
    )
    (tmp_path / "study.csv").write_text("name,economy,climate\nmine,dice,Fit.json\n")
    assert iam.run("study.csv")["mine"].welfare == approx(direct.welfare, rel=1e-10)
    budget = "budget --total 400 --year 2080 --max-slope 1 --json --climate"
    ours, theirs = (json.loads(command(f"{budget} {name}").out) for name in ("Fit.json", "3sr"))
    assert ours["temperature_max"] == approx(theirs["temperature_max"], abs=0.005)
    as_climate, as_parameters = (
        iam.simulate(saved, "rcp45"),
        iam.simulate("3sr", "rcp45", parameters=saved),
    )
    pd.testing.assert_frame_equal(as_climate.series, as_parameters.series)
    assert as_climate["carbon_air"][1765] == 589  # The 2015 state does not leak into 1765.
    assert command("simulate --climate Fit.json --scenario rcp45 --out Fit.json").code == 2


def test_a_seed_gives_the_same_bytes(command, saved, tmp_path):
    command("calibrate box --out again.json")
    assert (tmp_path / "again.json").read_bytes() == saved.read_bytes()


def test_equations_of_ones_own_are_not_lost_in_a_file(tmp_path):
    for name, model in (("3sr", "box"), ("cdice-mmm", "cdice")):
        found = calibrate(
            model, like=CLIMATES[name].variant("hot", "Hot.", climate_sensitivity=5), starts=1
        )
        assert found.climate.climate_sensitivity.default == 5
        with pytest.raises(iam.InputError, match="your own class"):
            found.save(tmp_path / "hot.json")


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('"format_version": 1', '"format_version": 2', "Upgrade iam"),
        ('"iam calibration"', '"results"', "not a file that `iam calibrate` wrote"),
        ('"like": "3sr"', '"like": "4pr"', "another model"),
        ('"model": "box"', '"model": "cdice"', "another model"),
        ('"air_to_upper": 0.', '"air_to_upper": 7.', "air_to_upper must be from"),
        ('"air_to_upper": 0.', '"air_to_upper": 0,', "not JSON"),
        ('"upper_to_deep"', '"air_to_upper"', "given twice"),
        ('"upper_to_deep"', '"upper_to_dep"', "Did you mean upper_to_deep"),
        ('"doubts": []', '"doubts": 3', "damaged"),
    ],
)
def test_damaged_files(command, saved, old, new, cause):
    saved.write_text(saved.read_text().replace(old, new))
    run = command("solve dice --climate Fit.json")
    assert (run.code, "Fit.json" in run.err, cause in run.err) == (2, True, True), run.err


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("simulate --scenario rcp45 --climate pathfinder --parameters Fit.json", "another model"),
        ("test-climate 3sr-pd --parameters Fit.json", "another model"),
        ("calibrate cdice --like Fit.json --out x.json", "another model"),
        ("calibrate box --like Fit.json --out Fit.json", "is an input"),
        ("calibrate box --target mesmoo --out x.json", "Did you mean mesmo"),
        ("calibrate box --method quick --seed -1 --out x.json", "2 problems"),
        ("calibrate box --set rho1=-1 --out x.json", "rate_penalty"),
        ("calibrate box --set initial_air=900 --out x.json", "finds the 2015 state"),
        ("calibrate box --out x.csv", "must end in .json"),
        ("calibrate fair --out x.json", "box, cdice or pathfinder"),
    ],
)
def test_bad_requests(command, saved, line, cause):
    run = command(line)
    assert (run.code, cause in run.err) == (2, True), run.err
    assert list(saved.parent.iterdir()) == [saved]


@pytest.mark.parametrize(
    ("years", "column", "heading", "cause"),
    [
        (YEARS[:30], DECAY[:30], "share", "too short"),
        (YEARS[::40], DECAY[::40], "share", "too short"),
        (YEARS, 1.2 - DECAY, "share", "not a decay"),
        (YEARS, 0 * YEARS + 1, "share", "not a decay"),
        (YEARS, 100 * DECAY, "left", "wrong unit"),
        (YEARS, 280 + 47 * DECAY, "CO2 [ppm]", "wrong unit"),
        (YEARS, DECAY, "left [W/m2]", "wrong unit"),
        (YEARS, quadrupled(3, 0.1, 0.7, 0.007, 199), "T [K]", "wrong unit"),
        (YEARS, 2 * DECAY - 1, "share", "negative"),
        (YEARS + 20, DECAY, "share", "must start in years 0 to 5"),
        (YEARS // 2, DECAY, "share", "line 3, cell A3: the year 0 appears twice"),
        (YEARS, ["x", *DECAY[1:]], "share", "line 2, cell B2"),
    ],
)
def test_bad_targets(command, tmp_path, years, column, heading, cause):
    write(tmp_path / "pulse.csv", years, column, heading)
    run = command("calibrate box --target pulse.csv --out x.json")
    assert (run.code, "pulse.csv" in run.err, cause in run.err) == (2, True, True), run.err


def test_a_pulse_in_any_unit_gives_the_same_fit(tmp_path):
    def rates(scale, heading, first=0, **flags):
        file = write(tmp_path / "pulse.csv", YEARS + first, scale * DECAY, heading)
        return values(calibrate("box", target=file, starts=1, **flags), RATES)

    shares = approx(rates(1, "share"), rel=1e-4)
    assert rates(100, "left [%]") == shares
    assert rates(100, "left", unit="GtC", first=2015) == shares
    assert rates(366.6, "excess (GtCO2)") == shares
    assert rates(100 / 2.12, "excess_ppm") == shares

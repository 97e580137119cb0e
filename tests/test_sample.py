"""`iam sample`: each draw against a separate solve, and the files, flags and refusals."""

import json

import numpy as np
import pandas as pd
import pytest
from pyomo.core import ConcreteModel, Constraint, Objective, Var

import iam
from iam.solving.newton import Iterate, Newton, Numbers
from iam.solving.nlp import Nlp
from iam.uncertainty import sample
from tests.files import workbook

VARY = ["t2xco2=lognormal(3.1,0.25)", "a2=lognormal(0.00236,0.3)"]
FLAGS = f"--vary {VARY[0]} --vary {VARY[1]}"
slow = pytest.mark.slow


def assert_draws_are_separate_solves(found, model, climate=None, **settings):
    assert found.status in ("optimal", "ok")
    for number, draw in enumerate(found.to_dict()["draws"], 1):
        alone = iam.solve(model, climate, **settings, **draw["parameters"])
        assert draw["welfare"] == pytest.approx(alone.welfare, rel=1e-9)
        for name in found.units:
            ours = found[name].loc[number, :2100]
            np.testing.assert_allclose(ours, alone[name].loc[:2100], 1e-6, 1e-6, err_msg=name)


@pytest.fixture(scope="module")
def forty():
    return sample("dice", vary=VARY, draws=40, seed=1)


@pytest.mark.parametrize(
    ("model", "climate", "vary", "settings"),
    [
        ("dice", None, VARY, {}),
        (
            "dice",
            None,
            ["prstp=uniform(0,0.06)", "psi=discrete(0.5,1,2)", "miu0=uniform(0,0.2)"],
            {},
        ),
        ("dice2023", "dice2016", ["b12=uniform(0.08,0.16)", "limmiu=uniform(1,1.3)"], {}),
        ("dice2007", None, ["ga0=uniform(0.07,0.11)", "t2xco2=uniform(2,4)"], {}),
        pytest.param("dice", None, VARY, {"policy": "baseline", "fosslim": 2500}, marks=slow),
        pytest.param(
            "dice",
            None,
            ["dk=uniform(0.06,0.14)"],
            {"policy": "baseline", "fosslim": 2500},
            marks=slow,
        ),
        pytest.param("dice", None, VARY, {"policy": "bau"}, marks=slow),
        pytest.param("dice", None, ["max_temperature=uniform(2.8,3.5)"], {}, marks=slow),
        pytest.param(
            "dice",
            None,
            ["popadj=uniform(0.1,0.2)"],
            {"population": {2015: 7400, 2050: 9000}},
            marks=slow,
        ),
        pytest.param("dice2023", None, VARY, {}, marks=slow),
        pytest.param("dice", "fair", [*VARY, "uptake_feedback=uniform(0.01,0.03)"], {}, marks=slow),
        pytest.param(
            "dice", "pathfinder", [*VARY, "prstp=uniform(0.01,0.02)"], {"horizon": 200}, marks=slow
        ),
        pytest.param("dice", "beam", VARY, {}, marks=slow),
        pytest.param("dice", "4pr-x", VARY, {}, marks=slow),
        pytest.param("cdice", None, ["prstp=uniform(0.004,0.02)"], {"step": 10}, marks=slow),
    ],
)
def test_each_draw_is_what_solve_gives(model, climate, vary, settings):
    found = sample(model, climate, vary=vary, draws=4, seed=2, points="latin", **settings)
    assert_draws_are_separate_solves(found, model, climate, **settings)


@slow
def test_nordhauss_extremes_are_what_solve_gives():
    assert_draws_are_separate_solves(sample(vary="nordhaus", draws=40, seed=5), "dice")


@slow
def test_the_cdice_set_is_the_nine_climates():
    found = sample("dice", "cdice-mmm", vary="cdice", horizon=200)
    alone = iam.solve("dice", "cdice-loveclim-giss-e2-r", horizon=200)
    assert len(found.draws) == 9
    assert found.draws["scc_2020"][9] == pytest.approx(alone["scc"][2020], rel=1e-7)


@slow
def test_pathfinders_members_stay_whole():
    from iam.climates.pathfinder.ensemble import shipped

    found = sample("dice", "pathfinder", vary="pathfinder", draws=3, horizon=200)
    members = pd.DataFrame(shipped())
    assert len(found.draws.merge(members.drop_duplicates(), on=list(members))) == 3
    assert_draws_are_separate_solves(found, "dice", "pathfinder", horizon=200)


def test_ordinary_draws_need_no_ipopt(forty):
    assert forty._found.by_ipopt == 0


def test_where_newton_fails_ipopt_gives_the_same(monkeypatch):
    monkeypatch.setattr(Newton, "follow", lambda *_: None)
    found = sample(vary=VARY, draws=2, seed=9)
    assert found._found.by_ipopt == 2
    assert_draws_are_separate_solves(found, "dice")


@pytest.mark.parametrize("small", [0, 100])
@pytest.mark.parametrize("curvature", [1, -1])
def test_newton_takes_a_minimum_and_refuses_a_saddle(curvature, small, monkeypatch):
    """On x + y = 2, the sum of x, y and c (x - 3 y)^2 is stationary at (1.5, 0.5)."""
    monkeypatch.setattr("iam.solving.kkt._SMALL", small)
    model = ConcreteModel()
    model.x, model.y = Var(), Var()
    model.line = Constraint(expr=model.x + model.y == 2)
    model.cost = Objective(expr=model.x + model.y + curvature * (model.x - 3 * model.y) ** 2)
    nlp = Nlp(model)
    numbers = Numbers(
        nlp.parameters(), *np.hstack([nlp.variable_bounds(), nlp.constraint_bounds()])
    )
    newton = Newton(nlp, np.zeros(3, dtype=int), np.ones(2, dtype=bool))
    found = newton.solve(numbers, Iterate(np.ones(2), np.zeros(1), np.zeros(3)))
    assert found is None if curvature < 0 else found.x.tolist() == pytest.approx([1.5, 0.5])


def test_a_fixed_policy_is_the_default_optimum_played_in_each_draw():
    vary = ["t2xco2=discrete(3.1,4.5)", "prstp=discrete(0.015,0.01)"]
    found = sample(vary=vary, draws=4, points="sobol", fixed_policy=True)
    best = iam.solve("dice")
    assert found.status == "ok"
    controls = {name: best[name] for name in ("abatement", "savings_rate")}
    assert_draws_are_separate_solves(found, "dice", **controls)


def test_a_fixed_policy_is_not_held_to_the_planners_floor_on_warming():
    found = sample("dice2023", parameters={"t2xco2": [1.5, 3]}, fixed_policy=True)
    assert found.status == "ok" and found["temperature"].loc[1].min() < 0.5


def test_a_fixed_policy_that_empties_the_air_says_so():
    found = sample(parameters={"ga0": [0.076, 0.16]}, fixed_policy=True)
    assert found.draws["status"].tolist() == ["ok", "failed"]
    assert "max_abatement=1" in found.draws["message"][2]


def test_quantiles_are_those_of_the_draws(forty):
    scc = forty["scc"]
    for key, share in (("p05", 0.05), ("p50", 0.5), ("p83", 0.83)):
        np.testing.assert_allclose(forty.quantiles["scc"][key], scc.quantile(share))
    np.testing.assert_allclose(forty.quantiles["scc"]["mean"], scc.mean())


def test_two_cores_give_the_same_results(forty):
    assert sample(vary=VARY, draws=40, seed=1, jobs=2).to_dict() == forty.to_dict()


def test_draws_without_a_solution_are_reported_with_their_parameters(command, tmp_path):
    (tmp_path / "draws.csv").write_text("t2xco2,c1\n3,0.1\n0.5,0.5\n4,0.1\n")
    run = command("sample dice --parameters draws.csv --json")
    printed = json.loads(run.out)
    assert (run.code, printed["status"]) == (4, "failed")
    assert [draw["status"] for draw in printed["draws"]] == ["optimal", "failed", "optimal"]
    failed = printed["draws"][1]
    assert failed["parameters"] == {"t2xco2": 0.5, "c1": 0.5} and failed["scc"] is None
    assert "unstable" in failed["message"] and "1 of 3 draws have no solution" in run.err
    assert "Draw 2 (t2xco2=0.5, c1=0.5)" in command("sample dice --parameters draws.csv").out
    assert [path.name for path in tmp_path.iterdir()] == ["draws.csv"]


def test_a_sample_with_no_solution_at_all_is_still_written(tmp_path):
    found = sample(vary="max_temperature=discrete(1.5)", draws=1, horizon=100)
    assert found.status == "infeasible" and found.quantiles.isna().all().all()
    for extension in ("xlsx", "csv", "json", "html"):
        found.save(tmp_path / f"none.{extension}")
    assert pd.read_csv(tmp_path / "none.csv")["status"].tolist() == ["infeasible"]


def test_every_format_holds_the_same_numbers(forty, tmp_path):
    for extension in ("xlsx", "csv", "json", "html"):
        forty.save(tmp_path / f"out.{extension}")
    expected = forty["scc"][2050].tolist()
    printed = json.loads((tmp_path / "out.json").read_text())
    assert [draw["scc"][printed["year"].index(2050)] for draw in printed["draws"]] == expected
    table = pd.read_csv(tmp_path / "out.csv")
    assert table[table.year == 2050]["scc [2010 USD/tCO2]"].tolist() == pytest.approx(expected)
    sheets = pd.read_excel(tmp_path / "out.xlsx", sheet_name=None)
    assert sheets["Draws"]["scc_2050 [2010 USD/tCO2]"].tolist() == pytest.approx(expected)
    assert sheets["SCC by draw"]["2050"][1:].tolist() == pytest.approx(expected)
    assert f"{np.median(expected):.2f}" in (tmp_path / "out.html").read_text(encoding="utf-8")
    assert printed["format_version"] == table["format_version"][0] == 1
    assert "climate_sensitivity" not in printed["settings"]["parameters"]
    assert forty.plot().data[-1].y[7] == pytest.approx(np.median(expected))


@slow
def test_sobol_indices_match_a_double_loop():
    """With two discrete factors, the variance can be split exactly on their grid."""
    levels = {"t2xco2": [2, 3, 4, 5], "a2": [0.001, 0.002, 0.003, 0.004]}
    vary = {name: f"discrete({','.join(map(str, x))})" for name, x in levels.items()}
    found = sample(vary=vary | {"scale2": "uniform(0,1)"}, draws=256, indices=True, horizon=200)
    grid = np.array(
        [
            [iam.solve("dice", t2xco2=x, a2=y, horizon=200)["scc"][2020] for y in levels["a2"]]
            for x in levels["t2xco2"]
        ]
    )
    first = np.array([grid.mean(axis=1).var(), grid.mean(axis=0).var()]) / grid.var()
    ours = found.indices.loc["scc_2020"]
    assert len(found.draws) == 256 * 5
    assert ours["first"].tolist() == pytest.approx([*first, 0], abs=0.02)
    assert ours["total"].tolist() == pytest.approx([*(1 - first[::-1]), 0], abs=0.02)


def test_a_workbook_is_the_same_as_flags(tmp_path):
    path = workbook(
        tmp_path / "study.xlsx",
        Sample=[
            ["My study"],
            ["Name", "Value"],
            *(["Model", "dice2013"], ["draws", 99], ["seed", 4], ["fixed policy", True]),
            *(["prstp", "1%"], *(text.split("=") for text in VARY)),
        ],
        Correlations=[[None, "t2xco2", "a2"], ["t2xco2", 1], ["a2", 0.5, 1]],
        Draws=[["gama"], [0.3], [0.31], [0.32]],
    )
    direct = sample(
        "dice2013",
        vary=VARY,
        correlations={("t2xco2", "a2"): 0.5},
        parameters={"gama": [0.3, 0.31, 0.32]},
        **{"draws": 3, "seed": 4, "prstp": 0.01, "fixed_policy": True},
    )
    pd.testing.assert_frame_equal(sample(path, draws=3).draws, direct.draws)
    assert direct.draws["gama"].tolist() == [0.3, 0.31, 0.32]


@pytest.mark.parametrize(
    ("rows", "matrix", "words"),
    [
        ([["a2", "gauss(1,2)"]], [], "sheet 'Sample', cell B4: Unknown distribution 'gauss'"),
        ([["prstp", 5]], [], "sheet 'Sample', cell B4: prstp (time_preference) must be from"),
        ([["climate", "fiar"]], [], "cell B4: Unknown climate 'fiar'"),
        ([["T2XCO2", 3]], [], "cell A4: T2XCO2 is given twice"),
        ([["seed", "x"]], [], "cell B4: seed must be"),
        ([["prstp (%)", "normal(1.5,0.2)"]], [], "cell B4: give the distribution of prstp in"),
        (
            [["a2", "uniform(0,0.01)"]],
            [[None, "t2xco2", "a2"], ["t2xco2", 1, 0.2], ["a2", 0.5, 1]],
            "sheet 'Correlations', cell B3: this correlation is also given as 0.2",
        ),
    ],
)
def test_a_workbooks_problem_names_its_cell(command, tmp_path, rows, matrix, words):
    start = [["name", "value"], ["draws", 5], ["t2xco2", "normal(3,1)"]]
    workbook(tmp_path / "study.xlsx", Sample=start + rows, Correlations=matrix)
    run = command("sample study.xlsx")
    assert run.code == 2 and words in run.err


def test_a_csv_with_an_unquoted_comma_is_refused(command, tmp_path):
    (tmp_path / "study.csv").write_text("name,value\ndraws,5\nseed,1\nt2xco2,normal(3,1)\n")
    run = command("sample study.csv")
    assert run.code == 2 and "line 4" in run.err and "quotes" in run.err


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--vary t2xco2=gauss(3,1)", "Unknown distribution 'gauss'"),
        ("--vary t2xco2=normal(3,-1)", "the spread must not be negative"),
        ("--vary t2xco2=lognormal(3,-1)", "the spread must not be negative"),
        ("--vary t2xco2=uniform(4,2)", "must not be above"),
        ("--vary t2xco2=normal(3)", "normal takes 2 numbers"),
        ("--vary t2xco2=normal(300,1)", "outside the parameter's range"),
        ("--vary t2xco2=discrete(2,30)", "must be from 0.5 to 12"),
        ("--vary t2xco2=discrete(2:0.5,3:0.6)", "must sum to one"),
        ("--vary t2xco2=open('made','w')", "Unknown distribution 'open'"),
        ("--vary t2xco2=normal(1+2,1)", "must be a number"),
        ("--vary t2xc02=normal(3,1)", "Did you mean t2xco2"),
        ("--vary forcing_timing=normal(3,1)", "cannot be varied"),
        ("--vary t2xco2", "Write NAME=DISTRIBUTION"),
        ("--vary cdice", "needs --climate cdice-mmm"),
        ("", "Nothing is varied"),
        (f"{FLAGS} --set ecs=3", "climate_sensitivity is given twice"),
        (f"{FLAGS} --set seed=3", "Use its own flag"),
        (f"{FLAGS} --draws 100001", "from 1 to 100000"),
        (f"{FLAGS} --draws 30000 --indices", "The limit is 100,000"),
        (f"{FLAGS} --seed -1", "--seed must be"),
        (f"{FLAGS} --points grid", "random, latin or sobol"),
        (f"{FLAGS} --correlate t2xco2,a2=1.2", "from -1 to 1"),
        (f"{FLAGS} --correlate t2xco2,prstp=0.2", "prstp has no distribution"),
        (f"{FLAGS} --correlate t2xco2,a2=0.2 --indices", "need independent parameters"),
        (
            f"{FLAGS} --vary dk=uniform(0.05,0.1) --correlate t2xco2,a2=0.9 "
            "--correlate a2,dk=0.9 --correlate t2xco2,dk=-0.9",
            "correlation matrix is not valid",
        ),
        (f"{FLAGS} --scheduler nowhere", "must be an address"),
        (f"{FLAGS} --out results.txt", "must end in"),
    ],
)
def test_bad_input_is_refused_with_its_cause(command, tmp_path, flags, words):
    run = command(f"sample dice --draws 10 {flags}")
    assert run.code == 2 and words in run.err and not run.out
    assert not list(tmp_path.iterdir())


def test_all_problems_come_together(command):
    run = command("sample dice --draws 0 --vary a2=gauss(1,1) --set prstp=9 --jobs x --out a.b")
    assert "5 problems" in run.err


def test_the_table_of_draws_is_never_written_over(command, tmp_path):
    (tmp_path / "draws.csv").write_text("t2xco2\n3\n4\n")
    assert "is an input" in command("sample dice --parameters draws.csv --out draws.csv").err

"""Climates from files, as scenarios and flags meet them."""

from pytest import approx

import iam
from tests.test_boxes import FOUR_BOXES


def test_a_calibration_beside_a_scenario_file(command, tmp_path):
    (tmp_path / "study").mkdir()
    iam.calibrate("box", like="3sr").save(tmp_path / "study" / "Mine.json")
    table = "name,climate,horizon,equilibrium_upper [GtCO2]\nfitted,Mine.json,100,2932.8\n"
    (tmp_path / "study" / "rows.csv").write_text(table)
    parameters = iam.run("study/rows.csv")["fitted"].settings["parameters"]
    assert parameters["equilibrium_upper"] == approx(800)
    assert command("run study/rows.csv --out study/Mine.json").code == 2


def test_a_unit_on_a_parameter_of_ones_own_is_never_dropped(command, tmp_path):
    (tmp_path / "cycle.csv").write_text(FOUR_BOXES.replace("land", "peat"))
    run = command("solve dice --climate cycle.csv --set", "equilibrium_peat=1400 GtCO2")
    assert run.code == 2
    assert "must be a number" in run.err

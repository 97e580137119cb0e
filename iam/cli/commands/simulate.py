"""`iam simulate`."""

from argparse import Namespace
from typing import Any

from iam.cli.options import add_output, add_set, check_out, deliver, read_settings
from iam.core.errors import Problems

_FLAGS = {
    "--scenario": ("NAME", "a shipped scenario, such as rcp45 or ssp245"),
    "--driver": ("KIND", "drive by the scenario's emissions (default) or its concentration"),
    "--emissions": ("FILE", "your CO2 emissions by year"),
    "--concentration": ("FILE", "your CO2 concentration by year"),
    "--temperature": ("FILE", "your warming by year (pathfinder only)"),
    "--forcing": ("FILE", "your non-CO2 forcing by year"),
    "--column": ("NAME", "the column to read; several are added up"),
    "--sheet": ("NAME", "the sheet to read"),
    "--unit": ("UNIT", "the unit, if the file states none: GtC/yr, GtCO2/yr, ..."),
    "--forcing-column": ("NAME", "the column of the forcing file; several are added up"),
    "--temperature-column": ("NAME", "the column of the temperature file"),
    "--land-use": ("COLUMN", "the column of the emissions that is land use (for 4pr-x)"),
    "--start": ("WHEN", "preindustrial (default) or present"),
    "--step": ("YEARS", "years in a step (default: 1)"),
    "--parameters": ("FILE", "name,value rows, a row per parameter set, or a calibration"),
    "--members": ("N", "give percentile bands from N of pathfinder's calibrated members"),
}


def register(commands: Any) -> None:
    about = "run a climate on a scenario, or on your own series"
    parser = commands.add_parser("simulate", help=about, description=about.capitalize() + ".")
    parser.add_argument("--climate", metavar="NAME", required=True, help="a climate or its file")
    for flag, (value, text) in _FLAGS.items():
        action = "append" if flag.endswith("column") else "store"
        parser.add_argument(flag, action=action, metavar=value, help=text)
    parser.add_argument("--from", dest="first_year", metavar="YEAR", help="the first year to use")
    parser.add_argument("--to", dest="last_year", metavar="YEAR", help="the last year to use")
    add_set(parser)
    add_output(parser)
    parser.set_defaults(run=run)


def run(options: Namespace) -> int:
    from iam.simulation import simulate

    problems = Problems()
    names = ("climate", "first_year", "last_year", *(flag[2:].replace("-", "_") for flag in _FLAGS))
    settings = read_settings(options, names, problems)
    files = ("climate", "emissions", "concentration", "temperature", "forcing", "parameters")
    check_out(options, problems, [settings[flag] for flag in files if flag in settings])
    with problems.gathering():
        result = simulate(**settings)
    problems.raise_any()
    deliver(result, options)
    return 0

"""`iam scc`."""

import json
from argparse import Namespace
from typing import Any

from iam.cli.commands.solve import add_model
from iam.cli.options import check_out, deliver, read_settings
from iam.core.errors import Problems

_FLAGS = {
    "--method": ("NAME", "dual (default), pulse or partial"),
    "--year": ("YEAR", "report only this year"),
    "--pulse": ("MASS", 'for pulse: its size, such as "1 GtCO2" (default: 1 MtCO2)'),
    "--scenario": ("NAME", "for partial: the emissions (default: rcp26)"),
    "--discount-factor": ("BETA", "for partial: per year, net of growth (default: 0.99)"),
    "--damage-power": ("N", "for partial: the power of warming in damages (default: 2)"),
}


def register(commands: Any) -> None:
    about = "find the social cost of carbon from the duals, a pulse, or partial equilibrium"
    parser = commands.add_parser("scc", help=about, description=about.capitalize() + ".")
    for flag, (value, text) in _FLAGS.items():
        parser.add_argument(flag, metavar=value, help=text)
    for control in ("abatement", "savings-rate"):
        parser.add_argument(
            f"--{control}", metavar="FILE", help=f"fix the {control} by year, or at one share"
        )
    add_model(parser)
    parser.set_defaults(run=run)


def run(options: Namespace) -> int:
    from iam.questions import scc

    problems = Problems()
    own = (flag[2:].replace("-", "_") for flag in _FLAGS)
    settings = read_settings(
        options, ("model", "climate", "policy", "step", "horizon", *own), problems
    )
    files = {
        name: given for name in ("abatement", "savings_rate") if (given := getattr(options, name))
    }
    for name, given in files.items():
        with problems.gathering():
            settings[name] = _path(name, given)
    check_out(options, problems, filter(None, [options.climate, *files.values()]))
    problems.raise_any()
    result = scc(**settings)
    if not options.json:
        deliver(result, options)
        return 0
    if options.out is not None:
        result.save(options.out)
    print(
        json.dumps(
            {"method": result.settings["method"], "unit": result.units["scc"], **result.to_dict()}
        )
    )
    return 0


def _path(name: str, given: str) -> dict[int, float]:
    from iam.core.parameters import read_number
    from iam.files.cells import is_number
    from iam.files.series import read_series
    from iam.files.units import convert
    from iam.studies.drivers import annual

    if is_number(given):
        return dict.fromkeys(range(2000, 8100), read_number(f"--{name}", given))
    found = read_series(given)
    path = annual(found.years, convert(found.values, found.unit or "", ""), found.source)
    return dict(enumerate(path.values.tolist(), path.first))

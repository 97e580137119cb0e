"""`iam solve`."""

from argparse import ArgumentParser, Namespace
from typing import Any

from iam.cli.options import add_output, add_set, check_out, deliver, read_settings
from iam.core.errors import Problems


def register(commands: Any) -> None:
    about = "find an economy's optimal path and its social cost of carbon"
    parser = commands.add_parser("solve", help=about, description=about.capitalize() + ".")
    add_model(parser)
    parser.set_defaults(run=run)


def add_model(parser: ArgumentParser) -> None:
    """The arguments that choose and set a model."""
    parser.add_argument("model", metavar="MODEL", help="an economy, such as dice or cdice")
    parser.add_argument(
        "--climate",
        metavar="NAME",
        help="a climate, or a file of reservoirs (default: the economy's own)",
    )
    parser.add_argument(
        "--policy", metavar="NAME", help="optimal (default), baseline, bau or full-abatement"
    )
    add_set(parser)
    parser.add_argument("--step", metavar="YEARS", help="years in a period, 1 to 20")
    parser.add_argument("--horizon", metavar="YEARS", help="years to cover, 40 to 6000")
    add_output(parser)


def run(options: Namespace) -> int:
    from iam.files.climate_files import chosen_climate
    from iam.programs.pairing import pair

    problems = Problems()
    settings = read_settings(options, ("policy", "step", "horizon"), problems)
    with problems.gathering():
        climate = options.climate and chosen_climate(options.climate)
        pairing = pair(options.model, climate, settings)
    check_out(options, problems, filter(None, [options.climate]))
    problems.raise_any()

    from iam.result import Result
    from iam.studies.optimum import solve_pairing

    deliver(Result(**vars(solve_pairing(pairing))), options)
    return 0

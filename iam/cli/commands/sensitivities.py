"""`iam sensitivities`."""

from argparse import Namespace
from typing import Any

from iam.cli.commands.solve import add_model
from iam.cli.studies import asked, name_formats, show


def register(commands: Any) -> None:
    about = "find the elasticity of the SCC, or of another result, to every parameter"
    parser = commands.add_parser("sensitivities", help=about, description=f"F{about[1:]}.")
    parser.add_argument("--of", metavar="NAME", help="scc (default), welfare, temperature, ...")
    parser.add_argument("--year", metavar="YEAR", help="the year of that result (default: 2020)")
    add_model(parser)
    name_formats(parser)
    parser.set_defaults(run=run)


def run(options: Namespace) -> int:
    from iam.uncertainty import sensitivities

    show(sensitivities(**asked(options, "climate", "of", "year")), options)
    return 0

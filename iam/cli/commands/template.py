"""`iam template`."""

from argparse import Namespace
from typing import Any

from iam.cli.options import print_text


def register(commands: Any) -> None:
    about = "write a workbook of scenarios to start from"
    parser = commands.add_parser("template", help=about, description=about.capitalize() + ".")
    parser.add_argument("file", metavar="FILE", help="a new .xlsx or .csv file")
    parser.set_defaults(run=run)


def run(options: Namespace) -> int:
    from iam.workbooks import template

    template(options.file)
    print_text(f"Wrote {options.file}. Edit its scenarios, then solve them with `iam run`.")
    return 0

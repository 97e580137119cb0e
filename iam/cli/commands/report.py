"""`iam report`."""

from argparse import Namespace
from pathlib import Path
from typing import Any

from iam.cli.options import print_text


def register(commands: Any) -> None:
    about = "compare saved results on one page that works offline"
    parser = commands.add_parser("report", help=about, description=about.capitalize() + ".")
    parser.add_argument(
        "results", metavar="RESULTS", nargs="+", help=".xlsx, .csv or .json results"
    )
    parser.add_argument(
        "--out", metavar="PATH", help="the .html file (default: results/report.html)"
    )
    parser.set_defaults(run=run)


def run(options: Namespace) -> int:
    from iam.workbooks import report

    out = Path("results", "report.html") if options.out is None else options.out
    report(*options.results, out=out)
    print_text(f"The report is in {out}.")
    return 0

"""Flags and output that the commands on uncertainty share."""

import sys
from argparse import ArgumentParser, Namespace
from typing import Any

from iam.cli.options import print_text, read_settings
from iam.core.errors import Problems


def add_vary(parser: ArgumentParser, example: str) -> None:
    parser.add_argument(
        "--vary",
        action="append",
        default=[],
        metavar="NAME=DISTRIBUTION",
        help=f"as in '{example}', or a ready-made set: nordhaus, cdice or pathfinder; may be repeated",
    )


def name_formats(parser: ArgumentParser) -> None:
    """These commands write no IAMC tables."""
    for action in parser._actions:
        if action.dest == "out":
            action.help = "write all results to a .xlsx, .csv, .json or .html file"


def asked(options: Namespace, *flags: str) -> dict[str, Any]:
    """The flags that were given and the assignments of --set, as keywords."""
    problems, flags = Problems(), ("model", "out", *flags)
    settings: dict[str, Any] = read_settings(options, ("policy", "step", "horizon"), problems)
    problems.add(
        *(
            f"--set {name}: this is no parameter. Use its own flag."
            for name in settings
            if name in (*flags, "resume")
        )
    )
    problems.raise_any()
    return settings | {flag: x for flag in flags if (x := getattr(options, flag)) is not None}


def show(study: Any, options: Namespace) -> None:
    if options.json:
        sys.stdout.writelines(study.json_pieces())
        print()
        for note in study.notes:
            print(f"Note: {note}", file=sys.stderr)
    else:
        print_text(study)
        if options.out is not None:
            print_text(f"\nThe results are in {options.out}.")

"""Flags that several commands share."""

import json
import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import TYPE_CHECKING

from iam.core.errors import Problems

if TYPE_CHECKING:
    from iam.result import Result


def add_set(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--set",
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help="change a parameter, by its readable or its GAMS name; may be repeated",
    )


def add_output(parser: ArgumentParser) -> None:
    parser.add_argument("--out", metavar="PATH", help="write all results to a .csv or .json file")
    parser.add_argument("--json", action="store_true", help="print all results as one JSON object")


def read_settings(options: Namespace, flags: tuple[str, ...], problems: Problems) -> dict[str, str]:
    """The assignments of --set, together with those of the named flags that were given."""
    settings = {flag: given for flag in flags if (given := getattr(options, flag)) is not None}
    for assignment in options.set:
        name, equals, value = (part.strip() for part in assignment.partition("="))
        if not (name and equals):
            problems.add(f"--set {assignment}: write NAME=VALUE, as in --set t2xco2=4.")
        elif settings.setdefault(name, value) != value:
            problems.add(f"{name} is given twice, as {settings[name]} and as {value}. Keep one.")
    return settings


def check_out(options: Namespace, problems: Problems) -> None:
    from iam.files.output import check_output
    from iam.files.results import WRITERS

    if options.out is not None:
        with problems.gathering():
            check_output(Path(options.out), WRITERS)


def deliver(result: "Result", options: Namespace) -> None:
    if options.out is not None:
        result.save(options.out)
    if options.json:
        print(json.dumps(result.to_dict(), allow_nan=False))
        for note in result.notes:
            print(f"Note: {note}", file=sys.stderr)
    else:
        print(result)
        if options.out is not None:
            print(f"\nAll series are in {options.out}.")

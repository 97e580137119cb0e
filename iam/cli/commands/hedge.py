"""`iam hedge`."""

from argparse import Namespace
from typing import Any

from iam.cli.options import add_output, add_set
from iam.cli.studies import add_vary, asked, name_formats, show

_FLAGS = {
    "climates": ("A,B,...", "the climates that may be true (default: the economy's own)"),
    "weights": ("W,W,...", "their probabilities, which sum to one (default: equal)"),
    "learn": ("YEAR", "when the truth is learnt, and policies may differ (default: never)"),
    "criterion": (
        "NAME",
        "expected (default) for expected welfare, or regret for the worst regret",
    ),
    "policy": ("NAME", "as for iam solve"),
    "step": ("YEARS", "as for iam solve"),
    "horizon": ("YEARS", "as for iam solve"),
}


def register(commands: Any) -> None:
    about = "find the best single policy for several climates"
    parser = commands.add_parser("hedge", help=about, description=about.capitalize() + ".")
    parser.add_argument("model", metavar="MODEL", help="an economy, such as dice or cdice")
    for flag, (value, text) in _FLAGS.items():
        parser.add_argument(f"--{flag}", metavar=value, help=text)
    add_vary(parser, "t2xco2=discrete(2,3,4.5)")
    add_set(parser)
    add_output(parser)
    name_formats(parser)
    parser.set_defaults(run=run)


def run(options: Namespace) -> int:
    from iam.uncertainty import hedge

    show(hedge(**asked(options, "climates", "weights", "learn", "criterion", "vary")), options)
    return 0

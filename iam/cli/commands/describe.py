"""`iam list` and `iam describe`."""

import json
from argparse import Namespace
from typing import Any

_HEADINGS = {
    "economy": "Economies (MODEL)",
    "climate": "Climates",
    "policy": "Policies",
    "scenario": "Scenarios",
}


def register(commands: Any) -> None:
    listing = commands.add_parser(
        "list", help="list the economies, climates, policies and scenarios"
    )
    listing.set_defaults(run=run_list)
    describing = commands.add_parser("describe", help="show a model's parameters and equations")
    describing.add_argument("name", metavar="NAME", help="an economy or a climate")
    describing.set_defaults(run=run_describe)
    for parser in (listing, describing):
        parser.add_argument("--json", action="store_true", help="print the table as JSON")


def run_list(options: Namespace) -> int:
    from iam.files.text import table
    from iam.manual import entries

    groups: dict[str, dict[str, str]] = {}
    for kind, name, summary in entries():
        groups.setdefault(kind, {})[name] = summary
    if options.json:
        print(json.dumps(groups))
        return 0
    for kind, group in groups.items():
        print(
            f"{_HEADINGS[kind]}\n{table((f'  {name}', about) for name, about in group.items())}\n"
        )
    print("`iam describe NAME` shows the parameters and equations of an economy or a climate.")
    return 0


def run_describe(options: Namespace) -> int:
    from iam.manual import page, parameter_rows

    if options.json:
        print(json.dumps({"parameters": parameter_rows(options.name)}))
    else:
        print(page(options.name))
    return 0

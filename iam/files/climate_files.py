"""Climates that a file defines."""

from os import PathLike
from pathlib import Path

from iam.climates import CLIMATES
from iam.climates.climate import Climate
from iam.core.errors import InputError, Problems

ClimateChoice = str | PathLike[str] | type[Climate]

_COLUMNS = ("from", "to", "rate", "equilibrium")
_FILES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm")


def chosen_climate(choice: ClimateChoice) -> str | type[Climate]:
    """The climate in the file that `choice` names. Anything else is returned for the catalogue."""
    if isinstance(choice, type):
        return choice
    if choice not in CLIMATES and Path(str(choice)).suffix.lower() in _FILES:
        return read_boxes(Path(choice))
    return str(choice)


def read_boxes(path: Path) -> type[Climate]:
    """A carbon cycle from a table with a row per link. docs/climates.md describes it."""
    from iam.climates.boxes import box_climate
    from iam.files.cells import key
    from iam.files.sheets import Book

    tables = [
        (sheet, row, [labels[name] for name in _COLUMNS])
        for sheet in Book(path).sheets()
        for row, cells in sheet.filled_rows()
        if set(_COLUMNS) <= (labels := {key(cell): at for at, cell in cells.items()}).keys()
    ]
    if len(tables) != 1:
        raise InputError(f"{path} must hold one table with the columns {', '.join(_COLUMNS)}.")
    sheet, header, columns = tables[0]

    problems = Problems()
    reservoirs: dict[str, float] = {}
    links: dict[tuple[str, str], float] = {}
    for row, cells in sheet.filled_rows(header + 1):
        if not cells.keys() & set(columns):
            continue
        with problems.gathering():
            origin, to = (_reservoir(key(sheet.readable(row, at))) for at in columns[:2])
            rate, mass = (sheet.value(row, at) for at in columns[2:])
            if isinstance(rate, str) or (rate is None) == bool(origin):
                raise sheet.problem(
                    row, columns[2], "a link needs a 'from' and a number as its rate."
                )
            if isinstance(mass, str):
                raise sheet.problem(row, columns[3], f"{mass!r} is not a number of GtC.")
            if not to:
                raise sheet.problem(row, columns[1], "name the reservoir.")
            if mass is not None and reservoirs.setdefault(to, mass) != mass:
                raise sheet.problem(row, columns[3], f"{to} already has another equilibrium.")
            if (origin, to) in links:
                raise sheet.problem(
                    row, columns[0], f"the link from {origin} to {to} is given twice."
                )
            if rate is not None:
                links[origin, to] = rate
    problems.raise_any()
    try:
        return box_climate(reservoirs, links, str(path))
    except InputError as error:
        raise InputError(*(f"{sheet.place}: {problem}" for problem in error.problems)) from None


def _reservoir(label: str) -> str:
    return "air" if label == "atmosphere" else "_".join(label.replace("-", " ").split())

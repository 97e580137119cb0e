"""What the columns of a scenario table can set, as the components declare it."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache

from iam.climates import CLIMATES
from iam.core.component import Component
from iam.core.errors import InputError
from iam.core.parameters import Parameter
from iam.economies import ECONOMIES
from iam.economies.economy import Economy
from iam.files.units import in_unit
from iam.programs.given_paths import path_names

NAMED = ("economy", "climate", "policy")
"""Columns that hold a name, or a list of names."""
_IN_YEARS = ("step", "horizon")


@dataclass(frozen=True)
class Setting:
    name: str
    """The one readable name, whichever alias the column has."""
    unit: str
    parameter: Parameter | None = None
    is_path: bool = False


def components() -> Iterator[tuple[str, type[Component]]]:
    yield from (("economy", ECONOMIES[name]) for name in ECONOMIES)
    yield from (("climate", CLIMATES[name]) for name in CLIMATES)


@cache
def column_names() -> frozenset[str]:
    """Every heading that means something to some economy or climate, in lower case."""
    names = {"name", "base", "notes", *NAMED, *_IN_YEARS}
    for name in ECONOMIES:
        names.update(path_names(ECONOMIES[name]))
    return frozenset({*names, *_declared_units()})


@cache
def settings_of(economy: str | None, climate: str | None) -> dict[str, Setting]:
    """What each heading sets in one pairing. A name that is not in a catalogue adds nothing."""
    found = {name: Setting(name, "years") for name in _IN_YEARS}
    if economy and economy in ECONOMIES:
        declared = ECONOMIES[economy]
        climate = climate or declared.default_climate
        for alias, name in path_names(declared).items():
            unit = declared.priced(declared.declarations[name].unit)
            found[alias] = Setting(name, unit, is_path=True)
        for alias, p in _parameters("economy", declared).items():
            found[alias] = Setting(f"economy.{p.name}", declared.priced(p.unit), p)
    if climate and climate in CLIMATES:
        for alias, p in _parameters("climate", CLIMATES[climate]).items():
            found[alias] = Setting(f"climate.{p.name}", p.unit, p)
    return found


def in_declared_unit(name: str, number: float, unit: str) -> float:
    """A parameter's value, for use with whichever model has it. An unknown name is left as it is."""
    declared = _declared_units().get(name.strip().lower(), set())
    try:
        values = {in_unit(number, unit, own) for own in declared} or {number}
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    if len(values) > 1:
        raise InputError(f"The unit of {name} depends on the model. Give a plain number.")
    return values.pop()


@cache
def _declared_units() -> dict[str, set[str]]:
    units: dict[str, set[str]] = {}
    for owner, component in components():
        for alias, declared in _parameters(owner, component).items():
            priced = (
                component.priced(declared.unit) if issubclass(component, Economy) else declared.unit
            )
            units.setdefault(alias, set()).add(priced)
    return units


def _parameters(owner: str, component: type[Component]) -> dict[str, Parameter]:
    return {
        f"{prefix}{alias}".lower(): declared
        for declared in component.declared(Parameter).values()
        for alias in declared.names
        for prefix in ("", f"{owner}.")
    }

"""The few results that a study of many runs keeps from each."""

from collections.abc import Sequence

import numpy as np

from iam.core.setup import Array
from iam.economies.economy import Economy
from iam.programs.pairing import Pairing

HEADLINE = (
    "scc",
    "abatement",
    "savings_rate",
    "emissions",
    "co2_ppm",
    "temperature",
    "sea_level",
    "ph",
)


def headline_units(pairing: Pairing) -> dict[str, str]:
    """The unit of each of those series that the pairing has."""
    economy = pairing.economy.component
    declared = economy.declarations | pairing.climate.component.declarations
    units = {"scc": "USD/tCO2"} | {
        name: declared[name].unit for name in HEADLINE if name in declared
    }
    return {name: economy.priced(unit) for name, unit in units.items()}


def key_years(years: Sequence[int]) -> list[int]:
    """The model's years nearest to 2020, 2050 and 2100. Its first year is given, so is not one."""
    return sorted({min(years[1:], key=lambda y: (abs(y - key), -y)) for key in (2020, 2050, 2100)})


def welfare_of(economy: Economy) -> Array:
    """The objective for each column of an economy that holds all years at once."""
    return np.asarray(economy.welfare(economy.discounted_utility.sum(axis=0)))

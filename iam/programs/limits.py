"""Limits on the planner: on warming, CO2, cumulative emissions, the sea, and the pace of abatement."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from iam.climates import CLIMATES
from iam.climates.climate import Climate
from iam.core.component import Component
from iam.core.errors import either
from iam.core.parameters import parameter
from iam.core.setup import Array, Setup
from iam.economies.economy import Economy


class Limits(Component):
    """Limits that any economy can be given. Each is off until it is set.

    A limit on the climate holds in every year of the climate's own steps. With damages=off, the
    optimum is the cheapest way to stay inside the limits.
    """

    name = "limits"

    # fmt: off
    max_temperature = parameter(None, "K", (0, 15), "Most warming.")
    max_temperature_from = parameter(None, "year", (2000, 8000), "First year of max_temperature; before it, warming may overshoot.")
    max_co2_ppm = parameter(None, "ppm", (200, 5000), "Most CO2.")
    carbon_budget = parameter(None, "GtCO2", (0, 100_000), "Most CO2 emitted from the first year on, land use included.")
    max_sea_level = parameter(None, "mm", (0, 50_000), "Most sea level rise since 1750.")
    max_sea_level_rate = parameter(None, "mm/yr", (0, 200), "Fastest sea level rise.")
    min_ph = parameter(None, "", (6.5, 8.5), "Lowest pH of the sea's surface.")
    limits_until = parameter(None, "year", (2010, 8000), "Last year in which the limits above hold.")
    max_abatement_speed = parameter(None, "1/yr", (0, 1), "Most that the share abated may rise in a year.")
    net_zero_year = parameter(None, "year", (2000, 8000), "First year from which all industrial CO2 is abated.")
    # fmt: on


@dataclass(frozen=True)
class Cap:
    """A limit on a quantity that may be eased by any amount."""

    quantity: str
    nearest: str
    """The words for the best that can be reached."""
    typical: float
    """A sizeable change in it, by which several limits are weighed against each other."""
    sign: int = 1
    """-1 where the limit is a floor."""
    on_climate: bool = True


CAPS = {
    "max_temperature": Cap("temperature", "lowest reachable peak", 1),
    "max_co2_ppm": Cap("co2_ppm", "lowest reachable peak", 100),
    "carbon_budget": Cap(
        "cumulative_emissions", "smallest budget that can be met", 2000, on_climate=False
    ),
    "max_sea_level": Cap("sea_level", "lowest reachable peak", 300),
    "max_sea_level_rate": Cap("sea_level_rate", "lowest reachable peak", 3),
    "min_ph": Cap("ph", "highest floor that can be kept", 0.1, sign=-1),
    "max_abatement_speed": Cap(
        "abatement_speed", "slowest speed that can be kept", 0.02, on_climate=False
    ),
}


def caps_set(limits: Setup[Limits]) -> dict[str, float]:
    return {name: value for name in CAPS if (value := limits.parameters[name]) is not None}


def years_held(limits: Setup[Limits], name: str, years: range) -> list[int]:
    given = limits.parameters
    first = (name == "max_temperature" and given["max_temperature_from"]) or years[0]
    last = (name != "max_abatement_speed" and given["limits_until"]) or years[-1]
    return [year for year in years if first <= year <= last]


def limit_problems(limits: Setup[Limits], climate: type[Climate]) -> Iterator[str]:
    given, years, caps = limits.parameters, limits.grid.years, caps_set(limits)
    for name in caps:
        quantity = CAPS[name].quantity
        if CAPS[name].on_climate and quantity not in climate.declarations:
            others = either(c for c in CLIMATES if quantity in CLIMATES[c].declarations)
            yield f"{name} needs a climate with {quantity}, which {climate.name} lacks. Choose {others}."
        if not set(years_held(limits, name, years)) - {years[0]}:
            yield f"{name} would hold in none of the years {years[1]} to {years[-1]}. Check its years."
    if given["max_temperature_from"] is not None and "max_temperature" not in caps:
        yield "max_temperature_from needs max_temperature."
    if given["limits_until"] is not None and not caps.keys() - {"max_abatement_speed"}:
        yield "limits_until needs a limit on the climate or a carbon_budget."
    if (given["net_zero_year"] or 0) > years[-1]:
        yield f"net_zero_year must be at most {years[-1]}, the last year."


def from_net_zero(limits: Setup[Limits]) -> Any:
    """Marks the periods that must abate everything: those that end after net_zero_year begins."""
    year = limits.parameters["net_zero_year"]
    return np.array(limits.grid.years) + limits.grid.step > (np.inf if year is None else year)


def fastest_abatement(economy: Setup[Economy], speed: float | None) -> Array:
    """The most that can be abated in each period, under the policy's ceiling and a cap on speed."""
    ceiling = economy.series["abatement_ceiling"]
    if speed is None:
        return ceiling
    climb = speed * economy.grid.step * np.arange(len(ceiling))
    return np.asarray(np.minimum.accumulate(ceiling - climb) + climb)


def with_net_zero(economy: Setup[Economy], limits: Setup[Limits]) -> Setup[Economy]:
    """Net zero is a floor of one under abatement, wherever the ceiling allows it."""
    late = from_net_zero(limits)
    if not late.any():
        return economy
    floor, ceiling = (economy.series[f"abatement_{bound}"] for bound in ("floor", "ceiling"))
    raised = np.where(late, np.clip(1, floor, ceiling), floor)
    return replace(economy, replaced={**economy.replaced, "abatement_floor": raised})

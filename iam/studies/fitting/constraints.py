"""What observations say of Pathfinder's history: the published constraints, and the quantities."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from iam.climates.pathfinder import Pathfinder
from iam.core.declarations import Declaration, Rate, Report, report
from iam.core.errors import unknown
from iam.core.maths import Value, exp, log
from iam.core.parameters import Parameter
from iam.core.setup import Array

OPERATORS = ("mean", "sum", "difference")


class Diagnosed(Pathfinder):
    """Pathfinder with the quantities that only its calibration needs."""

    @report("GtC", "Cs")
    def carbon_soil(v) -> Value:
        """Carbon in litter and soils."""
        return v.carbon_litter + v.carbon_active_soil + v.carbon_passive_soil

    @report("mm/yr", "d_Hthx")
    def sea_level_expansion_rate(v) -> Value:
        """Rate of the rise from thermal expansion."""
        return v.expansion_per_heat * v.ocean_heat_uptake

    @report("mm", "Hlia")
    def little_ice_age_rise(v) -> Value:
        """Rise from 1900 to 2005 that is left over from the Little Ice Age."""
        ice = (
            (v.glacier_drift, v.glacier_years),
            (v.greenland_drift, v.greenland_years),
            (v.antarctic_drift, v.antarctic_years),
        )
        return sum(drift * tau * (exp(-150 / tau) - exp(-255 / tau)) for drift, tau in ice)

    @report("", "logit_ff")
    def feedback_logit(v) -> Value:
        """Logit of the feedback factor, in which the climate sensitivity is normal."""
        return log(v.climate_sensitivity / v.sensitivity_floor - 1)


@cache
def _quantities() -> dict[str, Declaration]:
    """Every series, every number among the parameters, and every stock's rate of change."""
    declared = Diagnosed.declarations
    found = [d for d in declared.values() if not isinstance(d, Parameter) or _is_physical(d)]
    for stock in Diagnosed.declared(Rate).values():
        found.append(Report(f"{stock.unit}/yr", "", f"d_{stock.symbol}", formula=stock.formula))
        found[-1].name = f"{stock.name}_rate"
    named = {name.lower(): d for d in found for name in (*d.symbol.split(), d.name)}
    return named | {"eco2": declared["carbon_emissions"], "erfx": declared["non_co2_forcing"]}


def _is_physical(declared: Parameter) -> bool:
    return isinstance(declared.default, float)


def quantity(name: str) -> Declaration:
    """What a readable name or one of the authors' code names stands for."""
    if name.lower() not in _quantities():
        advice = "`iam describe pathfinder` lists them; a stock's NAME_rate is its change per year."
        raise unknown("variable", name, _quantities(), advice)
    return _quantities()[name.lower()]


@dataclass(frozen=True)
class Constraint:
    """A normal likelihood for one number. The period includes both its ends."""

    variable: str
    first_year: int
    last_year: int
    operator: str
    mean: float
    sd: float
    origin: str = "published"

    @property
    def unit(self) -> str:
        return unit_of(self.variable, self.operator)

    def of(self, path: Array, first_year: int) -> Array:
        """The number, from a path with a row per year."""
        period = path[self.first_year - first_year : self.last_year - first_year + 1]
        if self.operator == "difference":
            return np.asarray(period[-1] - period[0])
        return np.asarray(period.mean(axis=0) if self.operator == "mean" else period.sum(axis=0))


def unit_of(variable: str, operator: str) -> str:
    unit = quantity(variable).unit
    return unit.removesuffix("/yr") if operator == "sum" else unit


PUBLISHED = tuple(
    Constraint(quantity(symbol).name, first, last, operator, mean, sd)
    for symbol, first, last, operator, mean, sd in (
        ("Eco2", 2011, 2020, "mean", 10.6, 0.860),
        ("d_CO2", 2011, 2020, "mean", 2.4011, 0.0094),
        ("Fland", 1960, 2020, "sum", 135, 25),
        ("Focean", 1960, 2020, "sum", 115, 25),
        ("Cv", 1750, 1750, "mean", 450, 49.5),
        ("Cs", 1750, 1750, "mean", 1088, 249.3),
        ("NPP", 1998, 2002, "mean", 55, 5),
        ("CO2", 2012, 2021, "mean", 403.645, 0.1),
        ("ERFx", 2010, 2019, "mean", 0.561, 0.529),
        ("T", 2001, 2020, "mean", 0.9479, 0.0740),
        ("d_T", 2000, 2019, "mean", 0.02717, 0.00265),
        ("d_OHC", 2006, 2018, "mean", 0.7187, 0.1650),
        ("d_Hthx", 2006, 2018, "mean", 1.39, 0.398),
        ("d_Hgla", 2006, 2018, "mean", 0.62, 0.0334),
        ("d_Hgis", 2006, 2018, "mean", 0.63, 0.0699),
        ("d_Hais", 2006, 2018, "mean", 0.37, 0.0790),
        ("Htot", 1901, 1990, "difference", 88.95, 32.35),
        ("Hlia", 1750, 1750, "mean", 30, 13),
        ("logit_ff", 1750, 1750, "mean", 1.3678, 0.3658),
    )
)
"""Those of the authors' release, which give their posterior. Six differ from the paper's Table 1."""


def published(variable: str) -> Constraint | None:
    return next((c for c in PUBLISHED if c.variable == variable), None)

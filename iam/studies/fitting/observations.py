"""The record of warming and CO2 that drives Pathfinder's calibration."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from iam.climates.scenarios import scenario
from iam.core.setup import Array
from iam.studies.fitting.constraints import PUBLISHED

FIRST_YEAR = 1750
_LAST_MEASURED, _LAST_YEAR = 2014, 2021


@dataclass(frozen=True, eq=False)
class Observations:
    """`temperature` and `co2_ppm` from 1750. An error of one sd is the same in every year."""

    mean: Mapping[str, Array]
    sd: Mapping[str, Array]
    source: str
    notes: tuple[str, ...] = ()

    @property
    def years(self) -> range:
        return range(FIRST_YEAR, FIRST_YEAR + len(self.mean["temperature"]))


def usual_sd(name: str, years: range) -> Array:
    """For a record without its own: the paper's for CO2, and that of its constraint on warming."""
    if name == "co2_ppm":
        return np.interp(years, (FIRST_YEAR, 1980), (1.763, 0.1))
    return np.interp(years, (1900, 2000), (0, 0.074))


def shipped() -> Observations:
    """GISTEMP's warming and CMIP6's CO2, to 2021."""
    years = range(FIRST_YEAR, _LAST_YEAR + 1)
    mean = scenario("observed").between(years[0], years[-1])
    mean["co2_ppm"] = _continued(mean["co2_ppm"], np.array(years))
    sd = {name: usual_sd(name, years) for name in mean}
    source = "GISTEMP v4 and CMIP6's CO2, continued from 2015 on the published mean and growth"
    return Observations(mean, sd, source)


def _continued(ppm: Array, years: Array) -> Array:
    """CMIP6 has no measurements after 2014. A parabola with the two published figures stands in."""
    since = np.maximum(years - _LAST_MEASURED, 0.0)
    level = np.where(since > 0, ppm[_LAST_MEASURED - FIRST_YEAR], ppm)
    terms = np.column_stack([level, since, since**2])
    paths = {"co2_ppm": terms, "co2_ppm_rate": np.gradient(terms, axis=0)}
    known = [c for c in PUBLISHED if c.variable in paths]
    found = np.array([c.of(paths[c.variable], FIRST_YEAR) for c in known])
    weights = np.linalg.solve(found[:, 1:], [c.mean for c in known] - found[:, 0])
    return np.asarray(level + terms[:, 1:] @ weights)

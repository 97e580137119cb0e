"""What all of Nordhaus's GAMS vintages have in common. The defaults are DICE-2016R's."""

from typing import ClassVar

import numpy as np

from iam.core.declarations import series
from iam.core.maths import Value
from iam.core.parameters import parameter
from iam.economies.economy import Economy


class GamsEconomy(Economy):
    """At the published step the exogenous paths are GAMS's; other steps follow the same curves."""

    gams_step: ClassVar[int] = 5
    """Years in the period to which the growth rates refer."""

    # fmt: off
    initial_productivity = parameter(5.115, "", (2, 12), "First-year total factor productivity.", "a0")
    productivity_growth = parameter(0.076, "1/5 yr", (-0.01, 0.2), "Initial productivity growth.", "ga0")
    productivity_slowdown = parameter(0.005, "1/yr", (0.001, 0.05), "Decline of that growth.", "dela")
    observed_abatement = parameter(0.03, "share", (0, 0.5), "First-year abatement, for carbon intensity and the optimal policy.", "miu0")
    initial_land_emissions = parameter(2.6, "GtCO2/yr", (0, 15), "First-year land-use CO2.", "eland0")
    land_emissions_decline = parameter(0.115, "1/5 yr", (0.02, 0.6), "Decline of land-use CO2.", "deland")
    welfare_scale = parameter(0.0302455265681763, "", (1e-6, 1000), "Factor on welfare.", "scale1")
    welfare_shift = parameter(-10993.704, "", (-1e7, 1e7), "Constant added to welfare.", "scale2")
    # fmt: on

    @property
    def gams_period(v) -> Value:
        return v.elapsed / v.gams_step

    def compounded(v, factors: Value) -> Value:
        """A path from 1, given its growth factor in each of `gams_periods`; log-linear in between."""
        logs = np.log(factors)
        whole, years = np.divmod(v.elapsed[:, 0], v.gams_step)
        before = np.cumsum(logs, axis=0) - logs
        return np.exp(before[whole] + logs[whole] * years[:, None] / v.gams_step)

    @property
    def gams_periods(v) -> Value:
        """The years elapsed at the start of every GAMS period: 0, 5, 10, ..."""
        return np.arange(0, v.elapsed.max() + 1, v.gams_step)[:, None]

    @series("", "AL")
    def productivity(v) -> Value:
        """Total factor productivity, with growth that dies away."""
        growth = v.productivity_growth * np.exp(-v.productivity_slowdown * v.gams_periods)
        return v.initial_productivity * v.compounded(1 / (1 - growth))

    @series("GtCO2/yr", "etree")
    def land_emissions(v) -> Value:
        """CO2 from land use."""
        return v.initial_land_emissions * (1 - v.land_emissions_decline) ** v.gams_period

    @series("", "rr")
    def discount_factor(v) -> Value:
        """Weight of a year's utility."""
        return (1 + v.time_preference) ** -v.elapsed.astype(float)

    def welfare(v, total_utility: Value) -> Value:
        return v.welfare_scale * super().welfare(total_utility) + v.welfare_shift

    def feasible_abatement(v) -> Value:
        return 1

    def optimal_abatement_range(v) -> tuple[Value, Value]:
        first, observed = v.elapsed == 0, v.observed_abatement
        return np.where(first, observed, 0), np.where(first, observed, v.feasible_abatement())

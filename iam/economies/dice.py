"""What Nordhaus's GAMS vintages since 2013 have in common. The defaults are DICE-2016R's."""

import numpy as np

from iam.core.declarations import series
from iam.core.maths import Value
from iam.core.parameters import parameter
from iam.economies.economy import Economy

GAMS_STEP = 5
"""Years in the period to which the GAMS growth rates refer."""


class Dice(Economy):
    """At five-year steps the exogenous paths are GAMS's; other steps follow the same curves."""

    # fmt: off
    population_convergence = parameter(0.134, "1/5 yr", (0, 0.5), "Approach to final_population.", "popadj")
    initial_productivity = parameter(5.115, "", (2, 12), "First-year total factor productivity.", "a0")
    productivity_growth = parameter(0.076, "1/5 yr", (-0.01, 0.2), "Initial productivity growth.", "ga0")
    productivity_slowdown = parameter(0.005, "1/yr", (0.001, 0.05), "Decline of that growth.", "dela")
    observed_output = parameter(105.5, "trillion USD/yr", (30, 300), "First-year output, for carbon intensity.", "q0")
    observed_emissions = parameter(35.85, "GtCO2/yr", (10, 80), "First-year industrial CO2, for carbon intensity.", "e0")
    observed_abatement = parameter(0.03, "share", (0, 0.5), "First-year abatement, for carbon intensity and the optimal policy.", "miu0")
    intensity_growth = parameter(-0.0152, "1/yr", (-0.05, 0), "Initial growth of carbon intensity.", "gsigma1")
    intensity_growth_change = parameter(-0.001, "1/yr", (-0.02, 0.002), "Relative change in that growth.", "dsig")
    initial_backstop_price = parameter(550.0, "USD/tCO2", (50, 3000), "Cost of abating the last tonne.", "pback")
    backstop_decline = parameter(0.025, "1/5 yr", (0, 0.15), "Decline of the backstop price.", "gback")
    initial_land_emissions = parameter(2.6, "GtCO2/yr", (0, 15), "First-year land-use CO2.", "eland0")
    land_emissions_decline = parameter(0.115, "1/5 yr", (0.02, 0.6), "Decline of land-use CO2.", "deland")
    max_abatement = parameter(1.2, "share", (1, 1.5), "Most abatement from removal_year on.", "limmiu")
    removal_year = parameter(2160.0, "year", (2020, 10_000), "First year in which abatement may pass 1.")
    baseline_price = parameter(2.0, "USD/tCO2", (0, 200), "First-year carbon price of the baseline.", "cprice0")
    baseline_price_growth = parameter(0.02, "1/yr", (0, 0.1), "Growth of that price.", "gcprice")
    baseline_end_year = parameter(2240.0, "year", (2020, 10_000), "First year free of the baseline's price cap.")
    welfare_scale = parameter(0.0302455265681763, "", (1e-6, 1000), "Factor on welfare.", "scale1")
    welfare_shift = parameter(-10993.704, "", (-1e7, 1e7), "Constant added to welfare.", "scale2")
    # fmt: on

    @property
    def gams_period(v) -> Value:
        return v.elapsed / GAMS_STEP

    def compounded(v, factors: Value) -> Value:
        """A path from 1, given its growth factor in each of `gams_periods`; log-linear in between."""
        logs = np.log(factors)
        whole, years = np.divmod(v.elapsed[:, 0], GAMS_STEP)
        before = np.cumsum(logs, axis=0) - logs
        return np.exp(before[whole] + logs[whole] * years[:, None] / GAMS_STEP)

    @property
    def gams_periods(v) -> Value:
        """The years elapsed at the start of every five-year period: 0, 5, 10, ..."""
        return np.arange(0, v.elapsed.max() + 1, GAMS_STEP)[:, None]

    @series("million", "L")
    def population(v) -> Value:
        """Population: each five years closes a share of the log gap to its final level."""
        gap_left = (1 - v.population_convergence) ** v.gams_period
        return v.final_population * (v.initial_population / v.final_population) ** gap_left

    @series("", "AL")
    def productivity(v) -> Value:
        """Total factor productivity, with growth that dies away."""
        growth = v.productivity_growth * np.exp(-v.productivity_slowdown * v.gams_periods)
        return v.initial_productivity * v.compounded(1 / (1 - growth))

    @series("GtCO2/trillion USD", "sigma")
    def carbon_intensity(v) -> Value:
        """Industrial CO2 per unit of gross output, before abatement."""
        first = v.observed_emissions / (v.observed_output * (1 - v.observed_abatement))
        return first * v.compounded(np.exp(GAMS_STEP * v.intensity_growth_after(v.gams_periods)))

    def intensity_growth_after(v, years: Value) -> Value:
        return v.intensity_growth * (1 + v.intensity_growth_change) ** years

    @series("USD/tCO2", "pbacktime")
    def backstop_price(v) -> Value:
        """Marginal cost of abatement at 100%."""
        return v.initial_backstop_price * (1 - v.backstop_decline) ** v.gams_period

    @series("GtCO2/yr", "etree")
    def land_emissions(v) -> Value:
        """CO2 from land use."""
        return v.initial_land_emissions * (1 - v.land_emissions_decline) ** v.gams_period

    @series("", "rr")
    def discount_factor(v) -> Value:
        """Weight of a year's utility."""
        return (1 + v.time_preference) ** -v.elapsed.astype(float)

    def utility(v) -> Value:
        return super().utility() - 1

    def welfare(v, total_utility: Value) -> Value:
        return v.welfare_scale * super().welfare(total_utility) + v.welfare_shift

    # Policies

    @series("USD/tCO2", "photel", reported=False)
    def scarcity_price(v) -> Value:
        """Carbon price that the fossil limit alone calls for. A first solve finds it."""
        return 0.0

    def feasible_abatement(v) -> Value:
        return np.where(v.year < v.removal_year, 1, v.max_abatement)

    def optimal_abatement_range(v) -> tuple[Value, Value]:
        first, observed = v.elapsed == 0, v.observed_abatement
        return np.where(first, observed, 0), np.where(first, observed, v.feasible_abatement())

    def baseline_abatement_range(v) -> tuple[Value, Value]:
        """The baseline caps the carbon price, which is a cap on abatement."""
        announced = v.baseline_price * (1 + v.baseline_price_growth) ** v.elapsed
        relative_price = np.maximum(announced, v.scarcity_price) / v.backstop_price
        cap = np.minimum(relative_price, 100) ** (1 / (v.abatement_exponent - 1))
        capped = np.where(v.year < v.baseline_end_year, cap, np.inf)
        return 0, np.minimum(capped, v.feasible_abatement())

    def savings_range(v) -> tuple[Value, Value]:
        """In the last fifty years saving is fixed at its long-run rate, for growth of 0.4% a year."""
        growth, wear = 0.004, v.depreciation
        interest = v.time_preference + v.inequality_aversion * growth
        long_run = v.capital_share * (wear + growth) / (wear + interest)
        late = v.year >= v.year.max() + v.step - 50
        return np.where(late, long_run, 0), np.where(late, long_run, 1)

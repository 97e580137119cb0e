"""The annual economies of the CDICE paper (its appendix B) and of the 4PR-X paper (appendix D)."""

import numpy as np

from iam.core.declarations import series, state
from iam.core.maths import Value
from iam.core.parameters import parameter
from iam.core.units import CO2_PER_CARBON
from iam.economies.economy import MILLIONS_PER_BILLION, Economy


class AnnualEconomy(Economy):
    """DICE-2016 with smooth annual paths, an infinite horizon, and no fossil limit."""

    default_step = 1
    default_horizon = 600
    infinite_horizon = True

    initial_capital = 2.926 * 0.010295 * 7403
    # fmt: off
    population_convergence = parameter(0.0268, "1/yr", (0, 0.1), "Approach to final_population.")
    initial_efficiency = parameter(0.010295, "", (0.003, 0.03), "First-year labour efficiency.", "z0")
    efficiency_growth = parameter(0.0217, "1/yr", (0, 0.05), "Initial growth of labour efficiency.", "gz0")
    productivity_slowdown = parameter(0.005, "1/yr", (0.001, 0.05), "Decline of that growth.", "dela")
    initial_intensity = parameter(0.0955592 * CO2_PER_CARBON, "GtCO2/trillion USD", (0.1, 1), "First-year carbon intensity.", "sig0")
    intensity_growth = parameter(-0.0152, "1/yr", (-0.05, 0), "Initial growth of carbon intensity.", "gsigma1")
    intensity_growth_change = parameter(0.001, "1/yr", (-0.02, 0.002), "Relative change in that growth.", "dsig")
    initial_backstop_price = parameter(550.0, "USD/tCO2", (50, 3000), "Cost of abating the last tonne.", "pback")
    backstop_decline = parameter(0.005, "1/yr", (0, 0.03), "Decline of the backstop price.")
    initial_land_emissions = parameter(0.70922 * CO2_PER_CARBON, "GtCO2/yr", (0, 15), "First-year land-use CO2.", "eland0")
    land_emissions_decline = parameter(0.023, "1/yr", (0.004, 0.2), "Decline of land-use CO2.")
    max_abatement = parameter(1.0, "share", (1, 1.5), "Most abatement, in any year.", "limmiu")
    # fmt: on

    @series("million", "L")
    def population(v) -> Value:
        """Population, closing the gap to its final level at a constant rate."""
        return v.population_after(v.elapsed)

    def population_after(v, years: Value) -> Value:
        gap = v.final_population - v.initial_population
        return v.final_population - gap * np.exp(-v.population_convergence * years)

    @series("", "Z")
    def labour_efficiency(v) -> Value:
        """Labour-augmenting productivity, with growth that dies away."""
        return v.initial_efficiency * np.exp(v.log_efficiency_gain())

    def log_efficiency_gain(v) -> Value:
        return v.efficiency_growth * _integral_of_exp(-v.productivity_slowdown, v.elapsed)

    @series("", "AL")
    def productivity(v) -> Value:
        """Total factor productivity, for population in billions."""
        return (MILLIONS_PER_BILLION * v.labour_efficiency) ** (1 - v.capital_share)

    @series("GtCO2/trillion USD", "sigma")
    def carbon_intensity(v) -> Value:
        """Industrial CO2 per unit of gross output, before abatement."""
        weight = _integral_of_exp(np.log1p(v.intensity_growth_change), v.elapsed)
        return v.initial_intensity * np.exp(v.intensity_growth * weight)

    @series("USD/tCO2", "pbacktime")
    def backstop_price(v) -> Value:
        """Marginal cost of abatement at 100%."""
        return v.initial_backstop_price * np.exp(-v.backstop_decline * v.elapsed)

    @series("GtCO2/yr", "etree")
    def land_emissions(v) -> Value:
        """CO2 from land use."""
        return v.initial_land_emissions * np.exp(-v.land_emissions_decline * v.elapsed)

    @series("", "rr")
    def discount_factor(v) -> Value:
        """Weight of a year's utility."""
        return np.exp(-v.time_preference * v.elapsed)

    def optimal_abatement_range(v) -> tuple[Value, Value]:
        return 0, v.max_abatement


class Cdice(AnnualEconomy):
    """The annual, infinite-horizon version of DICE-2016 by Folini et al.

    It is not GAMS DICE: by 2100 productivity is 5% lower and carbon intensity 10% lower, abatement is
    free from the start, and there is no fossil limit. Its baseline is bau. The paper reports
    scc_stock. It pairs psi=0.5 with prstp=0.004, and psi=2 with prstp=0.034.
    """

    name = "cdice"
    source = "Folini, Friedl, Kübler and Scheidegger (2024), Review of Economic Studies"
    default_climate = "cdice-mmm"

    # The authors solve per effective worker, and take a year's growth to be the rate on its first day.
    # That overstates growth a little. Two factors carry the same convention into a model in levels;
    # without them the SCC is 0.4% lower.

    def overstated_growth(v) -> tuple[Value, Value]:
        """Summed first-day growth rates less true log growth: of efficiency, and of population."""
        years = np.arange(v.elapsed.max() + 1)[:, None]
        efficiency = v.efficiency_growth * np.exp(-v.productivity_slowdown * years)
        population = v.population_convergence * (v.final_population / v.population_after(years) - 1)
        summed = [(np.cumsum(g, axis=0) - g)[v.elapsed[:, 0]] for g in (efficiency, population)]
        return (
            summed[0] - v.log_efficiency_gain(),
            summed[1] - np.log(v.population_after(v.elapsed) / v.initial_population),
        )

    @series("", "rr")
    def discount_factor(v) -> Value:
        """Weight of a year's utility, with the authors' detrending."""
        efficiency, population = v.overstated_growth()
        detrending = (1 - v.inequality_aversion) * efficiency + population
        return AnnualEconomy.discount_factor.formula(v) * np.exp(detrending)

    @series("", reported=False)
    def detrending_factor(v) -> Value:
        """What the authors' detrending takes from capital in a period; close to 1."""
        return np.exp(sum(v.overstated_growth()) - sum(v.next.overstated_growth()))

    @state("trillion USD", "K", initial="initial_capital", lower=1)
    def capital(v) -> Value:
        """Capital stock."""
        return v.detrending_factor * Economy.capital.formula(v)


class FourPrx(AnnualEconomy):
    """The economy of the 3SR, 4PR and 4PR-X paper: CDICE's, with productivity growing 4.5% faster.

    Its baseline is bau. The paper reports scc_stock. Its Table 4 is not the optimum, because its
    optimality conditions leave out the factor 1.2 on forcing; dividing a2 by 1.2 recovers that table.
    """

    name = "4prx"
    source = "Eftekhari, Folini, Friedl, Kübler, Scheidegger and Schenk (2024), arXiv:2411.10768"
    default_climate = "4pr-x"
    initial_capital = 223.0
    efficiency_growth = 0.0217 * 1.045


def _integral_of_exp(rate: Value, years: Value) -> Value:
    """The integral of exp(rate t) from 0 to `years`, also where the rate is zero."""
    rate = np.where(rate == 0, 1e-300, rate)
    return np.expm1(rate * years) / rate

"""Logarithmic forcing and the two-layer energy balance. The defaults are CDICE's multi-model mean."""

from collections.abc import Iterator

from iam.climates.climate import Climate, overshoots
from iam.core.declarations import report, state
from iam.core.maths import Value, log2
from iam.core.parameters import parameter, switch


class LogForcing(Climate):
    """Each doubling of the carbon in the air adds the same forcing."""

    carbon_air: Value
    reference_carbon: Value

    doubling_forcing = parameter(3.45, "W/m2", (2, 6), "Forcing from doubled CO2.", "fco22x")

    @report("W/m2")
    def co2_forcing(v) -> Value:
        """Radiative forcing from CO2."""
        return v.doubling_forcing * log2(v.carbon_air / v.reference_carbon)


class TwoLayers(Climate):
    """Forcing warms the surface, which loses heat to space and to the deep ocean."""

    doubling_forcing: Value

    # fmt: off
    climate_sensitivity = parameter(3.25, "K", (0.5, 12), "Equilibrium warming from doubled CO2.", "t2xco2 ecs")
    surface_response = parameter(0.137, "K/(W/m2)/yr", (0.005, 0.5), "Surface warming per unit of net heating.", "c1")
    heat_exchange = parameter(0.73, "W/m2/K", (0, 3), "Heat flow to the deep ocean.", "c3")
    deep_response = parameter(0.00689, "1/yr", (0, 0.2), "Share of the gap to the surface that the deep ocean closes.", "c4")
    initial_temperature = parameter(1.1, "K", (-1, 5), "First-year surface warming.", "tatm0")
    initial_deep_temperature = parameter(0.27, "K", (-1, 5), "First-year deep-ocean warming.", "tocean0")
    forcing_timing = switch(("start", "end"), "Whether the forcing at a step's start or at its end warms it.")
    # fmt: on

    @property
    def feedback(v) -> Value:
        return v.doubling_forcing / v.climate_sensitivity

    def surface_warming(v, forcing: Value) -> Value:
        """Per published step."""
        T = v.temperature
        heating = forcing - v.feedback * T - v.heat_exchange * (T - v.deep_temperature)
        return v.surface_response * heating

    def deep_warming(v) -> Value:
        return v.deep_response * (v.temperature - v.deep_temperature)

    @state("K", "TATM")
    def temperature(v) -> Value:
        """Surface warming since pre-industrial times."""
        forcing = v.next.forcing if v.forcing_timing == "end" else v.forcing
        return v.temperature + v.steps * v.surface_warming(forcing)

    @state("K", "TOCEAN")
    def deep_temperature(v) -> Value:
        """Warming of the deep ocean."""
        return v.deep_temperature + v.steps * v.deep_warming()

    def problems(v) -> Iterator[str]:
        yield from super().problems()
        c1, c4 = v.steps * v.surface_response, v.steps * v.deep_response
        trace, determinant = c1 * (v.feedback + v.heat_exchange) + c4, c1 * v.feedback * c4
        yield from overshoots("temperature", "Raise t2xco2, or lower c1.", trace, determinant)

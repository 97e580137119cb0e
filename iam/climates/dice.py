"""The climates of Nordhaus's GAMS models, with coefficients per period as in the GAMS files."""

from iam.climates.three_reservoirs import ThreeReservoirs
from iam.climates.two_layers import LogForcing, TwoLayers
from iam.core.declarations import report
from iam.core.maths import Value, log2
from iam.core.parameters import parameter, restated, switch


class Dice2016Climate(TwoLayers, LogForcing, ThreeReservoirs):
    """The climate of DICE-2016R, in five-year steps."""

    name = "dice2016"
    source = "Nordhaus (2017), PNAS 114:1518"
    weaknesses = (
        "It takes up carbon and warms more slowly than Earth-system models do, so it overstates "
        "distant warming and understates near warming (Folini et al.)."
    )
    native_step = 5

    air_to_upper = restated(ThreeReservoirs.air_to_upper, 0.12, "1/5 yr")
    upper_to_deep = restated(ThreeReservoirs.upper_to_deep, 0.007, "1/5 yr")
    equilibrium_air, equilibrium_upper, equilibrium_deep = 588.0, 360.0, 1720
    initial_air, initial_upper, initial_deep = 851.0, 460, 1740
    carbon_per_ppm = 2.13

    reference_carbon = parameter(588.0, "GtC", (500, 700), "Carbon in the air at zero forcing.")
    doubling_forcing = 3.6813
    climate_sensitivity = 3.1
    surface_response = restated(TwoLayers.surface_response, 0.1005, "K/(W/m2)/5 yr")
    heat_exchange = 0.088
    deep_response = restated(TwoLayers.deep_response, 0.025, "1/5 yr")
    initial_temperature, initial_deep_temperature = 0.85, 0.0068
    forcing_timing = "end"


class Dice2013Climate(Dice2016Climate):
    """The climate of DICE-2013R, in five-year steps."""

    name = "dice2013"
    source = (
        "Nordhaus (2014), Journal of the Association of Environmental and Resource Economists 1:273"
    )
    weaknesses = (
        "It warms more slowly than Earth-system models do, and its linear ocean never fills up, so it "
        "takes up too much carbon after a century or two."
    )
    state_year = 2010

    air_to_upper, upper_to_deep = 0.088, 0.0025
    equilibrium_upper, equilibrium_deep = 1350, 10000
    initial_air, initial_upper, initial_deep = 830.4, 1527, 10010
    doubling_forcing, climate_sensitivity, surface_response = 3.8, 2.9, 0.098
    initial_temperature = 0.80


class Dice2007Climate(Dice2016Climate):
    """The climate of DICE-2007, in ten-year steps."""

    name = "dice2007"
    source = "Nordhaus (2008), A Question of Balance"
    weaknesses = (
        "Its linear ocean never fills up, so after a century or two it holds far too little CO2 in "
        "the air (Glotter et al.). Its zero of forcing lies above its equilibrium, so from a "
        "pre-industrial start it cools by up to 0.07 K."
    )
    native_step, state_year = 10, 2005

    air_to_upper = restated(ThreeReservoirs.air_to_upper, 0.189288, "1/10 yr")
    upper_to_deep = restated(ThreeReservoirs.upper_to_deep, 0.05, "1/10 yr")
    equilibrium_air, equilibrium_upper, equilibrium_deep = 587.473, 1143.894, 18340
    initial_air, initial_upper, initial_deep = 808.9, 1255, 18365
    reference_carbon, doubling_forcing, climate_sensitivity = 596.4, 3.8, 3
    surface_response = restated(TwoLayers.surface_response, 0.22, "K/(W/m2)/10 yr")
    heat_exchange = 0.3
    deep_response = restated(TwoLayers.deep_response, 0.05, "1/10 yr")
    initial_temperature = 0.7307

    forcing_carbon = switch(("mean", "start"), "The CO2 behind a period's forcing.")

    @report("W/m2")
    def co2_forcing(v) -> Value:
        """Radiative forcing from the mean of the CO2 at the period's start and at its end."""
        averaged = v.forcing_carbon == "mean" and v.at_native_step
        at_end = v.carbon_at_end() if averaged else v.carbon_air
        return v.doubling_forcing * log2((v.carbon_air + at_end) / (2 * v.reference_carbon))

    def carbon_at_end(v) -> Value:
        return ThreeReservoirs.carbon_air.formula(v)

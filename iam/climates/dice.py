"""The climates of Nordhaus's GAMS models, with coefficients per period as in the GAMS files."""

from iam.climates.three_reservoirs import ThreeReservoirs
from iam.climates.two_layers import LogForcing, TwoLayers
from iam.core.parameters import parameter, restated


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
    equilibrium_air, equilibrium_upper, equilibrium_deep = 588, 360, 1720
    initial_air, initial_upper, initial_deep = 851, 460, 1740
    carbon_per_ppm = 2.13

    reference_carbon = parameter(588.0, "GtC", (500, 700), "Carbon in the air at zero forcing.")
    doubling_forcing = 3.6813
    climate_sensitivity = 3.1
    surface_response = restated(TwoLayers.surface_response, 0.1005, "K/(W/m2)/5 yr")
    heat_exchange = 0.088
    deep_response = restated(TwoLayers.deep_response, 0.025, "1/5 yr")
    initial_temperature, initial_deep_temperature = 0.85, 0.0068
    forcing_timing = "end"

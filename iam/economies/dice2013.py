"""DICE-2013R: the equations of DICE-2016R, with earlier numbers."""

from iam.economies.dice import Dice
from iam.economies.economy import CountsFossilCarbon


class Dice2013(Dice, CountsFossilCarbon):
    """Nordhaus's DICE-2013R, as in GAMS.

    The baseline caps the carbon price until 2230 and optimises after that.
    """

    name = "dice2013"
    source = (
        "Nordhaus (2014), Journal of the Association of Environmental and Resource Economists 1:273"
    )
    default_climate = "dice2013"
    first_year, price_year, default_horizon = 2010, 2005, 300

    initial_population, final_population = 6838, 10500
    initial_productivity, productivity_growth, productivity_slowdown = 3.80, 0.079, 0.006
    initial_capital = 135
    observed_output, observed_emissions, observed_abatement = 63.69, 33.61, 0.039
    intensity_growth = -0.01
    initial_land_emissions, land_emissions_decline = 3.3, 0.2
    initial_backstop_price, abatement_exponent = 344, 2.8
    damage_coefficient = 0.00267
    initial_non_co2_forcing, final_non_co2_forcing = 0.25, 0.70
    initial_fossil_use = 90
    removal_year = 2155
    baseline_price, baseline_end_year = 1, 2235
    welfare_scale, welfare_shift = 0.016408662, -3855.106895

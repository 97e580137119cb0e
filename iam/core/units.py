"""Conversion factors that more than one component needs."""

CO2_PER_CARBON = 3.666
"""Tonnes of CO2 per tonne of carbon, rounded as in DICE and CDICE."""

USD_PER_TONNE = 1000.0
"""One trillion USD per gigatonne, in USD per tonne."""

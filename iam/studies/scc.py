"""The social cost of carbon from the multipliers of a solved model, in USD per tCO2.

Both definitions are ratios of multipliers, so they hold for any scale or sense of the objective.
"""

import numpy as np
from pyomo.core import Block, Suffix

from iam.core.block import current_setup
from iam.core.setup import Array, Paths
from iam.core.units import CO2_PER_CARBON, USD_PER_TONNE


def multipliers(dual: Suffix, block: Block, variable: str) -> Array:
    """The gain from one more unit of a variable in each year: the multipliers of its equation."""
    equation = block.component(f"{variable}_equation")
    return np.array([dual.get(equation[year], np.nan) for year in block.years])


def flow_scc(dual: Suffix, economy: Block) -> Array:
    """What a tonne emitted during a period costs in that period's consumption, as in GAMS DICE."""
    per_emission = multipliers(dual, economy, "emissions")
    return 0 - USD_PER_TONNE * per_emission / multipliers(dual, economy, "consumption")


def stock_scc(dual: Suffix, economy: Block, climate: Block, climate_paths: Paths) -> Array:
    """What a tonne in the air on 1 January costs in that day's capital, as in the CDICE paper."""
    setup = current_setup(climate)
    pulse = setup.all_years(climate_paths).pulse()
    per_carbon = sum(
        setup.path(added) * multipliers(dual, climate, s) for s, added in pulse.items()
    )
    per_co2: Array = (
        np.asarray(per_carbon)[:: economy.setup.grid.step // setup.grid.step] / CO2_PER_CARBON
    )
    return 0 - USD_PER_TONNE * per_co2 / multipliers(dual, economy, "capital")

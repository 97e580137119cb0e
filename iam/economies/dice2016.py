"""DICE-2016R, as in the GAMS file of version 091916ap."""

import numpy as np

from iam.core.declarations import series
from iam.core.maths import Value
from iam.economies.dice import Dice
from iam.economies.economy import CountsFossilCarbon


class Dice2016(Dice, CountsFossilCarbon):
    """Nordhaus's DICE-2016R, as in GAMS.

    The optimal policy holds first-period abatement at its observed 3%. The baseline caps the carbon
    price until 2235 and optimises after that, so it is not a run without abatement: that is bau.
    """

    name = "dice2016"
    source = "Nordhaus (2017), PNAS 114:1518"
    default_climate = "dice2016"

    @series("USD/tCO2", "photel", reported=False)
    def scarcity_price(v) -> Value:
        """Carbon price that the fossil limit alone calls for. A first solve finds it."""
        return 0.0

    def baseline_price_cap(v) -> Value:
        return np.maximum(super().baseline_price_cap(), v.scarcity_price)


class Dice2016R2(Dice2016):
    """DICE-2016R2: DICE-2016R with slightly lower damages.

    This is the version whose GAMS output is public. The uncertainty file of November 2017 goes by
    the same name, and also keeps abatement at or below 1 and invests out of gross output.
    """

    name = "dice2016r2"
    source = "Nordhaus (2018), American Economic Journal: Economic Policy 10:333"
    damage_coefficient = 0.00227

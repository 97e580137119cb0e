"""DICE-2016R, as in the GAMS file of version 091916ap."""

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

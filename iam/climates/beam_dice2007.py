"""BEAM's carbon cycle under DICE-2007's own temperature step, as in the BEAM paper's SCC runs."""

from collections.abc import Iterator

from iam.climates.beam import Beam
from iam.climates.dice import Dice2007Climate
from iam.climates.two_layers import TwoLayers
from iam.core.maths import Value
from iam.core.parameters import switch


class BeamInDice2007(Beam):
    """BEAM's carbon cycle with DICE-2007's ten-year temperature step, for comparing with dice2007.

    DICE-2007 warms a decade with the CO2 of the decade after it, which raises the SCC by a quarter.
    The paper compares the two carbon cycles with that timing on both sides.
    """

    name = "beam-dice2007"
    native_step = 10

    surface_response = Dice2007Climate.surface_response
    deep_response = Dice2007Climate.deep_response
    forcing_timing = Dice2007Climate.forcing_timing
    temperature, deep_temperature = TwoLayers.temperature, TwoLayers.deep_temperature
    forcing_carbon, co2_forcing = Dice2007Climate.forcing_carbon, Dice2007Climate.co2_forcing
    chemistry = switch(
        ("fixed",), "The constants cannot follow a warming that depends on later CO2."
    )

    @classmethod
    def step_within(cls, period: int) -> int:
        return period if period % cls.native_step else cls.native_step

    def problems(v) -> Iterator[str]:
        yield from TwoLayers.problems(v)

    def carbon_at_end(v) -> Value:
        return v.carbon_air if v.is_last else v.next.carbon_air

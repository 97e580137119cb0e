"""What every climate has: its ports, its step, and the sum of its forcings."""

from collections.abc import Iterator
from typing import ClassVar

import numpy as np

from iam.core.component import Component
from iam.core.declarations import equation, port, report
from iam.core.maths import Value
from iam.core.parameters import parameter


class Climate(Component):
    """A carbon cycle, a forcing and a temperature response.

    The three are separate classes, and a climate inherits one of each. Between them they declare
    `co2_ppm`, `co2_forcing` and `temperature`.
    """

    native_step: ClassVar[int] = 1
    """Years in the step that the published coefficients refer to."""
    state_year: ClassVar[int] = 2015
    """The year of the published initial state."""
    weaknesses: ClassVar[str] = ""

    co2_ppm: Value
    co2_forcing: Value
    temperature: Value

    non_co2_share = parameter(
        None,
        "share",
        (-0.5, 1),
        "Non-CO2 forcing per unit of CO2 forcing, in place of its own path.",
    )

    carbon_emissions = port("GtC/yr", "All CO2 emitted, as carbon.")
    exogenous_forcing = port("W/m2", "The non-CO2 forcing of the economy or the scenario.")

    @equation("W/m2", "FORC")
    def forcing(v) -> Value:
        """Radiative forcing from all causes."""
        if v.non_co2_share is None:
            return v.co2_forcing + v.exogenous_forcing
        return (1 + v.non_co2_share) * v.co2_forcing

    @report("W/m2")
    def non_co2_forcing(v) -> Value:
        """Radiative forcing from everything but CO2."""
        return v.forcing - v.co2_forcing

    @classmethod
    def step_within(cls, period: int) -> int:
        """The climate's own step inside a period of that many years."""
        return cls.native_step if period % cls.native_step == 0 else 1

    @property
    def steps(v) -> Value:
        """The length of a step, in the published steps."""
        return v.step / v.native_step

    def pulse(v) -> dict[str, Value]:
        """What one more GtC in the air adds to each state. The stock SCC is the cost of this."""
        raise NotImplementedError

    def cautions(v) -> Iterator[str]:
        yield from super().cautions()
        if v.non_co2_share is not None:
            yield (
                f"Non-CO2 forcing is {v.non_co2_share:g} of CO2 forcing, in place of its own path. "
                "A tonne of CO2 is charged with the non-CO2 forcing that it brings."
            )
        if v.step % v.native_step:
            yield (
                f"The {v.name} climate is published for steps of {v.native_step} years. "
                "Here its coefficients are turned into rates per year, which can move the SCC by "
                "several percent."
            )


def overshoots(what: str, remedy: str, trace: Value, determinant: Value) -> Iterator[str]:
    """The problem, if an explicit step of a system with two modes swings instead of settling.

    `trace` and `determinant` are those of the share of each stock that leaves in a step.
    """
    fastest = np.max(trace + np.sqrt(np.maximum(trace**2 - 4 * determinant, 0))) / 2
    if fastest > 1.25:
        yield (
            f"With these parameters {what} is unstable at the climate's step: one step closes "
            f"{fastest:.0%} of the gap to equilibrium, and the most allowed is 125%. {remedy}"
        )

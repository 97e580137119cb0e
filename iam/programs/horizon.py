"""How long a horizon the discount rate calls for."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from iam.core.setup import Array, Setup
from iam.core.time import Grid
from iam.economies.economy import Economy

MIN_HORIZON, MAX_HORIZON = 40, 6000
SCC_YEAR = 2100
"""The SCC should be trustworthy up to this year."""

_LONGEST_DEFAULT = 2500
_AIM, _WARN = 5e-4, 5e-3
"""Shares of the SCC lost past the horizon: what a default horizon aims at, and what is warned of."""


def default_grid(setup: Setup[Economy]) -> Grid:
    """The economy's own horizon. One that stands for infinity grows as far as discounting requires."""
    if not setup.component.infinite_horizon:
        return setup.grid
    horizon = max(setup.grid.horizon, min(_horizon_for(setup, _AIM), _LONGEST_DEFAULT))
    return replace(setup.grid, periods=-(-horizon // setup.grid.step))


def horizon_cautions(setup: Setup[Economy]) -> Iterator[str]:
    horizon = setup.grid.horizon
    lost = _share_lost(setup)[min(horizon, MAX_HORIZON)]
    if lost < _WARN:
        return
    needed = _horizon_for(setup, _WARN / 2)
    remedy = (
        f"Use --horizon {needed} or more."
        if needed <= MAX_HORIZON
        else "With so little discounting, no horizon that can be solved is long enough."
    )
    if setup.grid.last <= SCC_YEAR:
        effect = "the SCC leaves out all later damages, so it is far too low"
    else:
        effect = f"the SCC in {SCC_YEAR} may be too low by roughly {lost:.0%}"
    yield f"The horizon of {horizon} years is too short for this discount rate: {effect}. {remedy}"


def _horizon_for(setup: Setup[Economy], share: float) -> int:
    """The shortest horizon, in whole centuries, that loses less than this share of the SCC."""
    enough = np.flatnonzero(_share_lost(setup)[::100] < share)
    return 100 * int(enough[0]) if len(enough) else MAX_HORIZON + 1


def _share_lost(setup: Setup[Economy]) -> Array:
    """For each horizon in years, the share of the present value of output from 2100 on that it cuts off.

    A tonne of CO2 costs a near-constant share of output for centuries, so this is about the share of
    the SCC that is lost. It is an estimate: the true loss for CDICE is up to twice as large.
    """
    endless = Setup(setup.component, Grid(setup.grid.first, 10, MAX_HORIZON // 5), setup.given)
    with np.errstate(all="ignore"):
        weights = np.nan_to_num(endless.path(endless.all_years().present_value_of_output()))
    years, remaining = np.array(endless.grid.years), np.cumsum(weights[::-1])[::-1]
    beyond = np.interp(setup.grid.first + np.arange(MAX_HORIZON + 1), years, remaining)
    return np.minimum(beyond / np.interp(SCC_YEAR, years, remaining), 1)

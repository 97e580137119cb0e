"""Carbon-budget programs: a climate whose emissions are the planner's to choose, within a corridor."""

import numpy as np
from pyomo.core import Block, ConcreteModel, Constraint, Objective, Param, Suffix, Var, maximize

from iam.climates.climate import Climate
from iam.core.block import build_block
from iam.core.declarations import Input
from iam.core.setup import Array, Paths, Setup
from iam.core.simulator import Simulation
from iam.programs.envelopes import Corridor


def driven(setup: Setup[Climate], emissions: Array, forcing: float) -> Simulation:
    """The climate on these emissions and none after them, with constant non-CO2 forcing."""
    none = np.zeros(setup.grid.periods + 1)
    drivers = dict.fromkeys(setup.component.declared(Input), none)
    drivers["carbon_emissions"] = np.append(emissions, none[len(emissions) :])
    return Simulation(setup, drivers | {"exogenous_forcing": none + forcing})


def extremes_model(
    corridor: Corridor, climate: Setup[Climate], levels: Paths, total: float
) -> ConcreteModel:
    """Warming in the target year, for one cumulative total. `direction` is 1 for least, -1 for most."""
    model = _corridor_model(corridor, climate, levels)
    model.total = Param(initialize=total, mutable=True, doc="Cumulative emissions [GtC]")
    model.budget = Constraint(
        expr=_emitted(model, corridor) == model.total, doc="All paths add up alike."
    )
    model.direction = Param(initialize=1, mutable=True, doc="1 to minimise, -1 to maximise")
    model.warming = Objective(expr=model.direction * model.climate.temperature[corridor.year])
    return model


def remaining_model(corridor: Corridor, climate: Setup[Climate], levels: Paths) -> ConcreteModel:
    """The largest total that keeps warming under `peak` in all of the climate's years."""
    model = _corridor_model(corridor, climate, levels)
    model.peak = Var(initialize=levels["temperature"].max(), doc="Highest warming [K]")
    model.under_peak = Constraint(
        model.climate.years, rule=lambda m, year: m.climate.temperature[year] <= m.peak
    )
    model.total = Objective(expr=_emitted(model, corridor), sense=maximize)
    return model


def _corridor_model(corridor: Corridor, climate: Setup[Climate], levels: Paths) -> ConcreteModel:
    model = ConcreteModel(f"Carbon budget with {climate.component.name}")
    model.climate = build_block(climate, levels)
    for name in climate.component.declared(Input):
        model.climate.component(name).fix()
    emissions = model.climate.carbon_emissions
    for year in corridor.years[1 : -1 if corridor.net_zero else None]:
        emissions[year].unfix()
        emissions[year].setlb(0)
    model.max_slope = Param(initialize=corridor.max_slope, mutable=True, doc="[GtC/yr/yr]")
    model.slope = Constraint(
        corridor.years[1:],
        rule=lambda m, year: (-m.max_slope, emissions[year] - emissions[year - 1], m.max_slope),
        doc="Emissions change slowly.",
    )
    model.dual = Suffix(direction=Suffix.IMPORT)
    return model


def _emitted(model: Block, corridor: Corridor) -> object:
    return sum(model.climate.carbon_emissions[year] for year in corridor.counted)

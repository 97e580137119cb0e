"""The optimal path of an economy with a climate, and its social cost of carbon."""

from dataclasses import replace

import numpy as np
from pyomo.core import Block, Constraint, Suffix
from pyomo.core.expr import identify_variables

from iam.climates.climate import Climate
from iam.core.block import current_setup, read_levels
from iam.core.component import Component
from iam.core.declarations import Input
from iam.core.errors import InputError
from iam.core.record import Record
from iam.core.setup import Paths
from iam.economies.economy import Economy
from iam.programs.pairing import Pairing
from iam.programs.welfare import model_without_warming, welfare_model
from iam.solving.check import evaluator
from iam.solving.ipopt import Ipopt
from iam.studies.feasibility import require_feasible
from iam.studies.optimise import optimise
from iam.studies.scc import flow_scc, stock_scc
from iam.studies.shadow_prices import shadow_prices

_FIRST = (
    "year",
    "scc",
    "scc_stock",
    "abatement",
    "savings_rate",
    "emissions",
    "co2_ppm",
    "temperature",
)


def with_scarcity_price(pairing: Pairing) -> Pairing:
    """DICE's baseline lets the carbon price follow the scarcity of fossil fuels, found by a first solve."""
    setup = pairing.economy
    needed = "scarcity_price" in setup.series and setup.parameters.get("fossil_limit") is not None
    if setup.parameters["policy"] != "baseline" or not needed:
        return pairing
    free = {**setup.given, "policy": "optimal", "initial_abatement": "free"}
    model = model_without_warming(replace(setup, given=free))
    optimise(model, model.economy)
    replaced = {**setup.replaced, "scarcity_price": read_levels(model.economy)["carbon_price"]}
    return replace(pairing, economy=replace(setup, replaced=replaced))


def solve_pairing(pairing: Pairing) -> Record:
    return solve_model(welfare_model(with_scarcity_price(pairing)))


def solve_model(model: Block, ipopt: Ipopt | None = None) -> Record:
    """Solve a model that holds one of our economy Blocks and one of our climate Blocks."""
    economy, climate = _only_block(model, Economy), _only_block(model, Climate)
    _require_connection(model, economy, climate)
    setups = {"economy": economy, "climate": climate, "limits": economy.limits}
    now = replace(economy.pairing, **{key: current_setup(block) for key, block in setups.items()})
    if model.component("dual") is None:
        model.dual = Suffix(direction=Suffix.IMPORT)
    require_feasible(model, economy, climate, now)
    notes = optimise(model, economy, ipopt)

    paths, cautions = read_solution(model.dual, economy, climate, now)
    notes += cautions

    declared = now.economy.component.declarations | now.climate.component.declarations
    units = {"year": "year", "scc": "USD/tCO2", "scc_stock": "USD/tCO2"}
    units |= {name: declared[name].unit for name in paths if name not in units}
    figures = {}
    for name, price, unit in shadow_prices(model, economy, now, paths):
        figures[f"shadow_price_{name}"], units[f"shadow_price_{name}"] = price, unit
    if any(
        price for name, price in figures.items() if "net_zero" not in name and "speed" not in name
    ):
        notes += ("A limit binds, so the SCC holds its shadow price as well as damages.",)
    units = {name: now.economy.component.priced(unit) for name, unit in units.items()}
    welfare = float(evaluator()(economy.welfare))
    return Record("optimal", now.settings(), paths, units, notes, welfare, figures)


def read_solution(
    dual: Suffix, economy: Block, climate: Block, pairing: Pairing
) -> tuple[Paths, tuple[str, ...]]:
    """Every series of a solved pair of Blocks, in the economy's years, and the notes on them."""
    of_economy, of_climate = read_levels(economy), read_levels(climate)
    notes = (
        *pairing.notes,
        *pairing.economy.all_years(of_economy).cautions(),
        *pairing.climate.all_years(of_climate).cautions(),
    )
    stride = pairing.economy.grid.step // pairing.climate.grid.step
    inputs = pairing.climate.component.declared(Input)
    paths = {
        "year": np.array(pairing.economy.grid.years),
        "scc": flow_scc(dual, economy),
        "scc_stock": stock_scc(dual, economy, climate, of_climate),
        **of_economy,
        **{name: path[::stride] for name, path in of_climate.items() if name not in inputs},
    }
    return {name: paths[name] for name in (*_FIRST, *paths)}, notes


def _only_block(model: Block, kind: type[Component]) -> Block:
    blocks = [
        block
        for block in model.block_data_objects(active=True)
        if hasattr(block, "setup") and issubclass(block.setup.component, kind)
    ]
    if len(blocks) != 1:
        raise InputError(
            f"The model must hold one {kind.__name__.lower()} Block from iam.blocks, "
            f"and it holds {len(blocks)}."
        )
    return blocks[0]


def _require_connection(model: Block, economy: Block, climate: Block) -> None:
    """Unconnected Blocks would solve, with an SCC of zero."""
    for rows in model.component_objects(Constraint, active=True):
        if all(rows.parent_block() is not ours for ours in (economy, economy.limits, climate)):
            for row in rows.values():
                if any(v.parent_block() is climate for v in identify_variables(row.body)):
                    return
    raise InputError("Nothing links the Blocks. Add: model.ports = iam.connect(economy, climate)")

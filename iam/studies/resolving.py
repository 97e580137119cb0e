"""Many solves in a row, with one model built and translated for each distinct structure."""

import gc
from collections.abc import Hashable

from pyomo.core import Block, Var

from iam.core.record import Record
from iam.programs.pairing import Pairing
from iam.programs.welfare import model_structure, update_model, welfare_model
from iam.solving.ipopt import Ipopt
from iam.studies.optimise import _OPTIONS, _STEEPEST_SLOPE, translated
from iam.studies.optimum import solve_model, with_scarcity_price

_KEPT = 4


class Resolver:
    """Each solve has its own starting path and scaling, so their order does not matter."""

    def __init__(self) -> None:
        self._built: dict[Hashable, tuple[Block, Ipopt]] = {}

    def solve(self, pairing: Pairing) -> Record:
        gc.collect(
            0
        )  # The command collects rarely, and each solve leaves half a megabyte in cycles.
        pairing = with_scarcity_price(pairing)
        key = model_structure(pairing)
        if key in self._built:
            model, ipopt = self._built.pop(key)
            for variable in model.economy.component_data_objects(Var):
                if variable.fixed:  # Pyomo would warn of a new value outside the old bounds.
                    variable.bounds = (None, None)
            update_model(model, pairing)
            ipopt = Ipopt(ipopt.nlp, _OPTIONS, steepest_slope=_STEEPEST_SLOPE)
        else:
            model = welfare_model(pairing)
            ipopt = translated(model)
        self._built[key] = model, ipopt
        if len(self._built) > _KEPT:
            del self._built[next(iter(self._built))]
            gc.collect()
        return solve_model(model, ipopt)

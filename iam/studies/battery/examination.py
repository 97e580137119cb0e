"""All the experiments on one climate."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from iam.climates.climate import Climate
from iam.climates.pathfinder import Pathfinder
from iam.climates.start import Values, started, view
from iam.climates.three_reservoirs import ThreeReservoirs
from iam.core.declarations import State
from iam.core.errors import InputError
from iam.core.setup import Array, Setup
from iam.core.time import Grid
from iam.studies.battery import experiments
from iam.studies.battery.runs import Subject

MAX_MEMBERS = 5000
_CDICE_TESTS = {"forcing_timing": "end", "non_co2_share": 0.3}
"""How Folini et al. test DICE and CDICE."""
_PATHFINDER_TESTS = {"scheme": "imex", "substeps": 16}
"""How Bossy et al. run 1% a year."""


@dataclass(frozen=True, eq=False)
class Examination:
    name: str
    figures: dict[str, Any]
    """A number or a list of them. One that does not apply is absent."""
    spreads: dict[str, float]
    """For an ensemble, the standard deviations of the figures that are means over its members."""
    curves: dict[str, tuple[Array, Array]]
    notes: list[str]
    settings: dict[str, Any]


def check(climate: type[Climate], given: Values) -> None:
    if stocks := [s.initial for s in climate.declared(State).values() if s.initial in given]:
        raise InputError(
            f"Every test starts from a pre-industrial climate. Do not set {stocks[0]}."
        )
    sizes = {len(x) for x in given.values() if np.ndim(x)}
    if len(sizes) > 1 or max(sizes, default=0) > MAX_MEMBERS:
        raise InputError(
            f"The lists of parameter values need one length, of at most {MAX_MEMBERS}."
        )
    started(climate, Grid(0, Subject(climate, given).step, 2), given, preindustrial=True)


def examine(climate: type[Climate], given: Values) -> Examination:
    is_dice = issubclass(climate, ThreeReservoirs)
    paper = {k: x for k, x in _CDICE_TESTS.items() if is_dice and k in climate.declarations}
    members = Subject(climate, {**paper, **given})
    one = members.but(**{name: float(x.mean()) for name, x in given.items() if np.ndim(x)})
    first_year = 1850 if is_dice else 1765
    with np.errstate(all="ignore"):
        alone = members.but(non_co2_share=None)
        found = experiments.equilibrium(alone)
        if issubclass(climate, Pathfinder) and "scheme" not in given:
            alone = alone.but(**{**_PATHFINDER_TESTS, **given})
            found.notes.append(
                "As in its paper, CO2 rises 1% a year under scheme=imex. The converged scheme=radau "
                "takes up more carbon, and gives a TCRE about 2% lower."
            )
        found |= experiments.one_percent(alone)
        alone = one.but(non_co2_share=None)
        found |= experiments.quadrupled(alone) | experiments.modes(alone)
        found |= experiments.pulses(alone, first_year)
        for driver in ("concentration", "emissions"):
            found |= experiments.scenarios(one, first_year, driver)

    figures: dict[str, Any] = {}
    spreads: dict[str, float] = {}
    broken = []
    for key, value in found.figures.items():
        if not np.isfinite(value).all():
            broken.append(key)
        elif isinstance(value, list):
            figures[key] = value
        else:
            figures[key] = float(np.mean(value))
            spreads |= {key: float(np.std(value))} if np.size(value) > 1 else {}
    curves = {k: (x, y.reshape(len(x), -1).mean(axis=1)) for k, (x, y) in found.curves.items()}

    notes = [*_notes(one, given, first_year), *climate.doubts, *found.notes]
    if spreads:
        notes.append(
            "Figures with an sd are means over the members, and the others at their mean parameters."
        )
    if broken:
        notes.append(f"Its equations break down in the runs for {', '.join(broken)}.")
    parameters = {
        name: f"{len(x)} values" if np.ndim(x) else x
        for name, x in Setup(climate, Grid(0, 1, 1), members.given).parameters.items()
        if not name.startswith("initial_")
    }
    settings = {"step": one.step, "first_year": first_year, "parameters": parameters}
    return Examination(climate.name, figures, spreads, curves, notes, settings)


def _notes(subject: Subject, given: Values, first_year: int) -> Iterator[str]:
    climate, share = subject.climate, subject.parameters.non_co2_share
    others = (
        "their own non-CO2 forcing" if share is None else f"non-CO2 forcing at {share:g} of CO2's"
    )
    yield f"The RCPs start from rest in {first_year}, with {others}."
    usual = getattr(view(climate, given), "forcing_timing", None)
    if subject.given.get("forcing_timing", usual) != usual:
        yield "As in its paper's tests, a year is warmed by the forcing at its end (forcing_timing=end)."
    if subject.step != climate.native_step:
        yield f"It is tested in annual steps, and not in its own of {climate.native_step} years."

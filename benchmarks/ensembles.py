"""Ensemble runs for the benchmark. Usage: python ensembles.py pathfinder|fair|official-fair"""

import os
import sys
from pathlib import Path

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import numpy as np

import iam

rng, which = np.random.default_rng(0), sys.argv[1]
if which == "pathfinder":
    names = iam.simulate("pathfinder", emissions={0: 0}, unit="GtC").settings["parameters"]
    # As in the published ensemble, most parameters differ between the sets.
    fixed = (
        "initial_",
        "mixed_",
        "thawed_",
        "sea_temperature",
        "carbon_per_ppm",
        "preindustrial_ppm",
    )
    sets = {
        name: x * rng.uniform(0.97, 1.03, 2000)
        for name, x in names.items()
        if isinstance(x, float) and not name.startswith(fixed)
    }
    iam.simulate("pathfinder", "ssp245", first_year=1950, last_year=2049, scheme="imex", **sets)
elif which == "fair":
    iam.simulate("fair", "rcp45", last_year=2114, non_co2_share=0, r0=rng.uniform(30, 38, 1000))
else:
    sys.path.append(str(Path(__file__).parents[1]))
    from iam.climates.scenarios import scenario
    from tests.official_fair import run_official

    run_official(
        scenario("rcp45").between(1765, 2114)["carbon_emissions"], rng.uniform(30, 38, 1000)
    )

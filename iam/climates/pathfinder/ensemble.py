"""The ensemble from this project's own calibration. data/README.md says how it was made."""

from pathlib import Path

import numpy as np

from iam.core.setup import Paths

FILE = Path(__file__).parents[1] / "data" / "pathfinder_ensemble.csv"


def shipped() -> Paths:
    """A column for each calibrated parameter and each `initial_...` value of 2015.

    A row is one member. Its values are correlated, so draw whole rows.
    """
    _, header, *rows = FILE.read_text(encoding="ascii").splitlines()
    return dict(zip(header.split(","), np.loadtxt(rows, delimiter=",", unpack=True), strict=True))

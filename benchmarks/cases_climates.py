"""Each kind of climate in an economy, and in an ensemble."""

from case import HERE, Case, iam

ENSEMBLE = str(HERE / "ensembles.py")

CASES = [
    *(
        Case(iam(f"solve dice --climate {name}"), cpu=4)
        for name in ("dice2007", "dice2023", "4pr-x", "fair", "tcre-state", "green")
    ),
    *(Case(iam(f"solve dice --climate {name}"), cpu=10) for name in ("beam", "pathfinder")),
    Case((ENSEMBLE, "pathfinder"), cpu=3, megabytes=500),
    Case((ENSEMBLE, "fair"), 1, (ENSEMBLE, "official-fair")),
]

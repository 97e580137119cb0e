"""The carbon-budget programs of Avakumović (2024) as a Pyomo model. Copy this file and edit it.

Of all emission paths that add up to one total, which is coolest in the target year, and which warmest?
Run it with `python carbon_budget.py`.
"""

import pyomo.environ as pyo

import iam


def build(climate="fair", total=416, year=2070, max_slope=1, net_zero=True):
    """Emissions are in GtC a year, from 2020. Any climate of `iam list` will do."""
    model = iam.budget_model(
        climate, total=total, year=year, max_slope=max_slope, net_zero=net_zero
    )

    # It holds the Block `climate`, the constraints `slope` and `budget`, and the objective `warming`.
    # Your own constraints go here. For example, a peak by 2030:
    #   emissions = model.climate.carbon_emissions
    #   model.peak = pyo.Constraint(range(2030, year), rule=lambda m, y: emissions[y + 1] <= emissions[y])
    return model


if __name__ == "__main__":
    for name, sense in (("Coolest", pyo.minimize), ("Warmest", pyo.maximize)):
        model = build()
        model.warming.sense = sense
        pyo.assert_optimal_termination(pyo.SolverFactory("iam_ipopt").solve(model))
        print(f"{name} path: {pyo.value(model.warming):.5f} K")

"""Carbon budgets, and explaining a limit that cannot be met."""

from case import Case, iam

BUDGET = "budget --year 2070 --max-slope 1 --net-zero"

CASES = [
    Case(iam(f"{BUDGET} --total 416"), cpu=3),
    # The first pair, and twenty more at half a baseline each.
    Case((*iam(BUDGET), "--total", "300..500 step 10"), cpu=3 + 20 / 2),
    Case(iam("solve dice --set max_temperature=2"), 5, iam("solve dice"), exit_code=3),
]

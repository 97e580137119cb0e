"""Start-up, single solves, and how they scale."""

from case import Case, iam

CASES = [
    Case(iam("--help"), cpu=0.5),
    Case(iam("solve dice"), cpu=2),
    Case(iam("solve dice --climate cdice-mmm"), cpu=4, megabytes=300),
    Case(iam("solve cdice"), cpu=6),
    Case(iam("solve dice --horizon 5000"), 15, iam("solve dice"), memory=10),
    Case(iam("solve dice --step 1 --horizon 1000"), 15, iam("solve dice"), memory=10),
    Case(iam("solve cdice"), 15, iam("solve cdice --horizon 60"), memory=10),
]

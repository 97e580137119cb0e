"""Samples against the baseline's own draws, and how samples and hedges scale."""

from case import BASELINE, Case, iam

VARY = "--vary t2xco2=lognormal(3.1,0.25) --vary a2=lognormal(0.00236,0.3)"


def sample(draws: int) -> tuple[str, ...]:
    return iam(f"sample dice --draws {draws} --seed 1 {VARY} --json")


def hedge(branches: int) -> tuple[str, ...]:
    values = ",".join(f"{2 + 2.5 * n / (branches - 1):.3g}" for n in range(branches))
    return iam(f"hedge dice --vary t2xco2=discrete({values})")


CASES = [
    Case(sample(1000), 0.3, (*BASELINE, "1000")),
    Case(sample(10_000), 11, sample(1000), memory=1.2),
    Case(hedge(20), 15, hedge(2)),
]

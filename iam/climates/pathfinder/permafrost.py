"""Pathfinder's permafrost carbon (equations 40 to 45)."""

from collections.abc import Iterator

from iam.climates.climate import shares_problem
from iam.climates.pathfinder.heat import Heat
from iam.core.declarations import rate, report
from iam.core.maths import Value, exp, sqrt
from iam.core.parameters import parameter

_POOLS = "123"


def _pool(j: str, share: float, years: float) -> tuple[Value, Value, Value]:
    @rate("GtC", f"Cth_{j}", decay=lambda v: v.thawed_decay(j))
    def pool(v: "Permafrost") -> Value:
        """Thawed carbon that decays at one rate."""
        thawing = getattr(v, f"thawed_share_{j}") * v.frozen_carbon_at_rest * v.thawing
        return thawing - v.thawed_emissions(j)

    return (
        parameter(share, "share", (0, 1), f"Share of thawed carbon in pool {j}.", f"ath_{j}"),
        parameter(years, "yr", (years / 10, years * 10), f"Time to decay in pool {j}.", f"tth_{j}"),
        pool,
    )


class Permafrost(Heat):
    """Frozen ground thaws faster than it refreezes, and its carbon then decays."""

    # fmt: off
    frozen_carbon_at_rest = parameter(538, "GtC", (0, 1500), "Pre-industrial frozen carbon.", "Cfr0")
    arctic_amplification = parameter(1.87, "", (1, 4), "Warming over permafrost per unit of global warming.", "aLST")
    most_freezing = parameter(0.98, "share", (0.1, 2), "Most that the frozen carbon could grow.", "amin")
    thaw_shape = parameter(2.4, "", (0.01, 20), "Asymmetry of the final thaw in warming.", "ka")
    thaw_sensitivity = parameter(0.13, "1/K", (0, 0.5), "Rise of the final thaw with local warming.", "ga")
    thaw_speed = parameter(0.14, "1/yr", (0.01, 1), "Speed of thawing.", "vthaw")
    freeze_speed = parameter(0.011, "1/yr", (0.001, 1), "Speed of refreezing.", "vfroz")
    decay_time_scale = parameter(1, "", (0.005, 10), "Factor on the times to decay.", "k_tth")
    decay_linear = parameter(0.12, "1/K", (0, 0.3), "Rise of decay with local warming: linear term.", "grt1")
    decay_quadratic = parameter(0.0029, "1/K^2", (0, 0.01), "Its levelling off: quadratic term.", "grt2")
    decay_sensitivity = parameter(1.34, "", (0, 3), "Factor on both terms.", "krt")
    # fmt: on
    thawed_share_1, thawed_years_1, carbon_thawed_1 = _pool("1", 0.05, 18.2)
    thawed_share_2, thawed_years_2, carbon_thawed_2 = _pool("2", 0.12, 252)
    thawed_share_3, thawed_years_3, carbon_thawed_3 = _pool("3", 0.83, 3490)

    def thaw_smoothing(v) -> float:
        """The gap to the final thaw over which freezing blends into thawing."""
        raise NotImplementedError

    @report("share", "abar")
    def final_thaw(v) -> Value:
        """Share of the permafrost that would thaw if warming stayed as it is."""
        most, shape = v.most_freezing, v.thaw_shape
        cold = exp(-v.thaw_sensitivity * shape * v.arctic_amplification * v.temperature)
        return (1 + most) / (1 + ((1 + 1 / most) ** shape - 1) * cold) ** (1 / shape) - most

    @report("1/yr")
    def thawing(v) -> Value:
        """Share of the permafrost that thaws in a year; a smooth form of the paper's |gap|."""
        gap = v.final_thaw - v.thawed_share
        size = gap**2 / sqrt(gap**2 + v.thaw_smoothing() ** 2)
        return ((v.thaw_speed + v.freeze_speed) * gap + (v.thaw_speed - v.freeze_speed) * size) / 2

    @rate("share", "a", decay=lambda v: (v.thaw_speed + v.freeze_speed) / 2)
    def thawed_share(v) -> Value:
        """Share of the permafrost that has thawed."""
        return v.thawing

    @report("GtC", "Cfr")
    def carbon_frozen(v) -> Value:
        """Carbon still frozen."""
        return v.frozen_carbon_at_rest * (1 - v.thawed_share)

    @report("")
    def thawed_decay_factor(v) -> Value:
        """Speed of the decay of thawed carbon, against pre-industrial."""
        local = v.arctic_amplification * v.temperature
        return exp(v.decay_sensitivity * local * (v.decay_linear - v.decay_quadratic * local))

    def thawed_decay(v, j: str) -> Value:
        return 1 / (v.decay_time_scale * getattr(v, f"thawed_years_{j}"))

    def thawed_emissions(v, j: str) -> Value:
        return v.thawed_decay_factor * v.thawed_decay(j) * getattr(v, f"carbon_thawed_{j}")

    @report("GtC/yr", "Epf")
    def permafrost_emissions(v) -> Value:
        """Carbon from thawed permafrost."""
        return sum(v.thawed_emissions(j) for j in _POOLS)

    def problems(v) -> Iterator[str]:
        yield from super().problems()
        yield from shares_problem(v, "thawed_share", _POOLS)

"""Pathfinder's ocean carbon and pH (equations 14 to 21)."""

from collections.abc import Iterator

from iam.climates.climate import shares_problem
from iam.climates.pathfinder.heat import Heat
from iam.core.declarations import rate, report
from iam.core.maths import Value, exp
from iam.core.parameters import parameter

_POOLS = "12345"
_PRESSURE_TERMS = (
    (1.5568, -0.013993),
    (7.4706e-3, -0.20207e-3),
    (-1.2748e-5, 0.12015e-5),
    (2.4491e-7, -0.12639e-7),
    (-1.5768e-10, 0.15326e-10),
)
"""The coefficient of each power of dissolved carbon: a constant, and its change per °C."""
_PH_VALID_UP_TO = 984


def _pool(j: str, share: float, years: float) -> tuple[Value, Value, Value]:
    def decay(v: "Ocean") -> Value:
        outgassing = v.gas_exchange * v.pressure_term(0) * v.concentration_per_carbon
        return v.sinking_rate(j) + getattr(v, f"mixed_share_{j}") * outgassing

    @rate("GtC", f"Co_{j}", decay=decay)
    def pool(v: "Ocean") -> Value:
        """Carbon added to one pool of the ocean's mixed layer."""
        return getattr(v, f"mixed_share_{j}") * v.ocean_uptake - v.sinking(j)

    return (
        parameter(share, "share", (0, 1), f"Share of uptake that enters pool {j}.", f"aoc_{j}"),
        parameter(
            years, "yr", (years / 10, years * 10), f"Time to sink from pool {j}.", f"toc_{j}"
        ),
        pool,
    )


class Ocean(Heat):
    """A mixed layer of five pools, whose chemistry pushes back as carbon dissolves in it."""

    # fmt: off
    gas_exchange = parameter(0.20, "GtC/ppm/yr", (0, 1), "Speed of air-sea exchange.", "vgx")
    gas_exchange_warming = parameter(0.019, "1/K", (-0.2, 0.2), "Its change with warming.", "ggx")
    sea_temperature = parameter(18.0, "°C", (15, 21), "Pre-industrial temperature of the sea's surface.", "To")
    dissolved_per_carbon = parameter(4.49, "umol/kg/GtC", (2, 8), "Concentration per unit of carbon.", "adic")
    mixed_layer_scale = parameter(0.90, "", (0.4, 1.5), "Factor on the mixed layer's depth.", "bdic")
    pressure_warming = parameter(0.03773, "1/K", (-0.1, 0.2), "Rise of the ocean's CO2 pressure with warming.", "gdic")
    sinking_time_scale = parameter(0.91, "", (0.05, 3), "Factor on the times to sink.", "k_toc")
    ph_scale = parameter(1, "", (0.9, 1.1), "Factor on pH.", "k_pH")
    # fmt: on
    mixed_share_1, mixed_years_1, carbon_mixed_1 = _pool("1", 0.866734, 1.29)
    mixed_share_2, mixed_years_2, carbon_mixed_2 = _pool("2", 0.061618, 16.7)
    mixed_share_3, mixed_years_3, carbon_mixed_3 = _pool("3", 0.037265, 65.1)
    mixed_share_4, mixed_years_4, carbon_mixed_4 = _pool("4", 0.019565, 348)
    mixed_share_5, mixed_years_5, carbon_mixed_5 = _pool("5", 0.014818, 1e9)

    @property
    def concentration_per_carbon(v) -> Value:
        return v.dissolved_per_carbon / v.mixed_layer_scale

    def pressure_term(v, k: int) -> Value:
        constant, per_degree = _PRESSURE_TERMS[k]
        return constant + per_degree * v.sea_temperature

    def sinking_rate(v, j: str) -> Value:
        return 1 / (v.sinking_time_scale * getattr(v, f"mixed_years_{j}"))

    def sinking(v, j: str) -> Value:
        return v.sinking_rate(j) * getattr(v, f"carbon_mixed_{j}")

    @report("umol/kg", "dic")
    def dissolved_carbon(v) -> Value:
        """Inorganic carbon added to the mixed layer."""
        return v.concentration_per_carbon * sum(getattr(v, f"carbon_mixed_{j}") for j in _POOLS)

    @report("ppm", "pCO2")
    def ocean_co2_ppm(v) -> Value:
        """Partial pressure of CO2 at the sea's surface."""
        added = 0
        for k in reversed(range(len(_PRESSURE_TERMS))):
            added = (added + v.pressure_term(k)) * v.dissolved_carbon
        return (v.preindustrial_ppm + added) * exp(v.pressure_warming * v.temperature)

    @report("GtC/yr", "Focean")
    def ocean_uptake(v) -> Value:
        """Carbon that enters the ocean."""
        speed = v.gas_exchange * (1 + v.gas_exchange_warming * v.temperature)
        return speed * (v.co2_ppm - v.ocean_co2_ppm)

    @rate("GtC", "Cd")
    def carbon_deep(v) -> Value:
        """Carbon added to the deep ocean."""
        return sum(v.sinking(j) for j in _POOLS)

    @report("", "pH")
    def ph(v) -> Value:
        """pH of the sea's surface."""
        C = v.co2_ppm
        return v.ph_scale * (8.5541 - 0.00173 * C + 1.3264e-6 * C**2 - 4.4943e-10 * C**3)

    def problems(v) -> Iterator[str]:
        yield from super().problems()
        yield from shares_problem(v, "mixed_share", _POOLS)

    def cautions(v) -> Iterator[str]:
        yield from super().cautions()
        if year := v.first_year_when(v.co2_ppm > _PH_VALID_UP_TO):
            yield f"In {year} CO2 passes {_PH_VALID_UP_TO} ppm, above which Pathfinder's pH is not valid."

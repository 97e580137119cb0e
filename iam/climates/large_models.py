"""Published fits to the large Earth-system models: the targets of calibration, and its benchmarks."""

from dataclasses import dataclass

import numpy as np

from iam.core.setup import Array


@dataclass(frozen=True)
class PulseCurve:
    """The share of a 100 GtC pulse that is still in the air: a constant, and decaying terms."""

    shares: tuple[float, ...]
    years: tuple[float, ...]

    def at(self, elapsed: Array) -> Array:
        return np.asarray(self.shares[0] + np.exp(-elapsed[:, None] / self.years) @ self.shares[1:])


JOOS_SOURCE = "Joos et al. (2013), Atmospheric Chemistry and Physics 13:2793"
JOOS_MEAN = PulseCurve((0.2173, 0.224, 0.2824, 0.2763), (394.4, 36.54, 4.304))
# fmt: off
JOOS = {
    "NCAR-CSM1.4": PulseCurve((2.935e-7, 0.3665, 0.3542, 0.2793), (1691, 28.36, 5.316)),
    "HadGEM2-ES": PulseCurve((0.434, 0.1973, 0.1889, 0.1798), (23.07, 23.07, 3.922)),
    "MPI-ESM": PulseCurve((1.252e-7, 0.5846, 0.1826, 0.231), (178.1, 9.039, 8.989)),
    "Bern3D-LPJ-reference": PulseCurve((6.345e-10, 0.515, 0.2631, 0.2219), (1955, 45.83, 3.872)),
    "Bern3D-LPJ-ensemble": PulseCurve((0.2796, 0.2382, 0.2382, 0.244), (276.2, 38.45, 4.928)),
    "Bern2.5D-LPJ": PulseCurve((0.2362, 0.09866, 0.385, 0.2801), (232.1, 58.5, 2.587)),
    "CLIMBER2-LPJ": PulseCurve((0.2318, 0.2756, 0.49, 0.002576), (272.6, 6.692, 6.692)),
    "DCESS": PulseCurve((0.2159, 0.2912, 0.241, 0.2518), (379.9, 36.31, 3.398)),
    "GENIE-ensemble": PulseCurve((0.2145, 0.249, 0.1924, 0.3441), (270.1, 39.32, 4.305)),
    "LOVECLIM": PulseCurve((8.539e-8, 0.3606, 0.4503, 0.1891), (1596, 21.71, 2.281)),
    "MESMO": PulseCurve((0.2848, 0.2938, 0.2382, 0.1831), (454.3, 25, 2.014)),
    "UVic2.9": PulseCurve((0.3186, 0.1748, 0.1921, 0.3145), (304.6, 26.56, 3.8)),
    "ACC2": PulseCurve((0.1779, 0.1654, 0.3796, 0.2772), (386.2, 36.89, 3.723)),
    "Bern-SAR": PulseCurve((0.1994, 0.1762, 0.3452, 0.2792), (333.1, 39.69, 4.11)),
    "MAGICC6-ensemble": PulseCurve((0.2051, 0.2533, 0.3318, 0.2098), (596.1, 21.97, 2.995)),
    "TOTEM2": PulseCurve((7.177e-6, 0.2032, 0.6995, 0.09738), (85770, 111.8, 0.015832)),
}
"""On a present-day background, for up to 1000 years; as transcribed by Folini et al. (2024)."""

JOOS_SPREAD = {
    "preindustrial": (
        PulseCurve((0.1307, 0.2066, 0.3175, 0.2499, 0.0953), (127.2, 12.00, 3.778, 0.25)),
        PulseCurve((0.1013, 0.2085, 0.1853, 0.3696, 0.1353), (526.4, 51.15, 8.392, 1.281)),
        PulseCurve((0.0100, 0.3701, 0.2353, 0.2963, 0.0883), (1080, 47.65, 8.569, 1.903)),
    ),
    "present": (
        PulseCurve((0.0100, 0.2712, 0.2486, 0.3856, 0.0846), (1090, 46.10, 7.158, 0.25)),
        PulseCurve((0.0823, 0.3181, 0.2642, 0.2592, 0.0762), (1056, 51.73, 7.580, 0.8754)),
        PulseCurve((0.2326, 0.2124, 0.2345, 0.2000, 0.1205), (1500, 119.0, 23.91, 2.624)),
    ),
}
"""This project's fits, for up to 500 years, to the models' mean less 2 sd, mean, and mean plus 2 sd."""

_GEOFFROY = {  # Forcing and warming under 4xCO2, the two heat capacities, and the heat exchange.
    "BCC-CSM1-1": (6.7, 5.6, 7.6, 53, 0.67), "BNU-ESM": (7.4, 8, 7.4, 90, 0.53),
    "CanESM2": (7.6, 7.4, 7.3, 71, 0.59), "CCSM4": (7.2, 5.8, 6.1, 69, 0.93),
    "CNRM-CM5": (7.3, 6.5, 8.4, 99, 0.5), "CSIRO-Mk3.6.0": (5.1, 8.3, 6, 69, 0.88),
    "FGOALS-s2": (7.5, 8.5, 7, 127, 0.76), "GFDL-ESM2M": (6.6, 4.9, 8.1, 105, 0.9),
    "GISS-E2-R": (7.3, 4.3, 4.7, 126, 1.16), "HadGEM2-ES": (5.9, 9.1, 6.5, 82, 0.55),
    "INM-CM4": (6.2, 4.1, 8.6, 317, 0.65), "IPSL-CM5A-LR": (6.4, 8.1, 7.7, 95, 0.59),
    "MIROC5": (8.5, 5.4, 8.3, 145, 0.76), "MPI-ESM-LR": (8.2, 7.3, 7.3, 71, 0.72),
    "MRI-CGCM3": (6.6, 5.2, 8.5, 64, 0.66), "NorESM1-M": (6.2, 5.6, 8, 105, 0.88),
}
# fmt: on
GEOFFROY = {
    model: {
        "doubling_forcing": forcing / 2,
        "climate_sensitivity": warming / 2,
        "surface_response": 1 / surface,
        "heat_exchange": exchange,
        "deep_response": exchange / deep,
    }
    for model, (forcing, warming, surface, deep, exchange) in _GEOFFROY.items()
}
"""Two layers fitted to each CMIP5 model: Geoffroy et al. (2013), Journal of Climate 26."""

"""The priors of Pathfinder's 44 calibrated parameters (Bossy et al. 2022, section 3.4)."""

import math
from dataclasses import dataclass

import numpy as np

from iam.core.setup import Array


@dataclass(frozen=True)
class Prior:
    """The mean and sd are those of the parameter itself, before it is cut at five sd."""

    family: str
    mean: float
    sd: float
    logit: tuple[float, float] = (0, 1)
    """For a logit-normal: the mean and sd of the logit, which have no closed form."""

    @property
    def bounds(self) -> tuple[float, float]:
        return self.mean - 5 * self.sd, self.mean + 5 * self.sd

    def at(self, scores: Array, lowest: float, highest: float) -> Array:
        """The values at the same quantiles as these standard normal scores, within the bounds."""
        from scipy.special import expit, logit, ndtr, ndtri

        spread = math.sqrt(math.log1p((self.sd / (self.mean or 1)) ** 2))
        to_normal, back, (centre, scale) = {
            "normal": (np.asarray, np.asarray, (self.mean, self.sd)),
            "log-normal": (np.log, np.exp, (math.log(abs(self.mean) or 1) - spread**2 / 2, spread)),
            "logit-normal": (logit, expit, self.logit),
        }[self.family]
        with np.errstate(divide="ignore"):
            below, above = ndtr((to_normal([lowest, highest]) - centre) / scale)
        values = back(centre + scale * ndtri(below + (above - below) * ndtr(scores)))
        return np.asarray(np.clip(values, lowest, highest))


# fmt: off
_NORMAL = {
    "lgla0": (0.58, 0.24), "Ggla1": (0.3302, 0.1766), "lgis0": (0.33, 0.145), "lais0": (0, 0.105),
    "aais": (0.002168, 0.002862), "ggx": (0.01919, 0.02923), "gdic": (0.04143, 0.01584),
    "gnpp": (-0.01355, 0.02348), "bfire": (-0.05357, 0.1199), "gfire": (0.0506, 0.07182),
}
_LOG_NORMAL = {
    "phi": (5.35, 0.535), "T2x": (4.146, 1.386), "THs": (8.144, 0.9922), "THd": (109.6, 63.74),
    "th": (0.6174, 0.1266), "eheat": (1.341, 0.4139), "CO2pi": (278.3, 3.343),
    "Lthx": (1.819, 0.2093), "Ggla3": (0.02268, 0.014), "ggla": (0.1219, 0.1046),
    "Lgis1": (83.27, 48.62), "Lgis3": (5.692, 1.413), "Lais_smb": (0.608, 0.1874),
    "k_toc": (1, 0.2), "vgx": (0.1948, 0.06277), "To": (17.96, 0.4575), "bdic": (0.8681, 0.07871),
    "npp0": (48.33, 5.083), "vfire": (0.006068, 0.002637), "vharv": (0.003246, 0.003409),
    "vmort": (0.111, 0.008631), "vstab": (0.3346, 0.3437), "vrh1": (0.3395, 0.3471),
    "vrh23": (0.02369, 0.009565), "bnpp": (0.9223, 0.3552), "anpp": (0.5254, 0.7979),
    "brh": (1.06, 0.4421), "grh": (0.05884, 0.06491),
    "ka": (2.655, 2.254), "ga": (0.1312, 0.03684), "k_tth": (1, 1.132), "Cfr0": (545.7, 118.6),
}
# fmt: on
PRIORS = {
    **{symbol: Prior("normal", *moments) for symbol, moments in _NORMAL.items()},
    **{symbol: Prior("log-normal", *moments) for symbol, moments in _LOG_NORMAL.items()},
    "aOHC": Prior("logit-normal", 0.91, 0.015, logit=(2.3273, 0.18264)),
    "apass": Prior("logit-normal", 0.6921, 0.1867, logit=(0.98013, 1.0204)),
}
"""By the authors' code names. All are independent."""

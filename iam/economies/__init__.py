"""The economies. Each sends emissions and non-CO2 forcing to a climate, and receives temperature."""

from iam.core.catalogue import Catalogue
from iam.economies.economy import Economy

ECONOMIES: Catalogue[Economy] = Catalogue(
    "model",
    __name__,
    {
        "dice2016": "dice2016",
        "cdice": "cdice",
    },
    aliases={"dice": "dice2016"},
)

"""The climates. Each receives emissions and non-CO2 forcing, and sends temperature."""

from iam.climates.climate import Climate
from iam.core.catalogue import Catalogue

CLIMATES: Catalogue[Climate] = Catalogue(
    "climate",
    __name__,
    {
        "dice": "dice2007 dice2013 dice2016",
        "dice2023": "dice2023",
        "cdice": (
            "cdice-mmm cdice-hadgem2-es cdice-giss-e2-r cdice-mesmo cdice-loveclim "
            "cdice-mesmo-hadgem2-es cdice-mesmo-giss-e2-r cdice-loveclim-hadgem2-es "
            "cdice-loveclim-giss-e2-r cdice-dice2016"
        ),
        "boxes": "3sr 4pr 4pr-x 3sr-pd 4pr-pd",
        "fair": "fair",
        "budget_equations": "tcre tcre-state",
        "green": "green",
        "beam": "beam",
        "pathfinder": "pathfinder",
    },
)

"""Which charts a set of runs gets. The workbook, the page and `plot` all draw these."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from iam.core.errors import unknown
from iam.core.setup import Array
from iam.files.comparison import Runs, common_unit

TITLES = {
    "scc": "Social cost of carbon",
    "abatement": "Abatement",
    "emissions": "Emissions",
    "co2_ppm": "CO2 concentration",
    "temperature": "Warming",
    "sea_level": "Sea level",
    "ph": "Ocean pH",
}
COLOURS = (
    *("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"),
    *("#6a3d9a", "#444444", "#8c564b", "#9aa800", "#b2182b", "#17a2a8"),
)
_VARIANT = r"(?:_([pq][0-9]+|min|max|mean|median|low|high|lower|upper|coolest|warmest|dual|pulse))?"
_PLANNING_END = 2200
"""An optimum's last centuries are shaped by the horizon, and would dwarf the years that matter."""


@dataclass(frozen=True)
class Line:
    run: str
    variant: str
    """Within a family of series: p05 for temperature_p05."""
    label: str
    unit: str
    years: Array
    values: Array


@dataclass(frozen=True)
class Chart:
    name: str
    title: str
    unit: str
    lines: list[Line]

    @property
    def variants(self) -> list[str]:
        """The plain series first, so that it gets the solid line."""
        found = dict.fromkeys(line.variant for line in self.lines)
        return sorted(found, key=lambda variant: variant not in ("", "p50", "median", "mean"))


def charts(runs: Runs, names: Sequence[str] = ()) -> list[Chart]:
    """The named series, or the usual ones, or else the first few that the runs have."""
    present = dict.fromkeys(name for record in runs.values() for name in record.paths)
    present.pop("year", None)
    found = [chart for name in names or TITLES if (chart := _chart(runs, name, list(present)))]
    for name in names:
        if name not in {chart.name for chart in found}:
            raise unknown("series", name, present, "" if present else "No scenario was solved.")
    return found or (charts(runs, list(present)[:6]) if present else [])


def last_year_shown(runs: Runs) -> int:
    last = max((int(r.paths["year"][-1]) for r in runs.values() if r.paths), default=0)
    planned = any("price_year" in record.settings for record in runs.values())
    return min(last, _PLANNING_END) if planned else last


def _chart(runs: Runs, name: str, present: list[str]) -> Chart | None:
    family = {s: m[1] or "" for s in present if (m := re.fullmatch(re.escape(name) + _VARIANT, s))}
    if not family:
        return None
    unit, lines = common_unit(runs.values(), next(iter(family))), []
    for run, record in runs.items():
        for series in (series for series in family if series in record.paths):
            own, variant = record.units[series], family[series]
            label = variant if variant and len(runs) == 1 else f"{run} {variant}".strip()
            label += f" [{own}]" * (own != unit)
            lines.append(Line(run, variant, label, own, record.paths["year"], record.paths[series]))
    return Chart(name, TITLES.get(name, name.replace("_", " ").capitalize()), unit, lines)

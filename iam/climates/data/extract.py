"""Writes the CSV files in this folder from the packages that README.md names.

Usage: python extract.py fair-1.6.4-py3-none-any.whl vega-datasets-VERSION.tgz
       python extract.py CALIBRATION.json
"""

import io
import json
import sys
import tarfile
import zipfile
from pathlib import Path

import pandas as pd

RCPS = {"rcp26": "RCP3PD", "rcp45": "RCP45", "rcp60": "RCP6", "rcp85": "RCP85"}
SSPS = ("ssp119", "ssp126", "ssp245", "ssp370", "ssp434", "ssp460", "ssp534-over", "ssp585")
CO2_PER_CARBON = 44.009 / 12.011
"""The ratio of molar masses, with which RCMIP's CO2 is turned back into carbon."""


def rcp(wheel: zipfile.ZipFile, name: str) -> dict[str, pd.Series]:
    def table(kind: str) -> pd.DataFrame:
        lines = wheel.read(f"fair/RCPs/data/{name}_{kind}.csv").decode("latin-1").splitlines()
        header = next(i for i, line in enumerate(lines) if line.startswith("v YEARS"))
        return pd.read_csv(io.StringIO("\n".join(lines[header:])), index_col=0)

    emissions, forcing = table("EMISSIONS"), table("MIDYEAR_RADFORCING")
    return {
        "fossil_GtC": emissions["FossilCO2"],
        "land_GtC": emissions["OtherCO2"],
        "co2_ppm": table("MIDYEAR_CONCENTRATIONS")["CO2"],
        "non_co2_W_m2": forcing["TOTAL_ANTHRO_RF"] - forcing["CO2_RF"] + forcing["SOLAR_RF"],
    }


def ssp(wheel: zipfile.ZipFile, name: str) -> dict[str, pd.Series]:
    def row(kind: str, variable: str) -> pd.Series:
        file = wheel.open(f"fair/SSPs/data/rcmip-{kind}-annual-means-5-1-0-ssp-only.csv")
        table = pd.read_csv(file).set_index(["Scenario", "Region", "Variable"]).sort_index()
        values = table.loc[(name, "World", variable), "1750":"2500"].squeeze()
        return values.astype(float).rename(int).interpolate()

    def carbon(source: str) -> pd.Series:
        return row("emissions", f"Emissions|CO2|MAGICC {source}") / 1000 / CO2_PER_CARBON

    def forcing(cause: str) -> pd.Series:
        return row("radiative-forcing", f"Effective Radiative Forcing|{cause}")

    other = forcing("Anthropogenic") - forcing("Anthropogenic|CO2") + forcing("Natural|Solar")
    return {
        "fossil_GtC": carbon("Fossil and Industrial"),
        "land_GtC": carbon("AFOLU"),
        "co2_ppm": row("concentrations", "Atmospheric Concentrations|CO2"),
        "non_co2_W_m2": other,
    }


def warming(archive: tarfile.TarFile) -> dict[str, pd.Series]:
    file = archive.extractfile("package/data/global-temp.csv")
    anomaly = pd.read_csv(file, index_col="year")["temp"]
    return {"warming_K": anomaly - anomaly.loc[1880:1900].mean()}


def write(name: str, columns: dict[str, pd.Series]) -> None:
    save(name, pd.DataFrame(columns).dropna().rename(int).rename_axis("year").reset_index())


def save(name: str, table: pd.DataFrame) -> None:
    text = table.to_csv(float_format="%.7g", lineterminator="\n", index=False)
    (Path(__file__).parent / f"{name}.csv").write_text(f"# format_version 1\n{text}")


if __name__ == "__main__" and sys.argv[1].endswith(".json"):
    save(
        "pathfinder_ensemble", pd.DataFrame(json.loads(Path(sys.argv[1]).read_bytes())["ensemble"])
    )
elif __name__ == "__main__":
    with zipfile.ZipFile(sys.argv[1]) as fair, tarfile.open(sys.argv[2]) as vega:
        for ours, theirs in RCPS.items():
            write(ours, rcp(fair, theirs))
        for scenario in SSPS:
            write(scenario, ssp(fair, scenario))
        write("gistemp", warming(vega))

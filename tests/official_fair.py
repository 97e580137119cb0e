"""The official `fair` package, set up as FaIR v2.0.0 for CO2 alone. The benchmark uses it too."""

import numpy as np
from fair import FAIR
from fair.interface import fill, initialise


def run_official(emissions, base_airborne_years=(33.9,)):
    """CO2 in ppm and warming from rest, for GtC a year, with a column per parameter set."""
    model = FAIR(ghg_method="leach2021")
    model.define_time(0, len(emissions), 1)
    model.define_scenarios(["ours"])
    model.define_configs(list(range(len(base_airborne_years))))
    gas = {"type": "co2", "input_mode": "emissions", "greenhouse_gas": True}
    inert = {f"aerosol_chemistry_from_{what}": False for what in ("emissions", "concentration")}
    model.define_species(["CO2"], {"CO2": gas | inert})
    model.allocate()
    model.fill_species_configs()
    species = {
        "partition_fraction": [0.217, 0.224, 0.282, 0.276],
        "unperturbed_lifetime": [1e6, 394, 36.5, 4.3],
        "baseline_concentration": 280,
        "forcing_reference_concentration": 280,
        "iirf_0": base_airborne_years,
        "iirf_uptake": 0.0188,
        "iirf_temperature": 2.67,
        "iirf_airborne": 0,
        "tropospheric_adjustment": 0,
        "concentration_per_emission": 1 / 2.12,
    }
    for name, value in species.items():
        fill(model.species_configs[name], np.array(value), specie="CO2")
    model.calculate_g()
    layers = {  # The energy balance that has v2.0.0's three modes.
        "ocean_heat_capacity": [4.203043, 14.401773, 168.761710],
        "ocean_heat_transfer": [1.158749, 2.824590, 1.229328],
        "deep_ocean_efficacy": 1,
        "gamma_autocorrelation": 1e6,
    }
    for name, value in layers.items():
        fill(model.climate_configs[name], np.array(value))
    fill(model.emissions, np.asarray(emissions)[:, None, None], specie="CO2")
    initialise(model.concentration, 280)
    for stock in (
        model.forcing,
        model.temperature,
        model.cumulative_emissions,
        model.airborne_emissions,
    ):
        initialise(stock, 0)
    model.run(progress=False)
    return model.concentration.values[:, 0, :, 0], model.temperature.values[:, 0, :, 0]

"""Calibration: fitting a climate's parameters to Earth-system models or to observations."""

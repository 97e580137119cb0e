"""The climate tests and the calibrations."""

import tempfile
from pathlib import Path

from case import Case, iam

OUT = ("--out", str(Path(tempfile.gettempdir()) / "iam-benchmark-calibration.json"))

CASES = [
    *(Case(iam(f"test-climate {name}"), cpu=8) for name in ("cdice-mmm", "green", "pathfinder")),
    Case((*iam("calibrate box --like 4pr"), *OUT), cpu=15),
    Case((*iam("calibrate cdice"), *OUT), cpu=15),
    Case((*iam("calibrate pathfinder"), *OUT), cpu=40, megabytes=2000),
    Case((*iam("calibrate pathfinder --method thorough"), *OUT), cpu=300, megabytes=2000),
]

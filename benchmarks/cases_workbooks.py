"""Studies of many scenarios on one core, with the workbook and the page that they write."""

import atexit
import shutil
from pathlib import Path

from case import Case, iam

FOLDER = Path("results", "benchmark")
FOLDER.mkdir(parents=True, exist_ok=True)
atexit.register(shutil.rmtree, FOLDER, ignore_errors=True)


def study(count: int, out: str = "") -> tuple[str, ...]:
    """DICE with `count` values of the sensitivity, and five each of two other parameters in turn."""
    rows = [
        f"s{n},{2 + 3 * n / count},{0.01 + 0.0025 * (n % 5)},{0.002 + 0.0005 * (n // 5 % 5)}\n"
        for n in range(count)
    ]
    file = FOLDER / f"study{count}.csv"
    file.write_text("name,t2xco2,prstp,a2\n" + "".join(rows))
    return (*iam("run"), str(file), "--out", f"{FOLDER}/{out}")


CASES = [
    Case(study(100), 25, iam("solve dice")),
    Case(study(100, "r.json"), 25, iam("solve dice")),
    # The results, and the workbook that holds them, take about 0.15 MB a scenario.
    Case(study(1000), 11, study(100), memory=2.5),
]

"""Studies of many scenarios on one core, with the workbook and the page that they write."""

import atexit
import shutil
import tempfile
from pathlib import Path

from case import Case, iam

FOLDER = Path(tempfile.mkdtemp(prefix="iam-"))
atexit.register(shutil.rmtree, FOLDER)


def study(count: int, out: str = "") -> tuple[str, ...]:
    """DICE with `count` values of the sensitivity, and five each of two other parameters in turn."""
    rows = [
        f"s{n},{2 + 3 * n / count},{0.01 + 0.0025 * (n % 5)},{0.002 + 0.0005 * (n // 5 % 5)}\n"
        for n in range(count)
    ]
    file = FOLDER / f"study{count}.csv"
    file.write_text("name,t2xco2,prstp,a2\n" + "".join(rows))
    return (*iam("run"), str(file), "--out", f"{FOLDER}/results/{out}")


CASES = [
    Case(study(100), 25, iam("solve dice")),
    Case(study(100, "r.json"), 25, iam("solve dice")),
    Case(study(1000), 11, study(100), memory=2),
]

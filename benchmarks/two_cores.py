"""Wall time of one sample on one core and on two. Run it on an idle machine.

Usage: python benchmarks/two_cores.py [DRAWS]   Exits with 1 if two cores give less than 1.7 times one.
"""

import subprocess
import sys
import time

from cases_uncertainty import sample


def seconds(draws: int, jobs: int) -> float:
    began = time.perf_counter()
    command = [sys.executable, *sample(draws), "--jobs", str(jobs)]
    subprocess.run(command, stdout=subprocess.DEVNULL, check=True)
    return time.perf_counter() - began


if __name__ == "__main__":
    draws = int(sys.argv[1]) if sys.argv[1:] else 10_000
    one, two = seconds(draws, 1), seconds(draws, 2)
    print(
        f"{draws} draws: {one:.1f} s on one core, {two:.1f} s on two, {one / two:.2f} times (≥ 1.7)"
    )
    sys.exit(one / two < 1.7)

"""Times whole cold processes against DICE-2016R written by hand on CasADi, in the same run.

Usage: python benchmarks/run.py [--repeats N] [WORD ...]   WORDs pick the cases that contain them.
Needs Linux or macOS. Prints a Markdown table, and exits with 1 if a target is missed.
"""

import argparse
import os
import statistics
import subprocess
import sys
from importlib import import_module
from pathlib import Path

from case import BASELINE, HERE, Case

CASES = [
    case for file in sorted(HERE.glob("cases_*.py")) for case in import_module(file.stem).CASES
]


def measure(command: tuple[str, ...], exit_code: int = 0) -> tuple[float, float]:
    """CPU seconds and peak megabytes of one process."""
    # An installed package has its bytecode, so a checkout must be allowed to keep its own.
    environment = {k: v for k, v in os.environ.items() if k != "PYTHONDONTWRITEBYTECODE"}
    with subprocess.Popen(
        [sys.executable, *command],
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        env=environment,
    ) as process:
        _, status, usage = os.wait4(process.pid, 0)
    if os.waitstatus_to_exitcode(status) != exit_code:
        sys.exit(f"{label(command)} failed")
    per_megabyte = 2**20 if sys.platform == "darwin" else 2**10
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / per_megabyte


def label(command: tuple[str, ...]) -> str:
    if command == BASELINE:
        return "baseline"
    words = command[1:] if command[0] == "-m" else (Path(command[0]).name, *command[1:])
    return f"`{' '.join(words)}`"


def report(case: Case, repeats: int) -> bool:
    """Run the case and its reference in turn, print the medians, and say if the targets hold."""
    measure(case.command, case.exit_code)
    pairs = [
        (measure(case.command, case.exit_code), measure(case.reference)) for _ in range(repeats)
    ]
    cpu, memory = (statistics.median(a[i] / b[i] for a, b in pairs) for i in (0, 1))
    seconds, megabytes = (statistics.median(a[i] for a, _ in pairs) for i in (0, 1))
    figures = [
        (cpu, case.cpu, ".2f"),
        (memory, case.memory, ".1f"),
        (megabytes, case.megabytes, ".0f"),
    ]
    cells = [f"{x:{form}}" + (f" (≤ {limit:g})" if limit else "") for x, limit, form in figures]
    row = [label(case.command), label(case.reference), *cells, f"{seconds:.2f}"]
    print(f"| {' | '.join(row)} |", flush=True)
    return all(limit is None or x <= limit for x, limit, _ in figures)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("words", nargs="*")
    parser.add_argument("--repeats", type=int, default=5)
    options = parser.parse_args()
    print("| Command | Against | CPU ratio | Memory ratio | Peak MB | CPU s |\n" + "|---" * 6 + "|")
    chosen = [c for c in CASES if all(word in label(c.command) for word in options.words)]
    met = [report(case, options.repeats) for case in chosen]
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())

"""What a benchmark case is."""

from dataclasses import dataclass
from pathlib import Path

HERE = Path(__file__).parent
BASELINE = (str(HERE / "dice2016_casadi.py"),)


def iam(arguments: str) -> tuple[str, ...]:
    return ("-m", "iam", *arguments.split())


@dataclass(frozen=True)
class Case:
    """A command, and the most that it may use as a multiple of the reference command."""

    command: tuple[str, ...]
    cpu: float | None = None
    reference: tuple[str, ...] = BASELINE
    memory: float | None = None
    megabytes: float | None = None
    exit_code: int = 0

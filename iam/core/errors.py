"""The exceptions users can meet, and the helpers that word them."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager


class IamError(Exception):
    """Base of every error that iam raises on purpose."""


class InputError(IamError, ValueError):
    """The request cannot be run as given. `problems` lists everything found wrong with it."""

    def __init__(self, *problems: str) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        return "\n".join(self.problems)


class SolveError(IamError, RuntimeError):
    """No solution was found that passes the checks."""

    status = "failed"

    def figures(self) -> dict[str, float]:
        """The numbers that go with the message in a file."""
        return {}


class InfeasibleError(SolveError):
    """A limit cannot be met. `nearest_feasible` is the nearest value of it that can, if there is one."""

    status = "infeasible"

    def __init__(self, message: str, nearest_feasible: float | None = None) -> None:
        super().__init__(message)
        self.nearest_feasible = nearest_feasible

    def figures(self) -> dict[str, float]:
        return {} if self.nearest_feasible is None else {"nearest_feasible": self.nearest_feasible}


class Problems:
    """Gathers mistakes in the input, so that the user hears of all of them at once."""

    def __init__(self) -> None:
        self.found: list[str] = []

    def add(self, *problems: str) -> None:
        self.found.extend(problems)

    @contextmanager
    def gathering(self) -> Iterator[None]:
        """Keep the problems of an InputError raised inside, and carry on after the block."""
        try:
            yield
        except InputError as error:
            self.add(*error.problems)

    def raise_any(self) -> None:
        if self.found:
            raise InputError(*dict.fromkeys(self.found))


def unknown(kind: str, name: object, known: Iterable[str], advice: str = "") -> InputError:
    """The error for a name that is not among the known ones, with the nearest that are."""
    from difflib import get_close_matches

    names = {option.lower(): option for option in known}
    nearest = get_close_matches(str(name).lower(), names, n=3, cutoff=0.55)
    message = f"Unknown {kind} {name!r}."
    if nearest:
        message += f" Did you mean {either(names[option] for option in nearest)}?"
    elif not advice:
        advice = f"Choose {either(names.values())}."
    return InputError(f"{message} {advice}".strip())


def either(options: Iterable[str], word: str = "or") -> str:
    """'a, b or c'."""
    *others, last = options
    return f"{', '.join(others)} {word} {last}" if others else last

"""Climate-economy models in Pyomo: any economy with any climate, solved to the optimum.

The names in `__all__` are the public interface. They load on first use, so the command starts fast.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from iam.api import blocks, build, solve
    from iam.core.errors import IamError, InputError, SolveError
    from iam.manual import catalogue, describe
    from iam.programs.ports import connect
    from iam.result import Result, Results
    from iam.workbooks import read, report, run, template

__version__ = "0.1.0"
__all__ = [
    "IamError",
    "InputError",
    "Result",
    "Results",
    "SolveError",
    "blocks",
    "budget",
    "build",
    "catalogue",
    "connect",
    "describe",
    "read",
    "report",
    "run",
    "scc",
    "simulate",
    "solve",
    "template",
]

_HOMES = {
    "iam.api": "blocks build solve",
    "iam.core.errors": "IamError InputError SolveError",
    "iam.manual": "catalogue describe",
    "iam.programs.ports": "connect",
    "iam.questions": "budget scc",
    "iam.result": "Result Results",
    "iam.simulation": "simulate",
    "iam.workbooks": "read report run template",
}


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names.split():
            return getattr(import_module(module), name)
    raise AttributeError(f"module 'iam' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]

"""IPOPT for Pyomo models. Importing this package registers the solver `iam_ipopt` with Pyomo."""

from iam.solving import embedded  # noqa: F401

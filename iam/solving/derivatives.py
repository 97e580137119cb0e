"""The value, Jacobian and Hessian of many rows, assembled from those of their few patterns."""

from collections.abc import Iterable
from typing import Any

import casadi
import numpy as np
from numpy.typing import NDArray

from iam.solving.patterns import Pattern

Indices = NDArray[np.int64]


class SparseSum:
    """A sparse matrix built from columns of entries. Entries at the same place add up."""

    def __init__(self, rows: int, columns: int) -> None:
        self.shape = (rows, columns)
        self._entries: list[casadi.MX] = []
        self._places: list[Indices] = [np.zeros(0, dtype=np.int64)]

    def add(self, entries: casadi.MX, rows: Any, columns: Any) -> None:
        self._entries.append(casadi.vec(entries))
        self._places.append(np.ravel(np.asarray(columns) * self.shape[0] + rows))

    def extend(self, other: "SparseSum") -> None:
        self._entries += other._entries
        self._places += other._places

    def matrix(self) -> casadi.MX:
        places, target = np.unique(np.concatenate(self._places), return_inverse=True)
        if not len(places):
            return casadi.MX(*self.shape)
        columns, rows = np.divmod(places, self.shape[0])
        starts = np.searchsorted(columns, np.arange(self.shape[1] + 1))
        sparsity = casadi.Sparsity(*self.shape, starts.tolist(), rows.tolist())
        count = len(target)
        adder = casadi.Sparsity(len(places), count, list(range(count + 1)), target.tolist())
        entries = casadi.mtimes(casadi.DM.ones(adder), casadi.vertcat(*self._entries))
        return casadi.sparsity_cast(entries, sparsity)


class Rows:
    """Rows as CasADi expressions in `x` and `p`. `hessian` is the upper triangle of their weighted sum."""

    def __init__(
        self, patterns: Iterable[Pattern], x: casadi.MX, p: casadi.MX, weights: casadi.MX
    ) -> None:
        rows, size = weights.numel(), x.numel()
        values, jacobian = SparseSum(rows, 1), SparseSum(rows, size)
        self.hessian = SparseSum(size, size)
        for pattern in patterns:
            uses = len(pattern.rows)
            local_x, local_p, value = pattern.symbolic()
            columns = np.array(pattern.variables, dtype=np.int64).reshape(uses, -1)
            arguments = [_gather(x, pattern.variables, uses), _gather(p, pattern.parameters, uses)]
            symbols = [local_x, local_p]
            values.add(_for_each_use(symbols, value, arguments), pattern.rows, 0)
            if not pattern.variables:
                continue

            second, first = casadi.hessian(value, local_x)
            slopes = _for_each_use(symbols, casadi.densify(first), arguments)
            jacobian.add(slopes, np.array(pattern.rows)[:, None], columns)

            second = casadi.triu(second)
            if second.nnz():
                weight = casadi.SX.sym("weight")
                curvatures = _for_each_use(
                    [*symbols, weight],
                    weight * casadi.vec(second.nz[:]),
                    [*arguments, _gather(weights, pattern.rows, uses)],
                )
                i, j = (columns[:, local] for local in second.sparsity().get_triplet())
                self.hessian.add(curvatures, np.minimum(i, j), np.maximum(i, j))
        self.values = casadi.densify(values.matrix())
        self.jacobian = jacobian.matrix()


def _gather(vector: casadi.MX, indices: list[int], uses: int) -> casadi.MX:
    """The entries that a pattern reads, with a column for each use."""
    if not indices:
        return casadi.MX(0, uses)
    return casadi.reshape(vector.nz[indices], len(indices) // uses, uses)


def _for_each_use(symbols: list[casadi.SX], result: casadi.SX, arguments: list[casadi.MX]) -> Any:
    function = casadi.Function("pattern", symbols, [result])
    return function.map(arguments[0].size2()).call(arguments)[0]

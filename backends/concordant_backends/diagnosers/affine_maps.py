"""The affine map of a history over GF(p) and its inverse, kept with galois."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction
from typing import Any

import numpy as np

from concordant_backends.convolution import linear_law
from concordant_backends.kernel_cache import private_numba_cache
from concordant_core.interfaces.counters import Real
from concordant_core.interfaces.diagnosers import History, Labels

with private_numba_cache():
    import galois


@contextmanager
def _interpreted(prime: int) -> Iterator[Any]:
    """Compiling galois's arithmetic takes seconds, which rows this short never win back.

    The mode belongs to a class that the whole process shares, so it is put back as it was. Asking galois for the
    class would make and compile it, so the modes are read from the classes that exist.
    """
    modes = {field: field.ufunc_mode for field in galois.FieldArray.__subclasses__()}
    field = galois.GF(prime, compile="python-calculate")
    try:
        yield field
    finally:
        field.compile(modes.get(field, "auto"))


class LinearHistory:
    """Row w of `forms` is wire w's label, with its constant first. Row w of `reach` is column w of the inverse.

    Steps that are not affine are passed over: the caller knows which rows they have spoiled.
    """

    def __init__(self, prime: int) -> None:
        self.prime = prime
        with _interpreted(prime) as self.field:
            self.forms, self.reach = self.field.Zeros((0, 1)), self.field.Zeros((0, 0))
        self._seen = 0
        self._inverses: dict[object, tuple[Any, Any]] = {}
        self._laws: dict[object, tuple[Any, dict[Labels, Real]]] = {}

    def _follow(self, history: History) -> None:
        old, size = len(self.reach), len(history.dims)
        if size > old:
            forms, reach = self.field.Identity(size + 1)[1:], self.field.Identity(size)
            forms[:old, : old + 1], reach[:old, :old] = self.forms, self.reach
            self.forms, self.reach = forms, reach
        for step in history.steps[self._seen :]:
            self._laws.clear()
            affine, wires = history.affine(step), list(step.controls + step.targets)
            if affine is not None and affine.prime == self.prime:
                if affine not in self._inverses:
                    matrix = self.field(affine.matrix)
                    self._inverses[affine] = matrix, np.linalg.inv(matrix).T
                matrix, backward = self._inverses[affine]
                self.forms[wires] = matrix @ self.forms[wires]
                self.forms[wires, 0] += self.field(affine.offset)
                self.reach[wires] = backward @ self.reach[wires]
        self._seen = len(history.steps)

    def is_symmetry(self, history: History, wires: tuple[int, ...], first: Labels, second: Labels) -> bool:
        with _interpreted(self.prime):
            self._follow(history)
            return self._keeps_marginals(history, wires, first, second)

    def _keeps_marginals(self, history: History, wires: tuple[int, ...], first: Labels, second: Labels) -> bool:
        """The exchange adds `shift` to the inputs that end in `first`, and takes it from those that end in `second`."""
        prime, inputs = self.prime, history.inputs
        shift = ((self.field([second]) - self.field([first])) @ self.reach[list(wires)])[0].tolist()
        moved = sorted((wire for wire, amount in enumerate(shift) if amount), key=lambda w: _uniform(inputs[w]))
        if _uniform(inputs[moved[0]]):
            return True
        for wire in moved:
            quotient, law = self._joint_law(history, wires, wire)
            points = self.field([[1, value, *labels] for labels in (first, second) for value in range(prime)])
            mass = [law.get(tuple(image), Fraction(0)) for image in (points @ quotient).tolist()]
            a, b, step = mass[:prime], mass[prime:], shift[wire]
            if any(a[(x - step) % prime] + b[(x + step) % prime] != a[x] + b[x] for x in range(prime)):
                return False
        return True

    def _joint_law(self, history: History, wires: tuple[int, ...], wire: int) -> tuple[Any, dict[Labels, Real]]:
        """The law of (one input, the labels), up to a factor, as a law on the quotient by the uniform inputs."""
        if (wires, wire) not in self._laws:
            rows = self.field.Zeros((len(wires) + 1, self.forms.shape[1]))
            rows[0, wire + 1], rows[1:] = 1, self.forms[list(wires)]
            used = np.flatnonzero(np.asarray(rows[:, 1:]).any(axis=0)).tolist()
            uniform = [w + 1 for w in used if _uniform(history.inputs[w])]
            checks = rows[:, uniform].left_null_space() if uniform else self.field.Identity(len(rows))
            # A row of zeros changes no law, and keeps the products below from being empty.
            checks = np.concatenate([checks, self.field.Zeros((1, len(rows)))])
            images = checks @ rows
            columns = images.T.tolist()
            law = linear_law(self.prime, len(checks), [(tuple(columns[w + 1]), history.inputs[w]) for w in used])
            self._laws[wires, wire] = np.concatenate([-images[:, :1], checks], axis=1).T, law
        return self._laws[wires, wire]


def _uniform(distribution: tuple[Real, ...]) -> bool:
    return all(p == distribution[0] for p in distribution)

"""What a walk needs of the states that it follows."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from typing import Any, Self, TypeAlias

import numpy as np
from numpy.typing import NDArray

from concordant_core._circuit.quantum.channels import Term
from concordant_core._circuit.quantum.gates import Gate
from concordant_core._numbers.exact import Real
from concordant_core._numbers.vectors import Basis, Sparse
from concordant_core._simulator.runs import Run

Rows: TypeAlias = NDArray[Any]


class Store(ABC):
    """Many states of the same qudits, one in each row.

    An operation with several results makes a copy of all the rows for each result in turn.
    """

    @abstractmethod
    def __len__(self) -> int: ...

    @abstractmethod
    def enter(self, state: Sparse, dims: Mapping[int, int]) -> None:
        """Add these sites in a pure state, which need not be normalised."""

    @abstractmethod
    def gate(self, gate: Gate, sites: Sequence[int]) -> None: ...

    def run(self, run: Run) -> None:
        for each in run.gates:
            self.gate(each.gate, each.sites)

    @abstractmethod
    def toss(self, probabilities: Sequence[Real]) -> None:
        """A coin whose results have these probabilities, whatever the state."""

    @abstractmethod
    def channel(self, terms: tuple[Term, ...], sites: Sequence[int]) -> None:
        """A store of pure states has a result for each Kraus operator."""

    @abstractmethod
    def measure(self, site: int, basis: Basis) -> None:
        """The site leaves."""

    def discard(self, site: int, basis: Basis) -> None:
        """Trace a site out. A store of pure states measures it."""
        self.measure(site, basis)

    @abstractmethod
    def picked(self, rows: Rows) -> Self:
        """A new store of these rows."""

    @abstractmethod
    def keep(self, rows: Rows) -> None: ...

    @abstractmethod
    def replace(self, parts: Sequence[Self]) -> None:
        """Take the rows of these stores in turn. Each was picked from this one."""

    @abstractmethod
    def prune(self) -> Rows:
        """Drop the rows that cannot be told from 0, and return the places of the others."""

    def merge(self, keys: Rows) -> Rows:
        """Add up rows with equal keys, where a row can hold their sum. Returns an old place for each row that is left.

        If none is merged, they keep their order.
        """
        return np.arange(len(self))

    def without_qudits(self) -> Store:
        """Once every site has left: the same weights, in a store that merges all rows with equal keys."""
        return self

    def growth(self, dimension: int) -> int:
        """The factor by which `amplitudes` grows when qudits of this dimension enter."""
        return dimension

    @property
    @abstractmethod
    def amplitudes(self) -> int:
        """The complex numbers in all the rows."""

    @property
    @abstractmethod
    def scale(self) -> int:
        """The weight that stands for the probability 1."""

    @abstractmethod
    def weights(self) -> NDArray[np.object_]:
        """The probability of each row, times `scale`."""

    @abstractmethod
    def weight_error(self) -> int:
        """A bound on the errors of all the weights together, those of pruned rows among them."""

"""Trying the proof's own steps again, on qudits that no way holds."""

from __future__ import annotations

from collections.abc import Sequence

from concordant_core._carrying.patience import unless_long
from concordant_core._circuit.quantum.gates import Gate
from concordant_core._labels.computing import Guard
from concordant_core._proof.steps.channels import NoiseResolver
from concordant_core._proof.steps.gates import Resolver


class Retries:
    """Where gates keep failing, as in a transpiled circuit, they are diagnosed ever more rarely.

    The first gate is not diagnosed, since the proof has just failed on it.
    """

    def __init__(self, resolver: Resolver) -> None:
        self.directly, self.channel = resolver.directly, NoiseResolver(resolver).directly
        self._attempt = resolver.attempt
        self._failures, self._to_skip, self._skipped = 0, 1, False

    def gate(self, gate: Gate, sites: Sequence[int], guards: Sequence[Guard]) -> str:
        """The method that carried the gate out, or nothing."""
        if method := self.directly(gate, sites, guards):
            return method
        self._skipped = self._to_skip > 0
        if self._skipped:
            self._to_skip -= 1
            return ""
        with unless_long():
            method = self._attempt(gate, sites, guards)
        self._failures = 0 if method else self._failures + 1
        self._to_skip = 2**self._failures - 1
        return method

    def hasten(self) -> bool:
        """Have the next gate diagnosed, and say whether the last one was not."""
        skipped, self._skipped, self._to_skip = self._skipped, False, 0
        return skipped

"""One step of the compiler for one gate: direct, or else diagnose and find."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

from concordant_core._circuit.gates import Gate
from concordant_core._config import Config
from concordant_core._limits import active_limits
from concordant_core._proof.diagnosis import Diagnosis, Panel
from concordant_core._proof.finding import Classes, Finding, States
from concordant_core._proof.moves import Move, Problem, direct, make_move, occurring
from concordant_core._proof.permutations import choose
from concordant_core._proof.register import Guard, Register
from concordant_core._states.bases import Local, LocalBasis

if TYPE_CHECKING:
    from concordant_core._proof.promise import GateAnalysis


@dataclass(frozen=True)
class Failure:
    """Why a gate has no move: `discordant` or `undecided`. `details` go into the report."""

    verdict: str
    reason: str
    details: dict[str, Any] = field(default_factory=dict)


IN_PARTS = Failure(
    "undecided",
    "The operation is carried out in several parts, and one of them could not be proved concordant on its own.",
)


class Stop(Exception):
    """The compile cannot go on. `overflow` has the sites of a block that would be too large."""

    def __init__(self, why: str = "", overflow: Sequence[int] = ()) -> None:
        super().__init__(why)
        self.why, self.overflow = why, overflow


class Resolver:
    def __init__(self, register: Register, config: Config, names: Sequence[str]) -> None:
        self.register, self.config, self.names = register, config, names
        self.finding = Finding(config, register.bases)
        self.panel = Panel(config, self.finding.calls)
        self._direct: dict[tuple[Gate, tuple[Local, ...], bool], Move | None] = {}
        self._found: dict[tuple[Gate, tuple[LocalBasis, ...], tuple[Classes, ...], bool], Move | None] = {}
        self._analysed: dict[tuple[Gate, tuple[LocalBasis, ...]], tuple[GateAnalysis, Move | None]] = {}

    def direct(self, problem: Problem, guarded: bool) -> Move | None:
        locals_ = self.register.locals
        key = (
            problem.matrix(locals_),
            tuple([locals_[s] for s in problem.sites]),
            guarded or bool(problem.classical),
        )
        if key not in self._direct:
            self._direct[key] = direct(*key, self.register.bases)
        return self._direct[key]

    def commit(self, move: Move, problem: Problem, guards: Sequence[Guard]) -> None:
        register = self.register
        wires = [register.wires[site] for site in problem.sites]
        register.emit(move.always, wires)
        register.emit(move.active, wires, self.guards(problem, guards))
        for site, local in zip(problem.sites, move.locals, strict=True):
            register.locals[site] = local

    def guards(self, problem: Problem, guards: Sequence[Guard]) -> list[Guard]:
        return [*guards, *((self.register.wires[site], label) for site, label in problem.classical)]

    def to_standard(self, site: int) -> bool:
        """Give a qudit the computational basis if it is maximally mixed and independent of the rest."""
        register, local = self.register, self.register.locals[site]
        if local.label is not None or register.blind:
            return False
        diagnosis = Diagnosis(self.panel, register.history, [register.wires[site]], None, local.labels())
        proved = diagnosis.proved(lambda: len(diagnosis.witnessed()[0]) > 1)
        if proved is None or len(proved[0]) > 1:
            return False
        register.locals[site] = register.bases.standard(local.basis.dimension).free
        return True

    def by_symmetry(self, problem: Problem, guards: Sequence[Guard], explain: bool) -> str | Failure:
        """Carry out the gate and name the diagnoser that it took, or say why not.

        Without `explain`, no effort goes into proving discord.
        """
        register, every = self.register, self.guards(problem, guards)
        with self._diagnosed(problem, every) as (diagnosis, proved, move):
            if not move:
                return self._refute(problem, diagnosis, proved) if explain else IN_PARTS
        assert proved is not None
        self.commit(move, problem, guards)
        if diagnosis.impossible and len(every) == len(problem.classical) == 1 and diagnosis.selector == every[0]:
            # A branch whose labels all proved impossible shows that the control is constant.
            (site, label), never = problem.classical[0], [len(classes) == 1 for classes in proved]
            if any(never):
                register.locals[site] = register.locals[site].basis.fixed[label ^ never[1]]
        return next((name for name in reversed(self.config.diagnosers) if name in diagnosis.provers), "constants")

    def discord_of_part(self, problem: Problem, guards: Sequence[Guard]) -> Failure | None:
        """Prove discord for a gate too wide for a finder, by projecting its independent controls but two.

        Projecting a qudit of a concordant state leaves the rest concordant. The converse fails, so this only refutes.
        """
        register, most = self.register, active_limits().finder_dimension
        if len(problem.quantum) < 3 or problem.dimension(register.locals) <= most:
            return None
        steps = (step.targets + step.controls for step in register.history.steps)
        linked = {wire for wires in steps if len(wires) > 1 for wire in wires}
        alone = [
            (site, value)
            for site, value in problem.quantum
            if register.wires[site] not in linked and all(v[value] for v in register.locals[site].basis.vectors)
        ]
        part = problem.without(alone[2:])
        if part.dimension(register.locals) > most:
            return None
        with self._diagnosed(part, self.guards(part, guards)) as (diagnosis, proved, move):
            failure = None if move else self._refute(part, diagnosis, proved)
        return failure if failure and failure.verdict == "discordant" else None

    def by_promise(self, problem: Problem, guards: Sequence[Guard], index: int) -> str | Failure:
        from concordant_core._proof.promise import analyse

        register = self.register
        if guards:
            return Failure("undecided", "--trust-promise cannot analyse a gate under a classical condition")
        # The paper's procedure sees the whole gate, so every control joins the matrix.
        problem = replace(problem, classical=(), quantum=problem.controls(register.locals))
        key = problem.matrix(register.locals), tuple(register.locals[site].basis for site in problem.sites)
        if key not in self._analysed:
            self._analysed[key] = analyse(*key, self.finding)
        analysis, move = self._analysed[key]
        if move is not None:
            self.commit(move, problem, ())
            return "promise"
        on = ", ".join(self.names[site] if site < len(self.names) else "an ancilla" for site in problem.sites)
        choices = " or ".join(f"({', '.join(names)})" for names in analysis.names)
        reason = (
            f"local-basis ambiguity at gate {index}: the bases of ({on}) could become {choices}, and only "
            "the state can tell which. Run without --trust-promise to use the state."
        )
        return Failure("undecided", reason, {"competing_bases": analysis.names})

    @contextmanager
    def _diagnosed(
        self, problem: Problem, guards: Sequence[Guard]
    ) -> Iterator[tuple[Diagnosis, tuple[Classes, ...] | None, Move | None]]:
        """The diagnosis, the classes that it proves and their move, while one wire says whether the guards are met."""
        register = self.register
        wires = [register.wires[site] for site in problem.sites]
        possible = occurring([register.locals[site] for site in problem.sites])
        with register.flags() as flags:
            selector = guards[0] if guards else None
            if len(guards) > 1 or (selector and register.history.dims[selector[0]] > 2):
                selector = flags.parity([guards]), 1
            diagnosis = Diagnosis(self.panel, register.history, wires, selector, possible)
            proved = diagnosis.proved(lambda: self._solve(problem, diagnosis.witnessed()) is None)
            yield diagnosis, proved, self._solve(problem, proved, bool(diagnosis.impossible)) if proved else None

    def _branches(self, problem: Problem, classes: Sequence[Classes]) -> list[tuple[States, Classes]]:
        locals_ = self.register.locals
        bases = [locals_[site].basis for site in problem.sites]
        gates = [None, problem.matrix(locals_)][-len(classes) :]
        return [(self.finding.basis_states(bases, gate), found) for gate, found in zip(gates, classes, strict=True)]

    def _solve(self, problem: Problem, classes: tuple[Classes, ...], first_is_empty: bool = False) -> Move | None:
        gate = problem.matrix(self.register.locals)
        old = tuple(self.register.locals[site].basis for site in problem.sites)
        key = gate, old, classes, first_is_empty
        if key not in self._found:
            move, found = None, self.finding.solve(self._branches(problem, classes), old)
            if found is not None:
                bases, supports = found
                tables = [choose(gate.dims, zip(c, s, strict=True)) for c, s in zip(classes, supports, strict=True)]
                move = make_move(bases, tables, [y for each in supports for ys in each[first_is_empty:] for y in ys])
            self._found[key] = move
        return self._found[key]

    def _refute(self, problem: Problem, diagnosis: Diagnosis, proved: tuple[Classes, ...] | None) -> Failure:
        if proved is not None and all(self._solve(problem, diagnosis.witnessed()) for _ in diagnosis.search(proved)):
            tried = ", ".join(self.config.diagnosers) or "none"
            advice = (
                "raise --option diagnoser.sat.conflicts=N"
                if "sat" in self.config.diagnosers
                else "add sat to --diagnosers"
            )
            return Failure(
                "undecided",
                f"The gate keeps concordance only if the state has a symmetry, which the diagnosers ({tried}) "
                f"could neither prove nor refute; {advice}.",
            )
        if self.register.touches_hidden([*diagnosis.wires, *(diagnosis.selector or ())[:1]]):
            return Failure(
                "undecided",
                "The gate keeps concordance only if the state has a symmetry. It has none while labels that a "
                "measurement or reset discarded are counted, but it may have one without them.",
            )
        from concordant_core._proof.evidence import certify

        gate, branches = problem.matrix(self.register.locals), self._branches(problem, diagnosis.witnessed())
        reason, evidence = certify(self.register, self.finding, diagnosis, problem, gate, branches, self.names)
        return Failure("discordant", reason, {"evidence": evidence})
